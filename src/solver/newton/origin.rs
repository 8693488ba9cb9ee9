//! Keeping a factor from one call to the next, so that a small change needs no new one.
//!
//! The state holds the point at which the factor was made. A loaded checkpoint makes the very
//! same factor from it, and so goes on with the same bits.

use super::Problem;
use crate::fem::Point;
use crate::physics::scalar::Sample;
use crate::solver::body::Body;
use crate::solver::model::Model;
use crate::solver::setback::Attempt;
use crate::solver::setup::Work;
use crate::solver::system::{Coupling, Equations, Loads};
use std::sync::Arc;

/// The model's signature, then all values of the body and the loads that the Jacobian reads.
pub(crate) type Origin = Arc<Vec<f64>>;

impl Problem<'_> {
    /// Where the factor was made, if it is good enough to keep.
    pub fn factor_origin(&self) -> Option<Origin> {
        self.space.linear.origin().filter(|_| self.is_trusted).cloned()
    }

    /// Takes up the factor of an earlier call, unless the problem has changed in kind since.
    pub fn resume_factor(&mut self, origin: &Origin) -> Attempt<()> {
        if origin.first() != signature(&self.model).as_ref() {
            return Ok(());
        }
        let mut loads = self.equations()?.1.loads.clone();
        let (model, layout, linear) = (&self.model, &self.space.layout, &mut self.space.linear);
        if count(&self.body, &loads) + 1 != origin.len() {
            return Ok(());
        }
        if !linear.revive(origin) {
            let (mut body, mut values) = (self.body.clone(), origin[1..].iter());
            visit(&mut body, &mut loads, |value| *value = values.next().copied().unwrap_or(0.0));
            let equations = Equations { model, layout, body: &body, loads: &loads };
            equations.assemble(&equations.evaluate(), Coupling::Full, &mut linear.matrix);
            linear.note_new_matrix(model, Some(origin.clone()));
            // This factorisation is in the counters already.
            linear.factor(layout, model, &mut Work::default())?;
        }
        self.is_trusted = true;
        Ok(())
    }
}

/// `None` where no factor is worth keeping. It changes nothing, but shares its walk with a writer.
pub(super) fn origin_of(model: &Model, body: &mut Body, loads: &mut Loads) -> Option<Origin> {
    let signature = signature(model)?;
    let mut values = Vec::with_capacity(count(body, loads) + 1);
    values.push(signature);
    visit(body, loads, |value| values.push(*value));
    Some(values.into())
}

/// A checksum of what the Jacobian of a stationary flow takes from the model.
fn signature(model: &Model) -> Option<f64> {
    let Model { units, boundaries, density, rigid, needs_gauge, .. } = model;
    let is_stationary = model.has_flow && model.stage.is_none() && model.arc.is_none();
    is_stationary.then(|| {
        let traits = (units, boundaries, density, rigid, needs_gauge, model.volume.is_some());
        f64::from(crc32fast::hash(format!("{traits:?}").as_bytes()))
    })
}

fn count(body: &Body, loads: &Loads) -> usize {
    let vectors = 3 * body.mesh.points.len() + loads.velocity.iter().map(Vec::len).sum::<usize>();
    let samples = loads.excess.len() + loads.traction.len() + loads.tension.len();
    let scalars = body.pressure.len() + loads.force.len() + loads.split_potential.len() + 1;
    body.mesh.dim * (vectors + samples) + samples + scalars
}

fn visit(body: &mut Body, loads: &mut Loads, mut each: impl FnMut(&mut f64)) {
    let dim = body.mesh.dim;
    let mut vector = |it: &mut Point| it.as_mut_slice()[..dim].iter_mut().for_each(&mut each);
    for field in [&mut body.mesh.points, &mut body.velocity, &mut body.slid] {
        field.iter_mut().for_each(&mut vector);
    }
    loads.velocity.iter_mut().flatten().for_each(vector);
    for samples in [&mut loads.excess, &mut loads.traction, &mut loads.tension] {
        for Sample { value, gradient } in samples {
            gradient.as_mut_slice()[..dim].iter_mut().chain([value]).for_each(&mut each);
        }
    }
    for field in [&mut body.pressure, Arc::make_mut(&mut loads.force), &mut loads.split_potential] {
        field.iter_mut().for_each(&mut each);
    }
    each(&mut loads.force_scale);
}
