//! Changing a mesh by local operations: to improve its cells, or to mesh a solid anew.

mod reconnect;
mod sizes;
mod smooth;
mod solid;
#[cfg(test)]
mod tests;
mod workpiece;

use super::build::place;
use super::{Guides, Mesh};
use crate::error::{Error, Result};
pub(crate) use sizes::Sides;
pub(crate) use solid::remesh_solid;
use workpiece::Workpiece;

/// Rounds die out by themselves, since each revisits only what the last one changed. These bound
/// the work on a mesh that cannot be saved: the rounds, and the factor by which they multiply its cells.
const MAX_ROUNDS: usize = 40;
const MOST_GROWTH: usize = 2;

/// Works on the cells below the `goal` quality, under a free surface that stays as it is. Triangles
/// are only smoothed.
pub(super) fn improve(mesh: &Mesh, guides: &Guides, free: &[bool], goal: f64) -> Mesh {
    let mut work = Workpiece::new(mesh, guides, free);
    work.improve(goal, MAX_ROUNDS);
    work.into_mesh(mesh.boundary_names.clone())
}

impl Workpiece<'_> {
    fn cell_count(&self) -> usize {
        (0..self.cells.len()).filter(|&it| !self.is_removed(it)).count()
    }

    fn improve(&mut self, goal: f64, rounds: usize) {
        let most_cells = MOST_GROWTH * self.cell_count();
        for _ in 0..rounds {
            let poor = self.take_poor_cells(goal);
            if poor.is_empty() || self.cell_count() > most_cells {
                break;
            }
            self.smooth(&poor);
            for &cell in &poor {
                if self.dim == 3 && self.qualities[cell] < goal {
                    self.reconnect(cell);
                }
            }
        }
    }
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
