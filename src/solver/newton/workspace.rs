//! What is built once for a mesh.

use crate::Result;
use crate::mesh::MeshMotion;
use crate::solver::body::{Body, Reference};
use crate::solver::model::Model;
use crate::solver::setback::{Attempt, Setback};
use crate::solver::setup::BoundaryKind::FreeSurface;
use crate::solver::setup::{Host, Work};
use crate::solver::system::{Equations, Evaluation, Layout, LinearSolver, Sampler};
use std::sync::Arc;

/// The fewest cells whose set-up repays starting a thread.
const CELLS_PER_THREAD: usize = 200;

pub(crate) struct Workspace {
    pub(super) layout: Layout,
    pub(super) linear: LinearSolver,
    pub(super) sampler: Sampler,
    pub(super) motion: Option<MeshMotion>,
}

/// What is kept between calls, or made ahead of one. None of it changes a result.
#[derive(Default)]
pub(crate) struct Spare {
    pub workspace: Option<Workspace>,
    /// With the mesh that it was made for.
    pub motion: Option<(Arc<Reference>, MeshMotion)>,
}

impl Spare {
    /// A workspace for this body, which knows none of the host's values.
    pub(super) fn fit(self, model: &Model, body: &Body, work: &mut Work) -> Result<Workspace> {
        let mut space = match self.workspace.filter(|space| space.layout.serves(model, body)) {
            Some(space) => space,
            None => Work::timed(&mut work.seconds_factor, || Workspace::with_motion(model, body))?,
        };
        let motion = self.motion.filter(|(reference, _)| Arc::ptr_eq(reference, &body.reference));
        space.motion = space.motion.or(motion.map(|(_, motion)| motion));
        space.sampler.forget();
        Ok(space)
    }
}

impl Workspace {
    fn new(model: &Model, body: &Body) -> Result<Self> {
        let layout = Layout::new(model, body)?;
        let linear = LinearSolver::new(&layout, model)?;
        Ok(Self { layout, linear, sampler: Sampler::default(), motion: None })
    }

    /// With the interior's motion too, if another thread can plan it meanwhile.
    fn with_motion(model: &Model, body: &Body) -> Result<Self> {
        let cells = if model.has(FreeSurface) { body.mesh.cell_count() } else { 0 };
        let plan = || MeshMotion::planned(&body.reference_mesh(), &model.free, &model.guides);
        let workers = model.workers.limited(cells, CELLS_PER_THREAD);
        let (space, motion) = workers.meanwhile(plan, || Self::new(model, body));
        Ok(Self { motion: motion.transpose()?, ..space? })
    }

    /// With its memory taken too, for a thread that has time to spare.
    pub fn ready(model: &Model, body: &Body) -> Result<Self> {
        let mut space = Self::new(model, body)?;
        space.linear.reserve();
        Ok(space)
    }

    pub(super) fn evaluate(
        &mut self,
        host: &mut Host,
        model: &Model,
        body: &Body,
    ) -> Attempt<Evaluation> {
        let loads = self.sampler.sample(host, model, &self.layout, body)?;
        let equations = Equations { model, layout: &self.layout, body, loads: &loads };
        let evaluation = Work::timed(&mut host.work.seconds_assembly, || equations.evaluate());
        if evaluation.residual.iter().all(|value| value.is_finite()) {
            return Ok(Evaluation { loads, ..evaluation });
        }
        Err(Setback::Failed("the forces overflowed".to_owned()))
    }
}
