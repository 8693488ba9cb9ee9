//! Adding the rows of one node of a cell to the matrix.

use super::batch::{CellBatch, Input};
use super::closure::Closure;
use super::layout::BatchOf;
use crate::linalg::Strip;
use crate::physics::number::{Batch, LANES};
use crate::physics::problem::VELOCITY;
use std::array::from_fn;

/// One thread's rows of the matrix, and its part of the border.
pub(super) struct Part<'a> {
    pub strip: Strip<'a>,
    /// By unknown of the border, for the strip's unknowns: its column and its row.
    pub right: Vec<Vec<f64>>,
    pub bottom: Vec<Vec<f64>>,
    /// Each batch's share: the batch, the row, the column and the value.
    pub corner: Vec<(usize, usize, usize, f64)>,
}

/// The derivatives of one node's equations of a field by another field, in each cell of a batch.
#[derive(Clone, Copy)]
pub(super) struct Coupled<'a> {
    pub input: &'a Input<'a>,
    /// By node of the input, then by its component, then by that of the equations.
    pub values: &'a [Batch],
}

/// The equations of one field at one node of each cell of a batch.
pub(super) struct NodeRows<'a, const D: usize> {
    pub cells: &'a CellBatch<'a, D>,
    pub closures: &'a [Closure],
    pub output: &'a Input<'a>,
    /// Counted within the cell.
    pub node: usize,
}

impl<const D: usize> NodeRows<'_, D> {
    #[inline(never)]
    pub fn add(&self, part: &mut Part, batch: &BatchOf, by: Coupled) {
        match (self.output.numbering.is_some(), self.output.width, by.input.width) {
            (false, ..) => self.add_to_border(part, batch, by),
            (_, 1, 1) => self.add_sized::<1, 1>(part, batch, by),
            (_, 1, _) => self.add_sized::<1, D>(part, batch, by),
            (_, _, 1) => self.add_sized::<D, 1>(part, batch, by),
            _ => self.add_sized::<D, D>(part, batch, by),
        }
    }

    /// For `R` equations and `C` unknowns a node.
    #[inline(always)]
    fn add_sized<const R: usize, const C: usize>(
        &self,
        part: &mut Part,
        batch: &BatchOf,
        by: Coupled,
    ) {
        let Input { field, numbering: Some(numbering), block: Some(block), .. } = *self.output
        else {
            return;
        };
        let skin = &self.cells.equations.layout.skin;
        for (lane, &cell) in (0..LANES).zip(batch.cells) {
            let node = numbering.cell_nodes(cell as usize)[self.node];
            let Some(first) = block.first(node as usize).filter(|it| part.strip.rows.contains(it))
            else {
                continue;
            };
            let place = (cell as usize, lane);
            // A boundary node's momentum is only an input of its equations.
            let Some(slot) = skin.slot(node).filter(|_| field == VELOCITY) else {
                self.add_lane::<R, C>(part, first, place, by, |column| column);
                continue;
            };
            for (first, [by_momentum, ..]) in self.closures[slot].iter().flatten() {
                if by_momentum.iter().any(|&it| it != 0.0) {
                    let mix = |column: [f64; R]| {
                        from_fn(|i| (0..R).map(|k| by_momentum[(i, k)] * column[k]).sum())
                    };
                    self.add_lane::<R, C>(part, *first, place, by, mix);
                }
            }
        }
    }

    /// Adds one cell's part to the rows from `first` on, after `mix` has had each column.
    #[inline(always)]
    fn add_lane<const R: usize, const C: usize>(
        &self,
        part: &mut Part,
        first: usize,
        (cell, lane): (usize, usize),
        Coupled { input, values }: Coupled,
        mix: impl Fn([f64; R]) -> [f64; R],
    ) {
        let (Some(own), Some(block)) = (self.output.numbering, input.block) else { return };
        let columns = values.as_chunks::<R>().0;
        let column = |it: &[Batch; R]| mix(from_fn(|i| it[i].0[lane % LANES]));
        let Some(numbering) = input.numbering else {
            for (right, values) in
                part.right[block.place(0)..][..block.width].iter_mut().zip(columns)
            {
                let to = &mut right[first - part.strip.rows.start..][..R];
                to.iter_mut().zip(column(values)).for_each(|(to, value)| *to += value);
            }
            return;
        };
        let equations = &self.cells.equations;
        let entities = equations.solution.space.entities().per_cell;
        let offsets = &equations.layout.unknowns.pattern.offsets(cell)
            [own.cell.element.entities[self.node] * entities..];
        let mut rows = part.strip.rows_from::<R>(first);
        let nodes = numbering.cell_nodes(cell).iter().zip(&numbering.cell.element.entities);
        for ((&node, &entity), values) in nodes.zip(columns.as_chunks::<C>().0) {
            if block.is_on_surface && block.first(node as usize).is_none() {
                continue;
            }
            let (start, values) = (
                offsets[entity] as usize + block.place(node as usize),
                values.each_ref().map(column),
            );
            for (i, row) in rows.iter_mut().enumerate() {
                row[start..][..C].iter_mut().zip(&values).for_each(|(to, column)| *to += column[i]);
            }
        }
    }

    /// The equations of a global field are rows of the border.
    fn add_to_border(&self, part: &mut Part, batch: &BatchOf, Coupled { input, values }: Coupled) {
        let (Some(own), Some(block)) = (self.output.block, input.block) else { return };
        for (i, j) in (0..own.width).flat_map(|i| (0..block.width).map(move |j| (i, j))) {
            let (row, value) = (own.place(0) + i, |b: usize| {
                &values[(b * input.width + j) * self.output.width + i].0
            });
            let Some(numbering) = input.numbering else {
                let sum = value(0)[..batch.cells.len()].iter().sum();
                part.corner.extend(batch.is_first.then_some((
                    batch.number,
                    row,
                    block.place(0) + j,
                    sum,
                )));
                continue;
            };
            for (lane, &cell) in (0..LANES).zip(batch.cells) {
                for (b, &node) in numbering.cell_nodes(cell as usize).iter().enumerate() {
                    if let Some(first) =
                        block.first(node as usize).filter(|it| part.strip.rows.contains(it))
                    {
                        part.bottom[row][first + j - part.strip.rows.start] += value(b)[lane];
                    }
                }
            }
        }
    }
}
