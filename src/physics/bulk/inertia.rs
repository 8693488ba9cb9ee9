//! Inertia on a mesh that moves with velocity w: ∫ ρ (u̇ + (u − w)·∇u) · v dV.

use super::point::{CellPoint, Local, add_multiple};
use super::{CellJacobian, Fluid, Integrand};
use crate::physics::scalar::Real;

#[inline(always)]
pub(super) fn add<S: Real, const D: usize>(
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

#[inline(always)]
pub(super) fn add_jacobian<const D: usize, const N: usize>(
    fluid: &Fluid,
    point: &CellPoint<D, N>,
    local: &Local<f64, D>,
    jacobian: &mut CellJacobian<D, N>,
) {
    let mut transport = point.value.map(|value| fluid.rate * value);
    for j in 0..D {
        add_multiple(&mut transport, local.velocity[j] - local.mesh_velocity[j], &point.slope[j]);
    }
    for a in 0..N {
        let mass = fluid.density * point.volume * point.value[a];
        for i in 0..D {
            let row = &mut jacobian.velocity[i][a];
            add_multiple(&mut row[i], mass, &transport);
            for j in 0..D {
                add_multiple(&mut row[j], mass * local.gradient[i][j], &point.value);
            }
        }
    }
}
