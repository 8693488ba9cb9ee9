//! The terms of the weak form, in units where the viscosity is 1.
//!
//! The unknown pressure is P = p + Φ − p₀, so potentials load the surface and never stir the flow.

pub(crate) mod batch;
pub(crate) mod bulk;
pub(crate) mod dual;
pub(crate) mod node;
pub(crate) mod scalar;
pub(crate) mod surface;
