//! Filling a front with its part of the matrix and with its children's updates.

use std::ops::Range;

use pulp::{Simd, WithSimd};

use super::dense::Dense;
use super::product::pieces;
use super::scaling::Scaling;
use crate::Result;
use crate::linalg::memory::{prefetch, prefetch_all};
use crate::linalg::plan::Front;
use crate::linalg::poll::{ENTRY_COST, Poller};
use crate::linalg::simd::{PAD, Real, dispatch, vectors, vectors_mut};
use crate::linalg::{Matrix, Pattern};

/// Rows of an update that are transposed together, so that whole cache lines are written.
const TRANSPOSED_ROWS: usize = 16;
/// Rows of an update that are added between two counts of the work.
const COUNTED_ROWS: usize = 256;

/// The equilibrated matrix.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub pattern: &'a Pattern,
    pub matrix: &'a Matrix,
    pub scaling: &'a Scaling,
}

impl Source<'_> {
    /// Starts loading the scattered rows that a front will need.
    pub fn prefetch(&self, front: &Front) {
        let layout = &*self.pattern.layout;
        for block in front.rim_blocks.iter().map(|&index| &layout.blocks[index as usize]) {
            prefetch_all(layout.columns(block));
        }
    }

    /// Sets the entries whose row or column is a pivot, in a front of zeros.
    ///
    /// `places` and `overlaps` are scratch space, the first with an entry for each unknown.
    pub fn fill<T: Real>(
        &self,
        dense: &mut Dense<T>,
        places: &mut [u32],
        overlaps: &mut Vec<Range<usize>>,
    ) {
        let (layout, front) = (&*self.pattern.layout, dense.front);
        let Scaling { rows: row_scales, columns: column_scales } = self.scaling;
        let (start, end) = (front.pivots.start, front.pivots.end);
        let (pivot_stride, rim_stride) = (front.pivot_stride(), front.rim_stride());
        let within = |columns: &[u32]| {
            let before = |limit: usize| {
                columns.iter().map(|&c| u32::from(c < limit as u32)).sum::<u32>() as usize
            };
            before(start)..before(end)
        };

        let rim = || front.rim_blocks.iter().map(|&index| &layout.blocks[index as usize]);
        // The rim's entries lie scattered: ask for them now, and copy them last.
        overlaps.clear();
        let mut place = 0;
        for block in rim() {
            let pivots = within(layout.columns(block));
            for unknown in block.unknowns() {
                if !pivots.is_empty() {
                    prefetch(&self.matrix.values[layout.row_starts[unknown] + pivots.start], 0);
                    prefetch(&self.matrix.values[layout.row_starts[unknown] + pivots.end - 1], 0);
                }
                places[unknown] = place as u32;
                place += 1;
            }
            overlaps.push(pivots);
        }
        for block in &layout.blocks[front.blocks.clone()] {
            let columns = layout.columns(block);
            let pivots = within(columns);
            for unknown in block.unknowns() {
                let values = &self.matrix.values[layout.row_starts[unknown]..][..columns.len()];
                let scale = row_scales[unknown];
                let entry =
                    |j: usize| T::from_f64(values[j] * scale * column_scales[columns[j] as usize]);
                let square = &mut dense.square[(unknown - start) * pivot_stride..];
                pivots.clone().for_each(|j| square[columns[j] as usize - start] = entry(j));
                let upper = &mut dense.upper[(unknown - start) * rim_stride..];
                (pivots.end..columns.len())
                    .for_each(|j| upper[places[columns[j] as usize] as usize] = entry(j));
            }
        }
        for (block, pivots) in rim().zip(&*overlaps).filter(|(_, pivots)| !pivots.is_empty()) {
            let columns = &layout.columns(block)[pivots.clone()];
            for unknown in block.unknowns() {
                let values = &self.matrix.values[layout.row_starts[unknown]..][pivots.clone()];
                let (lower, scale) =
                    (&mut dense.lower[places[unknown] as usize..], row_scales[unknown]);
                for (&column, value) in columns.iter().zip(values) {
                    let scaled = value * scale * column_scales[column as usize];
                    lower[(column as usize - start) * rim_stride] = T::from_f64(scaled);
                }
            }
        }
        self.fill_border(dense);
    }

    fn fill_border<T: Real>(&self, dense: &mut Dense<T>) {
        let (front, sparse) = (dense.front, self.pattern.sparse_len());
        let Scaling { rows, columns } = self.scaling;
        for k in 0..self.pattern.border() {
            let (right, bottom) = (self.matrix.right(k), self.matrix.bottom(k));
            let in_column = |i: usize| T::from_f64(right[i] * rows[i] * columns[sparse + k]);
            let in_row = |j: usize| T::from_f64(bottom[j] * rows[sparse + k] * columns[j]);
            for (pivot, unknown) in front.pivots.clone().enumerate() {
                if front.places.is_empty() {
                    let (place, stride) = (sparse + k - front.pivots.start, front.pivot_stride());
                    dense.square[place * stride + pivot] = in_row(unknown);
                    if unknown < sparse {
                        dense.square[pivot * stride + place] = in_column(unknown);
                    }
                } else {
                    let place = front.places.len() - self.pattern.border() + k;
                    dense.lower[pivot * front.rim_stride() + place] = in_row(unknown);
                    dense.upper[pivot * front.rim_stride() + place] = in_column(unknown);
                }
            }
        }
    }
}

/// Consecutive columns of an update that fall in one padded group of the parent's columns.
pub(super) struct Run<T> {
    /// Where the group would start in the update's row, counted from the margin before it.
    from: usize,
    to: usize,
    /// One for the columns of the run, and zero for the group's others.
    mask: [T; PAD],
}

/// Adds a child's update, margins included, whose rows and columns go to `places`.
pub(super) fn add_update<T: Real>(
    dense: &mut Dense<T>,
    update: &[T],
    places: &[u32],
    runs: &mut Vec<Run<T>>,
    poller: &mut Poller,
) -> Result<()> {
    let (pivot_stride, rim_stride) = (dense.front.pivot_stride(), dense.front.rim_stride());
    let stride = places.len().next_multiple_of(PAD);
    let (pivots, rim) = places.split_at(places.partition_point(|&p| (p as usize) < pivot_stride));
    let rim_rows = &update[pivots.len() * stride..];

    find_runs(pivots, 0, 0, runs);
    dispatch(AddRows {
        target: dense.square,
        target_stride: pivot_stride,
        rows: pivots,
        first_row: 0,
        update,
        stride,
        runs,
        poller,
    })?;
    find_runs(rim, pivots.len(), pivot_stride, runs);
    let target_stride = rim_stride;
    dispatch(AddRows {
        target: dense.upper,
        target_stride,
        rows: pivots,
        first_row: 0,
        update,
        stride,
        runs,
        poller,
    })?;
    dispatch(AddRows {
        target: dense.update,
        target_stride,
        rows: rim,
        first_row: pivot_stride,
        update: rim_rows,
        stride,
        runs,
        poller,
    })?;

    for rows in pieces(rim.len(), TRANSPOSED_ROWS) {
        poller.count(ENTRY_COST * rows.len() * pivots.len())?;
        for (column, &pivot) in pivots.iter().enumerate() {
            let lower = &mut dense.lower[pivot as usize * rim_stride..][..rim_stride];
            let mut from = PAD + rows.start * stride + column;
            for &place in &rim[rows.clone()] {
                lower[place as usize - pivot_stride] += rim_rows[from];
                from += stride;
            }
        }
    }
    Ok(())
}

fn find_runs<T: Real>(
    places: &[u32],
    first_column: usize,
    first_place: usize,
    runs: &mut Vec<Run<T>>,
) {
    runs.clear();
    for (column, &place) in (first_column..).zip(places) {
        let lane = place as usize % PAD;
        let (from, to) = (PAD + column - lane, place as usize - first_place - lane);
        if runs.last().is_none_or(|run| (run.from, run.to) != (from, to)) {
            runs.push(Run { from, to, mask: [T::ZERO; PAD] });
        }
        let last = runs.len() - 1;
        runs[last].mask[lane] = T::ONE;
    }
}

struct AddRows<'a, 'b, T> {
    target: &'a mut [T],
    target_stride: usize,
    /// The place of each row of the update, where the target starts at `first_row`.
    rows: &'a [u32],
    first_row: usize,
    update: &'a [T],
    stride: usize,
    runs: &'a [Run<T>],
    poller: &'a mut Poller<'b>,
}

impl<T: Real> WithSimd for AddRows<'_, '_, T> {
    type Output = Result<()>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Result<()> {
        for rows in pieces(self.rows.len(), COUNTED_ROWS) {
            self.poller.count(ENTRY_COST * rows.len() * self.stride)?;
            for (index, &place) in rows.clone().zip(&self.rows[rows]) {
                let target =
                    &mut self.target[(place as usize - self.first_row) * self.target_stride..];
                let row = &self.update[index * self.stride..];
                for run in self.runs {
                    let sums = vectors_mut::<T, S>(&mut target[run.to..run.to + PAD]);
                    let terms = vectors::<T, S>(&row[run.from..run.from + PAD]);
                    for ((sum, &term), &mask) in
                        sums.iter_mut().zip(terms).zip(vectors::<T, S>(&run.mask))
                    {
                        *sum = T::mul_add(simd, term, mask, *sum);
                    }
                }
            }
        }
        Ok(())
    }
}
