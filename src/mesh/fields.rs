//! Fields on a mesh, and integrals over it.

use super::Mesh;
use crate::fem::basis::edges;
use crate::fem::mapping::{area_normal, interpolate};
use crate::fem::quadrature::rule;
use crate::fem::{Geometry, Point};

impl Mesh {
    /// A field that is linear between the vertices, at every node.
    pub fn raise(&self, at_vertices: &[f64]) -> Vec<f64> {
        let mut values = at_vertices.to_vec();
        values.resize(self.points.len(), 0.0);
        for cell in self.cells() {
            for (&[a, b], &middle) in edges(self.dim).iter().zip(&cell[self.dim + 1..]) {
                values[middle as usize] =
                    0.5 * (values[cell[a] as usize] + values[cell[b] as usize]);
            }
        }
        values
    }

    /// ∫ dV and ∫ x dV from the boundary alone, by the divergence theorem. For a mesh near the
    /// origin; about an axis, only the moment along it has a meaning.
    pub fn enclosed_moments(&self, geometry: Geometry) -> (f64, Point) {
        self.enclosed_moments_about(&Point::zeros(), geometry)
    }

    /// The same with x measured from `origin`, which must lie on the axis if there is one.
    pub fn enclosed_moments_about(&self, origin: &Point, geometry: Geometry) -> (f64, Point) {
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
}
