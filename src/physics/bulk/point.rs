//! The basis and the flow at a quadrature point of a cell.

use super::{Cell, Integrand};
use crate::fem::basis::Basis;
use crate::fem::quadrature::QuadraturePoint;
use std::array::from_fn;

/// The basis functions and their gradients in space.
pub(crate) struct CellPoint<const D: usize, const N: usize> {
    /// The true volume that the point stands for.
    pub volume: f64,
    /// 1/r about an axis, else 0.
    pub inverse_radius: f64,
    pub value: [f64; N],
    pub slope: [[f64; N]; D],
    pub linear_slope: [[f64; 4]; D],
}

impl<const D: usize, const N: usize> CellPoint<D, N> {
    #[inline(always)]
    pub fn new(position: &[[f64; N]; D], at: &QuadraturePoint, is_axisymmetric: bool) -> Self {
        let mut point = Self::from_basis(position, &at.basis);
        point.volume *= at.weight;
        if is_axisymmetric {
            let radius = dot(&position[0], &point.value);
            point.volume *= std::f64::consts::TAU * radius;
            point.inverse_radius = radius.recip();
        }
        point
    }

    /// At any reference point. The volume is then the Jacobian determinant.
    #[inline(always)]
    pub fn from_basis(position: &[[f64; N]; D], basis: &Basis) -> Self {
        let mut reference = [[0.0; N]; D];
        let mut jacobian = [[0.0; D]; D];
        for axis in 0..D {
            for a in 0..N {
                reference[axis][a] = basis.slope[a][axis];
            }
            for i in 0..D {
                jacobian[i][axis] = dot(&position[i], &reference[axis]);
            }
        }
        let (inverse, volume) = invert(&jacobian);
        let (mut slope, mut linear_slope) = ([[0.0; N]; D], [[0.0; 4]; D]);
        for i in 0..D {
            for axis in 0..D {
                for a in 0..N {
                    slope[i][a] += reference[axis][a] * inverse[axis][i];
                }
                linear_slope[i][axis + 1] = inverse[axis][i];
                linear_slope[i][0] -= inverse[axis][i];
            }
        }
        let value = from_fn(|a| basis.value[a]);
        Self { volume, inverse_radius: 0.0, value, slope, linear_slope }
    }

    /// ∂ⱼ of component i of a quadratic field, as `[i][j]`.
    #[inline(always)]
    pub fn gradient(&self, field: &[[f64; N]; D]) -> [[f64; D]; D] {
        let mut gradient = [[0.0; D]; D];
        for i in 0..D {
            for j in 0..D {
                gradient[i][j] = dot(&field[i], &self.slope[j]);
            }
        }
        gradient
    }

    /// The gradient of a linear field, to which a constant adds no round-off.
    #[inline(always)]
    pub fn linear_gradient(&self, field: &[f64; 4]) -> [f64; D] {
        let mut gradient = [0.0; D];
        for i in 0..D {
            for corner in 1..=D {
                gradient[i] += (field[corner] - field[0]) * self.linear_slope[i][corner];
            }
        }
        gradient
    }

    #[inline(always)]
    fn interpolate(&self, field: &[[f64; N]; D]) -> [f64; D] {
        let mut value = [0.0; D];
        for i in 0..D {
            value[i] = dot(&field[i], &self.value);
        }
        value
    }

    /// Adds (stress : ∇v + force · v) dV for each test function v.
    #[inline(always)]
    pub(super) fn test(&self, integrand: &Integrand<f64, D>, momentum: &mut [[f64; N]; D]) {
        for i in 0..D {
            add_multiple(&mut momentum[i], self.volume * integrand.force[i], &self.value);
            for j in 0..D {
                add_multiple(
                    &mut momentum[i],
                    self.volume * integrand.stress[i][j],
                    &self.slope[j],
                );
            }
        }
    }
}

/// The flow at a point.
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

impl<const D: usize> Local<f64, D> {
    #[inline(always)]
    pub fn new<const N: usize>(cell: &Cell<D, N>, point: &CellPoint<D, N>, index: usize) -> Self {
        let [velocity_rate, mesh_velocity] = match &cell.rates {
            Some([of_velocity, of_position]) => {
                [point.interpolate(of_velocity), point.interpolate(of_position)]
            }
            None => [[0.0; D]; 2],
        };
        Self {
            velocity: point.interpolate(&cell.velocity),
            gradient: point.gradient(&cell.velocity),
            pressure_gradient: point.linear_gradient(&cell.pressure),
            inverse_radius: point.inverse_radius,
            body_force: cell.force.get(index).map_or([0.0; D], |force| from_fn(|i| force[i])),
            velocity_rate,
            mesh_velocity,
        }
    }
}

#[inline(always)]
pub(super) fn dot<const N: usize>(a: &[f64; N], b: &[f64; N]) -> f64 {
    let mut sum = a[0] * b[0];
    for k in 1..N {
        sum += a[k] * b[k];
    }
    sum
}

#[inline(always)]
pub(super) fn add_multiple<const N: usize>(sum: &mut [f64; N], factor: f64, term: &[f64; N]) {
    for k in 0..N {
        sum[k] += factor * term[k];
    }
}

/// The inverse by cofactors, and the determinant.
#[inline(always)]
fn invert<const D: usize>(m: &[[f64; D]; D]) -> ([[f64; D]; D], f64) {
    let mut inverse = [[0.0; D]; D];
    for i in 0..D {
        for j in 0..D {
            let (i1, i2, j1, j2) = ((i + 1) % D, (i + 2) % D, (j + 1) % D, (j + 2) % D);
            inverse[j][i] = match D {
                2 if i == j => m[i1][j1],
                2 => -m[i1][j1],
                _ => m[i1][j1] * m[i2][j2] - m[i1][j2] * m[i2][j1],
            };
        }
    }
    let determinant = dot(&m[0], &from_fn(|j| inverse[j][0]));
    let factor = determinant.recip();
    inverse.as_flattened_mut().iter_mut().for_each(|entry| *entry *= factor);
    (inverse, determinant)
}
