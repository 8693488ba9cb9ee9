//! One cell's map, in the form that is quickest to invert.

use crate::fem::Point;
use crate::fem::basis::edges;
use crate::mesh::Mesh;
use nalgebra::{SMatrix, SVector};

pub(crate) type Vector<const D: usize> = SVector<f64, D>;
pub(crate) type Matrix<const D: usize> = SMatrix<f64, D, D>;

/// Below this margin the Jacobian changes too little for Newton's method to go astray.
const MILD_MARGIN: f64 = 0.05;
/// A point inside a valid cell needs two or three steps, and more only where it is almost folded.
const MAX_NEWTON_STEPS: usize = 12;

/// x(ξ) = origin + axes (ξ + Σ 4 λₐ λᵦ bulgeₐᵦ), summed over the edges.
#[derive(Clone, Copy)]
pub(crate) struct Element<const D: usize> {
    origin: Vector<D>,
    axes: Matrix<D>,
    /// Of `axes`.
    pub inverse: Matrix<D>,
    bulges: [Vector<D>; 6],
    /// A bound on how far the barycentric coordinates are from the straight cell's.
    pub margin: f64,
}

/// A point's reference coordinates in a cell, continued linearly beyond it.
#[derive(Clone, Copy)]
pub(crate) struct Preimage<const D: usize> {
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

    #[inline]
    pub fn of(mesh: &Mesh, cell: &[u32]) -> Self {
        Self::new(|node| narrow(&mesh.points[cell[node] as usize]))
    }

    pub fn position(&self, xi: &Vector<D>) -> Vector<D> {
        self.origin + self.axes * self.bent(xi).0
    }

    pub fn is_strongly_curved(&self) -> bool {
        self.margin > MILD_MARGIN
    }

    /// A point's coordinates in the straight cell.
    #[inline]
    pub fn straight(&self, point: &Vector<D>) -> Vector<D> {
        self.inverse * (point - self.origin)
    }

    /// The true coordinates, within a tolerance. A nearly straight cell needs no Newton step, and
    /// then gives the straight cell's slope.
    #[inline(always)]
    pub fn preimage(&self, straight: &Vector<D>, tolerance: f64) -> Preimage<D> {
        if self.margin < tolerance {
            return Preimage { xi: *straight, slope: self.inverse };
        }
        if 4.0 * self.margin * self.margin < tolerance && least(straight) >= -self.margin {
            return Preimage { xi: straight * 2.0 - self.bent(straight).0, slope: self.inverse };
        }
        self.newton(straight, *straight, 0.0, tolerance).0
    }

    /// Newton's method, and whether it converged. It linearises only within `reach` of the cell,
    /// since only the cell itself is known not to fold.
    #[inline]
    pub fn newton(
        &self,
        straight: &Vector<D>,
        mut xi: Vector<D>,
        reach: f64,
        tolerance: f64,
    ) -> (Preimage<D>, bool) {
        let (mut unbend, mut has_converged) = (Matrix::<D>::identity(), false);
        for _ in 0..MAX_NEWTON_STEPS {
            let base = clamp(&xi, reach);
            let (image, jacobian) = self.bent(&base);
            unbend = jacobian.try_inverse().unwrap_or(unbend);
            let last = std::mem::replace(&mut xi, base + unbend * (straight - image));
            // What a step leaves is its square times the map's curvature.
            has_converged = 8.0 * self.margin * (xi - last).norm_squared() < tolerance;
            if has_converged {
                break;
            }
        }
        (Preimage { xi, slope: unbend * self.inverse }, has_converged)
    }

    /// The map in the straight cell's coordinates, and its Jacobian.
    #[inline(always)]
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
pub(crate) fn share_gradient<const D: usize>(slope: &Matrix<D>, corner: usize) -> Vector<D> {
    match corner {
        0 => -slope.row_sum_tr(),
        _ => slope.row(corner - 1).transpose(),
    }
}

#[inline]
pub(crate) fn barycentric<const D: usize>(xi: &Vector<D>) -> [f64; 4] {
    let mut shares = [1.0, 0.0, 0.0, 0.0];
    for axis in 0..D {
        shares[0] -= xi[axis];
        shares[axis + 1] = xi[axis];
    }
    shares
}

/// The least barycentric coordinate, which is negative outside the cell.
#[inline]
pub(crate) fn least<const D: usize>(xi: &Vector<D>) -> f64 {
    let shares = barycentric(xi);
    (1..D + 1)
        .fold(shares[0], |low, corner| if shares[corner] < low { shares[corner] } else { low })
}

/// Nearby coordinates of which no barycentric one is below −reach.
#[inline]
pub(crate) fn clamp<const D: usize>(xi: &Vector<D>, reach: f64) -> Vector<D> {
    if least(xi) >= -reach {
        return *xi;
    }
    let raised = barycentric(xi).map(|share| (share + reach).max(0.0));
    let scale = (1.0 + (D + 1) as f64 * reach) / raised[..=D].iter().sum::<f64>();
    Vector::from_fn(|axis, _| raised[axis + 1] * scale - reach)
}

#[inline]
pub(crate) fn narrow<const D: usize>(point: &Point) -> Vector<D> {
    Vector::from_fn(|axis, _| point[axis])
}

#[inline]
pub(crate) fn widen<const D: usize>(vector: &Vector<D>) -> Point {
    Point::from_fn(|axis, _| if axis < D { vector[axis] } else { 0.0 })
}
