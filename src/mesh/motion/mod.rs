//! Moving the rest of the mesh with its free surface.
//!
//! The motion is harmonic, one dimension at a time: creases follow their ends, walls their rims
//! and the interior its boundary. So walls stay divided in proportion however far a contact line
//! slides, and one scalar matrix serves all components. Small cells are not stiffened: as it is,
//! a stretch or a turn of the whole is reproduced exactly, on any grading.

mod laplacian;
mod layer;
#[cfg(test)]
mod tests;

use super::{Guides, Mesh};
use crate::Result;
use crate::fem::Point;
use crate::fem::basis::edges;
use layer::Layer;

/// The positions of all nodes as a smooth function of those of the free surface.
pub(crate) struct MeshMotion {
    reference: Vec<Point>,
    /// By node: see [`Mesh::freedoms`].
    freedoms: Vec<usize>,
    is_free: Vec<bool>,
    /// Built at the first use, since many meshes never move.
    plan: Option<Plan>,
}

struct Plan {
    /// In order of dimension.
    layers: Vec<Layer>,
    /// The two vertices of each mid-edge node.
    edge_ends: Vec<[u32; 2]>,
    /// The mid-edge nodes on curved guides, with their patches.
    curved: Vec<(usize, Vec<u32>)>,
}

impl MeshMotion {
    pub fn new(mesh: &Mesh, free: &[bool], guides: &Guides) -> Self {
        Self {
            reference: mesh.points.clone(),
            freedoms: mesh.freedoms(free, guides),
            is_free: mesh.free_nodes(free),
            plan: None,
        }
    }

    /// The same, with all work done ahead of the first use.
    pub fn planned(mesh: &Mesh, free: &[bool], guides: &Guides) -> Result<Self> {
        let motion = Self::new(mesh, free, guides);
        let plan =
            Some(Plan::new(mesh, &motion.reference, &motion.freedoms, &motion.is_free, guides)?);
        Ok(Self { plan, ..motion })
    }

    /// Sets all other `points` from those of the free facets. Only the topology of `mesh` is read.
    pub fn extend(&mut self, mesh: &Mesh, guides: &Guides, points: &mut [Point]) -> Result<()> {
        let Self { reference, freedoms, is_free, plan } = self;
        let plan = match plan {
            Some(plan) => plan,
            None => plan.insert(Plan::new(mesh, reference, freedoms, is_free, guides)?),
        };
        let given = |v: usize| if is_free[v] { points[v] - reference[v] } else { Point::zeros() };
        let mut shifts: Vec<Point> = (0..mesh.vertex_count).map(given).collect();
        for layer in &mut plan.layers {
            layer.follow(reference, guides, &mut shifts);
        }
        let ends = |node: usize| plan.edge_ends[node - mesh.vertex_count].map(|end| end as usize);
        let mean = |field: &[Point], [a, b]: [usize; 2]| 0.5 * (field[a] + field[b]);
        for node in (0..points.len()).filter(|&node| !is_free[node]) {
            let shift = shifts.get(node).copied().unwrap_or_else(|| mean(&shifts, ends(node)));
            points[node] = reference[node] + shift;
        }
        for (node, patches) in plan.curved.iter().filter(|(node, _)| !is_free[*node]) {
            let middle = mean(reference, ends(*node));
            let moved = guides.project_on_all(patches, &(middle + mean(&shifts, ends(*node))));
            let resting = guides.project_on_all(patches, &middle);
            // An offset along the guide must not leave it when the guide turns.
            let rest = reference[*node];
            let slid = guides.project_on_all(patches, &(rest + (moved - resting)));
            points[*node] = rest + (slid - guides.project_on_all(patches, &rest));
        }
        Ok(())
    }
}

impl Plan {
    fn new(
        mesh: &Mesh,
        reference: &[Point],
        freedoms: &[usize],
        is_free: &[bool],
        guides: &Guides,
    ) -> Result<Self> {
        let edge_ends = mesh.edge_ends();
        let node_patches = mesh.node_patches();
        let mid_edge = || node_patches.iter().filter(|(node, _)| *node >= mesh.vertex_count);
        let layer = |dim: usize| {
            let simplices: Vec<u32> = if dim == mesh.dim {
                mesh.cells().flat_map(|cell| &cell[..=dim]).copied().collect()
            } else if dim + 1 == mesh.dim {
                mesh.facets.iter().flat_map(|facet| &facet.nodes[..=dim]).copied().collect()
            } else {
                let creases = mid_edge().filter(|(_, patches)| patches.len() > 1);
                creases.flat_map(|(node, _)| edge_ends[node - mesh.vertex_count]).collect()
            };
            let moves: Vec<bool> =
                freedoms[..mesh.vertex_count].iter().map(|&f| f == dim).collect();
            Layer::new(reference, dim, &simplices, moves, &node_patches, guides)
        };
        // A wall's last side may span a joint, and its middle must yet stay on its own guide.
        let may_span = |node: usize| {
            !guides.joints().is_empty()
                && edge_ends[node - mesh.vertex_count].iter().any(|&end| is_free[end as usize])
        };
        let is_curved = |node: usize, patches: &[u32]| {
            !patches.iter().all(|&patch| guides.is_plane(patch)) || may_span(node)
        };
        Ok(Self {
            layers: (1..=mesh.dim)
                .map(layer)
                .filter_map(Result::transpose)
                .collect::<Result<_>>()?,
            curved: mid_edge()
                .filter(|(node, patches)| is_curved(*node, patches))
                .cloned()
                .collect(),
            edge_ends,
        })
    }
}

impl Mesh {
    /// For each mid-edge node in turn, the vertices at the ends of its edge.
    pub(super) fn edge_ends(&self) -> Vec<[u32; 2]> {
        let mut ends = vec![[0; 2]; self.points.len() - self.vertex_count];
        for cell in self.cells() {
            for (corners, &middle) in edges(self.dim).iter().zip(&cell[self.dim + 1..]) {
                ends[middle as usize - self.vertex_count] = corners.map(|corner| cell[corner]);
            }
        }
        ends
    }
}
