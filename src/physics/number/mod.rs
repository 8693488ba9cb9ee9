//! Numbers that may carry derivatives, so that a term is written once for value and Jacobian.

mod batch;
mod dual;
mod lanes;
mod real;

pub(crate) use batch::{Batch, LANES, Slopes};
pub(crate) use dual::Dual;
pub(crate) use lanes::{Lanes, Tangent};
pub(crate) use real::{Number, Real, Sample, Vector, length, lift, scaled, unit, variation};
