//! Finding the cell that holds a point.

use super::Mesh;
use crate::fem::Point;
use crate::fem::basis::{Basis, edges};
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
        let mut found = None;
        self.search(point, 0.0, |cell| {
            let preimage = Preimage::new(mesh, cell, point, self.blur);
            if preimage.is_inside() {
                found = Some(Location { cell, xi: preimage.xi });
                return -1.0;
            }
            0.0
        });
        found
    }

    /// Like [`Self::find`], but a point outside gets coordinates a little beyond the nearest cell.
    pub fn nearest(&self, mesh: &Mesh, point: &Point) -> Location {
        self.find(mesh, point).unwrap_or_else(|| {
            let (mut best, mut least) = (Location { cell: 0, xi: [0.0; 3] }, f64::INFINITY);
            self.search(point, least, |cell| {
                let xi = Preimage::new(mesh, cell, point, self.blur).xi;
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
    /// Newton's method from the cell's centre.
    fn new(mesh: &Mesh, cell: usize, point: &Point, blur: f64) -> Self {
        let nodes = mesh.cell(cell);
        let mut xi = Point::from_fn(|axis, _| f64::from(axis < mesh.dim) / (mesh.dim + 1) as f64);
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
fn pull_within(dim: usize, xi: [f64; 3], reach: f64) -> [f64; 3] {
    let barycentric = [1.0 - xi[0] - xi[1] - xi[2], xi[0], xi[1], xi[2]];
    if barycentric.iter().all(|&share| share >= -reach) {
        return xi;
    }
    let raised = barycentric.map(|share| (share + reach).max(0.0));
    let scale = (1.0 + (dim + 1) as f64 * reach) / raised[..=dim].iter().sum::<f64>();
    std::array::from_fn(|axis| if axis < dim { raised[axis + 1] * scale - reach } else { 0.0 })
}
