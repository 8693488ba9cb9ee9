//! Viscous stress: ∫ 2 D(u) : D(v) dV, with the hoop part 2 uᵣ vᵣ / r² about an axis.
//!
//! In this symmetric form, zero shear stress is the natural condition of a slip boundary.

use super::point::{CellPoint, Local, add_multiple};
use super::{CellJacobian, Integrand};
use crate::physics::scalar::Real;

#[inline(always)]
pub(super) fn add<S: Real, const D: usize>(local: &Local<S, D>, integrand: &mut Integrand<S, D>) {
    for i in 0..D {
        for j in 0..D {
            integrand.stress[i][j] += local.gradient[i][j] + local.gradient[j][i];
        }
    }
    integrand.force[0] += local.velocity[0] * local.inverse_radius * local.inverse_radius * 2.0;
}

#[inline(always)]
pub(super) fn add_jacobian<const D: usize, const N: usize>(
    point: &CellPoint<D, N>,
    jacobian: &mut CellJacobian<D, N>,
) {
    let hoop = 2.0 * point.volume * point.inverse_radius * point.inverse_radius;
    for a in 0..N {
        let mut laplacian = [0.0; N];
        for j in 0..D {
            let weight = point.volume * point.slope[j][a];
            add_multiple(&mut laplacian, weight, &point.slope[j]);
            for i in 0..D {
                add_multiple(&mut jacobian.velocity[i][a][j], weight, &point.slope[i]);
            }
        }
        for i in 0..D {
            add_multiple(&mut jacobian.velocity[i][a][i], 1.0, &laplacian);
        }
        if hoop != 0.0 {
            add_multiple(&mut jacobian.velocity[0][a][0], hoop * point.value[a], &point.value);
        }
    }
}
