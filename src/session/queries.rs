//! The arrays that a host can ask a state for.

use super::state::State;
use crate::fem::{Point, point_from};
use crate::linalg::ensure_memory;
use crate::physics::problem::BoundaryKind::FreeSurface;
use crate::post::{Snapshot, View, interleave, unknown_field};
use crate::space::Finder;
use crate::{Error, Result};

/// A bound on the bytes that reading a solution takes for each of its nodes.
const BYTES_PER_NODE: usize = 400;

impl State {
    /// The most points in one call.
    pub const MAX_POINTS: usize = 20_000_000;

    /// The warnings of the last call that computed. The result "warnings" counts them.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// "position", "velocity" or "pressure" at every node of the present mesh.
    pub fn query_mesh(&self, field: &str) -> Result<Vec<f64>> {
        self.checked_view()?.at_nodes(field, 0..self.solution.space.mesh.points.len())
    }

    /// The six or ten nodes of each cell, in VTK's order.
    pub fn query_cells(&self) -> Vec<i64> {
        self.solution.space.mesh.connectivity.iter().map(|&node| i64::from(node)).collect()
    }

    /// A field at the free surface's nodes, in 2D in order along it with the liquid on the left.
    pub fn query_surface(&self, field: &str) -> Result<Vec<f64>> {
        self.checked_view()?.on_surface(field)
    }

    /// The three or six nodes of each free facet, as places among those of [`Self::query_surface`].
    pub fn query_surface_facets(&self) -> Vec<i64> {
        self.view().surface_facets()
    }

    /// The "position" or the "angle" at each node where a free surface ends on a boundary, in
    /// the order of [`Self::query_surface`].
    pub fn query_contact_line(&self, boundary: &str, field: &str) -> Result<Vec<f64>> {
        let index = self.solution.space.mesh.find_boundary(boundary)?;
        if self.conditions[index].kind == Some(FreeSurface) {
            return Err(Error::Argument(format!(
                "Boundary \"{boundary}\" is a free surface. Name the wall that the line lies on."
            )));
        }
        self.checked_view()?.contact_line(index, field)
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
        let (width, points, view) =
            (self.field_width(field)?, self.points_from(points)?, self.view());
        let (mut values, finder) = (vec![0.0; width * points.len()], self.finder()?);
        let sample = |(point, values): (&Point, &mut [f64])| {
            let place = finder.find(&self.solution, &self.units.point_from_host(point));
            place.map(|place| view.sample(&place, values)).is_some()
        };
        let inside = points.iter().zip(values.chunks_exact_mut(width)).map(sample).collect();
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
                .view()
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
        ensure_memory(4 * size_of_val(coordinates), "the points")?;
        match coordinates.iter().position(|x| !x.is_finite()) {
            Some(k) => Err(Error::Argument(format!(
                "Point {} has the coordinate {}.",
                k / dim,
                coordinates[k]
            ))),
            None => Ok(coordinates.chunks_exact(dim).map(point_from).collect()),
        }
    }

    pub(super) fn finder(&self) -> Result<&Finder> {
        if self.derived.finder.get().is_none() {
            self.checked_view()?;
        }
        Ok(self.derived.finder.get_or_init(|| Finder::new(&self.solution)))
    }

    pub(super) fn view(&self) -> View<'_> {
        let kinds = self.conditions.iter().map(|it| it.kind).collect();
        View {
            geometry: self.geometry,
            units: &self.units,
            kinds,
            solution: &self.solution,
            readings: &self.readings,
        }
    }

    /// Fails unless there is room to read the solution.
    pub(crate) fn checked_view(&self) -> Result<View<'_>> {
        ensure_memory(BYTES_PER_NODE * self.solution.points().len(), "reading the results")
            .map(|()| self.view())
    }

    pub(crate) fn snapshot(&self) -> Result<Snapshot> {
        let free = self.boundaries_of(FreeSurface);
        let sides = self.start_outline.iter().filter(|(boundary, _)| free[*boundary as usize]);
        Ok(Snapshot {
            time: self.settings.time,
            start_outline: sides
                .map(|(_, side)| side.map(|it| self.units.point_to_host(&it)))
                .collect(),
            tracers: self.tracers.positions.clone(),
            tracer_groups: self.tracers.groups.clone(),
            ..self.view().snapshot()?
        })
    }
}
