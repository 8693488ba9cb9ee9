//! Constraints: each is a multiplier, the equation that determines it, and the load that it adds.

mod gauge;
mod momentum;
mod rigid;
mod volume;

use super::problem::{
    CENTROID_FORCE, Coefficient, LOAD, Model, OFFSET, ROTATION_TORQUE, SOURCE, Skin,
};
use super::term::{Constraint, Subject, Terms};
use crate::space::{Extent, FieldId};

pub(super) struct Constraints;

impl Subject for Constraints {
    fn add_unknowns(&self, model: &Model, _: &Skin, to: &mut Vec<(FieldId, Extent)>) {
        let counts = [
            (OFFSET, usize::from(model.volume.is_some())),
            (SOURCE, usize::from(model.has_flow && model.needs_gauge)),
            (CENTROID_FORCE, model.rigid.held.len()),
            (ROTATION_TORQUE, if model.has_flow { model.rigid.axes.len() } else { 0 }),
            (LOAD, usize::from(model.arclength.is_some())),
        ];
        to.extend(counts.into_iter().filter(|it| it.1 > 0).map(|it| (it.0, Extent::Global(it.1))));
    }

    fn add_terms(&self, to: &mut Terms) {
        let (model, rigid) = (to.model, &to.model.rigid);
        let momentum = momentum::Momentum { model, skin: to.skin, loads: to.loads };
        let power = f64::from(model.geometry.volume_power());
        for (terms, &is_free) in to.on_boundaries.iter_mut().zip(&model.free) {
            if model.volume.is_some() {
                terms.push(volume::Volume { power });
            }
            if !rigid.held.is_empty() {
                terms.push(rigid::Centroid { rigid, power, is_free });
            }
            if rigid.coasts && is_free {
                terms.push(momentum);
            }
        }
        if rigid.coasts {
            to.in_cells(momentum);
        }
        if let Some(target) = model.volume {
            to.constraints.push(Constraint {
                multiplier: OFFSET,
                target,
                own_weight: 0.0,
                nodes: &[],
            });
        }
        if model.has_flow && model.needs_gauge {
            let is_split = !to.loads.coefficient(Coefficient::SplitPotential).is_empty();
            to.in_cells(gauge::MeanPressure { is_split });
        }
        if model.has_flow && !rigid.axes.is_empty() {
            to.in_cells(rigid::Rotation(rigid));
        }
        // The load's own terms are those of the forces that it multiplies.
        to.constraints.extend(model.arclength.as_ref().map(|it| Constraint {
            multiplier: LOAD,
            target: it.load_weight * it.load,
            own_weight: it.load_weight,
            nodes: &it.nodes,
        }));
    }
}
