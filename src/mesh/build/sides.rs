//! Which cells are neighbours, and whether their boundary is a manifold.

use crate::fem::basis::{edges, sides};
use crate::mesh::components::components;
use crate::mesh::{Facet, Mesh};
use crate::{Error, Result};

impl Mesh {
    /// The cell sides without a neighbour, in the order of their cells.
    pub(super) fn find_facets(&self) -> Result<Vec<Facet>> {
        let sides = sides(self.dim);
        let mut uses = Vec::with_capacity(self.cell_count() * sides.len());
        for cell in self.cells() {
            for side in sides {
                let corners = side[..self.dim].iter().map(|&local| cell[local]);
                let (key, is_odd) = side_key(corners);
                uses.push((key, 2 * uses.len() as u32 + u32::from(is_odd)));
            }
        }
        let mut lone = Vec::new();
        for run in sort_by_vertices(uses, self.vertex_count).chunk_by(|a, b| a.0 == b.0) {
            match run {
                [(_, only)] => lone.push(*only as usize / 2),
                // Neighbours run through their common side in opposite senses.
                [(_, a), (_, b)] if a % 2 != b % 2 => {}
                _ => {
                    let cells = run.iter().take(3).map(|(_, at)| *at as usize / 2 / sides.len());
                    return Err(self.bad_side(&run[0].0[..self.dim], &cells.collect::<Vec<_>>()));
                }
            }
        }
        lone.sort_unstable();
        let facet = |at: usize| {
            let (cell, side) = (at / sides.len(), sides[at % sides.len()]);
            Facet { nodes: self.side_nodes(cell, side), cell: cell as u32, boundary: 0, patch: 0 }
        };
        Ok(lone.into_iter().map(facet).collect())
    }

    pub(super) fn side_nodes(&self, cell: usize, side: &[usize]) -> [u32; 6] {
        std::array::from_fn(|k| side.get(k).map_or(0, |&local| self.cell(cell)[local]))
    }

    fn bad_side(&self, corners: &[u32], cells: &[usize]) -> Error {
        if let Some(flat) = cells.iter().find_map(|&cell| self.check_cell(cell).err()) {
            return flat;
        }
        let place = self.place_of(corners);
        let is_twin = |&[a, b]: &[usize; 2]| {
            self.cell(a)[..=self.dim].iter().all(|node| self.cell(b).contains(node))
        };
        let mut pairs = edges(cells.len() - 1).iter().map(|pair| pair.map(|k| cells[k]));
        Error::Mesh(if let Some([a, b]) = pairs.find(is_twin) {
            format!("Cells {a} and {b}, near {place}, are the same cell. List each cell once.")
        } else if let [a, b] = cells {
            format!(
                "Cells {a} and {b} overlap: one is inverted, folded over their common side at \
                 {place}. Check the positions of their nodes."
            )
        } else {
            format!(
                "The mesh is not a manifold: cells {cells:?} share the side at {place}, and a \
                 side can have only two."
            )
        })
    }

    /// Refuses a vertex or an edge at which the boundary touches itself.
    pub(super) fn check_manifold(&self) -> Result<()> {
        let pinch = |node: u32| {
            Error::Mesh(format!(
                "The mesh is not a manifold: its boundary touches itself at {}. Separate the \
                 parts that meet there, or join them by whole sides.",
                self.place_of(&[node])
            ))
        };
        // Facets meet at vertices in 2D, and in 3D at edges, known by their middle nodes.
        let joints = if self.dim == 2 { 0..2 } else { 3..6 };
        let mut uses = Vec::new();
        for (index, facet) in self.facets.iter().enumerate() {
            uses.extend(joints.clone().map(|local| (facet.nodes[local], index, local % 3)));
        }
        uses.sort_unstable();
        // In 3D, the facets' corners at a vertex must link up into one fan.
        let mut links = Vec::new();
        for run in uses.chunk_by(|a, b| a.0 == b.0) {
            let &[(_, f, i), (_, g, j)] = run else { return Err(pinch(run[0].0)) };
            links.push([3 * f + i, 3 * g + (j + 1) % 3]);
            links.push([3 * f + (i + 1) % 3, 3 * g + j]);
        }
        if self.dim == 3 {
            let mut has_fan = vec![false; self.vertex_count];
            for corner in representatives(3 * self.facets.len(), links) {
                let vertex = self.facets[corner / 3].nodes[corner % 3];
                if std::mem::replace(&mut has_fan[vertex as usize], true) {
                    return Err(pinch(vertex));
                }
            }
        }
        Ok(())
    }

    /// The number of separate bodies of liquid.
    pub fn body_count(&self) -> usize {
        let links = self
            .cells()
            .flat_map(|cell| (1..=self.dim).map(|k| [cell[0] as usize, cell[k] as usize]));
        representatives(self.vertex_count, links).count()
    }
}

/// A side's two or three corners in rising order, and whether sorting reversed its sense.
pub(super) fn side_key(corners: impl IntoIterator<Item = u32>) -> ([u32; 3], bool) {
    let (mut key, mut is_odd) = ([u32::MAX; 3], false);
    key.iter_mut().zip(corners).for_each(|(slot, corner)| *slot = corner);
    for [a, b] in [[0, 1], [1, 2], [0, 1]] {
        is_odd ^= key[a] > key[b];
        (key[a], key[b]) = (key[a].min(key[b]), key[a].max(key[b]));
    }
    (key, is_odd)
}

/// Sorts in linear time, by counting first vertices: few items share one.
pub(super) fn sort_by_vertices<const N: usize>(
    items: Vec<([u32; N], u32)>,
    vertex_count: usize,
) -> Vec<([u32; N], u32)> {
    let mut starts = vec![0; vertex_count + 1];
    items.iter().for_each(|item| starts[item.0[0] as usize + 1] += 1);
    (0..vertex_count).for_each(|vertex| starts[vertex + 1] += starts[vertex]);
    let mut sorted = items.clone();
    for item in items {
        let next = &mut starts[item.0[0] as usize];
        sorted[*next] = item;
        *next += 1;
    }
    sorted.chunk_by_mut(|a, b| a.0[0] == b.0[0]).for_each(<[_]>::sort_unstable);
    sorted
}

/// One member of each set of items that the links connect.
fn representatives(
    count: usize,
    links: impl IntoIterator<Item = [usize; 2]>,
) -> impl Iterator<Item = usize> {
    let lowest = components(count, links);
    (0..count).filter(move |&item| lowest[item] == item)
}
