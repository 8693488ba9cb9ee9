//! Simplices in one, two and three dimensions: bases, quadrature and mappings.
//!
//! Meshes are quadratic, and use `basis` and `mapping`. Fields have any degree, and use `Element`.

pub(crate) mod basis;
mod bernstein;
mod element;
mod geometry;
pub(crate) mod mapping;
pub(crate) mod quadrature;
mod rules;
mod tables;

pub(crate) use bernstein::DeterminantBound;
pub(crate) use element::{Element, MAX_ELEMENT_NODES, Shape};
pub use geometry::Geometry;
pub(crate) use tables::{Rule, Tables};

/// A position or a vector. In two dimensions its last component is zero.
pub(crate) type Point = nalgebra::Vector3<f64>;

/// A point from two or three coordinates.
#[inline]
pub(crate) fn point_from(coordinates: &[f64]) -> Point {
    Point::new(coordinates[0], coordinates[1], coordinates.get(2).copied().unwrap_or(0.0))
}
