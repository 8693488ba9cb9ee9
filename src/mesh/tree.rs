//! A balanced tree of bounding boxes over cells or curves, so grading does not slow it.

use crate::fem::Point;
use crate::fem::basis::edges;
use crate::mesh::Mesh;

/// The most cells in a leaf of the tree.
const LEAF_SIZE: usize = 4;
/// Cells are counted in 32 bits.
const MAX_DEPTH: usize = 34;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Tree {
    /// In heap order. Each branch gives the first half of its cells to its first child.
    branches: Vec<Bounds>,
    leaves: Vec<(Bounds, u32)>,
}

impl Tree {
    /// Each box is widened by `margin`.
    pub fn new(mesh: &Mesh, margin: f64) -> Self {
        Self::of_boxes(mesh.cells().map(|cell| Bounds::of_cell(mesh, cell, margin)))
    }

    /// A tree whose cells are the convex hulls of these sets of points.
    pub fn of_hulls(hulls: impl Iterator<Item = impl IntoIterator<Item = Point>>) -> Self {
        Self::of_boxes(hulls.map(Bounds::of_points))
    }

    fn of_boxes(boxes: impl Iterator<Item = Bounds>) -> Self {
        let mut leaves: Vec<_> = boxes.zip(0..).collect();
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
        Self { branches, leaves }
    }

    /// Asks the cells whose box holds a point, until one answers.
    pub fn find_map<T>(&self, point: &Point, mut ask: impl FnMut(usize) -> Option<T>) -> Option<T> {
        let mut pending = [Branch::root(self.leaves.len()); MAX_DEPTH];
        let mut count = 1;
        while count > 0 {
            count -= 1;
            let branch = pending[count];
            if let Some(children) = branch.children() {
                for child in children {
                    pending[count] = child;
                    count += usize::from(self.branches[child.index].contains(point));
                }
                continue;
            }
            for (bounds, cell) in &self.leaves[branch.start..branch.end] {
                if bounds.contains(point)
                    && let Some(answer) = ask(*cell as usize)
                {
                    return Some(answer);
                }
            }
        }
        None
    }

    /// Visits the cells whose box is within the squared distance that the last visit returned.
    pub fn visit_nearest(&self, point: &Point, mut visit: impl FnMut(usize) -> f64) {
        let (mut pending, mut range) = (vec![Branch::root(self.leaves.len())], f64::INFINITY);
        let distance = |branch: &Branch| self.branches[branch.index].distance_squared(point);
        while let Some(branch) = pending.pop() {
            if distance(&branch) > range {
                continue;
            }
            if let Some([a, b]) = branch.children() {
                pending.extend(if distance(&a) < distance(&b) { [b, a] } else { [a, b] });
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

#[derive(Clone, Copy, Debug, PartialEq)]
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
        let Self { low, high } = Self::of_points((0..=mesh.dim).map(at).chain(controls));
        Self { low: low.add_scalar(-margin), high: high.add_scalar(margin) }
    }

    fn of_points(points: impl IntoIterator<Item = Point>) -> Self {
        points.into_iter().fold(Self::EMPTY, |all, at| all.join(&Self { low: at, high: at }))
    }

    fn join(&self, other: &Self) -> Self {
        Self { low: self.low.inf(&other.low), high: self.high.sup(&other.high) }
    }

    fn distance_squared(&self, point: &Point) -> f64 {
        (self.low - point).sup(&(point - self.high)).sup(&Point::zeros()).norm_squared()
    }

    /// Without short cuts, whose branches cannot be predicted.
    #[inline]
    fn contains(&self, point: &Point) -> bool {
        (0..3).fold(true, |all, k| all & (self.low[k] <= point[k]) & (point[k] <= self.high[k]))
    }
}
