//! Finding a stationary state.
//!
//! Newton's method is tried first. If it fails, pseudo-time leads to a better start. If that fails
//! too, a homotopy raises all the driving from zero, and at least finds how much is carried. Where a
//! surface ends on an outflow, pseudo-time comes first.

mod diagnosis;
mod grid_sequencing;
mod pseudo_step;
mod retreat;
mod search;
mod slack;
mod solver;
mod travel;
mod unpinning;

pub(crate) use grid_sequencing::{begin, solve_quietly};
pub(crate) use search::{Phase, Report, Search, SolveOptions};
pub(crate) use solver::Stationary;
