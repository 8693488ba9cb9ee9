//! A solution with all that is needed to read it.

use crate::analysis::Readings;
use crate::fem::{Geometry, Point, Rule};
use crate::physics::problem::{BoundaryKind, Units, VELOCITY};
use crate::physics::term::{FacetResidual, FacetValues, Integrand, SurfaceTerm};
use crate::space::Solution;
use nalgebra::Matrix3;

pub(crate) struct View<'a> {
    pub geometry: Geometry,
    pub units: &'a Units,
    /// By boundary.
    pub kinds: Vec<Option<BoundaryKind>>,
    pub solution: &'a Solution,
    pub readings: &'a Readings,
}

/// The first `dim` components of each vector in turn.
pub(crate) fn interleave(vectors: impl IntoIterator<Item = Point>, dim: usize) -> Vec<f64> {
    vectors.into_iter().flat_map(|vector| vector.data.0[0].into_iter().take(dim)).collect()
}

impl View<'_> {
    pub(super) fn is_free(&self, boundary: usize) -> bool {
        self.kinds[boundary] == Some(BoundaryKind::FreeSurface)
    }

    pub(super) fn free(&self) -> Vec<bool> {
        (0..self.kinds.len()).map(|it| self.is_free(it)).collect()
    }

    /// By node, the force that a term puts on the free surface.
    pub(super) fn surface_forces(&self, term: &dyn SurfaceTerm<f64>, rule: Rule) -> Vec<Point> {
        let mut forces = vec![Point::zeros(); self.solution.points().len()];
        for index in self.solution.facets(|it| self.is_free(it)) {
            let facet = FacetValues::new(
                self.solution,
                index,
                self.geometry == Geometry::Axisymmetric,
                &[],
            );
            let (mut integrand, mut residual) = (Integrand::default(), FacetResidual::default());
            for at in facet.points(rule) {
                term.add(&at, &mut integrand);
                integrand.test(&at, &mut residual);
            }
            for (_, parts) in residual.rows() {
                facet
                    .nodes()
                    .iter()
                    .zip(parts)
                    .for_each(|(&node, part)| forces[node as usize] += part);
            }
        }
        forces
    }

    /// 2D(u) at a reference point of a facet.
    pub(super) fn viscous_stress(&self, index: usize, xi: [f64; 3]) -> Matrix3<f64> {
        let (space, dim) = (&self.solution.space, self.solution.dim());
        let (facet, shares) = (&space.mesh.facets[index], [1.0 - xi[0] - xi[1], xi[0], xi[1]]);
        let cell = space.nodes().cell_nodes(facet.cell as usize);
        let share = |corner: usize| {
            (0..dim)
                .filter(|&k| corner <= dim && facet.nodes[k] == cell[corner])
                .map(|k| shares[k])
                .sum()
        };
        let shape = space.nodes().cell.element.shape([1, 2, 3].map(share));
        let inverse =
            shape.jacobian(dim, self.solution.points(), cell).try_inverse().unwrap_or_default();
        let gradient = shape.tangents(self.solution.vectors(VELOCITY), cell) * inverse;
        gradient + gradient.transpose()
    }
}
