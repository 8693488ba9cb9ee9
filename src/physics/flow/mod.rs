//! Incompressible flow: momentum tested with v, and continuity tested with q.

mod inertia;
mod split;
mod stabilisation;
mod stokes;

pub(crate) use inertia::acceleration;
pub(crate) use split::ForceSplit;

use super::problem::{Coefficient, Model, PRESSURE, Skin, VELOCITY};
use super::term::{Subject, Terms};
use crate::space::{Extent, FieldId};

pub(super) struct Flow;

impl Subject for Flow {
    fn add_unknowns(&self, model: &Model, skin: &Skin, to: &mut Vec<(FieldId, Extent)>) {
        if model.has_flow {
            let mut held = vec![false; skin.moves.len()];
            skin.nodes.iter().for_each(|it| held[it.node] = it.is_still(model));
            to.extend([
                (VELOCITY, Extent::Bulk { held }),
                (PRESSURE, Extent::Bulk { held: Vec::new() }),
            ]);
        }
    }

    fn add_terms(&self, to: &mut Terms) {
        let (model, loads) = (to.model, to.loads);
        if !model.has_flow {
            return;
        }
        to.in_cells(stokes::Viscous { is_axisymmetric: model.is_axisymmetric() });
        to.in_cells(stokes::Pressure);
        if !loads.coefficient(Coefficient::Force).is_empty() {
            to.in_cells(stokes::BodyForce { share: loads.force_share });
        }
        if model.density > 0.0 {
            to.in_cells(inertia::Inertia { density: model.density });
            to.in_cells(stabilisation::GradDiv { density: model.density });
        }
    }
}
