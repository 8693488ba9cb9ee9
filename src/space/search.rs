//! Finding a point in cells of any degree, by way of their quadratic ones.

use super::solution::Solution;
use crate::fem::Point;
use crate::mesh::{Location, Locator, Mesh};

/// The quadratic cell is so near that each step gains several digits.
const NEWTON_STEPS: usize = 4;
/// The barycentric coordinate that counts as on the boundary.
const ROUND_OFF: f64 = 1e-10;

/// An index of one solution's cells.
#[derive(Clone, Debug)]
pub(crate) struct Finder {
    pub mesh: Mesh,
    locator: Locator,
    /// Above degree 2: by cell, a bit for each corner that faces a boundary facet.
    outer_sides: Vec<u8>,
}

fn barycentric(xi: [f64; 3]) -> [f64; 4] {
    [1.0 - xi[0] - xi[1] - xi[2], xi[0], xi[1], xi[2]]
}

impl Finder {
    pub fn new(solution: &Solution) -> Self {
        let (mesh, mut outer_sides) = (solution.mesh(), Vec::new());
        if solution.space.order > 2 {
            outer_sides.resize(mesh.cell_count(), 0);
            for facet in &mesh.facets {
                let corners = mesh.cell(facet.cell as usize)[..=mesh.dim].iter().enumerate();
                let facing = corners.filter(|(_, it)| !facet.nodes[..mesh.dim].contains(it));
                facing.for_each(|(corner, _)| outer_sides[facet.cell as usize] |= 1 << corner);
            }
        }
        Self { locator: Locator::new(&mesh), mesh, outer_sides }
    }

    /// The place of a point in the liquid or, up to round-off, on its boundary.
    pub fn find(&self, solution: &Solution, point: &Point) -> Option<Location> {
        let found = self.locator.find(&self.mesh, point);
        if solution.space.order == 2 {
            return found;
        }
        let start = found.unwrap_or_else(|| self.locator.nearest(&self.mesh, point));
        let (place, miss) = Self::invert(solution, start, point);
        let is_beyond = |(corner, share): (usize, &f64)| {
            let is_outer = self.outer_sides[place.cell] >> corner & 1 == 1;
            *share < -ROUND_OFF && (is_outer || found.is_none())
        };
        let is_outside = barycentric(place.xi).iter().enumerate().any(is_beyond);
        (miss < ROUND_OFF && !is_outside).then_some(place)
    }

    /// The same in the quadratic cells, which tracers move in.
    pub fn find_quadratic(&self, point: &Point) -> Option<Location> {
        self.locator.find(&self.mesh, point)
    }

    /// Like [`Self::find`], but a point outside gets coordinates a little beyond the nearest cell.
    pub fn nearest(&self, solution: &Solution, point: &Point) -> Location {
        self.nearest_after(solution, point, None)
    }

    /// The same, after a look at the cell of a point nearby.
    pub fn nearest_after(
        &self,
        solution: &Solution,
        point: &Point,
        last: Option<&Location>,
    ) -> Location {
        let found = last.and_then(|it| self.locator.find_in(&self.mesh, it.cell, point));
        let start = found.unwrap_or_else(|| self.locator.nearest(&self.mesh, point));
        if solution.space.order == 2 {
            return start;
        }
        let (place, _) = Self::invert(solution, start, point);
        // Far outside, a polynomial of high degree says nothing about the field.
        if barycentric(place.xi).iter().all(|&share| share > -0.2) { place } else { start }
    }

    /// Newton's method on a cell's map. Also gives the length of its last step.
    fn invert(solution: &Solution, start: Location, point: &Point) -> (Location, f64) {
        let (numbering, points) = (solution.space.nodes(), solution.points());
        let (nodes, mut xi, mut last) =
            (numbering.cell_nodes(start.cell), Point::from(start.xi), 1.0);
        for _ in 0..2 * NEWTON_STEPS {
            let shape = numbering.cell.element.shape(xi.into());
            let inverse = shape.jacobian(solution.dim(), points, nodes).try_inverse();
            let step = inverse.unwrap_or_default() * (point - shape.vector(points, nodes));
            (xi, last) = (xi + step, step.norm());
            if last < ROUND_OFF.sqrt() * 1e-2 {
                return (Location { xi: xi.into(), ..start }, 0.0);
            }
        }
        (Location { xi: xi.into(), ..start }, last)
    }
}

impl Solution {
    /// The point of a facet that is nearest to `point`, by the Gauss–Newton method.
    pub(super) fn nearest_on_facet(&self, index: usize, point: &Point) -> Point {
        let (numbering, points, dim) = (self.space.nodes(), self.points(), self.dim());
        let (nodes, element) = (numbering.facet_nodes(index), &numbering.facet.element);
        let mut xi = Point::from_fn(|k, _| if k + 1 < dim { 1.0 / dim as f64 } else { 0.0 });
        for _ in 0..2 * NEWTON_STEPS {
            let shape = element.shape(xi.into());
            let tangents = shape.tangents(points, nodes);
            let mut metric = tangents.tr_mul(&tangents);
            (dim - 1..3).for_each(|k| metric[(k, k)] = 1.0);
            let miss = tangents.tr_mul(&(point - shape.vector(points, nodes)));
            xi = (xi + metric.try_inverse().unwrap_or_default() * miss).map(|it| it.max(0.0));
            xi /= xi.sum().max(1.0);
        }
        element.shape(xi.into()).vector(points, nodes)
    }
}
