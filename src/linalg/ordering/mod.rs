//! The order of elimination, and the tree of fronts that it gives.

mod dissection;
mod separator;
mod tree;

use nalgebra::Vector3;
use sprs::CsMatI;

pub(super) use tree::Tree;

/// Stands for a missing index.
pub(super) const NONE: u32 = u32::MAX;

/// Simplices of up to 256 distinct nodes, corners first. All nodes of one element couple.
#[derive(Clone, Copy)]
pub(crate) struct Elements<'a> {
    /// Of the element, not of the space around it.
    pub dim: usize,
    pub nodes_per_element: usize,
    pub connectivity: &'a [u32],
    pub points: &'a [Vector3<f64>],
}

impl Elements<'_> {
    fn corners(&self) -> impl Iterator<Item = &[u32]> {
        self.connectivity.chunks_exact(self.nodes_per_element).map(|nodes| &nodes[..=self.dim])
    }

    /// A row for each node and a column for each element; the entry is the node's place in it.
    pub(super) fn incidence(&self) -> Graph<u8> {
        let rows = self.connectivity.chunks_exact(self.nodes_per_element);
        by_elements(rows, self.points.len(), |place| place as u8).transpose_into().to_csr()
    }
}

/// Compressed rows.
pub(super) type Graph<T> = CsMatI<T, u32, usize>;

/// The columns of one row.
#[inline]
pub(super) fn adjacent<T>(graph: &Graph<T>, row: u32) -> &[u32] {
    &graph.indices()[graph.indptr().outer_inds_sz(row as usize)]
}

/// A row for each element, with a value for each place in it.
fn by_elements<'a, T: Copy>(
    elements: impl Iterator<Item = &'a [u32]>,
    columns: usize,
    value: impl Fn(usize) -> T,
) -> Graph<T> {
    let (mut starts, mut indices, mut data) = (vec![0], Vec::new(), Vec::new());
    let mut row = Vec::new();
    for nodes in elements {
        row.clear();
        row.extend(nodes.iter().enumerate().map(|(place, &node)| (node, value(place))));
        row.sort_unstable_by_key(|entry| entry.0);
        row.dedup_by_key(|entry| entry.0);
        indices.extend(row.iter().map(|entry| entry.0));
        data.extend(row.iter().map(|entry| entry.1));
        starts.push(indices.len());
    }
    Graph::new((starts.len() - 1, columns), starts, indices, data)
}

/// The mesh's corners, numbered apart from the other nodes.
struct Vertices {
    /// Each node's vertex, or [`NONE`].
    of_node: Vec<u32>,
    points: Vec<Vector3<f64>>,
    /// Vertices that share an element, each vertex being its own neighbour too.
    graph: Graph<u32>,
}

impl Vertices {
    fn new(elements: &Elements) -> Self {
        let mut of_node = vec![NONE; elements.points.len()];
        let (mut points, mut corners) = (Vec::new(), Vec::new());
        for &node in elements.corners().flatten() {
            let vertex = &mut of_node[node as usize];
            if *vertex == NONE {
                *vertex = points.len() as u32;
                points.push(elements.points[node as usize]);
            }
            corners.push(*vertex);
        }
        let incidence = by_elements(corners.chunks_exact(elements.dim + 1), points.len(), |_| 1);
        let graph = &incidence.transpose_view().to_csr() * &incidence;
        Self { of_node, points, graph }
    }
}
