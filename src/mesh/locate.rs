//! Finding the cell that holds a point.

use super::Mesh;
use crate::fem::Point;
use crate::fem::basis::{Basis, edges, node_count, node_position};
use crate::fem::mapping::jacobian;

/// The most cells in a leaf of the tree.
const LEAF_SIZE: usize = 4;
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

/// A balanced tree of bounding boxes over the cells, so grading does not slow it.
///
/// It serves the node positions that it was built from: build another after they move.
#[derive(Clone, Debug)]
pub(crate) struct Locator {
    /// In heap order. Each branch gives the first half of its cells to its first child.
    branches: Vec<Bounds>,
    leaves: Vec<(Bounds, u32)>,
    /// The distance that counts as round-off.
    blur: f64,
}

impl Locator {
    pub fn new(mesh: &Mesh) -> Self {
        let blur = ROUND_OFF * mesh.points.iter().map(Point::amax).fold(0.0, f64::max);
        let mut leaves: Vec<_> =
            mesh.cells().map(|cell| Bounds::of_cell(mesh, cell, blur)).zip(0..).collect();
        let mut branches =
            vec![Bounds::EMPTY; 2 * leaves.len().div_ceil(LEAF_SIZE).next_power_of_two()];
        let mut pending = vec![Branch::root(leaves.len())];
        while let Some(branch) = pending.pop() {
            let cells = &mut leaves[branch.start..branch.end];
            let bounds = cells.iter().fold(Bounds::EMPTY, |all, (cell, _)| all.join(cell));
            branches[branch.index] = bounds;
            if let Some(children) = branch.children() {
                let axis = (bounds.high - bounds.low).imax();
                let centre = |bounds: &Bounds| bounds.low[axis] + bounds.high[axis];
                cells.select_nth_unstable_by(cells.len() / 2, |a, b| {
                    centre(&a.0).total_cmp(&centre(&b.0))
                });
                pending.extend(children);
            }
        }
        Self { branches, leaves, blur }
    }

    /// The place of a point in the mesh or, up to round-off, on its boundary.
    pub fn find(&self, mesh: &Mesh, point: &Point) -> Option<Location> {
        if !point.iter().all(|x| x.is_finite()) {
            return None;
        }
        let find_from = |start: [f64; 3]| {
            let mut found = None;
            self.search(point, 0.0, |cell| {
                let preimage = Preimage::new(mesh, cell, point, start, self.blur);
                found = preimage.is_inside().then_some(Location { cell, xi: preimage.xi });
                if found.is_some() { -1.0 } else { 0.0 }
            });
            found
        };
        // In a strongly curved cell, Newton's method can end on a preimage outside it.
        let mut nodes = (0..node_count(mesh.dim)).map(|node| node_position(mesh.dim, node));
        find_from(centre(mesh.dim)).or_else(|| nodes.find_map(find_from))
    }

    /// Like [`Self::find`], but a point outside gets coordinates a little beyond the nearest cell.
    pub fn nearest(&self, mesh: &Mesh, point: &Point) -> Location {
        self.find(mesh, point).unwrap_or_else(|| {
            let (mut best, mut least) = (Location { cell: 0, xi: [0.0; 3] }, f64::INFINITY);
            self.search(point, least, |cell| {
                let xi = Preimage::new(mesh, cell, point, centre(mesh.dim), self.blur).xi;
                let edge = Basis::at(mesh.dim, pull_within(mesh.dim, xi, 0.0));
                let distance = offset(mesh, mesh.cell(cell), &edge, point).norm_squared();
                if distance < least {
                    best = Location { cell, xi: pull_within(mesh.dim, xi, REACH) };
                    least = distance;
                }
                least
            });
            best
        })
    }

    /// Visits the cells whose box is within a squared distance, which each visit may shrink.
    fn search(&self, point: &Point, mut range: f64, mut visit: impl FnMut(usize) -> f64) {
        // Cells are counted in 32 bits, which bounds the depth.
        let mut pending = [Branch::root(self.leaves.len()); 34];
        let mut count = 1;
        let distance = |branch: &Branch| self.branches[branch.index].distance_squared(point);
        while count > 0 && range >= 0.0 {
            count -= 1;
            let branch = pending[count];
            if distance(&branch) > range {
                continue;
            }
            if let Some([a, b]) = branch.children() {
                let far_first =
                    if range > 0.0 && distance(&a) < distance(&b) { [b, a] } else { [a, b] };
                pending[count..count + 2].copy_from_slice(&far_first);
                count += 2;
                continue;
            }
            for (bounds, cell) in &self.leaves[branch.start..branch.end] {
                if bounds.distance_squared(point) <= range {
                    range = visit(*cell as usize);
                }
            }
        }
    }
}

/// A node of the tree and its range of cells.
#[derive(Clone, Copy)]
struct Branch {
    index: usize,
    start: usize,
    end: usize,
}

impl Branch {
    fn root(cell_count: usize) -> Self {
        Self { index: 1, start: 0, end: cell_count }
    }

    fn children(self) -> Option<[Self; 2]> {
        let Self { index, start, end } = self;
        let middle = start + (end - start) / 2;
        (end - start > LEAF_SIZE).then_some([
            Self { index: 2 * index, start, end: middle },
            Self { index: 2 * index + 1, start: middle, end },
        ])
    }
}

#[derive(Clone, Copy, Debug)]
struct Bounds {
    low: Point,
    high: Point,
}

impl Bounds {
    const EMPTY: Self = Self {
        low: Point::new(f64::MAX, f64::MAX, f64::MAX),
        high: Point::new(f64::MIN, f64::MIN, f64::MIN),
    };

    /// A curved cell lies in the hull of its Bézier control points.
    fn of_cell(mesh: &Mesh, cell: &[u32], margin: f64) -> Self {
        let at = |node: usize| mesh.points[cell[node] as usize];
        let controls = (edges(mesh.dim).iter().zip(mesh.dim + 1..))
            .map(|(&[a, b], middle)| at(middle) * 2.0 - (at(a) + at(b)) * 0.5);
        let Self { low, high } = (0..=mesh.dim)
            .map(at)
            .chain(controls)
            .fold(Self::EMPTY, |all, point| all.join(&Self { low: point, high: point }));
        Self { low: low.add_scalar(-margin), high: high.add_scalar(margin) }
    }

    fn join(&self, other: &Self) -> Self {
        Self { low: self.low.inf(&other.low), high: self.high.sup(&other.high) }
    }

    fn distance_squared(&self, point: &Point) -> f64 {
        (self.low - point).sup(&(point - self.high)).sup(&Point::zeros()).norm_squared()
    }
}

/// The reference coordinates that a cell's map, continued beyond the cell, sends to a point.
struct Preimage {
    xi: [f64; 3],
    /// What round-off can do to them, or `None` if they are only the straight cell's.
    uncertainty: Option<f64>,
}

impl Preimage {
    /// Newton's method.
    fn new(mesh: &Mesh, cell: usize, point: &Point, start: [f64; 3], blur: f64) -> Self {
        let nodes = mesh.cell(cell);
        let mut xi = Point::from(start);
        let mut linearised = xi;
        for iteration in 0..24 {
            let basis = Basis::at(mesh.dim, xi.into());
            let Some(inverse) = jacobian(&mesh.points, nodes, &basis).try_inverse() else { break };
            let step = inverse * offset(mesh, nodes, &basis, point);
            xi -= step;
            let slope = inverse.view((0, 0), (mesh.dim, mesh.dim)).amax();
            let uncertainty = blur * slope;
            if iteration == 0 {
                linearised = xi;
            }
            if step.amax() <= uncertainty.min(1e-3) {
                return Self { xi: xi.into(), uncertainty: Some(uncertainty) };
            }
            if xi.amax() > 8.0 {
                break;
            }
        }
        Self { xi: linearised.into(), uncertainty: None }
    }

    fn is_inside(&self) -> bool {
        let [a, b, c] = self.xi;
        self.uncertainty.is_some_and(|slack| a.min(b).min(c).min(1.0 - a - b - c) >= -slack)
    }
}

fn centre(dim: usize) -> [f64; 3] {
    std::array::from_fn(|axis| f64::from(axis < dim) / (dim + 1) as f64)
}

/// x(ξ) − point, summed as differences so that a distant origin costs no digits.
fn offset(mesh: &Mesh, nodes: &[u32], basis: &Basis, point: &Point) -> Point {
    let term = |(&node, &value): (&u32, &f64)| (mesh.points[node as usize] - point) * value;
    let mut sum: Point = nodes.iter().zip(&basis.value).map(term).sum();
    if mesh.dim == 2 {
        sum.z = 0.0;
    }
    sum
}

/// Nearby coordinates of which no barycentric one is below −reach.
pub(crate) fn pull_within(dim: usize, xi: [f64; 3], reach: f64) -> [f64; 3] {
    let barycentric = [1.0 - xi[0] - xi[1] - xi[2], xi[0], xi[1], xi[2]];
    if barycentric.iter().all(|&share| share >= -reach) {
        return xi;
    }
    let raised = barycentric.map(|share| (share + reach).max(0.0));
    let scale = (1.0 + (dim + 1) as f64 * reach) / raised[..=dim].iter().sum::<f64>();
    std::array::from_fn(|axis| if axis < dim { raised[axis + 1] * scale - reach } else { 0.0 })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fem::Geometry;
    use crate::fem::mapping::interpolate;
    use crate::mesh::cell_quality;

    fn position(mesh: &Mesh, location: &Location) -> Point {
        interpolate(&mesh.points, mesh.cell(location.cell), &Basis::at(mesh.dim, location.xi))
    }

    /// Checks a lattice of points in each cell, with its corners and sides.
    fn assert_finds_all(mesh: &Mesh, tolerance: f64) {
        let locator = Locator::new(mesh);
        for cell in 0..mesh.cell_count() {
            for code in 0..5_u32.pow(mesh.dim as u32) {
                let xi = [code % 5, code / 5 % 5, code / 25].map(|k| f64::from(k) / 4.0);
                if xi.iter().sum::<f64>() <= 1.0 {
                    let point = position(mesh, &Location { cell, xi });
                    let found = locator.find(mesh, &point);
                    let miss = found.map(|found| (position(mesh, &found) - point).norm());
                    assert!(miss.is_some_and(|miss| miss < tolerance), "{xi:?} in {mesh:?}");
                }
            }
        }
    }

    #[test]
    fn points_of_a_graded_mesh_are_found_at_any_scale_and_offset() {
        for (scale, offset) in [(1.0, 0.0), (1e-8, 0.0), (1e3, 1e9)] {
            let mut mesh = Mesh::drop_cap(Geometry::Planar, 1.0, 2.0, 0.3, 1e-4).unwrap();
            mesh.points.iter_mut().for_each(|p| *p = *p * scale + Point::x() * offset);
            assert_finds_all(&mesh, 1e-13 * (scale + offset));
        }
    }

    #[test]
    fn points_of_any_valid_curved_cell_are_found() {
        for (dim, amplitude) in [(2, 0.3), (3, 0.15)] {
            let mut valid = 0;
            for trial in 0..3000 {
                let node = |node: usize| {
                    let wobble = |axis: usize| ((trial * 30 + node * 3 + axis).pow(2) as f64).sin();
                    let bend = Point::from_fn(|axis, _| f64::from(axis < dim) * wobble(axis));
                    Point::from(node_position(dim, node)) + bend * f64::from(node > dim) * amplitude
                };
                let mesh = Mesh {
                    dim,
                    points: (0..node_count(dim)).map(node).collect(),
                    vertex_count: dim + 1,
                    connectivity: (0..node_count(dim) as u32).collect(),
                    facets: Vec::new(),
                    boundary_names: Vec::new(),
                };
                if cell_quality(&mesh.points, mesh.cell(0)) > 0.01 {
                    assert_finds_all(&mesh, 1e-12);
                    valid += 1;
                }
            }
            assert!(valid > 100, "{valid}");
        }
    }

    #[test]
    fn points_outside_are_refused_or_extrapolated() {
        let mesh = Mesh::drop_cap(Geometry::Planar, 1.0, std::f64::consts::FRAC_PI_2, 0.1, 0.0);
        let mesh = mesh.unwrap();
        let locator = Locator::new(&mesh);
        for near in [Point::new(0.6006, 0.8008, 0.0), Point::new(0.3, -1e-11, 0.0)] {
            assert_eq!(locator.find(&mesh, &near), None);
            assert!((position(&mesh, &locator.nearest(&mesh, &near)) - near).norm() < 1e-14);
        }
        for far in [30.0, 1e300, f64::INFINITY, f64::NAN].map(|y| Point::new(0.0, y, 0.0)) {
            assert_eq!(locator.find(&mesh, &far), None);
            assert!(position(&mesh, &locator.nearest(&mesh, &far)).norm() < 1.2);
        }
    }
}
