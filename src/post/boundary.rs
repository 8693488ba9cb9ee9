//! The results of one boundary.

use super::fields::unknown_field;
use super::view::View;
use crate::Result;
use crate::fem::{Geometry, Point, Rule};
use crate::physics::capillarity::ViscousStress;
use crate::physics::problem::BoundaryKind::{Symmetry, Wall};
use crate::physics::problem::VELOCITY;
use std::collections::BTreeMap;
use std::f64::consts::TAU;

/// A thin wedge can read this far below zero. Any lower angle is one past π, at a sharp edge.
const ANGLE_NOISE: f64 = 0.3;

impl View<'_> {
    pub fn area(&self, boundary: usize) -> f64 {
        self.solution.area(self.geometry, |it| it == boundary) * self.units.area(self.geometry)
    }

    /// Out of the liquid.
    pub fn flow_rate(&self, boundary: usize) -> f64 {
        let points = self
            .solution
            .facets(|it| it == boundary)
            .flat_map(|it| self.solution.facet_points(it, self.geometry));
        let flux: f64 = points
            .map(|at| at.area.dot(&at.shape.vector(self.solution.vectors(VELOCITY), at.nodes)))
            .sum();
        flux * self.units.area(self.geometry) * self.units.speed()
    }

    /// The "position" or the "angle" at each node where a free surface ends on a boundary.
    pub fn contact_line(&self, boundary: usize, field: &str) -> Result<Vec<f64>> {
        let space = &self.solution.space;
        let is_on_wall = space
            .mesh
            .free_nodes(&(0..self.kinds.len()).map(|it| it == boundary).collect::<Vec<_>>());
        let nodes = self
            .surface_nodes()
            .0
            .into_iter()
            .map(|node| node as usize)
            .filter(|&node| is_on_wall[node]);
        match field {
            "position" => self.at_nodes(field, nodes),
            "angle" => {
                let angles = space.to_quadratic(&self.contact_angles(boundary));
                Ok(nodes.map(|node| angles[node]).collect())
            }
            _ => Err(unknown_field("A contact line", field, &["position", "angle"])),
        }
    }

    /// By node; zero off the line.
    fn contact_angles(&self, boundary: usize) -> Vec<f64> {
        let (walls, normals) = (self.solution.area_normals(|it| it == boundary), self.normals());
        let (stretching, dry_side) =
            (self.surface_forces(&ViscousStress, Rule::Full), self.away_from(boundary));
        let angle = |node: usize| {
            let (wall, normal) =
                (walls[node].try_normalize(0.0)?, normals[node].try_normalize(0.0)?);
            let along = normal - wall * wall.dot(&normal);
            let outward = along.try_normalize(1e-8).unwrap_or(dry_side[node].normalize());
            let outward = outward * outward.dot(&dry_side[node]).signum();
            // The line's force gives its direction to a higher order than the last side does.
            let pull = self.readings.capillary[node];
            let angle = if self.kinds[boundary] == Some(Wall) && pull != Point::zeros() {
                let pull = pull + stretching[node];
                pull.dot(&wall).atan2(pull.dot(&outward))
            } else {
                normal.dot(&outward).atan2(-normal.dot(&wall))
            };
            Some(if angle < -ANGLE_NOISE { angle + TAU } else { angle.max(0.0) })
        };
        (0..walls.len()).map(|node| angle(node).unwrap_or(0.0)).collect()
    }

    /// By node of a boundary, a direction along it away from the facets around the node.
    fn away_from(&self, boundary: usize) -> Vec<Point> {
        let (points, dim) = (self.solution.points(), self.solution.dim());
        let mut sums = vec![Point::zeros(); points.len()];
        for nodes in self
            .solution
            .facets(|it| it == boundary)
            .map(|it| self.solution.space.nodes().facet_nodes(it))
        {
            let centre =
                nodes[..dim].iter().map(|&it| points[it as usize]).sum::<Point>() / dim as f64;
            nodes.iter().for_each(|&node| sums[node as usize] += points[node as usize] - centre);
        }
        sums
    }

    /// What the liquid and its contact lines exert. It comes from the residual at the boundary's
    /// nodes, which is far more accurate than the stress.
    ///
    /// Where boundaries meet, each takes its own stress, and they share what that leaves.
    pub fn force_on(&self, boundary: usize) -> Point {
        let (solution, readings, mut force) = (self.solution, self.readings, Point::zeros());
        // By node and boundary: ∫ φ 2D(u)·n dA, and the normal.
        let mut parts: BTreeMap<u32, BTreeMap<usize, (Point, Point)>> = BTreeMap::new();
        for index in solution.facets(|it| it == boundary || !self.is_free(it)) {
            let own = solution.space.mesh.facets[index].boundary as usize;
            for at in solution.facet_points(index, self.geometry) {
                let stress = self.viscous_stress(index, at.shape.xi) * at.area;
                if own == boundary {
                    force += at.shape.scalar(&readings.pressure, at.nodes) * at.area - stress;
                }
                for (&node, value) in at.nodes.iter().zip(at.shape.value) {
                    let entry = parts.entry(node).or_default().entry(own).or_default();
                    *entry =
                        (entry.0 + stress * value, at.area.try_normalize(0.0).unwrap_or_default());
                }
            }
        }
        for (&node, parts) in parts
            .iter()
            .filter(|(_, parts)| !self.is_free(boundary) && parts.contains_key(&boundary))
        {
            let mut rest = readings.viscous[node as usize] + readings.capillary[node as usize];
            rest -= parts.values().map(|part| part.0).sum::<Point>();
            let (mut sharers, mut own) = (0.0, None);
            for (&index, (_, normal)) in parts {
                if self.kinds[index] == Some(Symmetry) {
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
        force * self.units.area(self.geometry) * self.units.pressure()
    }
}
