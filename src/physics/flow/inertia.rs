//! Inertia on a mesh that moves with velocity w: ∫ ρ (u̇ + (u − w)·∇u) · v dV.

use crate::physics::number::Lanes;
use crate::physics::problem::VELOCITY;
use crate::physics::term::{CellIntegrand, CellPoint, CellTerm};
use crate::space::POSITION;

pub(super) struct Inertia {
    pub density: f64,
}

impl CellTerm for Inertia {
    #[inline(always)]
    fn add<S: Lanes, const D: usize>(&self, at: &CellPoint<S, D>, to: &mut CellIntegrand<D>) {
        for i in 0..D {
            let mut acceleration = at.rate(VELOCITY, i);
            for j in 0..D {
                acceleration +=
                    (at.value(VELOCITY, j) - at.rate(POSITION, j)) * at.slope(VELOCITY, i, j);
            }
            to.source(VELOCITY, i, acceleration * self.density);
        }
    }
}
