//! The basis and the flow at a quadrature point of a cell.

use super::{Cell, Integrand};
use crate::fem::basis::Basis;
use crate::fem::quadrature::QuadraturePoint;
use crate::physics::scalar::Number;

/// The basis functions and their gradients in space.
#[derive(Clone, Copy)]
pub(crate) struct CellPoint<S, const D: usize, const N: usize> {
    /// The true volume that the point stands for.
    pub volume: S,
    /// 1/r about an axis, else 0.
    pub inverse_radius: S,
    pub value: [f64; N],
    pub slope: [[S; N]; D],
    pub linear_slope: [[S; 4]; D],
}

impl<S: Number, const D: usize, const N: usize> CellPoint<S, D, N> {
    #[inline(always)]
    pub fn new(position: &[[S; N]; D], at: &QuadraturePoint, is_axisymmetric: bool) -> Self {
        let mut point = Self::from_basis(position, &at.basis);
        point.volume = point.volume * at.weight;
        if is_axisymmetric {
            let radius = weigh(&position[0], &point.value);
            point.volume = point.volume * radius * std::f64::consts::TAU;
            point.inverse_radius = radius.recip();
        }
        point
    }

    /// At any reference point. The volume is then the Jacobian determinant.
    #[inline(always)]
    pub fn from_basis(position: &[[S; N]; D], basis: &Basis) -> Self {
        let mut jacobian = [[S::ZERO; D]; D];
        for a in 0..N {
            for i in 0..D {
                for axis in 0..D {
                    jacobian[i][axis] += position[i][a] * basis.slope[a][axis];
                }
            }
        }
        let (inverse, volume) = invert(&jacobian);
        let (mut slope, mut linear_slope) = ([[S::ZERO; N]; D], [[S::ZERO; 4]; D]);
        let mut value = [0.0; N];
        value.copy_from_slice(&basis.value[..N]);
        for i in 0..D {
            for a in 0..N {
                slope[i][a] = inverse[0][i] * basis.slope[a][0];
                for axis in 1..D {
                    slope[i][a] += inverse[axis][i] * basis.slope[a][axis];
                }
            }
            for axis in 0..D {
                linear_slope[i][axis + 1] = inverse[axis][i];
                linear_slope[i][0] -= inverse[axis][i];
            }
        }
        Self { volume, inverse_radius: S::ZERO, value, slope, linear_slope }
    }

    /// ∂ⱼ of component i of a quadratic field, as `[i][j]`.
    #[inline(always)]
    pub fn gradient(&self, field: &[[S; N]; D]) -> [[S; D]; D] {
        let mut gradient = [[S::ZERO; D]; D];
        for a in 0..N {
            for i in 0..D {
                for j in 0..D {
                    gradient[i][j] += field[i][a] * self.slope[j][a];
                }
            }
        }
        gradient
    }

    /// The gradient of a linear field, to which a constant adds no round-off.
    #[inline(always)]
    pub fn linear_gradient(&self, field: &[S; 4]) -> [S; D] {
        let mut gradient = [S::ZERO; D];
        for i in 0..D {
            for corner in 1..D + 1 {
                gradient[i] += (field[corner] - field[0]) * self.linear_slope[i][corner];
            }
        }
        gradient
    }

    #[inline(always)]
    fn interpolate(&self, field: &[[S; N]; D]) -> [S; D] {
        let mut value = [S::ZERO; D];
        for i in 0..D {
            value[i] = weigh(&field[i], &self.value);
        }
        value
    }

    /// Adds (stress : ∇v + force · v) dV for each test function v.
    #[inline(always)]
    pub(super) fn test<T>(&self, integrand: &Integrand<T, D>, momentum: &mut [[T; N]; D])
    where
        T: Number + std::ops::Mul<S, Output = T>,
    {
        for i in 0..D {
            let (force, mut stress) = (integrand.force[i] * self.volume, integrand.stress[i]);
            for j in 0..D {
                stress[j] = stress[j] * self.volume;
            }
            for a in 0..N {
                let mut sum = force * self.value[a];
                for j in 0..D {
                    sum += stress[j] * self.slope[j][a];
                }
                momentum[i][a] += sum;
            }
        }
    }
}

/// The flow at a point.
#[derive(Clone, Copy)]
pub(super) struct Local<S, const D: usize> {
    pub velocity: [S; D],
    /// ∂ⱼuᵢ as `[i][j]`.
    pub gradient: [[S; D]; D],
    pub pressure_gradient: [S; D],
    pub inverse_radius: S,
    pub body_force: [S; D],
    /// The rate of change of the velocity, following the mesh.
    pub velocity_rate: [S; D],
    pub mesh_velocity: [S; D],
}

impl<S: Number, const D: usize> Local<S, D> {
    #[inline(always)]
    pub fn new<const N: usize>(
        cell: &Cell<S, D, N>,
        point: &CellPoint<S, D, N>,
        index: usize,
    ) -> Self {
        let [velocity_rate, mesh_velocity] = match &cell.rates {
            Some([of_velocity, of_position]) => {
                [point.interpolate(of_velocity), point.interpolate(of_position)]
            }
            None => [[S::ZERO; D]; 2],
        };
        Self {
            velocity: point.interpolate(&cell.velocity),
            gradient: point.gradient(&cell.velocity),
            pressure_gradient: point.linear_gradient(&cell.pressure),
            inverse_radius: point.inverse_radius,
            body_force: cell.force[index],
            velocity_rate,
            mesh_velocity,
        }
    }
}

/// Σ values · weights.
#[inline(always)]
pub(super) fn weigh<S: Number, const N: usize>(values: &[S; N], weights: &[f64; N]) -> S {
    let mut sum = values[0] * weights[0];
    for k in 1..N {
        sum += values[k] * weights[k];
    }
    sum
}

/// The inverse by cofactors, and the determinant.
#[inline(always)]
fn invert<S: Number, const D: usize>(m: &[[S; D]; D]) -> ([[S; D]; D], S) {
    let (mut inverse, mut determinant) = ([[S::ZERO; D]; D], S::ZERO);
    for j in 0..D {
        for i in 0..D {
            let (i1, i2, j1, j2) = ((i + 1) % D, (i + 2) % D, (j + 1) % D, (j + 2) % D);
            inverse[j][i] = match D {
                2 if i == j => m[i1][j1],
                2 => -m[i1][j1],
                _ => m[i1][j1] * m[i2][j2] - m[i1][j2] * m[i2][j1],
            };
        }
        determinant += m[0][j] * inverse[j][0];
    }
    let factor = determinant.recip();
    for entry in inverse.as_flattened_mut() {
        *entry = *entry * factor;
    }
    (inverse, determinant)
}
