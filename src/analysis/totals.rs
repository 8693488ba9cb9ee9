//! Integrals over the liquid.

use crate::fem::{Geometry, Point};
use crate::physics::problem::{Units, VELOCITY};
use crate::space::Solution;

/// In the host's units.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Totals {
    pub volume: f64,
    pub surface_area: f64,
    pub centroid: Point,
    pub mean_pressure: f64,
    pub rms_speed: f64,
    pub max_speed: f64,
}

impl Totals {
    pub const KEYS: [&str; 8] = [
        "volume",
        "surface_area",
        "centroid_x",
        "centroid_y",
        "centroid_z",
        "mean_pressure",
        "rms_speed",
        "max_speed",
    ];

    pub fn get(&self, key: &str) -> Option<f64> {
        let Self { volume, surface_area, centroid, mean_pressure, rms_speed, max_speed } = *self;
        let values = [
            volume,
            surface_area,
            centroid.x,
            centroid.y,
            centroid.z,
            mean_pressure,
            rms_speed,
            max_speed,
        ];
        Some(values[Self::KEYS.iter().position(|&known| known == key)?])
    }

    /// `pressure` is the physical one at the nodes, and `free` is by boundary.
    pub fn of(
        solution: &Solution,
        pressure: &[f64],
        free: &[bool],
        geometry: Geometry,
        units: &Units,
    ) -> Self {
        let (mut volume, mut moment, mut force, mut square) = (0.0, Point::zeros(), 0.0, 0.0);
        for index in 0..solution.space.mesh.cell_count() {
            let nodes = solution.space.nodes().cell_nodes(index);
            for (shape, point, weight) in solution.cell_points(index, geometry) {
                volume += weight;
                moment += weight * point;
                force += weight * shape.scalar(pressure, nodes);
                square += weight * shape.vector(solution.vectors(VELOCITY), nodes).norm_squared();
            }
        }
        if geometry == Geometry::Axisymmetric {
            moment.x = 0.0;
        }
        Self {
            volume: volume * units.volume(geometry),
            surface_area: solution.area(geometry, |it| free[it]) * units.area(geometry),
            centroid: units.point_to_host(&(moment / volume)),
            mean_pressure: force / volume * units.pressure(),
            rms_speed: (square / volume).sqrt() * units.speed(),
            max_speed: solution.peak(VELOCITY) * units.speed(),
        }
    }
}
