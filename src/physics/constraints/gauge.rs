//! The level of a pressure that the flow fixes only up to a constant: ∫ P dV = 0.
//!
//! Its multiplier is a uniform source of liquid, ∫ s q dV, which takes up the one redundant
//! equation of continuity.

use crate::physics::number::Lanes;
use crate::physics::problem::{Coefficient, LOAD, PRESSURE, SOURCE};
use crate::physics::term::{CellIntegrand, CellPoint, CellTerm};

pub(super) struct MeanPressure {
    /// A potential that was split off the force must not shift the level.
    pub is_split: bool,
}

impl CellTerm for MeanPressure {
    #[inline(always)]
    fn add<S: Lanes, const D: usize>(&self, at: &CellPoint<S, D>, to: &mut CellIntegrand<D>) {
        to.source(PRESSURE, 0, at.value(SOURCE, 0));
        to.source(SOURCE, 0, at.value(PRESSURE, 0));
        if self.is_split {
            to.source(
                SOURCE,
                0,
                -(at.value(LOAD, 0) * at.coefficient(Coefficient::SplitPotential, 0)),
            );
        }
    }
}
