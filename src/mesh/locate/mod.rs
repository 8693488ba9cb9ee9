//! Finding the cell that holds a point.

pub(crate) mod element;
#[cfg(test)]
mod tests;

use super::Mesh;
use super::tree::Tree;
use crate::fem::Point;
use crate::fem::basis::{node_count, node_position};
use element::{Element, clamp, least, narrow, widen};

/// The error allowed in a point, relative to the mesh's largest coordinate.
const ROUND_OFF: f64 = 64.0 * f64::EPSILON;
/// How far below zero a barycentric coordinate may go in extrapolation. Further out, a
/// quadratic says nothing about the field.
const REACH: f64 = 0.5;

/// A point, as a cell and the reference coordinates in it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Location {
    pub cell: usize,
    pub xi: [f64; 3],
}

/// An index of the cells.
///
/// It serves the node positions that it was built from: build another after they move.
#[derive(Clone, Debug)]
pub(crate) struct Locator {
    tree: Tree,
    /// The distance that counts as round-off.
    blur: f64,
}

impl Locator {
    pub fn new(mesh: &Mesh) -> Self {
        let blur = ROUND_OFF * mesh.points.iter().map(Point::amax).fold(0.0, f64::max);
        Self { tree: Tree::new(mesh, blur), blur }
    }

    /// The place of a point in the mesh or, up to round-off, on its boundary.
    pub fn find(&self, mesh: &Mesh, point: &Point) -> Option<Location> {
        let inside = if mesh.dim == 2 { inside::<2> } else { inside::<3> };
        let mut doubtful = Vec::new();
        let found = self.tree.find_map(point, |cell| {
            let outcome = inside(mesh, cell, point, None, self.blur);
            if outcome == Err(Miss::Doubtful) {
                doubtful.push(cell);
            }
            outcome.ok().map(|xi| Location { cell, xi })
        });
        let retry = |cell: usize| {
            let from = |node| inside(mesh, cell, point, Some(node), self.blur).ok();
            (0..node_count(mesh.dim)).find_map(from).map(|xi| Location { cell, xi })
        };
        found.or_else(|| doubtful.into_iter().find_map(retry))
    }

    /// The place of a point, if it lies in this cell.
    pub fn find_in(&self, mesh: &Mesh, cell: usize, point: &Point) -> Option<Location> {
        let inside = if mesh.dim == 2 { inside::<2> } else { inside::<3> };
        inside(mesh, cell, point, None, self.blur).ok().map(|xi| Location { cell, xi })
    }

    /// Like [`Self::find`], but a point outside gets coordinates a little beyond the nearest cell.
    pub fn nearest(&self, mesh: &Mesh, point: &Point) -> Location {
        self.find(mesh, point).unwrap_or_else(|| {
            let beyond = if mesh.dim == 2 { beyond::<2> } else { beyond::<3> };
            let (mut best, mut least) = (Location { cell: 0, xi: [0.0; 3] }, f64::INFINITY);
            self.tree.visit_nearest(point, |cell| {
                let (xi, distance) = beyond(mesh, cell, point);
                if distance < least {
                    (best, least) = (Location { cell, xi }, distance);
                }
                least
            });
            best
        })
    }
}

#[derive(PartialEq)]
enum Miss {
    Certain,
    /// In a strongly curved cell, Newton's method can miss from one start and hit from another.
    Doubtful,
}

/// A point's coordinates, if it is no further than `blur` from a cell. The search may be told to
/// start from one of the cell's nodes.
fn inside<const D: usize>(
    mesh: &Mesh,
    cell: usize,
    point: &Point,
    start: Option<usize>,
    blur: f64,
) -> Result<[f64; 3], Miss> {
    let element = Element::<D>::of(mesh, mesh.cell(cell));
    let straight = element.straight(&narrow(point));
    if least(&straight) < -element.margin - blur * element.inverse.abs().sum() {
        return Err(Miss::Certain);
    }
    let start = start.map_or(straight, |node| narrow(&node_position(D, node).into()));
    let (found, has_converged) = element.newton(&straight, start, 0.0, f64::EPSILON);
    if has_converged && least(&found.xi) >= -blur * found.slope.amax() {
        return Ok(widen(&found.xi).into());
    }
    Err(if element.is_strongly_curved() { Miss::Doubtful } else { Miss::Certain })
}

/// The coordinates of a point near a cell, and its squared distance.
fn beyond<const D: usize>(mesh: &Mesh, cell: usize, point: &Point) -> ([f64; 3], f64) {
    let (element, point) = (Element::<D>::of(mesh, mesh.cell(cell)), narrow(point));
    let straight = element.straight(&point);
    let linear = element.newton(&straight, straight, 0.0, f64::EPSILON).0.xi;
    let (continued, has_converged) = element.newton(&straight, linear, REACH, f64::EPSILON);
    let xi = if has_converged && least(&continued.xi) >= -REACH { continued.xi } else { linear };
    let distance = (element.position(&clamp(&xi, 0.0)) - point).norm_squared();
    (widen(&clamp(&xi, REACH)).into(), distance)
}
