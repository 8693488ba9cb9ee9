//! What is built once for a mesh, and kept between calls.

use super::system::costs;
use crate::Result;
use crate::assembly::{Layout, Sampler};
use crate::linalg::{Multifrontal, ensure_memory};
use crate::mesh::MeshMotion;
use crate::nonlinear::Inverse;
use crate::physics::Subjects;
use crate::physics::problem::BoundaryKind::FreeSurface;
use crate::physics::problem::Model;
use crate::space::{Solution, Space};
use std::sync::Arc;

/// The fewest cells whose set-up repays starting a thread.
const CELLS_PER_THREAD: usize = 200;
/// A bound on what a call needs for each node, apart from the matrix and its factor: copies of the
/// solution, the host's values and a new mesh.
const BYTES_PER_NODE: usize = 1500;

pub(crate) struct Workspace {
    pub(super) layout: Layout,
    pub(super) inverse: Inverse,
    pub(super) sampler: Sampler,
    pub(super) motion: Option<MeshMotion>,
}

/// What is kept between calls, or made ahead of one. None of it changes a result.
#[derive(Default)]
pub(crate) struct Spare {
    pub workspace: Option<Workspace>,
    /// With the mesh that it was made for.
    pub motion: Option<(Arc<Space>, MeshMotion)>,
}

impl Spare {
    /// Fails unless there is room to work on so many nodes.
    pub fn ensure_room(nodes: usize) -> Result<()> {
        ensure_memory(nodes.saturating_mul(BYTES_PER_NODE), "the fields of this mesh")
    }

    /// A workspace for this solution, which knows none of the host's values.
    pub(super) fn fit(
        self,
        subjects: Subjects,
        model: &Model,
        solution: &Solution,
    ) -> Result<Workspace> {
        let mut workspace = match self.workspace.filter(|it| it.layout.serves(model, solution)) {
            Some(workspace) => workspace,
            None => Workspace::with_motion(subjects, model, solution)?,
        };
        let motion = self.motion.filter(|(space, _)| Arc::ptr_eq(space, &solution.space));
        workspace.motion = workspace.motion.or(motion.map(|(_, motion)| motion));
        workspace.sampler.forget();
        Ok(workspace)
    }
}

impl Workspace {
    fn new(subjects: Subjects, model: &Model, solution: &Solution) -> Result<Self> {
        Spare::ensure_room(solution.points().len())?;
        let layout = Layout::new(subjects, model, solution)?;
        let inverse = Inverse::new(
            layout.unknowns.pattern.clone(),
            Box::new(Multifrontal::default()),
            &costs(model),
        )?;
        Spare::ensure_room(solution.points().len())?;
        Ok(Self { layout, inverse, sampler: Sampler::default(), motion: None })
    }

    /// With the interior's motion too, if another thread can plan it meanwhile.
    fn with_motion(subjects: Subjects, model: &Model, solution: &Solution) -> Result<Self> {
        let mesh = &solution.space.mesh;
        let workers = model
            .workers
            .limited(if model.has(FreeSurface) { mesh.cell_count() } else { 0 }, CELLS_PER_THREAD);
        let plan = || MeshMotion::planned(mesh, &model.free, &model.guides);
        let (workspace, motion) = workers.meanwhile(plan, || Self::new(subjects, model, solution));
        Ok(Self { motion: motion.transpose()?, ..workspace? })
    }

    /// With its memory taken too, for a thread that has time to spare.
    pub fn ready(subjects: Subjects, model: &Model, solution: &Solution) -> Result<Self> {
        let mut workspace = Self::new(subjects, model, solution)?;
        workspace.inverse.touch();
        Ok(workspace)
    }
}
