//! Volumes, areas and extents of a mesh.

use super::{Facet, Mesh};
use crate::fem::basis::{Basis, MAX_NODES};
use crate::fem::mapping::{area_normal, interpolate, jacobian};
use crate::fem::quadrature::rule;
use crate::fem::{Geometry, Point};

/// The node numbers of an element whose points were gathered by [`Mesh::local_points`].
const LOCAL_NODES: [u32; MAX_NODES] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9];

impl Mesh {
    /// The volume of the liquid; per unit depth if planar.
    pub fn volume(&self, geometry: Geometry) -> f64 {
        self.moments(geometry).0
    }

    /// The area of a plane mesh, or the volume of a solid one.
    pub fn measure(&self) -> f64 {
        self.volume(Geometry::Planar)
    }

    /// The centre of volume. It lies on the axis if there is one.
    pub fn centroid(&self, geometry: Geometry) -> Point {
        let (volume, moment) = self.moments(geometry);
        let mut centroid = self.points[0] + moment / volume;
        if geometry == Geometry::Axisymmetric {
            centroid.x = 0.0;
        }
        centroid
    }

    /// ∫ dV and ∫ x dV from the boundary alone, with x measured from `origin`. That must lie on the
    /// axis if there is one, and then only the moment along the axis has a meaning.
    pub fn enclosed_moments(&self, origin: &Point, geometry: Geometry) -> (f64, Point) {
        let (mut volume, mut moment) = (0.0, Point::zeros());
        for facet in &self.facets {
            let nodes = self.facet_nodes(facet);
            for at in rule(self.dim - 1) {
                let point = interpolate(&self.points, nodes, &at.basis) - origin;
                let flux = point.dot(&area_normal(&self.points, nodes, &at.basis));
                volume += at.weight * geometry.ring(&point) * flux;
                moment += at.weight * geometry.ring(&point) * flux * point;
            }
        }
        let power = f64::from(geometry.volume_power());
        (volume / power, moment / (power + 1.0))
    }

    /// The true area of a facet; per unit depth if planar.
    #[cfg(test)]
    pub fn facet_area(&self, facet: &Facet, geometry: Geometry) -> f64 {
        let nodes = self.facet_nodes(facet);
        let local = self.local_points(nodes);
        let element = |basis: &Basis| {
            area_normal(&local, &LOCAL_NODES[..nodes.len()], basis).norm()
                * geometry.ring(&interpolate(&self.points, nodes, basis))
        };
        rule(self.dim - 1).iter().map(|at| at.weight * element(&at.basis)).sum()
    }

    /// The lowest and the highest corner of the box around the nodes.
    pub fn bounds(&self) -> (Point, Point) {
        bounds_of(&self.points)
    }

    /// By node, the sum of the area normals there of the facets kept; zero away from them.
    pub fn area_normals(&self, keep: impl Fn(&Facet) -> bool) -> Vec<Point> {
        let mut normals = vec![Point::zeros(); self.points.len()];
        for facet in self.facets.iter().filter(|facet| keep(facet)) {
            for (local, &node) in self.facet_nodes(facet).iter().enumerate() {
                normals[node as usize] += self.facet_normal(facet, local);
            }
        }
        normals
    }

    /// A facet's area normal at its node number `local`.
    pub fn facet_normal(&self, facet: &Facet, local: usize) -> Point {
        let nodes = self.facet_nodes(facet);
        let basis = &Basis::at_nodes(self.dim - 1)[local];
        area_normal(&self.local_points(nodes), &LOCAL_NODES[..nodes.len()], basis)
    }

    /// The volume, and its first moment about the first node.
    fn moments(&self, geometry: Geometry) -> (f64, Point) {
        let (mut volume, mut moment) = (0.0, Point::zeros());
        for cell in self.cells() {
            let (local, nodes) = (self.local_points(cell), &LOCAL_NODES[..cell.len()]);
            let corner = self.points[cell[0] as usize];
            for at in rule(self.dim) {
                let offset = interpolate(&local, nodes, &at.basis);
                let determinant = jacobian(&local, nodes, &at.basis).determinant();
                let weight = at.weight * determinant * geometry.ring(&(corner + offset));
                volume += weight;
                moment += weight * (corner - self.points[0] + offset);
            }
        }
        (volume, moment)
    }

    /// An element's points from its first, so that no digits are lost far from the origin.
    fn local_points(&self, nodes: &[u32]) -> [Point; MAX_NODES] {
        let mut local = [Point::zeros(); MAX_NODES];
        for (offset, &node) in local.iter_mut().zip(nodes) {
            *offset = self.points[node as usize] - self.points[nodes[0] as usize];
        }
        local
    }
}

/// The lowest and the highest corner of the box around some points.
pub(crate) fn bounds_of(points: &[Point]) -> (Point, Point) {
    let empty = (Point::repeat(f64::INFINITY), Point::repeat(f64::NEG_INFINITY));
    points.iter().fold(empty, |(low, high), point| (low.inf(point), high.sup(point)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mesh::samples::Sample;
    use std::f64::consts::PI;

    #[test]
    fn a_parabolic_bridge_has_its_exact_volume_and_centroid() {
        let radius = |y: f64| 1.0 + 0.25 * y * y;
        let cases = [
            (Geometry::Planar, &[1, 8][..], 13.0 / 6.0, Point::new(283.0 / 520.0, 0.0, 0.0)),
            (Geometry::Axisymmetric, &[1, 8], PI * 283.0 / 120.0, Point::zeros()),
            (Geometry::ThreeD, &[1, 8, 1], 13.0 / 6.0, Point::new(283.0 / 520.0, 0.0, 0.5)),
        ];
        for (geometry, counts, volume, centroid) in cases {
            let mesh = Sample::bridge(counts, radius).mesh;
            assert!((mesh.volume(geometry) - volume).abs() < 1e-13, "{geometry:?}");
            assert!((mesh.centroid(geometry) - centroid).norm() < 1e-9, "{geometry:?}");
        }
    }

    #[test]
    fn a_hemisphere_has_its_area_and_outward_normals() {
        let Sample { mesh, free, .. } = Sample::cap(Geometry::Axisymmetric, 90.0, 0.1, 0.0);
        let area: f64 =
            mesh.facets.iter().map(|f| mesh.facet_area(f, Geometry::Axisymmetric)).sum();
        assert!((area - 3.0 * PI).abs() < 1e-5);
        let normals = mesh.area_normals(|facet| free[facet.boundary as usize]);
        for (node, is_free) in mesh.free_nodes(&free).into_iter().enumerate() {
            let expected = if is_free { mesh.points[node] } else { Point::zeros() };
            assert!(
                (normals[node].try_normalize(0.0).unwrap_or_default() - expected).norm() < 1e-4
            );
        }
    }
}
