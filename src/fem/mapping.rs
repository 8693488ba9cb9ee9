//! The isoparametric map from the unit simplex to a curved cell or facet.

use super::Point;
use super::basis::Basis;
use nalgebra::Matrix3;

/// A quadratic vector field, such as the position, from its values at an element's nodes.
#[inline]
pub(crate) fn interpolate(field: &[Point], nodes: &[u32], basis: &Basis) -> Point {
    nodes.iter().zip(&basis.value).map(|(&node, &value)| field[node as usize] * value).sum()
}

/// A quadratic scalar field from its values at an element's nodes.
#[inline]
pub(crate) fn interpolate_scalar(field: &[f64], nodes: &[u32], basis: &Basis) -> f64 {
    nodes.iter().zip(&basis.value).map(|(&node, &value)| field[node as usize] * value).sum()
}

/// The derivatives of a vector field along the reference axes, as columns.
#[inline]
pub(crate) fn tangents(field: &[Point], nodes: &[u32], basis: &Basis) -> Matrix3<f64> {
    let term =
        |(&node, slope): (&u32, &[f64; 3])| field[node as usize] * Point::from(*slope).transpose();
    nodes.iter().zip(&basis.slope).map(term).sum()
}

/// ∂x/∂ξ of a cell. A triangle's is padded with 1, so its determinant and inverse hold.
#[inline]
pub(crate) fn jacobian(points: &[Point], cell: &[u32], basis: &Basis) -> Matrix3<f64> {
    let mut jacobian = tangents(points, cell, basis);
    if cell.len() == 6 {
        jacobian[(2, 2)] = 1.0;
    }
    jacobian
}

/// A facet's outward normal times its measure per unit of reference measure.
#[inline]
pub(crate) fn area_normal(points: &[Point], facet: &[u32], basis: &Basis) -> Point {
    let tangents = tangents(points, facet, basis);
    let second = if facet.len() == 3 { Point::z() } else { tangents.column(1).into() };
    tangents.column(0).cross(&second)
}
