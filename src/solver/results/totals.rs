//! Integrals over the liquid.

use crate::fem::Point;
use crate::fem::mapping::{interpolate, interpolate_scalar, jacobian};
use crate::fem::quadrature::rule;
use crate::solver::setup::BoundaryKind::FreeSurface;
use crate::solver::state::State;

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
}

impl State {
    pub(crate) fn totals(&self) -> Totals {
        *self.readings.totals.get_or_init(|| self.integrate())
    }

    fn integrate(&self) -> Totals {
        let (body, mesh, units, geometry) =
            (&self.body, &self.body.mesh, &self.units, self.geometry);
        let (mut volume, mut moment, mut pressure, mut square) = (0.0, Point::zeros(), 0.0, 0.0);
        for cell in mesh.cells() {
            for at in rule(mesh.dim) {
                let point = interpolate(&mesh.points, cell, &at.basis);
                let weight = at.weight
                    * jacobian(&mesh.points, cell, &at.basis).determinant()
                    * geometry.ring(&point);
                volume += weight;
                moment += weight * point;
                pressure += weight * interpolate_scalar(&self.readings.pressure, cell, &at.basis);
                square += weight * interpolate(&body.velocity, cell, &at.basis).norm_squared();
            }
        }
        if geometry == crate::Geometry::Axisymmetric {
            moment.x = 0.0;
        }
        let free = self.boundaries_of(FreeSurface);
        let surface = mesh.facets.iter().filter(|facet| free[facet.boundary as usize]);
        Totals {
            volume: volume * units.volume(geometry),
            surface_area: surface.fold(0.0, |sum, it| sum + mesh.facet_area(it, geometry))
                * units.area(geometry),
            centroid: units.point_to_host(&(moment / volume)),
            mean_pressure: pressure / volume * units.pressure(),
            rms_speed: (square / volume).sqrt() * units.speed(),
            max_speed: body.max_speed() * units.speed(),
        }
    }
}
