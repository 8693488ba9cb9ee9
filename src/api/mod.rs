//! The safe Rust API. Values are in the host's units, and vectors are interleaved.

mod mesh;
mod output;
mod solver;

pub use mesh::{Mesh, Outline};
pub use output::Series;
pub use solver::Solver;
