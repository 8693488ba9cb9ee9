//! What the coordinates of a mesh mean.

use super::Point;

/// What the coordinates of a mesh mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Geometry {
    /// (x, y), with all quantities per unit depth.
    Planar,
    /// (r, z), with true three-dimensional volumes and areas.
    Axisymmetric,
    /// (x, y, z).
    ThreeD,
}

impl Geometry {
    /// The number of coordinates of a point.
    pub fn dim(self) -> usize {
        if self == Self::ThreeD { 3 } else { 2 }
    }

    /// The power of length in a volume.
    pub(crate) fn volume_power(self) -> i32 {
        if self == Self::Planar { 2 } else { 3 }
    }

    /// The true measure per unit of mesh measure at a point: 2πr about an axis, else 1.
    pub(crate) fn ring(self, point: &Point) -> f64 {
        if self == Self::Axisymmetric { std::f64::consts::TAU * point.x } else { 1.0 }
    }
}
