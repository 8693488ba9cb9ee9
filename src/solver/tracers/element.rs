//! One cell's map, in the form that is quickest to invert.

use crate::fem::basis::edges;
use nalgebra::{SMatrix, SVector};

pub(super) type Vector<const D: usize> = SVector<f64, D>;
pub(super) type Matrix<const D: usize> = SMatrix<f64, D, D>;

/// A cell with smaller bulges is straight.
const STRAIGHT: f64 = 1e-12;
/// After a Newton step this short, the error is its square times the bulge.
const LAST_STEP: f64 = 1e-5;
/// A point inside a valid cell needs about three steps.
const MAX_NEWTON_STEPS: usize = 8;

/// x(ξ) = origin + axes (ξ + Σ 4 λₐ λᵦ bulgeₐᵦ), summed over the edges.
#[derive(Clone, Copy)]
pub(super) struct Element<const D: usize> {
    origin: Vector<D>,
    axes: Matrix<D>,
    /// Of `axes`.
    pub inverse: Matrix<D>,
    bulges: [Vector<D>; 6],
    /// A bound on how far the barycentric coordinates are from the straight cell's.
    margin: f64,
}

/// A point's reference coordinates in a cell, continued linearly beyond it.
#[derive(Clone, Copy)]
pub(super) struct Preimage<const D: usize> {
    pub xi: Vector<D>,
    /// ∂ξ/∂x there.
    pub slope: Matrix<D>,
}

impl<const D: usize> Element<D> {
    #[inline]
    pub fn new(node: impl Fn(usize) -> Vector<D>) -> Self {
        let origin = node(0);
        let mut corners = [Vector::zeros(); 4];
        let mut axes = Matrix::<D>::zeros();
        for axis in 0..D {
            corners[axis + 1] = node(axis + 1) - origin;
            axes.set_column(axis, &corners[axis + 1]);
        }
        let inverse = axes.try_inverse().unwrap_or_else(Matrix::zeros);
        let (mut bulges, mut margin) = ([Vector::zeros(); 6], 0.0);
        for (edge, &[a, b]) in edges(D).iter().enumerate() {
            bulges[edge] =
                inverse * (node(D + 1 + edge) - origin - (corners[a] + corners[b]) * 0.5);
            margin += bulges[edge].abs().sum();
        }
        Self { origin, axes, inverse, bulges, margin }
    }

    pub fn position(&self, xi: &Vector<D>) -> Vector<D> {
        self.origin + self.axes * self.bent(xi).0
    }

    /// The preimage in the straight cell, and whether that proves the point to be outside.
    #[inline]
    pub fn estimate(&self, point: &Vector<D>) -> (Preimage<D>, bool) {
        let xi = self.inverse * (point - self.origin);
        (Preimage { xi, slope: self.inverse }, least(&xi) < -self.margin)
    }

    /// Newton's method, linearised only within the cell, where the map is known to be valid.
    #[inline]
    pub fn refine(&self, estimate: Preimage<D>) -> Preimage<D> {
        if self.margin < STRAIGHT {
            return estimate;
        }
        let (mut xi, mut unbend) = (estimate.xi, Matrix::identity());
        for _ in 0..MAX_NEWTON_STEPS {
            let base = clamp(&xi, 0.0);
            let (image, jacobian) = self.bent(&base);
            unbend = jacobian.try_inverse().unwrap_or(unbend);
            let last = std::mem::replace(&mut xi, base + unbend * (estimate.xi - image));
            if (xi - last).norm_squared() < LAST_STEP * LAST_STEP {
                break;
            }
        }
        Preimage { xi, slope: unbend * self.inverse }
    }

    /// The map in the straight cell's coordinates, and its Jacobian.
    #[inline]
    fn bent(&self, xi: &Vector<D>) -> (Vector<D>, Matrix<D>) {
        let shares = barycentric(xi);
        let mut by_share = [Vector::<D>::zeros(); 4];
        let mut image = *xi;
        for (bulge, &[a, b]) in self.bulges.iter().zip(edges(D)) {
            image += bulge * (4.0 * shares[a] * shares[b]);
            by_share[a] += bulge * (4.0 * shares[b]);
            by_share[b] += bulge * (4.0 * shares[a]);
        }
        let mut jacobian = Matrix::identity();
        for axis in 0..D {
            for row in 0..D {
                jacobian[(row, axis)] += by_share[axis + 1][row] - by_share[0][row];
            }
        }
        (image, jacobian)
    }
}

/// The gradient of a corner's barycentric coordinate, given ∂ξ/∂x.
#[inline]
pub(super) fn share_gradient<const D: usize>(slope: &Matrix<D>, corner: usize) -> Vector<D> {
    match corner {
        0 => -slope.row_sum_tr(),
        _ => slope.row(corner - 1).transpose(),
    }
}

#[inline]
pub(super) fn barycentric<const D: usize>(xi: &Vector<D>) -> [f64; 4] {
    let mut shares = [1.0, 0.0, 0.0, 0.0];
    for axis in 0..D {
        shares[0] -= xi[axis];
        shares[axis + 1] = xi[axis];
    }
    shares
}

/// The least barycentric coordinate, which is negative outside the cell.
#[inline]
pub(super) fn least<const D: usize>(xi: &Vector<D>) -> f64 {
    let shares = barycentric(xi);
    (1..=D).fold(shares[0], |low, corner| if shares[corner] < low { shares[corner] } else { low })
}

/// Nearby coordinates of which no barycentric one is below −reach.
#[inline]
pub(super) fn clamp<const D: usize>(xi: &Vector<D>, reach: f64) -> Vector<D> {
    if least(xi) >= -reach {
        return *xi;
    }
    let pulled = crate::mesh::pull_within(D, super::medium::widen(xi).into(), reach);
    Vector::from_fn(|axis, _| pulled[axis])
}
