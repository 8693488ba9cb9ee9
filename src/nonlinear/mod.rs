//! The three ways to converge. They know a residual, a Jacobian and a norm, and no physics.

mod homotopy;
mod inverse;
mod newton;
mod norm;
mod pseudo_time;
mod stall;
mod stride;
mod system;
#[cfg(test)]
mod tests;

pub(crate) use homotopy::Homotopy;
pub(crate) use inverse::Inverse;
pub(crate) use newton::{Iteration, Newton, NewtonOptions};
pub(crate) use norm::{Norm, Scale};
pub(crate) use pseudo_time::PseudoTime;
pub(crate) use stall::{StallDetector, Verdict};
pub(crate) use stride::Stride;
pub(crate) use system::{Costs, Linearisation, Origin, System, Trial};
