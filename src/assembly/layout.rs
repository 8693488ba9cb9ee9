//! What is built once for a mesh and a kind of problem: its boundary, its unknowns, its batches.

use super::slope_fit::SlopeFit;
use crate::Result;
use crate::physics::Subjects;
use crate::physics::number::LANES;
use crate::physics::problem::{BoundaryKind, Model, Skin};
use crate::space::{Extent, FieldId, Solution, Space, Unknowns};
use std::ops::Range;
use std::sync::Arc;

pub(crate) struct Layout {
    pub subjects: Subjects,
    pub skin: Skin,
    pub unknowns: Unknowns,
    /// The cells in the order of their rows, which keeps those in the cache.
    pub(super) cells: Batches,
    /// The cells that have a moving node.
    pub moving_cells: Batches,
    pub(super) slope_fit: SlopeFit,
    space: Arc<Space>,
    roles: Vec<Role>,
    extents: Vec<(FieldId, Extent)>,
}

/// All that the skin takes from a boundary: its kind, whether a contact line slides on it, and whether
/// it follows the surface.
type Role = (BoundaryKind, bool, bool);

/// Cells, to be taken [`LANES`] at a time.
pub(crate) struct Batches {
    pub cells: Vec<u32>,
    /// By batch: the first unknowns of its first and its last block.
    spans: Vec<[u32; 2]>,
}

fn roles(model: &Model) -> Vec<Role> {
    model.boundaries.iter().map(|it| (it.kind, it.wetting.is_some(), it.follows_surface)).collect()
}

fn extents(subjects: Subjects, model: &Model, skin: &Skin) -> Vec<(FieldId, Extent)> {
    let mut extents = Vec::new();
    subjects.iter().for_each(|subject| subject.add_unknowns(model, skin, &mut extents));
    extents
}

impl Layout {
    pub fn new(subjects: Subjects, model: &Model, solution: &Solution) -> Result<Self> {
        let (space, skin) = (solution.space.clone(), Skin::new(model, &solution.space));
        let extents = extents(subjects, model, &skin);
        let unknowns = Unknowns::new(solution, &extents, skin.surface())?;
        // By the last front that a cell's rows are in, and then by its first row. The cells along
        // a separator, which two threads may both need, then spoil few batches.
        let span = |cell: u32| {
            let firsts = || first_unknowns(&space, &unknowns, cell);
            [firsts().min(), firsts().max()].map(|it| it.unwrap_or(0) as u32)
        };
        let key = |cell: u32| {
            let [first, last] = span(cell);
            (unknowns.pattern.front_of(last as usize) as u32, first, last, cell)
        };
        let mut keys: Vec<_> = (0..space.mesh.cell_count() as u32).map(key).collect();
        keys.sort_unstable();
        let batches = |keys: &[(u32, u32, u32, u32)]| {
            let span = |keys: &[(u32, u32, u32, u32)]| {
                keys.iter().fold([u32::MAX, 0], |[low, high], it| [low.min(it.1), high.max(it.2)])
            };
            Batches {
                cells: keys.iter().map(|it| it.3).collect(),
                spans: keys.chunks(LANES).map(span).collect(),
            }
        };
        let cells = batches(&keys);
        keys.retain(|it| {
            space.nodes().cell_nodes(it.3 as usize).iter().any(|&node| skin.moves[node as usize])
        });
        let (moving_cells, roles) = (batches(&keys), roles(model));
        Ok(Self {
            subjects,
            skin,
            unknowns,
            cells,
            moving_cells,
            slope_fit: SlopeFit::new(&space),
            space,
            roles,
            extents,
        })
    }

    pub fn serves(&self, model: &Model, solution: &Solution) -> bool {
        Arc::ptr_eq(&self.space, &solution.space)
            && self.roles == roles(model)
            && self.extents == extents(self.subjects, model, &self.skin)
    }

    pub(super) fn has_bulk(&self) -> bool {
        self.unknowns.blocks.iter().any(|block| block.is_bulk)
    }

    /// Those of some batches that have a row in `rows`.
    pub(super) fn batches<'a>(
        &'a self,
        all: &'a Batches,
        rows: Range<usize>,
    ) -> impl Iterator<Item = BatchOf<'a>> {
        let each = all.cells.chunks(LANES).zip(&all.spans).enumerate();
        each.filter_map(move |(number, (cells, span))| {
            let [first, last] = span.map(|it| it as usize);
            let mut firsts =
                cells.iter().flat_map(|&it| first_unknowns(&self.space, &self.unknowns, it));
            let is_first = rows.contains(&first);
            let has_row = is_first
                || (first < rows.start
                    && last >= rows.start
                    && firsts.any(|it| rows.contains(&it)));
            let next = all.cells.chunks(LANES).nth(number + 1).unwrap_or_default();
            has_row.then_some(BatchOf { number, cells, next, is_first })
        })
    }
}

/// One batch, as one thread sees it.
#[derive(Clone, Copy)]
pub(super) struct BatchOf<'a> {
    pub number: usize,
    pub cells: &'a [u32],
    pub next: &'a [u32],
    /// Whether this thread has the batch's first row, and so adds what belongs to no row.
    pub is_first: bool,
}

fn first_unknowns<'a>(
    space: &'a Space,
    unknowns: &'a Unknowns,
    cell: u32,
) -> impl Iterator<Item = usize> {
    let entities = space.entities();
    let own = &entities.cells[cell as usize * entities.per_cell..][..entities.per_cell];
    own.iter().map(|&entity| unknowns.pattern.first_unknown(entity as usize))
}
