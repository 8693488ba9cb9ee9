//! Keeping a factor from one call to the next, so that a small change needs no new one.
//!
//! The state holds the point at which the factor was made. A loaded checkpoint makes the very
//! same factor from it, and so goes on with the same bits.

use super::discrete::Discrete;
use super::solving::Problem;
use crate::assembly::{Coupling, Equations};
use crate::failure::Attempt;
use crate::nonlinear::{Origin, System};
use crate::physics::problem::{MESH_VELOCITY, Model, SLID};
use crate::space::FieldId;
use pulp::bytemuck::{cast_slice, cast_slice_mut};

impl Discrete<'_> {
    /// A checksum of what the Jacobian of a stationary flow takes from the model.
    fn signature(&self) -> Option<f64> {
        let Model { units, boundaries, density, tension, rigid, needs_gauge, .. } = &self.model;
        let is_stationary =
            self.model.has_flow && self.model.stage.is_none() && self.model.arclength.is_none();
        is_stationary.then(|| {
            let (solution, holds_volume) = (&self.solution, self.model.volume.is_some());
            let traits = (
                units,
                boundaries,
                density,
                tension,
                rigid,
                needs_gauge,
                holds_volume,
                solution.slack,
                solution.is_split,
            );
            f64::from(crc32fast::hash(format!("{traits:?}").as_bytes()))
        })
    }

    fn read_fields(&self) -> Vec<FieldId> {
        let is_read =
            |&it: &FieldId| it != MESH_VELOCITY && (it != SLID || self.model.has_hysteresis());
        self.solution.ids().filter(is_read).collect()
    }

    /// The signature, then all values that the Jacobian reads. `None` where no factor is kept.
    pub fn origin(&self) -> Option<Origin> {
        let (evaluated, mut numbers) = (self.evaluated.as_ref()?, vec![self.signature()?]);
        self.read_fields()
            .into_iter()
            .for_each(|field| numbers.extend(self.solution.values(field)));
        numbers.extend(cast_slice::<_, f64>(&evaluated.evaluation.frames));
        evaluated.loads.flatten(&mut numbers);
        numbers.shrink_to_fit();
        Some(numbers.into())
    }
}

impl Problem<'_> {
    /// Where the factor was made, if it is good enough to keep.
    pub fn factor_origin(&self) -> Option<Origin> {
        self.newton.origin()
    }

    /// Takes up the factor of an earlier call, unless the problem has changed in kind since.
    pub fn resume_factor(&mut self, origin: &Origin) -> Attempt<()> {
        let Self { system, newton } = self;
        if origin.first() != system.signature().as_ref() {
            return Ok(());
        }
        if !newton.inverse.revive(origin) {
            let (equations, evaluation) = system.equations()?;
            let (mut loads, mut frames) = (equations.loads.clone(), evaluation.frames.clone());
            if system.origin().is_none_or(|present| present.len() != origin.len()) {
                return Ok(());
            }
            let (mut solution, mut numbers) = (system.solution.clone(), origin[1..].iter());
            let mut next = || numbers.next().copied().unwrap_or(0.0);
            system
                .read_fields()
                .into_iter()
                .for_each(|field| solution.values_mut(field).fill_with(&mut next));
            cast_slice_mut::<_, f64>(&mut frames).fill_with(&mut next);
            loads.fill(next);
            let equations = Equations {
                model: &system.model,
                layout: &system.layout,
                solution: &solution,
                loads: &loads,
            };
            equations.assemble(
                &equations.evaluate(Some(&frames)),
                Coupling::Full,
                &mut newton.inverse.matrix,
            );
            newton.inverse.note_new_matrix(&system.costs(), Some(origin.clone()));
            // This factorisation is in the counters already.
            let counted = system.work().factorisations;
            newton.inverse.factor(system)?;
            system.work().factorisations = counted;
            newton.inverse.revive(origin);
        }
        newton.is_trusted = true;
        Ok(())
    }
}
