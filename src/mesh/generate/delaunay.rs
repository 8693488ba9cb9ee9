//! Delaunay tetrahedra of a convex set of points, by Bowyer and Watson's insertion.
//!
//! Each face of the hull carries a ghost cell with a vertex at infinity. Exact predicates decide,
//! so points may share planes and spheres.

use crate::fem::Point;
use crate::fem::basis::sides;
use robust::Coord3D;

const INFINITY: u32 = u32::MAX;

/// The corner opposite each side of [`sides`].
const OPPOSITE: [usize; 4] = [3, 2, 0, 1];

#[derive(Clone, Copy)]
struct Cell {
    corners: [u32; 4],
    /// Across each side.
    neighbours: [usize; 4],
    is_removed: bool,
}

struct Delaunay<'a> {
    points: &'a [Point],
    cells: Vec<Cell>,
    vacant: Vec<usize>,
    /// A finite cell, from which the next search starts.
    latest: usize,
}

/// The corners of positively oriented tetrahedra that fill the hull of distinct points.
///
/// `first` must be a positively oriented tetrahedron of them.
pub(super) fn tetrahedra(points: &[Point], first: [u32; 4]) -> Vec<[u32; 4]> {
    let cell = Cell { corners: first, neighbours: [0; 4], is_removed: false };
    let mut mesh = Delaunay { points, cells: vec![cell], vacant: Vec::new(), latest: 0 };
    mesh.build_cone(INFINITY, &[0, 1, 2, 3].map(|side| (0, side)));
    // A scattered order keeps cavities small; rounds of doubling size, each in the given order,
    // keep searches short.
    let mut order: Vec<u32> = (0..points.len() as u32).filter(|v| !first.contains(v)).collect();
    order.sort_by_key(|vertex| vertex.wrapping_mul(0x9e37_79b9).checked_ilog2());
    order.into_iter().for_each(|vertex| mesh.insert(vertex));
    let kept = mesh.cells.iter().filter(|cell| !cell.is_removed && !cell.is_ghost());
    kept.map(|cell| cell.corners).collect()
}

impl Cell {
    /// A ghost's vertex at infinity is its last, so its side 0 is on the hull.
    fn is_ghost(&self) -> bool {
        self.corners[3] == INFINITY
    }

    fn side(&self, side: usize) -> [u32; 3] {
        std::array::from_fn(|k| self.corners[sides(3)[side][k]])
    }
}

impl Delaunay<'_> {
    fn insert(&mut self, vertex: u32) {
        let first = self.locate(vertex);
        self.cells[first].is_removed = true;
        let (mut pending, mut cavity, mut rim) = (vec![first], Vec::new(), Vec::new());
        while let Some(cell) = pending.pop() {
            cavity.push(cell);
            for next in self.cells[cell].neighbours {
                if self.cells[next].is_removed {
                    continue;
                }
                if self.is_in_conflict(next, vertex) {
                    self.cells[next].is_removed = true;
                    pending.push(next);
                } else {
                    let back = (0..4).filter(|&side| self.cells[next].neighbours[side] == cell);
                    rim.extend(back.map(|side| (next, side)));
                }
            }
        }
        self.vacant.append(&mut cavity);
        self.build_cone(vertex, &rim);
    }

    /// Walks to the cell that holds a vertex, or to a ghost that sees it.
    fn locate(&self, vertex: u32) -> usize {
        let mut index = self.latest;
        loop {
            let cell = &self.cells[index];
            let is_exit =
                |&side: &usize| !cell.is_ghost() && self.height(cell.side(side), vertex) > 0.0;
            let Some(exit) = (0..4).find(is_exit) else { return index };
            index = cell.neighbours[exit];
        }
    }

    /// Whether a vertex is strictly inside a cell's circumsphere; a ghost's is a half space.
    fn is_in_conflict(&self, index: usize, vertex: u32) -> bool {
        let mut cell = &self.cells[index];
        if cell.is_ghost() {
            let height = self.height(cell.side(0), vertex);
            if height != 0.0 {
                return height < 0.0;
            }
            cell = &self.cells[cell.neighbours[0]];
        }
        let [a, b, c, d] = cell.corners.map(|corner| self.coordinates(corner));
        robust::insphere(b, a, c, d, self.coordinates(vertex)) > 0.0
    }

    /// Sets a cell with this apex on each of some cells' sides, which form a closed surface.
    fn build_cone(&mut self, apex: u32, rim: &[(usize, usize)]) {
        let mut open = Vec::with_capacity(3 * rim.len());
        for &(outer, outer_side) in rim {
            let mut base = self.cells[outer].side(outer_side);
            let infinite = base.iter().position(|&corner| corner == INFINITY);
            base.rotate_left(infinite.map_or(0, |at| (at + 1) % 3));
            let [a, b, c] = base;
            let corners = if infinite.is_some() { [b, a, apex, c] } else { [a, b, c, apex] };
            let cell = Cell { corners, neighbours: [outer; 4], is_removed: false };
            let index = self.vacant.pop().unwrap_or(self.cells.len());
            self.cells.resize(self.cells.len().max(index + 1), cell);
            self.cells[index] = cell;
            self.cells[outer].neighbours[outer_side] = index;
            if !cell.is_ghost() {
                self.latest = index;
            }
            for side in (0..4).filter(|&side| corners[OPPOSITE[side]] != apex) {
                let mut key = cell.side(side);
                key.sort_unstable();
                open.push((key, index, side));
            }
        }
        open.sort_unstable();
        for &[(_, a, side_of_a), (_, b, side_of_b)] in open.as_chunks().0 {
            self.cells[a].neighbours[side_of_a] = b;
            self.cells[b].neighbours[side_of_b] = a;
        }
    }

    /// Positive if a vertex is outside a side.
    fn height(&self, side: [u32; 3], vertex: u32) -> f64 {
        let [a, b, c] = side.map(|corner| self.coordinates(corner));
        robust::orient3d(b, a, c, self.coordinates(vertex))
    }

    fn coordinates(&self, vertex: u32) -> Coord3D<f64> {
        let point = &self.points[vertex as usize];
        Coord3D { x: point.x, y: point.y, z: point.z }
    }
}
