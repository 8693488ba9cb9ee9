//! The mesh itself.

use crate::fem::Point;
use crate::fem::basis::node_count;

/// A conforming mesh of six-node triangles or ten-node tetrahedra.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Mesh {
    pub dim: usize,
    /// Every node is used by a cell. Vertices come first, then the mid-edge nodes.
    pub points: Vec<Point>,
    pub vertex_count: usize,
    /// The nodes of each cell in turn, in VTK order and positively oriented.
    pub connectivity: Vec<u32>,
    /// Every cell side that has no neighbour.
    pub facets: Vec<Facet>,
    /// A wall that is dry has no facet.
    pub boundary_names: Vec<String>,
}

/// A cell side on the boundary.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Facet {
    /// Ordered as in [`crate::fem::basis::sides`]; a line uses the first three.
    pub nodes: [u32; 6],
    pub cell: u32,
    /// An index into [`Mesh::boundary_names`].
    pub boundary: u32,
    /// The smooth piece of that boundary, as numbered by the mesh's guides.
    pub patch: u32,
}

impl Mesh {
    pub fn cell_count(&self) -> usize {
        self.connectivity.len() / node_count(self.dim)
    }

    #[inline]
    pub fn cell(&self, index: usize) -> &[u32] {
        let size = node_count(self.dim);
        &self.connectivity[index * size..][..size]
    }

    pub fn cells(&self) -> std::slice::ChunksExact<'_, u32> {
        self.connectivity.chunks_exact(node_count(self.dim))
    }

    #[inline]
    pub fn facet_nodes<'a>(&self, facet: &'a Facet) -> &'a [u32] {
        &facet.nodes[..node_count(self.dim - 1)]
    }
}
