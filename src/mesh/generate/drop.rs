//! The built-in drop: a circular or spherical cap on a wall.

use super::rim::{Rim, divide};
use super::{Grading, TRIANGLE_AREA, check_length};
use crate::fem::{Geometry, Point};
use crate::mesh::Mesh;
use crate::mesh::build::check_cell_count;
use crate::{Error, Result};
use std::f64::consts::{FRAC_PI_2, PI};

pub(super) const NAMES: [&str; 3] = ["surface", "wall", "axis"];
pub(super) const SURFACE: u32 = 0;
pub(super) const WALL: u32 = 1;
const AXIS: u32 = 2;

/// The least difference of the contact angle from 0 and from π.
const LEAST_ANGLE: f64 = 1e-3;

/// The widest arc that one quadratic side may stand for.
const WIDEST_ARC: f64 = FRAC_PI_2;

/// The largest tetrahedra, relative to the radius of the surface or contact line that they follow.
const LARGEST_SOLID_CELL: f64 = 0.7;

/// The cells along a graded contact line number 1 / growth², so in 3D the growth does not fall
/// with the cell size.
const SOLID_GROWTH: f64 = 0.35;

/// A cap of unit base radius, and the sizes of its cells.
pub(super) struct Cap {
    pub angle: f64,
    /// Of the circle or sphere.
    pub radius: f64,
    pub grading: Grading,
}

impl Mesh {
    /// A cap centred on the origin, on a wall where the last coordinate is 0.
    ///
    /// Its boundaries are "surface", "wall" and, if axisymmetric, "axis". Sizes are edge lengths,
    /// and a `contact_cell_size` of 0 means uniform cells.
    pub fn drop_cap(
        geometry: Geometry,
        base_radius: f64,
        contact_angle: f64,
        cell_size: f64,
        contact_cell_size: f64,
    ) -> Result<Self> {
        check_length("base_radius", base_radius)?;
        check_angle(contact_angle)?;
        let extent = base_radius / contact_angle.max(FRAC_PI_2).sin();
        let grading = Grading::new(cell_size, "contact_cell_size", contact_cell_size, extent)?;
        let mut grading = grading.in_units_of(base_radius);
        if geometry == Geometry::ThreeD {
            grading.coarse =
                grading.coarse.min(LARGEST_SOLID_CELL / contact_angle.max(FRAC_PI_2).sin());
            grading.fine = grading.fine.min(LARGEST_SOLID_CELL);
            grading.growth = SOLID_GROWTH;
        } else {
            grading = grading.in_plane(half_area(contact_angle));
        }
        let cap = Cap { angle: contact_angle, radius: contact_angle.sin().recip(), grading };
        let mut mesh = match geometry {
            Geometry::Planar => cap.section(true, 1.0)?,
            Geometry::Axisymmetric => cap.section(false, 1.0)?,
            Geometry::ThreeD => cap.dome()?,
        };
        mesh.points.iter_mut().for_each(|point| *point *= base_radius);
        mesh.check_cells()?;
        Ok(mesh)
    }
}

/// Half the area of the section of a cap of unit base radius.
fn half_area(angle: f64) -> f64 {
    0.5 * (angle - 0.5 * (2.0 * angle).sin()) / angle.sin().powi(2)
}

fn check_angle(angle: f64) -> Result<()> {
    if angle.is_finite() && (LEAST_ANGLE..=PI - LEAST_ANGLE).contains(&angle) {
        return Ok(());
    }
    let hint = if angle.is_finite() && angle > PI && angle <= 180.0 {
        format!(" If you mean {angle} degrees, give {:.6}.", angle.to_radians())
    } else {
        String::new()
    };
    Err(Error::Argument(format!(
        "contact_angle is {angle:?}, but must be in radians, from {LEAST_ANGLE} to \
         π − {LEAST_ANGLE}.{hint}"
    )))
}

impl Cap {
    /// The point of the meridian at an angle from the top. It is exact at the contact line.
    pub fn meridian(&self, polar: f64) -> Point {
        let half_sines = (0.5 * (self.angle + polar)).sin() * (0.5 * (self.angle - polar)).sin();
        Point::new(polar.sin() / self.angle.sin(), 2.0 * self.radius * half_sines, 0.0)
    }

    /// The cell size at a point of the plane through the axis.
    pub fn size(&self, point: &Point) -> f64 {
        self.grading.at((point.x.abs() - 1.0).hypot(point.y))
    }

    /// The polar angles of the vertices from the contact line to `end`.
    fn meridian_cuts(&self, end: f64) -> Result<Vec<f64>> {
        let span = self.angle - end;
        let least = ((span / WIDEST_ARC).ceil() as usize).max(if end == 0.0 { 1 } else { 2 });
        let size = |turn: f64| self.size(&self.meridian(self.angle - turn)) / self.radius;
        Ok(divide(span, least, size)?.iter().map(|turn| self.angle - turn).collect())
    }

    /// The mesh of the whole section through the axis, or of its right half. Inner cells
    /// grow to `stretch` times their size.
    pub fn section(&self, is_whole: bool, stretch: f64) -> Result<Mesh> {
        let area = half_area(self.angle) * if is_whole { 2.0 } else { 1.0 };
        check_cell_count(area / (TRIANGLE_AREA * self.grading.coarse.powi(2)))?;
        let size = |point: &Point| self.size(point);
        let mut rim = Rim::graded(self.grading.growth);
        if is_whole {
            let cuts = self.meridian_cuts(-self.angle)?;
            let mirrored = cuts.iter().zip(cuts.iter().rev()).map(|(a, b)| 0.5 * (a - b));
            rim.extend(SURFACE, &mirrored.collect::<Vec<_>>(), |polar| self.meridian(polar));
            rim.extend_straight(WALL, [-Point::x(), Point::x()], &size)?;
        } else {
            rim.extend(SURFACE, &self.meridian_cuts(0.0)?, |polar| self.meridian(polar));
            rim.extend_straight(AXIS, [self.meridian(0.0), Point::zeros()], &size)?;
            rim.extend_straight(WALL, [Point::zeros(), Point::x()], &size)?;
        }
        rim.close_loop();
        rim.mesh(&NAMES, &|point| stretch * size(point))
    }
}
