//! Pressure and continuity in gradient form: ∫ v·∇P dV and ∫ u·∇q dV.
//!
//! Unlike −∫ P ∇·v dV, it vanishes for constant P whatever the nodal normals are. Flow through
//! a boundary returns as a surface term.

use super::Integrand;
use super::point::{CellPoint, Local};
use crate::physics::scalar::Number;
use std::ops::Mul;

#[inline(always)]
pub(super) fn add<S: Number, const D: usize>(local: &Local<S, D>, integrand: &mut Integrand<S, D>) {
    for i in 0..D {
        integrand.force[i] += local.pressure_gradient[i];
    }
}

#[inline(always)]
pub(super) fn add_continuity<S, T, const D: usize, const N: usize>(
    point: &CellPoint<S, D, N>,
    velocity: &[T; D],
    continuity: &mut [T; 4],
) where
    S: Number,
    T: Number + Mul<S, Output = T>,
{
    for i in 0..D {
        let flux = velocity[i] * point.volume;
        for corner in 0..D + 1 {
            continuity[corner] += flux * point.linear_slope[i][corner];
        }
    }
}

/// The derivative of the momentum at node `a` by the pressure at each corner.
#[inline(always)]
pub(super) fn block<S: Number, const D: usize, const N: usize>(
    points: &[CellPoint<S, D, N>],
    a: usize,
) -> [[S; D]; 4] {
    let mut block = [[S::ZERO; D]; 4];
    for point in points {
        let weight = point.volume * point.value[a];
        for corner in 0..D + 1 {
            for i in 0..D {
                block[corner][i] += weight * point.linear_slope[i][corner];
            }
        }
    }
    block
}
