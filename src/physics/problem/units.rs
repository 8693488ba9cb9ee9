//! The scales that make every problem of order one.

use crate::fem::{Geometry, Point};
use crate::mesh::Mesh;
use crate::{Error, Result};

/// Nearer than this many lengths, the host's origin is kept, so that 0 stays exactly 0.
const NEAR_ORIGIN: f64 = 4.0;
const LARGEST_SCALE: f64 = 1e50;

/// The solver's units, in the host's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Units {
    pub origin: Point,
    pub length: f64,
    /// The length times the largest stress of the problem. For a drop it is the surface tension.
    pub tension: f64,
    pub viscosity: f64,
}

impl Units {
    pub fn of(mesh: &Mesh, geometry: Geometry) -> Self {
        let corner = mesh.points[0];
        let flat = if mesh.dim == 2 { Geometry::Planar } else { Geometry::ThreeD };
        let (measure, moment) = mesh.enclosed_moments(&corner, flat);
        let (length, mut centroid) =
            (measure.powf(1.0 / mesh.dim as f64), corner + moment / measure);
        if geometry == Geometry::Axisymmetric {
            centroid.x = 0.0;
        }
        let origin = centroid.map(|x| if x.abs() < NEAR_ORIGIN * length { 0.0 } else { x });
        Self { origin, length, tension: 1.0, viscosity: 1.0 }
    }

    /// Refuses scales whose products a double cannot hold.
    pub fn check(&self) -> Result<()> {
        let is_usable = |scale: f64| (LARGEST_SCALE.recip()..LARGEST_SCALE).contains(&scale);
        let scales = [
            ("mesh's size", self.length),
            ("tension", self.tension),
            ("viscosity", self.viscosity),
        ];
        match scales.into_iter().find(|&(_, scale)| !is_usable(scale)) {
            None => Ok(()),
            Some((name, scale)) => Err(Error::Limit(format!(
                "The {name} is {scale:e}, but must be between 1e-50 and 1e50. Use other units."
            ))),
        }
    }

    pub fn point_to_host(&self, point: &Point) -> Point {
        self.origin + self.length * point
    }

    pub fn point_from_host(&self, point: &Point) -> Point {
        (point - self.origin) / self.length
    }

    pub fn speed(&self) -> f64 {
        self.tension / self.viscosity
    }

    pub fn time(&self) -> f64 {
        self.length / self.speed()
    }

    pub fn pressure(&self) -> f64 {
        self.tension / self.length
    }

    pub fn force_density(&self) -> f64 {
        self.pressure() / self.length
    }

    pub fn density(&self) -> f64 {
        self.viscosity / (self.speed() * self.length)
    }

    pub fn volume(&self, geometry: Geometry) -> f64 {
        self.length.powi(geometry.volume_power())
    }

    pub fn area(&self, geometry: Geometry) -> f64 {
        self.length.powi(geometry.volume_power() - 1)
    }

    /// The round-off in a point as the host sees it, in the solver's unit of length.
    pub fn resolution(&self) -> f64 {
        f64::EPSILON * (1.0 + self.origin.amax() / self.length)
    }

    /// A point in the host's coordinates, for a message.
    pub fn place(&self, point: &Point, dim: usize) -> String {
        let coordinates: Vec<_> =
            self.point_to_host(point).iter().take(dim).map(|x| format!("{x:.4e}")).collect();
        format!("({})", coordinates.join(", "))
    }
}
