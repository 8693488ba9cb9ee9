//! Eliminating the pivots of one front.
//!
//! P A = L U in blocks of [`PANEL`]. U has identities on its diagonal, and L's diagonal blocks
//! are kept as their transposed inverses.

use std::ops::Range;

use super::panel::{PANEL, Panel};
use super::product::{Left, Product, Rows, pieces};
use crate::Result;
use crate::linalg::Workers;
use crate::linalg::memory::Aligned;
use crate::linalg::plan::Front;
use crate::linalg::poll::{ENTRY_COST, Poller};
use crate::linalg::simd::{Real, dispatch, padded};

/// The fewest multiply-adds in each of the two rim solves that repay starting a thread.
const WORK_PER_THREAD: usize = 4_000_000;

/// A front's matrix [square, upper; lowerᵀ, update]. All but the update have a row for each pivot.
pub(super) struct Dense<'a, T> {
    pub front: &'a Front,
    pub square: &'a mut [T],
    pub lower: &'a mut [T],
    pub upper: &'a mut [T],
    pub update: &'a mut [T],
    pub exchanges: &'a mut [u32],
}

impl<T: Real> Dense<'_, T> {
    /// Leaves the factors in the first three parts, and the Schur complement in the update.
    pub fn eliminate(
        self,
        scratch: &mut Aligned<T>,
        workers: &Workers,
        poller: &mut Poller,
    ) -> Result<()> {
        let Self { front, square, lower, upper, update, exchanges } = self;
        let (count, stride) = (front.pivots.len(), front.rim_stride());
        factor_square(square, exchanges, scratch, workers, poller)?;
        if stride == 0 || count == 0 {
            return Ok(());
        }
        for (row, &down) in exchanges.iter().enumerate().filter(|(_, down)| **down > 0) {
            let (above, below) = upper.split_at_mut((row + down as usize) * stride);
            above[row * stride..][..stride].swap_with_slice(&mut below[..stride]);
        }
        let square = Rows { values: square, stride: front.pivot_stride() };
        let solves = [
            (Triangle::Lower(square), &mut *upper),
            (Triangle::UpperTransposed(square), &mut *lower),
        ];
        if workers.limited(count * count * stride, WORK_PER_THREAD).count() == 1 {
            for (triangle, rows) in solves {
                triangle.solve(rows, stride, 0..stride, scratch, workers, poller)?;
            }
        } else {
            let half = Workers::new(workers.count() / 2);
            workers.try_run(solves.into(), poller, |(triangle, rows), poller| {
                triangle.solve(rows, stride, 0..stride, &mut Aligned::empty(), &half, poller)
            })?;
        }
        let left = Left::Transposed(Rows { values: lower, stride });
        let right = Some(Rows { values: upper, stride });
        Product { target: update, stride, columns: 0..stride, left, right, depth: count }
            .run(scratch, workers, poller)
    }
}

/// Recursive halving as a loop: with `done` rows finished, the last so many update as many
/// further ones. Nearly all the work then lies in large products.
fn halving(done: usize, count: usize) -> (Range<usize>, Range<usize>) {
    let span = 1 << done.trailing_zeros();
    (done - span..done, done..count.min(done + span))
}

fn factor_square<T: Real>(
    square: &mut [T],
    exchanges: &mut [u32],
    scratch: &mut Aligned<T>,
    workers: &Workers,
    poller: &mut Poller,
) -> Result<()> {
    let count = exchanges.len();
    let stride = padded(count);
    for panel in pieces(count, PANEL) {
        poller.count(ENTRY_COST * panel.len() * (count - panel.start))?;
        dispatch(Panel {
            rows: &mut square[panel.start * stride..],
            stride,
            first_column: panel.start,
            exchanges: &mut exchanges[panel.clone()],
            scratch: scratch.scratch((PANEL + 1) * stride)?,
        });
        if panel.end < count {
            let (known, columns) = halving(panel.end, stride);
            let (above, target) = square[known.start * stride..].split_at_mut(known.len() * stride);
            Triangle::LowerBeside(known.start).solve(
                above,
                stride,
                columns.clone(),
                scratch,
                workers,
                poller,
            )?;
            let (left, right) = (Left::Beside(known.start), Some(Rows { values: &*above, stride }));
            Product { target, stride, columns, left, right, depth: known.len() }
                .run(scratch, workers, poller)?;
        }
    }
    Ok(())
}

/// A block lower triangular matrix.
#[derive(Clone, Copy)]
enum Triangle<'a, T> {
    Lower(Rows<'a, T>),
    UpperTransposed(Rows<'a, T>),
    /// A diagonal part of L that lies in the rows being solved for, from this column on.
    LowerBeside(usize),
}

impl<T: Real> Triangle<'_, T> {
    /// Multiplies some columns of `rows` by the inverse.
    fn solve(
        self,
        rows: &mut [T],
        stride: usize,
        columns: Range<usize>,
        scratch: &mut Aligned<T>,
        workers: &Workers,
        poller: &mut Poller,
    ) -> Result<()> {
        let count = rows.len() / stride;
        let mut copy = [T::ZERO; PANEL * PANEL];
        for panel in pieces(count, PANEL) {
            let target = &mut rows[panel.start * stride..panel.end * stride];
            let inverse = match self {
                Self::Lower(square) => Some(square.from(panel.start, panel.start)),
                Self::UpperTransposed(_) => None,
                Self::LowerBeside(start) => {
                    for (to, row) in copy.chunks_exact_mut(PANEL).zip(target.chunks_exact(stride)) {
                        to.copy_from_slice(&row[start + panel.start..][..PANEL]);
                    }
                    Some(Rows { values: &copy, stride: PANEL })
                }
            };
            if let Some(left) = inverse.map(Left::Transposed) {
                let (columns, depth) = (columns.clone(), panel.len());
                Product { target, stride, columns, left, right: None, depth }
                    .run(scratch, workers, poller)?;
            }
            if panel.end < count {
                let (known, next) = halving(panel.end, count);
                let left = match self {
                    Self::Lower(square) => Left::Plain(square.from(next.start, known.start)),
                    Self::UpperTransposed(square) => {
                        Left::Transposed(square.from(known.start, next.start))
                    }
                    Self::LowerBeside(start) => Left::Beside(start + known.start),
                };
                let both = &mut rows[known.start * stride..next.end * stride];
                let (above, target) = both.split_at_mut(known.len() * stride);
                let (columns, right) = (columns.clone(), Some(Rows { values: &*above, stride }));
                Product { target, stride, columns, left, right, depth: known.len() }
                    .run(scratch, workers, poller)?;
            }
        }
        Ok(())
    }
}
