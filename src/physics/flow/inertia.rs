//! Inertia on a mesh that moves with velocity w: ∫ ρ (u̇ + (u − w)·∇u + ½ (∇·u) u) · v dV.
//!
//! The last part is Temam's. It is zero for the true flow, and makes convection skew-symmetric, so
//! that a discrete flow, whose divergence vanishes only on average, cannot gain energy from it.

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
        let half = divergence(at) * 0.5;
        for i in 0..D {
            to.source(
                VELOCITY,
                i,
                (acceleration(at, i) + half * at.value(VELOCITY, i)) * self.density,
            );
        }
    }
}

/// Component `i` of u̇ + (u − w)·∇u.
#[inline(always)]
pub(crate) fn acceleration<S: Lanes, const D: usize>(at: &CellPoint<S, D>, i: usize) -> S {
    let mut sum = at.rate(VELOCITY, i);
    for j in 0..D {
        sum += (at.value(VELOCITY, j) - at.rate(POSITION, j)) * at.slope(VELOCITY, i, j);
    }
    sum
}

/// ∇·u, with the hoop part about an axis.
#[inline(always)]
pub(super) fn divergence<S: Lanes, const D: usize>(at: &CellPoint<S, D>) -> S {
    let mut sum = at.value(VELOCITY, 0) * at.inverse_radius();
    for i in 0..D {
        sum += at.slope(VELOCITY, i, i);
    }
    sum
}
