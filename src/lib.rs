//! An embeddable finite-element solver for free-surface flow.

mod error;

mod fem;

mod io;

mod linalg;

mod mesh;

mod physics;

mod solver;

pub use error::{Error, Result};
pub use fem::Geometry;
