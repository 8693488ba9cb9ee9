//! Fields on the mesh and at the host's points.

use super::snapshot::Snapshot;
use super::view::{View, interleave};
use crate::error::suggestion;
use crate::fem::Point;
use crate::mesh::{Location, Mesh};
use crate::physics::problem::{BoundaryKind, Units, VELOCITY};
use crate::space::Solution;
use crate::{Error, Result};

pub(crate) fn unknown_field(subject: &str, field: &str, known: &[&str]) -> Error {
    Error::Argument(format!(
        "{subject} has no field \"{field}\", only \"{}\".{}",
        known.join("\", \""),
        suggestion(field, known.iter().copied())
    ))
}

impl View<'_> {
    /// A solution's quadratic mesh and its velocity there, in the host's units.
    pub fn flow_of(solution: &Solution, units: &Units) -> (Mesh, Vec<Point>) {
        let (mut mesh, mut velocity) =
            (solution.mesh(), solution.space.to_quadratic(solution.vectors(VELOCITY)));
        mesh.points.iter_mut().for_each(|point| *point = units.point_to_host(point));
        velocity.iter_mut().for_each(|it| *it *= units.speed());
        (mesh, velocity)
    }

    fn pressure(&self) -> Vec<f64> {
        self.solution
            .space
            .to_quadratic(&self.readings.pressure)
            .iter()
            .map(|it| it * self.units.pressure())
            .collect()
    }

    /// A field at some nodes of the quadratic mesh.
    pub fn at_nodes(&self, field: &str, nodes: impl Iterator<Item = usize>) -> Result<Vec<f64>> {
        let (space, dim) = (&self.solution.space, self.solution.dim());
        Ok(match field {
            "position" => {
                let points = space.to_quadratic(self.solution.points());
                interleave(nodes.map(|node| self.units.point_to_host(&points[node])), dim)
            }
            "velocity" => {
                let velocity = space.to_quadratic(self.solution.vectors(VELOCITY));
                interleave(nodes.map(|node| velocity[node] * self.units.speed()), dim)
            }
            "pressure" => {
                let pressure = self.pressure();
                nodes.map(|node| pressure[node]).collect()
            }
            _ => {
                return Err(unknown_field(
                    "The mesh",
                    field,
                    &["position", "velocity", "pressure"],
                ));
            }
        })
    }

    /// The pressure if `values` has room for one number, and else the velocity, at the full degree.
    pub fn sample(&self, place: &Location, values: &mut [f64]) {
        let numbering = self.solution.space.nodes();
        if let [pressure] = values {
            let parts = numbering
                .cell_nodes(place.cell)
                .iter()
                .zip(numbering.cell.element.values(place.xi));
            *pressure = self.units.pressure()
                * parts.map(|(&node, it)| self.readings.pressure[node as usize] * it).sum::<f64>();
        } else {
            let velocity = self.solution.evaluate(VELOCITY, place) * self.units.speed();
            values.iter_mut().zip(&velocity).for_each(|(to, from)| *to = *from);
        }
    }

    /// With no time, no first outline and no tracers.
    pub fn snapshot(&self) -> Result<Snapshot> {
        let (mesh, velocity) = Self::flow_of(self.solution, self.units);
        Ok(Snapshot {
            geometry: self.geometry,
            time: 0.0,
            mesh,
            free: self.free(),
            walls: self.kinds.iter().map(|&kind| kind == Some(BoundaryKind::Wall)).collect(),
            velocity,
            pressure: self.pressure(),
            start_outline: Vec::new(),
            surface: self.surface_fields()?,
            tracers: Vec::new(),
            tracer_groups: Vec::new(),
        })
    }
}
