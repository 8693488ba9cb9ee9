//! Volumes, areas and normals of the present shape, at its full degree.

use super::solution::Solution;
use crate::fem::{Geometry, Point, Rule, Shape};
use crate::mesh::{Facet, bounds_of};

/// A quadrature point of a facet.
pub(crate) struct FacetPoint<'a> {
    pub shape: &'a Shape,
    pub nodes: &'a [u32],
    pub position: Point,
    /// The outward normal times the true area that the point stands for.
    pub area: Point,
}

impl Solution {
    /// The numbers of the facets on the boundaries that are kept.
    pub fn facets(&self, keep: impl Fn(usize) -> bool) -> impl Iterator<Item = usize> {
        let is_kept = move |(_, it): &(usize, &Facet)| keep(it.boundary as usize);
        self.space.mesh.facets.iter().enumerate().filter(is_kept).map(|(index, _)| index)
    }

    pub fn facet_points(
        &self,
        index: usize,
        geometry: Geometry,
    ) -> impl Iterator<Item = FacetPoint<'_>> {
        let (nodes, points) = (self.space.nodes().facet_nodes(index), self.points());
        self.space.nodes().facet.at(Rule::Full).iter().map(move |shape| {
            let position = shape.vector(points, nodes);
            let weight = shape.weight * geometry.ring(&position);
            FacetPoint {
                shape,
                nodes,
                position,
                area: weight * shape.area_normal(self.dim(), points, nodes),
            }
        })
    }

    /// Each quadrature point of a cell: its basis, its place and the volume that it stands for.
    pub fn cell_points(
        &self,
        index: usize,
        geometry: Geometry,
    ) -> impl Iterator<Item = (&Shape, Point, f64)> {
        let (nodes, points) = (self.space.nodes().cell_nodes(index), self.points());
        self.space.nodes().cell.at(Rule::Full).iter().map(move |shape| {
            let position = shape.vector(points, nodes);
            let determinant = shape.jacobian(self.dim(), points, nodes).determinant();
            (shape, position, shape.weight * determinant * geometry.ring(&position))
        })
    }

    pub fn area(&self, geometry: Geometry, keep: impl Fn(usize) -> bool) -> f64 {
        let points = self.facets(keep).flat_map(|index| self.facet_points(index, geometry));
        points.fold(0.0, |sum, at| sum + at.area.norm())
    }

    /// The volume and the centroid, from the boundary alone by the divergence theorem.
    pub fn moments(&self, geometry: Geometry) -> (f64, Point) {
        let (mut volume, mut moment) = (0.0, Point::zeros());
        for at in self.facets(|_| true).flat_map(|index| self.facet_points(index, geometry)) {
            volume += at.position.dot(&at.area);
            moment += at.position.dot(&at.area) * at.position;
        }
        if geometry == Geometry::Axisymmetric {
            moment.x = 0.0;
        }
        let power = f64::from(geometry.volume_power());
        (volume / power, moment / volume * (power / (power + 1.0)))
    }

    /// The diagonal of the box around the liquid.
    pub fn extent(&self) -> f64 {
        let (low, high) = bounds_of(&self.points()[..self.space.mesh.vertex_count]);
        (high - low).norm()
    }

    pub fn volume(&self, geometry: Geometry) -> f64 {
        self.moments(geometry).0
    }

    /// By node, the sum of the area normals there of the boundaries kept; zero away from them.
    ///
    /// On a curve this is ∫ φ n ds up to a factor, so no liquid leaks through a slip boundary.
    pub fn area_normals(&self, keep: impl Fn(usize) -> bool) -> Vec<Point> {
        let (numbering, points) = (self.space.nodes(), self.points());
        let mut normals = vec![Point::zeros(); points.len()];
        for nodes in self.facets(keep).map(|index| numbering.facet_nodes(index)) {
            for (&node, shape) in nodes.iter().zip(numbering.facet.at(Rule::Nodes)) {
                normals[node as usize] += shape.area_normal(self.dim(), points, nodes);
            }
        }
        normals
    }
}
