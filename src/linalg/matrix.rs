//! A sparse matrix with a dense border: [sparse, right; bottom, corner].

use std::ops::Range;
use std::sync::Arc;

use super::allocation::Purpose;
use super::layout::{Block, Layout};
use super::memory::Aligned;
use super::pattern::Pattern;
use super::simd::vectorised;
use super::vector::{add_scaled, dot};
use super::workers::Workers;
use crate::Result;

/// The fewest entries of a product that repay starting a thread.
const ENTRIES_PER_THREAD: usize = 300_000;

pub(crate) struct Matrix {
    layout: Arc<Layout>,
    border: usize,
    pub(super) values: Aligned<f64>,
    /// The border's columns, without the corner.
    right: Vec<f64>,
    /// The border's rows, each ending with its part of the corner.
    bottom: Vec<f64>,
}

/// The sparse rows of some neighbouring nodes, for one thread to fill.
pub(crate) struct Strip<'a> {
    pub rows: Range<usize>,
    row_starts: &'a [usize],
    values: &'a mut [f64],
}

impl Strip<'_> {
    pub fn clear(&mut self) {
        self.values.fill(0.0);
    }

    /// The values of so many rows of one node, within `rows`.
    #[inline(always)]
    pub fn rows_from<const N: usize>(&mut self, first: usize) -> [&mut [f64]; N] {
        let (start, base) = (self.row_starts[first], self.row_starts[self.rows.start]);
        let (len, mut rest) =
            (self.row_starts[first + 1] - start, &mut self.values[start - base..]);
        std::array::from_fn(|_| {
            let row;
            (row, rest) = std::mem::take(&mut rest).split_at_mut(len);
            row
        })
    }
}

impl Matrix {
    pub fn zeros(pattern: &Pattern) -> Result<Self> {
        let purpose = Purpose::new("the matrix", pattern.len());
        Ok(Self {
            layout: Arc::clone(&pattern.layout),
            border: pattern.border(),
            values: Aligned::zeros(pattern.layout.entries(), purpose)?,
            right: purpose.zeros(pattern.border() * pattern.sparse_len())?,
            bottom: purpose.zeros(pattern.border() * pattern.len())?,
        })
    }

    pub fn clear(&mut self) {
        self.values.fill(0.0);
        self.clear_border();
    }

    /// Takes the memory of a new matrix now.
    pub fn touch(&mut self) {
        self.values.touch();
    }

    pub fn clear_border(&mut self) {
        self.right.fill(0.0);
        self.bottom.fill(0.0);
    }

    /// A row's sparse values, placed as [`Pattern::offset`] says.
    #[inline]
    pub fn row_mut(&mut self, unknown: usize) -> &mut [f64] {
        &mut self.values[self.layout.row_starts[unknown]..self.layout.row_starts[unknown + 1]]
    }

    /// Column `k` of the border, in the sparse rows.
    pub fn right_mut(&mut self, k: usize) -> &mut [f64] {
        let len = self.layout.len();
        &mut self.right[k * len..][..len]
    }

    /// Row `k` of the border, in the sparse columns.
    pub fn bottom_mut(&mut self, k: usize) -> &mut [f64] {
        let len = self.layout.len();
        &mut self.bottom[k * (len + self.border)..][..len]
    }

    pub fn corner_mut(&mut self, k: usize, l: usize) -> &mut f64 {
        let len = self.layout.len();
        &mut self.bottom[k * (len + self.border) + len + l]
    }

    pub(super) fn right(&self, k: usize) -> &[f64] {
        &self.right[k * self.layout.len()..][..self.layout.len()]
    }

    /// Row `k` of the border, corner included.
    pub(super) fn bottom(&self, k: usize) -> &[f64] {
        let len = self.layout.len() + self.border;
        &self.bottom[k * len..][..len]
    }

    /// Splits the sparse rows between nodes into `count` strips of about equal work.
    /// Some may be empty.
    pub fn strips(&mut self, count: usize) -> Vec<Strip<'_>> {
        let row_starts = &self.layout.row_starts;
        let mut rest = &mut self.values[..];
        let strip = |(_, rows): (_, Range<usize>)| {
            let len = row_starts[rows.end] - row_starts[rows.start];
            let values = rest.split_off_mut(..len).unwrap_or_default();
            Strip { rows, row_starts, values }
        };
        shares(&self.layout, count.max(1)).map(strip).collect()
    }

    /// y = A x
    pub fn multiply(&self, x: &[f64], y: &mut [f64], workers: &Workers) {
        let (mut sparse, border) = y.split_at_mut(self.layout.len());
        let workers = workers.limited(self.values.len(), ENTRIES_PER_THREAD);
        if workers.count() == 1 {
            self.multiply_rows(&self.layout.blocks, 0..sparse.len(), x, sparse);
        } else {
            let jobs = shares(&self.layout, workers.count()).map(|(blocks, rows)| {
                (blocks, rows.clone(), sparse.split_off_mut(..rows.len()).unwrap_or_default())
            });
            workers.run(jobs.collect(), |(blocks, rows, y)| self.multiply_rows(blocks, rows, x, y));
        }
        for (k, y) in border.iter_mut().enumerate() {
            *y = dot(self.bottom(k), x);
        }
    }

    fn multiply_rows(&self, blocks: &[Block], rows: Range<usize>, x: &[f64], y: &mut [f64]) {
        vectorised(
            #[inline(always)]
            || {
                for block in blocks {
                    let columns = self.layout.columns(block);
                    let mut values = &self.values[block.values()];
                    let mut y = &mut y[block.first as usize - rows.start..][..block.size as usize];
                    while !y.is_empty() {
                        let done = match y.len() {
                            1 => multiply_block::<1>(columns, values, x, y),
                            2 | 4 => multiply_block::<2>(columns, values, x, y),
                            _ => multiply_block::<3>(columns, values, x, y),
                        };
                        (values, y) = (&values[done * columns.len()..], &mut y[done..]);
                    }
                }
            },
        );
        for k in 0..self.border {
            add_scaled(y, x[self.layout.len() + k], &self.right(k)[rows.clone()]);
        }
    }
}

/// The first `ROWS` rows of a block, which share each load from `x`. Returns `ROWS`.
#[inline(always)]
fn multiply_block<const ROWS: usize>(
    columns: &[u32],
    values: &[f64],
    x: &[f64],
    y: &mut [f64],
) -> usize {
    let width = columns.len();
    let rows: [_; ROWS] = std::array::from_fn(|r| &values[r * width..][..width]);
    let mut sums = [0.0; ROWS];
    for (j, &column) in columns.iter().enumerate() {
        let x = x[column as usize];
        for r in 0..ROWS {
            sums[r] += rows[r][j] * x;
        }
    }
    y[..ROWS].copy_from_slice(&sums);
    ROWS
}

impl Pattern {
    /// The rows of the strips that a matrix is split into.
    pub fn row_shares(&self, count: usize) -> impl Iterator<Item = Range<usize>> {
        shares(&self.layout, count).map(|(_, rows)| rows)
    }
}

/// Consecutive blocks and their rows, with about equally many entries in each share.
fn shares(layout: &Layout, count: usize) -> impl Iterator<Item = (&[Block], Range<usize>)> {
    let blocks = &layout.blocks;
    let cut = move |share: usize| {
        let start = layout.entries() / count * share;
        let index = blocks.partition_point(|block| share == count || block.values_start < start);
        (index, blocks.get(index).map_or(layout.len(), |block| block.first as usize))
    };
    (0..count).map(move |share| {
        let (start, end) = (cut(share), cut(share + 1));
        (&blocks[start.0..end.0], start.1..end.1)
    })
}
