//! Pressure and continuity in gradient form: ∫ v·∇P dV and ∫ u·∇q dV.
//!
//! Unlike −∫ P ∇·v dV, it vanishes for constant P whatever the nodal normals are. Flow through
//! a boundary returns as a surface term.

use super::point::{CellPoint, Local, add_multiple};
use super::{CellJacobian, Integrand};
use crate::physics::scalar::Real;

#[inline(always)]
pub(super) fn add<S: Real, const D: usize>(local: &Local<S, D>, integrand: &mut Integrand<S, D>) {
    for i in 0..D {
        integrand.force[i] += local.pressure_gradient[i];
    }
}

#[inline(always)]
pub(super) fn add_continuity<const D: usize, const N: usize>(
    point: &CellPoint<D, N>,
    velocity: &[f64; D],
    continuity: &mut [f64; 4],
) {
    for i in 0..D {
        add_multiple(continuity, point.volume * velocity[i], &point.linear_slope[i]);
    }
}

#[inline(always)]
pub(super) fn add_jacobian<const D: usize, const N: usize>(
    point: &CellPoint<D, N>,
    jacobian: &mut CellJacobian<D, N>,
) {
    for a in 0..N {
        let weight = point.volume * point.value[a];
        for i in 0..D {
            add_multiple(&mut jacobian.pressure[i][a], weight, &point.linear_slope[i]);
        }
    }
}
