//! Building a mesh from a list of cells, and checking it.

mod checks;
mod names;
mod refine;
mod sides;
#[cfg(test)]
mod tests;

use super::Mesh;
use crate::fem::Point;
use crate::fem::basis::{edges, node_count};
use crate::linalg::ensure_memory;
use crate::{Error, Result};

pub(super) use checks::LENGTHS;
pub(crate) use names::{FacetIndex, UNNAMED, check_name};

/// The most cells in a mesh. A larger one could not be factored on one machine.
pub(crate) const MAX_CELLS: usize = 2_000_000;

/// The most nodes in a list, used or not. A mesh has fewer than this at [`MAX_CELLS`].
pub(crate) const MAX_POINTS: usize = 10 * MAX_CELLS;

/// A bound on the bytes for each cell while a mesh is generated, built and checked. Triangles
/// take about 300, and tetrahedra 460.
const BYTES_PER_CELL: f64 = 1000.0;

/// The cells that a growing mesh may gain between two checks of the memory.
const CELLS_PER_CHECK: usize = 1024;

/// In a map of node numbers, a node that no cell uses.
const DROPPED: u32 = u32::MAX;

impl Mesh {
    /// Builds a mesh from simplices of first or second order, of either orientation.
    ///
    /// Also gives the new number of each node, or `u32::MAX` if no cell uses it. Cells keep their
    /// order, and all facets are in the boundary [`UNNAMED`].
    pub fn from_cells(
        dim: usize,
        coordinates: &[f64],
        nodes_per_cell: usize,
        cells: &[i64],
    ) -> Result<(Self, Vec<u32>)> {
        check_layout(dim, coordinates.len(), nodes_per_cell, cells.len())?;
        let (mut mesh, node_map) = gather(dim, coordinates, nodes_per_cell, cells)?;
        mesh.check_coordinates()?;
        mesh.orient_cells();
        mesh.connect(nodes_per_cell == dim + 1)?;
        mesh.check_cells()?;
        mesh.check_overlap()?;
        Ok((mesh, node_map))
    }

    /// A mesh of straight cells, from positively oriented corners that use every vertex.
    ///
    /// It checks only the topology. Vertices and cells keep their numbers.
    pub(super) fn from_corners(dim: usize, vertices: Vec<Point>, corners: &[u32]) -> Result<Self> {
        let mut mesh = Self::without_cells(dim, vertices.len(), vertices);
        mesh.connectivity.resize(corners.len() / (dim + 1) * node_count(dim), 0);
        let cells = mesh.connectivity.chunks_exact_mut(node_count(dim));
        for (cell, corners) in cells.zip(corners.chunks_exact(dim + 1)) {
            cell[..=dim].copy_from_slice(corners);
        }
        mesh.connect(true)?;
        Ok(mesh)
    }

    fn without_cells(dim: usize, vertex_count: usize, points: Vec<Point>) -> Self {
        let (connectivity, facets) = (Vec::new(), Vec::new());
        let boundary_names = vec![UNNAMED.to_owned()];
        Self { dim, points, vertex_count, connectivity, facets, boundary_names }
    }

    fn connect(&mut self, lacks_middles: bool) -> Result<()> {
        if lacks_middles {
            self.add_middle_nodes();
        } else {
            self.check_middle_nodes()?;
        }
        self.facets = self.find_facets()?;
        self.check_manifold()
    }

    /// Mirrors the numbering of each cell whose corners are negatively oriented.
    fn orient_cells(&mut self) {
        let swaps: &[[usize; 2]] =
            if self.dim == 2 { &[[1, 2], [3, 5]] } else { &[[1, 2], [4, 6], [8, 9]] };
        for cell in self.connectivity.chunks_exact_mut(node_count(self.dim)) {
            let edge = |k: usize| self.points[cell[k] as usize] - self.points[cell[0] as usize];
            let third = if self.dim == 2 { Point::z() } else { edge(3) };
            if edge(1).cross(&edge(2)).dot(&third) < 0.0 {
                swaps.iter().for_each(|&[a, b]| cell.swap(a, b));
            }
        }
    }

    fn add_middle_nodes(&mut self) {
        for uses in self.edge_uses().chunk_by(|a, b| a.0 == b.0) {
            let [a, b] = uses[0].0.map(|end| self.points[end as usize]);
            for &(_, slot) in uses {
                self.connectivity[slot as usize] = self.points.len() as u32;
            }
            self.points.push(0.5 * (a + b));
        }
    }

    /// The ends of each cell's edges with the place of their middle in `connectivity`, sorted.
    fn edge_uses(&self) -> Vec<([u32; 2], u32)> {
        let mut uses = Vec::with_capacity(self.cell_count() * edges(self.dim).len());
        for (index, cell) in self.cells().enumerate() {
            for (&[a, b], slot) in edges(self.dim).iter().zip(index * cell.len() + self.dim + 1..) {
                uses.push(([cell[a].min(cell[b]), cell[a].max(cell[b])], slot as u32));
            }
        }
        sides::sort_by_vertices(uses, self.vertex_count)
    }

    /// The middle of some nodes, for a message.
    fn place_of(&self, nodes: &[u32]) -> String {
        let sum: Point = nodes.iter().map(|&node| self.points[node as usize]).sum();
        place(self.dim, &(sum / nodes.len() as f64))
    }
}

/// A point's coordinates, for a message.
pub(super) fn place(dim: usize, point: &Point) -> String {
    let shorten = |x: &f64| format!("{:?}", format!("{x:.6e}").parse().unwrap_or(*x));
    format!("({})", point.iter().take(dim).map(shorten).collect::<Vec<_>>().join(", "))
}

/// Refuses a mesh that has, or is expected to have, more than [`MAX_CELLS`], or more than the
/// system has memory for.
pub(crate) fn check_cell_count(count: f64) -> Result<()> {
    if count <= MAX_CELLS as f64 {
        return ensure_memory((BYTES_PER_CELL * count) as usize, "the mesh");
    }
    Err(Error::Limit(format!(
        "The mesh would have about {count:.2e} cells, and the limit is {MAX_CELLS}. Use larger \
         cells, and check that their size has the same unit as the shape."
    )))
}

/// [`check_cell_count`] for a loop, whose count grows by at most two between calls.
pub(crate) fn check_growing_count(count: usize) -> Result<()> {
    let is_due = count > MAX_CELLS || (count >= CELLS_PER_CHECK && count % CELLS_PER_CHECK < 2);
    if is_due { check_cell_count(count as f64) } else { Ok(()) }
}

fn check_layout(dim: usize, numbers: usize, nodes_per_cell: usize, indices: usize) -> Result<()> {
    if !matches!((dim, nodes_per_cell), (2, 3 | 6) | (3, 4 | 10)) {
        return Err(Error::Argument(format!(
            "Cells of {nodes_per_cell} nodes in {dim} dimensions are not supported. Give triangles \
             of 3 or 6 nodes in 2 dimensions, or tetrahedra of 4 or 10 nodes in 3."
        )));
    }
    if indices == 0 || !numbers.is_multiple_of(dim) || !indices.is_multiple_of(nodes_per_cell) {
        return Err(Error::Argument(format!(
            "A mesh needs at least one cell, {dim} coordinates a node and {nodes_per_cell} node \
             numbers a cell, but there are {numbers} coordinates and {indices} node numbers."
        )));
    }
    if numbers / dim > MAX_POINTS {
        let count = numbers / dim;
        return Err(Error::Limit(format!("{count} nodes are more than the limit, {MAX_POINTS}.")));
    }
    check_cell_count((indices / nodes_per_cell) as f64)
}

/// The used nodes, vertices first, and the cells in their new numbers.
fn gather(
    dim: usize,
    coordinates: &[f64],
    nodes_per_cell: usize,
    cells: &[i64],
) -> Result<(Mesh, Vec<u32>)> {
    let count = coordinates.len() / dim;
    let mut is_vertex = vec![None; count];
    for (index, cell) in cells.chunks_exact(nodes_per_cell).enumerate() {
        for (local, &node) in cell.iter().enumerate() {
            let Some(role) = usize::try_from(node).ok().and_then(|n| is_vertex.get_mut(n)) else {
                return Err(Error::Mesh(format!(
                    "Cell {index} uses node {node}, but there are {count} nodes, numbered from 0."
                )));
            };
            if role.replace(local <= dim) == Some(local > dim) {
                return Err(Error::Mesh(format!(
                    "Node {node} of cell {index} is both a corner and the middle of an edge. List \
                     each cell's corners first (VTK order), and leave no hanging nodes."
                )));
            }
        }
    }
    let vertex_count = is_vertex.iter().filter(|&&role| role == Some(true)).count();
    let mut mesh = Mesh::without_cells(dim, vertex_count, Vec::new());
    let mut node_map = vec![DROPPED; count];
    for role in [Some(true), Some(false)] {
        for node in (0..count).filter(|&node| is_vertex[node] == role) {
            let given = &coordinates[node * dim..][..dim];
            if !given.iter().all(|x| x.is_finite()) {
                return Err(Error::Mesh(format!("Node {node} is at {given:?}: not finite.")));
            }
            node_map[node] = mesh.points.len() as u32;
            mesh.points.push(Point::from_fn(|axis, _| given.get(axis).copied().unwrap_or(0.0)));
        }
    }
    for cell in cells.chunks_exact(nodes_per_cell) {
        let node = |local| cell.get(local).map_or(0, |&node| node_map[node as usize]);
        mesh.connectivity.extend((0..node_count(dim)).map(node));
    }
    Ok((mesh, node_map))
}
