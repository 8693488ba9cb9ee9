//! The boundary's nodes: what places them along the surface, and the equations that each gets.

mod band;
mod conditions;
mod rule;
mod tilt;
mod upwind;

pub(super) use band::RubberBand;
pub(crate) use band::keep_proportions;
pub(crate) use rule::{NodeRule, SUMS, Sums};
pub(crate) use tilt::NormalTilt;
pub(crate) use upwind::Upwinding;
