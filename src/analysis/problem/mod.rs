//! The discrete equations of one model as a nonlinear system, with Newton's method on it.

mod discrete;
mod kept_factor;
mod motion;
mod remesh;
mod scales;
mod solving;
mod system;
#[cfg(test)]
mod tests;
mod walls;
mod workspace;

pub(crate) use discrete::{Magnitudes, Method};
pub(crate) use remesh::{Remeshing, is_worn};
pub(crate) use solving::Problem;
pub(crate) use walls::cover;
pub(crate) use workspace::{Spare, Workspace};
