//! Quadratic simplices in one, two and three dimensions: bases, quadrature and mappings.

pub(crate) mod basis;
mod geometry;
pub(crate) mod mapping;
pub(crate) mod quadrature;

pub use geometry::Geometry;

/// A position or a vector. In two dimensions its last component is zero.
pub(crate) type Point = nalgebra::Vector3<f64>;

/// A point from two or three coordinates.
#[inline]
pub(crate) fn point_from(coordinates: &[f64]) -> Point {
    Point::new(coordinates[0], coordinates[1], coordinates.get(2).copied().unwrap_or(0.0))
}
