//! The solvers, their settings and their results.

mod accuracy;
pub(crate) mod body;
mod checks;
mod continuation;
mod detours;
mod diagnosis;
mod edits;
mod engine;
mod head_start;
mod model;
mod newton;
mod particles;
pub(crate) mod results;
mod rigid;
pub(crate) mod search;
mod setback;
pub(crate) mod setup;
mod snapshot;
mod stability;
pub(crate) mod state;
mod stationary;
mod system;
pub(crate) mod tracers;
pub(crate) mod transient;
mod warnings;

pub(crate) use engine::Engine;
pub use engine::ProgressFn;
pub use setup::{BoundaryKind, Field, FieldFn, LogFn, Refusal};
pub(crate) use snapshot::Snapshot;
#[cfg(test)]
pub(crate) use snapshot::SurfaceFields;
pub use state::State;
