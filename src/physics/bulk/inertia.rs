//! Inertia on a mesh that moves with velocity w: ∫ ρ (u̇ + (u − w)·∇u) · v dV.

use super::point::{CellPoint, Local};
use super::{Fluid, Integrand};
use crate::physics::scalar::Number;

#[inline(always)]
pub(super) fn add<S: Number, const D: usize>(
    density: f64,
    local: &Local<S, D>,
    integrand: &mut Integrand<S, D>,
) {
    for i in 0..D {
        let mut acceleration = local.velocity_rate[i];
        for j in 0..D {
            acceleration += (local.velocity[j] - local.mesh_velocity[j]) * local.gradient[i][j];
        }
        integrand.force[i] += acceleration * density;
    }
}

/// A point's part of the derivative of the momentum at node `a` by the velocity at node `b`.
#[inline(always)]
pub(super) fn add_block<S: Number, const D: usize, const N: usize>(
    fluid: &Fluid,
    point: &CellPoint<S, D, N>,
    local: &Local<S, D>,
    (a, b): (usize, usize),
    block: &mut [[S; D]; D],
) {
    let mass = point.volume * (fluid.density * point.value[a]);
    let (mut transport, overlap) = (S::from(fluid.rate * point.value[b]), mass * point.value[b]);
    for j in 0..D {
        transport += (local.velocity[j] - local.mesh_velocity[j]) * point.slope[j][b];
    }
    for i in 0..D {
        block[i][i] += mass * transport;
        for j in 0..D {
            block[i][j] += overlap * local.gradient[i][j];
        }
    }
}
