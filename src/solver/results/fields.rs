//! Fields on the mesh and at the host's points.

use super::{interleave, unknown_field};
use crate::fem::basis::Basis;
use crate::fem::mapping::{interpolate, interpolate_scalar};
use crate::fem::{Point, point_from};
use crate::mesh::Location;
use crate::solver::setup::BoundaryKind::{FreeSurface, Wall};
use crate::solver::snapshot::Snapshot;
use crate::solver::state::State;
use crate::{Error, Result};

impl State {
    /// The most points in one call.
    pub const MAX_POINTS: usize = 20_000_000;

    /// "position", "velocity" or "pressure" at every node of the present mesh.
    pub fn query_mesh(&self, field: &str) -> Result<Vec<f64>> {
        let (body, units) = (&self.body, &self.units);
        Ok(match field {
            "position" => {
                interleave(body.mesh.points.iter().map(|it| units.point_to_host(it)), self.dim())
            }
            "velocity" => interleave(body.velocity.iter().map(|it| it * units.speed()), self.dim()),
            "pressure" => self.readings.pressure.iter().map(|it| it * units.pressure()).collect(),
            _ => {
                return Err(unknown_field(
                    "The mesh",
                    field,
                    &["position", "velocity", "pressure"],
                ));
            }
        })
    }

    /// The six or ten nodes of each cell, in VTK's order.
    pub fn query_cells(&self) -> Vec<i64> {
        self.body.mesh.connectivity.iter().map(|&node| i64::from(node)).collect()
    }

    /// The number of values a point that [`Self::sample`] gives.
    pub fn field_width(&self, field: &str) -> Result<usize> {
        match field {
            "velocity" => Ok(self.dim()),
            "pressure" => Ok(1),
            _ => Err(unknown_field("The flow", field, &["velocity", "pressure"])),
        }
    }

    /// "velocity" or "pressure" at interleaved points, and which are inside. It is 0 outside.
    pub fn sample(&self, field: &str, points: &[f64]) -> Result<(Vec<f64>, Vec<bool>)> {
        let (width, points, mesh) =
            (self.field_width(field)?, self.points_from(points)?, &self.body.mesh);
        let (mut values, mut inside) = (vec![0.0; width * points.len()], vec![false; points.len()]);
        for ((point, values), inside) in
            points.iter().zip(values.chunks_exact_mut(width)).zip(&mut inside)
        {
            let Some(place) = self.locate(point) else { continue };
            let (cell, basis) = (mesh.cell(place.cell), Basis::at(mesh.dim, place.xi));
            *inside = true;
            if width == 1 {
                values[0] = interpolate_scalar(&self.readings.pressure, cell, &basis)
                    * self.units.pressure();
            } else {
                let velocity = interpolate(&self.body.velocity, cell, &basis) * self.units.speed();
                values.copy_from_slice(&velocity.as_slice()[..width]);
            }
        }
        Ok((values, inside))
    }

    /// The "position" or the "group" of each tracer.
    pub fn query_tracers(&self, field: &str) -> Result<Vec<f64>> {
        match field {
            "position" => Ok(interleave(self.tracers.positions.iter().copied(), self.dim())),
            "group" => Ok(self.tracers.groups.iter().map(|&group| f64::from(group)).collect()),
            _ => Err(unknown_field("A tracer", field, &["position", "group"])),
        }
    }

    /// A mode of the last call for growth rates: its normal "displacement" at the surface's nodes
    /// or its "velocity" at the mesh's; with "_imag", the imaginary part.
    pub fn query_mode(&self, index: usize, field: &str) -> Result<Vec<f64>> {
        let mode = self.modes.get(index).ok_or_else(|| match self.modes.len() {
            0 => Error::State(
                "This state has no modes yet. Call mns_solver_growth_rates first.".to_owned(),
            ),
            count => {
                Error::Argument(format!("There is no mode {index}: only {count} were asked for."))
            }
        })?;
        let known = ["displacement", "displacement_imag", "velocity", "velocity_imag"];
        match known.iter().position(|&it| it == field) {
            Some(part @ 0..2) => Ok(self
                .surface_nodes()
                .0
                .iter()
                .map(|&it| mode.displacement[part][it as usize])
                .collect()),
            Some(part) => Ok(mode.velocity[part - 2].clone()),
            None => Err(unknown_field("A mode", field, &known)),
        }
    }

    /// The host's interleaved coordinates as points.
    pub(crate) fn points_from(&self, coordinates: &[f64]) -> Result<Vec<Point>> {
        let dim = self.dim();
        if coordinates.len() / dim > Self::MAX_POINTS {
            return Err(Error::Limit(format!(
                "One call takes at most {} points.",
                Self::MAX_POINTS
            )));
        }
        if !coordinates.len().is_multiple_of(dim) {
            return Err(Error::Argument(format!(
                "{} coordinates do not make whole points of {dim}.",
                coordinates.len()
            )));
        }
        match coordinates.iter().position(|x| !x.is_finite()) {
            Some(k) => Err(Error::Argument(format!(
                "Point {} has the coordinate {}.",
                k / dim,
                coordinates[k]
            ))),
            None => Ok(coordinates.chunks_exact(dim).map(point_from).collect()),
        }
    }

    /// The place of one of the host's points.
    pub(crate) fn locate(&self, point: &Point) -> Option<Location> {
        let mesh = &self.body.mesh;
        self.readings.locator(mesh).find(mesh, &self.units.point_from_host(point))
    }

    pub(crate) fn snapshot(&self) -> Snapshot {
        let ((mesh, velocity), free) =
            (self.in_host_units(&self.body), self.boundaries_of(FreeSurface));
        let start_sides =
            self.start_outline.iter().filter(|(boundary, _)| free[*boundary as usize]);
        Snapshot {
            geometry: self.geometry,
            time: self.settings.time,
            mesh,
            walls: self.boundaries_of(Wall),
            velocity,
            pressure: self.readings.pressure.iter().map(|it| it * self.units.pressure()).collect(),
            start_outline: start_sides
                .map(|(_, side)| side.map(|it| self.units.point_to_host(&it)))
                .collect(),
            free,
            surface: self.surface_fields(),
            tracers: self.tracers.positions.clone(),
            tracer_groups: self.tracers.groups.clone(),
        }
    }
}
