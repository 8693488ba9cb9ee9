//! Viscous stress: ∫ 2 D(u) : D(v) dV, with the hoop part 2 uᵣ vᵣ / r² about an axis.
//!
//! In this symmetric form, zero shear stress is the natural condition of a slip boundary.

use super::Integrand;
use super::point::{CellPoint, Local};
use crate::physics::scalar::Number;

#[inline(always)]
pub(super) fn add<S: Number, const D: usize>(local: &Local<S, D>, integrand: &mut Integrand<S, D>) {
    for i in 0..D {
        for j in 0..D {
            integrand.stress[i][j] += local.gradient[i][j] + local.gradient[j][i];
        }
    }
    integrand.force[0] += local.velocity[0] * local.inverse_radius * local.inverse_radius * 2.0;
}

/// The derivative of the momentum at node `a` by the velocity at node `b`.
#[inline(always)]
pub(super) fn block<S: Number, const D: usize, const N: usize>(
    points: &[CellPoint<S, D, N>],
    (a, b): (usize, usize),
    is_axisymmetric: bool,
) -> [[S; D]; D] {
    let (mut block, mut laplacian) = ([[S::ZERO; D]; D], S::ZERO);
    for point in points {
        for j in 0..D {
            let weight = point.volume * point.slope[j][a];
            for i in 0..D {
                block[i][j] += weight * point.slope[i][b];
            }
        }
    }
    for i in 0..D {
        laplacian += block[i][i];
    }
    for i in 0..D {
        block[i][i] += laplacian;
    }
    for point in if is_axisymmetric { points } else { &[] } {
        let hoop = point.volume * point.inverse_radius * point.inverse_radius;
        block[0][0] += hoop * (2.0 * point.value[a] * point.value[b]);
    }
    block
}
