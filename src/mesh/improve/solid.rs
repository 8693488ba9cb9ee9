//! A new solid mesh from an old one: edges are split and collapsed toward their sizes, and the cells
//! are then improved. Nodes of the free surface stay on its old facets.

use super::reconnect::{Bar, MOST_STRETCH};
use super::sizes::{Sides, allowed_sizes};
use super::workpiece::Workpiece;
use crate::Result;
use crate::mesh::guides::NO_PATCH;
use crate::mesh::{Guides, Mesh, check_cell_count};

/// Cells above this quality are left alone; a mesher's worst tetrahedra are about this good.
const GOOD_QUALITY: f64 = 0.5;
const FAIR_QUALITY: f64 = 0.35;
/// An edge is collapsed below this share of its size. The halves of one that is split are well above.
const LEAST_STRETCH: f64 = 0.55;
/// Each pass halves or doubles the edges that need it, and is followed by so many rounds of improving.
const MAX_PASSES: usize = 8;
const ROUNDS_A_PASS: usize = 2;
const LAST_ROUNDS: usize = 12;

/// A change for the sake of size may cost some quality, which the improving wins back.
const TO_SPLIT: Bar = |worst| (0.4 * worst).clamp(0.0, 0.2);
const TO_COLLAPSE: Bar = |worst| (0.9 * worst).clamp(0.0, 0.35);

/// A mesh whose edges are about `sizes` long at the vertices of the old one. If it `refines`, they are
/// shorter where the surface bends; otherwise they only do not grow there, and the surface
/// is left as it is if that allows fair cells.
///
/// Inverted cells are untangled; it is an error if some remain.
pub(crate) fn remesh_solid(
    old: &Mesh,
    sizes: &[f64],
    guides: &Guides,
    sides: Sides,
    refines: bool,
) -> Result<Mesh> {
    // The same surface keeps a stationary state from depending on the way to it.
    if !refines {
        let mut work = Workpiece::new(old, guides, sides.free);
        work.improve(GOOD_QUALITY, LAST_ROUNDS);
        let kept = work.into_mesh(old.boundary_names.clone());
        if kept.min_quality() > FAIR_QUALITY {
            return Ok(kept);
        }
    }
    let mut mesh = old.clone();
    let guides = guides.completed(&mut mesh, sides.free);
    let mut work = Workpiece::new(&mesh, &guides, &vec![false; sides.free.len()]);
    let sizes = allowed_sizes(&mesh, sizes, &guides, sides, refines);
    work.nodes.iter_mut().zip(sizes).for_each(|(node, size)| node.size = size);
    let is_free = mesh.free_nodes(sides.free);
    for facet in mesh.facets.iter().filter(|it| sides.pins[it.boundary as usize]) {
        let line = facet.nodes.iter().filter(|&&node| is_free[node as usize]);
        line.for_each(|&node| work.nodes[node as usize].freedom = 0);
    }
    for _ in 0..MAX_PASSES {
        let changes = work.split_long_edges() + work.collapse_short_edges();
        check_cell_count(work.cell_count() as f64)?;
        if changes == 0 {
            break;
        }
        work.improve(GOOD_QUALITY, ROUNDS_A_PASS);
    }
    work.improve(GOOD_QUALITY, LAST_ROUNDS);
    let mut new = work.into_mesh(mesh.boundary_names.clone());
    new.facets
        .iter_mut()
        .filter(|it| sides.free[it.boundary as usize])
        .for_each(|it| it.patch = NO_PATCH);
    new.if_valid()
}

impl Workpiece<'_> {
    /// The longest first. Returns how many.
    fn split_long_edges(&mut self) -> usize {
        let long = self.edges_by(|stretch| stretch - MOST_STRETCH);
        long.into_iter().filter(|&(ends, middle)| self.split(ends, middle, TO_SPLIT)).count()
    }

    fn collapse_short_edges(&mut self) -> usize {
        let short = self.edges_by(|stretch| LEAST_STRETCH - stretch);
        let collapse = |&(ends, middle): &([u32; 2], u32)| {
            let is_there = self.star(&ends).flat_map(|it| self.edges(it)).any(|it| it.1 == middle);
            is_there && self.collapse(ends, middle, TO_COLLAPSE)
        };
        short.into_iter().filter(collapse).count()
    }

    /// The edges whose stretch has a positive `urgency`, the most urgent first.
    fn edges_by(&self, urgency: impl Fn(f64) -> f64) -> Vec<([u32; 2], u32)> {
        let mut is_seen = vec![false; self.nodes.len()];
        let edges =
            (0..self.cells.len()).filter(|&it| !self.is_removed(it)).flat_map(|it| self.edges(it));
        let mut found: Vec<_> = edges
            .filter(|it| !std::mem::replace(&mut is_seen[it.1 as usize], true))
            .map(|it| (urgency(self.stretch(it.0)), it))
            .filter(|it| it.0 > 0.0)
            .collect();
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        found.into_iter().map(|it| it.1).collect()
    }
}
