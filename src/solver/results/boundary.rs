//! The settings and results of one boundary.

use super::{interleave, unknown_field};
use crate::error::suggestion;
use crate::fem::mapping::interpolate_scalar;
use crate::fem::{Geometry, Point};
use crate::mesh::Facet;
use crate::solver::model::no_kind;
use crate::solver::setup::BoundaryKind::{FreeSurface, Symmetry, Wall};
use crate::solver::setup::Condition;
use crate::solver::state::State;
use crate::{Error, Result};
use std::collections::BTreeMap;
use std::f64::consts::TAU;

/// A thin wedge can read this far below zero. Any lower angle is one past π, at a sharp edge.
const ANGLE_NOISE: f64 = 0.3;

pub(super) const RESULTS: [&str; 6] =
    ["kind", "area", "flow_rate", "force_x", "force_y", "force_z"];

impl State {
    /// A setting of a boundary, or its "kind", "area", outward "flow_rate", or the "force_x" and
    /// so on that the liquid and its contact lines exert on it.
    pub fn get_boundary_value(&self, boundary: &str, key: &str) -> Result<f64> {
        let (mesh, units) = (&self.body.mesh, &self.units);
        let index = mesh.find_boundary(boundary)?;
        let (condition, area) = (&self.conditions[index], units.area(self.geometry));
        match RESULTS.iter().position(|&known| known == key) {
            Some(0) => condition.kind.map(|kind| f64::from(kind as u8)).ok_or_else(|| no_kind(boundary)),
            Some(1) => Ok(self.facets_of(index).map(|it| mesh.facet_area(it, self.geometry)).sum::<f64>() * area),
            Some(2) => Ok(self.flow_rate(index) * area * units.speed()),
            Some(axis) => Ok(self.force_on(index)[axis - 3] * area * units.pressure()),
            None if !Condition::keys().any(|known| known == key) => {
                let nearest = suggestion(key, Condition::keys().chain(RESULTS));
                Err(Error::Argument(format!("A boundary has no key \"{key}\".{nearest}")))
            }
            None => condition.value(key).or((!key.ends_with("_angle")).then_some(0.0)).ok_or_else(|| {
                Error::State(format!(
                    "Boundary \"{boundary}\" has no \"{key}\" set. mns_solver_query_contact_line \
                     gives the angles that the liquid makes."
                ))
            }),
        }
    }

    /// The "position" or the "angle" at each node where a free surface ends on a boundary, in
    /// the order of [`Self::query_surface`].
    pub fn query_contact_line(&self, boundary: &str, field: &str) -> Result<Vec<f64>> {
        let (mesh, index) = (&self.body.mesh, self.body.mesh.find_boundary(boundary)?);
        let kind = self.conditions[index].kind;
        if kind == Some(FreeSurface) {
            return Err(Error::Argument(format!(
                "Boundary \"{boundary}\" is a free surface. Name the wall that the line lies on."
            )));
        }
        let walls = mesh.area_normals(|facet| facet.boundary as usize == index);
        let nodes = self.surface_nodes().0.into_iter().map(|node| node as usize);
        let nodes = nodes.filter(|&node| walls[node] != Point::zeros());
        match field {
            "position" => Ok(interleave(
                nodes.map(|node| self.units.point_to_host(&mesh.points[node])),
                mesh.dim,
            )),
            "angle" => {
                let (normals, stretching) = (self.surface_normals(), self.stretching_stress());
                let dry_side = self.away_from(index);
                let angle = |node: usize| {
                    let (wall, normal) = (walls[node].normalize(), normals[node]);
                    let along = normal - wall * wall.dot(&normal);
                    let outward = along.try_normalize(1e-8).unwrap_or(dry_side[node].normalize());
                    let outward = outward * outward.dot(&dry_side[node]).signum();
                    // The line's force gives its direction to a higher order than the last side does.
                    let pull = self.readings.capillary[node];
                    let angle = if kind == Some(Wall) && pull != Point::zeros() {
                        let pull = pull + stretching[node];
                        pull.dot(&wall).atan2(pull.dot(&outward))
                    } else {
                        normal.dot(&outward).atan2(-normal.dot(&wall))
                    };
                    if angle < -ANGLE_NOISE { angle + TAU } else { angle.max(0.0) }
                };
                Ok(nodes.map(angle).collect())
            }
            _ => Err(unknown_field("A contact line", field, &["position", "angle"])),
        }
    }

    /// By node of a boundary, a direction along it away from the facets around the node.
    fn away_from(&self, boundary: usize) -> Vec<Point> {
        let mesh = &self.body.mesh;
        let mut sums = vec![Point::zeros(); mesh.points.len()];
        for facet in self.facets_of(boundary) {
            let corners = facet.nodes[..mesh.dim].iter().map(|&it| mesh.points[it as usize]);
            let centre = corners.sum::<Point>() / mesh.dim as f64;
            for &node in mesh.facet_nodes(facet) {
                sums[node as usize] += mesh.points[node as usize] - centre;
            }
        }
        sums
    }

    fn facets_of(&self, boundary: usize) -> impl Iterator<Item = &Facet> {
        self.body.mesh.facets.iter().filter(move |facet| facet.boundary as usize == boundary)
    }

    fn flow_rate(&self, boundary: usize) -> f64 {
        let through = |facet| {
            let values = self.facet_values(facet);
            values
                .quadrature()
                .map(|it| it.area * it.normal.dot(&it.interpolate(&values.velocity)))
                .sum::<f64>()
        };
        self.facets_of(boundary).map(through).sum()
    }

    /// From the residual at the boundary's nodes, which is far more accurate than the stress.
    ///
    /// Where boundaries meet, each takes its own stress, and they share what that leaves.
    fn force_on(&self, boundary: usize) -> Point {
        let (mesh, readings) = (&self.body.mesh, &self.readings);
        let is_fixed = |index: usize| self.conditions[index].kind != Some(FreeSurface);
        let mut force = Point::zeros();
        // By node and boundary: ∫ φ 2D(u)·n dA, and the normal.
        let mut parts: BTreeMap<u32, BTreeMap<usize, (Point, Point)>> = BTreeMap::new();
        for facet in mesh
            .facets
            .iter()
            .filter(|it| it.boundary as usize == boundary || is_fixed(it.boundary as usize))
        {
            for point in self.facet_values(facet).quadrature() {
                let pressure =
                    interpolate_scalar(&readings.pressure, mesh.facet_nodes(facet), point.basis);
                let stress = self.viscous_stress(facet, point.basis) * point.normal;
                if facet.boundary as usize == boundary {
                    force += point.area * (pressure * point.normal - stress);
                }
                point.distribute(&stress, |a, part| {
                    let entry = parts
                        .entry(facet.nodes[a])
                        .or_default()
                        .entry(facet.boundary as usize)
                        .or_default();
                    *entry = (entry.0 + part, point.normal);
                });
            }
        }
        for (&node, parts) in
            parts.iter().filter(|(_, parts)| is_fixed(boundary) && parts.contains_key(&boundary))
        {
            let mut rest = readings.viscous[node as usize] + readings.capillary[node as usize];
            rest -= parts.values().map(|part| part.0).sum::<Point>();
            let (mut sharers, mut own) = (0.0, None);
            for (&index, (_, normal)) in parts {
                if self.conditions[index].kind == Some(Symmetry) {
                    let across = normal * normal.dot(&rest);
                    rest -= across;
                    own = own.or((index == boundary).then_some(across));
                } else {
                    sharers += 1.0;
                }
            }
            force -= own.unwrap_or_else(|| rest / sharers);
        }
        if self.geometry == Geometry::Axisymmetric {
            force.x = 0.0;
        }
        force
    }
}
