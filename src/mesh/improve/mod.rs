//! Local improvement of a mesh under a fixed free surface.

mod reconnect;
mod smooth;
#[cfg(test)]
mod tests;
mod workpiece;

use super::build::place;
use super::{Guides, Mesh};
use crate::error::{Error, Result};
use workpiece::Workpiece;

/// Cells above this quality are left alone; a mesher's worst tetrahedra are about this good.
const GOOD_QUALITY: f64 = 0.55;

/// Rounds die out by themselves, since each revisits only what the last one changed. This bounds
/// the work on a mesh that cannot be saved.
const MAX_ROUNDS: usize = 40;

/// A better mesh with the same free facets, by smoothing, flips, collapses and splits.
///
/// Inverted cells are untangled; it is an error if some remain.
pub(crate) fn improve_tetrahedra(mesh: &Mesh, guides: &Guides, free: &[bool]) -> Result<Mesh> {
    let improved = improve(mesh, guides, free, GOOD_QUALITY);
    let best = if improved.min_quality() >= mesh.min_quality() { improved } else { mesh.clone() };
    best.if_valid()
}

/// Works on the cells below the `goal` quality. Triangles are only smoothed.
pub(super) fn improve(mesh: &Mesh, guides: &Guides, free: &[bool], goal: f64) -> Mesh {
    let mut work = Workpiece::new(mesh, guides, free);
    for _ in 0..MAX_ROUNDS {
        let poor = work.take_poor_cells(goal);
        if poor.is_empty() {
            break;
        }
        work.smooth(&poor);
        for &cell in poor.iter().filter(|_| mesh.dim == 3) {
            if work.qualities[cell] < goal {
                work.reconnect(cell);
            }
        }
    }
    work.into_mesh(mesh.boundary_names.clone())
}

impl Mesh {
    /// The mesh, or an error that locates an inverted cell.
    pub(super) fn if_valid(self) -> Result<Self> {
        let is_inverted = |cell: &&[u32]| super::cell_quality(&self.points, cell) <= 0.0;
        let Some(cell) = self.cells().find(is_inverted) else { return Ok(self) };
        Err(Error::Mesh(format!(
            "No valid mesh fits the free surface near {}: it folds there, or is too coarse \
             for its shape. Try a finer mesh or a smaller change.",
            place(self.dim, &self.points[cell[0] as usize])
        )))
    }
}
