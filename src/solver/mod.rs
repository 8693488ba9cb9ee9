//! The solvers, their settings and their results.

mod snapshot;
pub(crate) mod tracers;

pub(crate) use snapshot::{Snapshot, SurfaceFields};
