//! A system of equations F(x) = 0, as Newton's method sees it.

use super::norm::Norm;
use crate::Result;
use crate::failure::Attempt;
use crate::linalg::{Matrix, Precision, Workers};
use crate::work::Work;
use std::sync::Arc;

/// Numbers from which the system can make the very same Jacobian again.
pub(crate) type Origin = Arc<Vec<f64>>;

pub(crate) trait System {
    /// F at the present x.
    fn residual(&mut self) -> Attempt<&[f64]>;

    /// Writes the Jacobian at the present x.
    fn jacobian(&mut self, matrix: &mut Matrix) -> Attempt<Linearisation>;

    /// How to measure a change of about this size.
    fn norm(&self, change: &[f64]) -> Norm;

    /// The largest share of a correction, up to 1, for which the linearisation can make sense.
    fn longest_share(&self, correction: &[f64]) -> f64;

    /// Evaluates F at x − share · correction. It fails where that is no valid state.
    fn attempt(&mut self, correction: &[f64], share: f64) -> Attempt<Trial>;

    /// Makes the last attempt the present x.
    fn accept(&mut self);

    fn costs(&self) -> Costs;

    fn work(&mut self) -> &mut Work;

    /// Fails if the work is to stop.
    fn poll(&mut self) -> Result<()>;
}

pub(crate) struct Linearisation {
    /// `None` if a factor of it is not worth keeping.
    pub origin: Option<Origin>,
    /// Whether the system has mixed its rows anew, so that the residual has other numbers.
    pub has_new_rows: bool,
}

pub(crate) struct Trial {
    pub residual: Vec<f64>,
    /// About the relative change of the Jacobian on the way.
    pub drift: f64,
    /// False if the way crossed a kink of F, where a condition starts or stops to hold.
    pub is_smooth: bool,
}

/// What steers the linear solves.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Costs {
    /// The least that a factor needs.
    pub precision: Precision,
    /// About how many products cost as much as a new factor saves. With 0, each matrix is factored.
    pub patience: usize,
    /// The Jacobian is J + shift · M. A factor serves only for about its own shift...
    pub shift: f64,
    /// ...unless it is so dear that it is worth trying for any.
    pub is_dear: bool,
    pub workers: Workers,
    pub memory_limit: f64,
}
