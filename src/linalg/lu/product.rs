//! The dense matrix product, in which a factorisation spends most of its time.

use std::array::from_fn;
use std::ops::Range;

use pulp::{Simd, WithSimd};

use crate::Result;
use crate::linalg::Workers;
use crate::linalg::memory::Aligned;
use crate::linalg::poll::Poller;
use crate::linalg::simd::{Lanes, PAD, Real, dispatch, lanes, vectors, vectors_mut};

/// Rows of the tile held in registers: with two vectors a row it fills the 16 of AVX2.
const TILE: usize = 6;
/// Terms summed in one pass, so that a strip of B stays in the first cache.
const DEPTH: usize = 256;
/// Rows in one pass, so that their part of A stays in the second cache.
const HEIGHT: usize = 40 * TILE;
/// The most columns of a tile: four vectors of AVX-512.
const WIDTH: usize = 64;
/// The fewest multiply-adds that repay starting a thread.
const WORK_PER_THREAD: usize = 4_000_000;

/// An array with an entry for each row of a tile. Indexed by a loop, the tile could be kept in
/// memory, at a third of the speed.
macro_rules! each_row {
    (|$row:ident| $entry:expr) => {
        each_row!($row, $entry, 0 1 2 3 4 5)
    };
    ($row:ident, $entry:expr, $($index:literal)*) => {
        [$({ let $row: usize = $index; $entry }),*]
    };
}

/// Rows that start `stride` apart.
#[derive(Clone, Copy)]
pub(super) struct Rows<'a, T> {
    pub values: &'a [T],
    pub stride: usize,
}

/// Where A is.
#[derive(Clone, Copy)]
pub(super) enum Left<'a, T> {
    Plain(Rows<'a, T>),
    Transposed(Rows<'a, T>),
    /// In the rows of C, from this column on.
    Beside(usize),
}

/// C −= A B, or C = A C if there is no B.
///
/// Each entry's terms are summed in the same order however the rows are shared out.
pub(super) struct Product<'a, T> {
    /// Whole rows, of which C is the `columns`. Those must be padded.
    pub target: &'a mut [T],
    pub stride: usize,
    pub columns: Range<usize>,
    pub left: Left<'a, T>,
    /// Its columns are numbered like those of `target`.
    pub right: Option<Rows<'a, T>>,
    pub depth: usize,
}

impl<T: Real> Product<'_, T> {
    pub fn run(
        mut self,
        scratch: &mut Aligned<T>,
        workers: &Workers,
        poller: &mut Poller,
    ) -> Result<()> {
        if self.columns.is_empty() || self.target.is_empty() {
            return Ok(());
        }
        let rows = self.target.len() / self.stride;
        let workers = workers.limited(rows * self.columns.len() * self.depth, WORK_PER_THREAD);
        if workers.count() == 1 || self.right.is_none() {
            return self.run_here(scratch, poller);
        }
        let jobs = rows.div_ceil(HEIGHT).next_multiple_of(workers.count());
        let height = rows.div_ceil(jobs).next_multiple_of(TILE);
        let shares = self.target.chunks_mut(height * self.stride).enumerate().map(|(i, target)| {
            let left = match self.left {
                Left::Plain(a) => Left::Plain(a.from(i * height, 0)),
                Left::Transposed(a) => Left::Transposed(a.from(0, i * height)),
                beside => beside,
            };
            Product { target, left, columns: self.columns.clone(), ..self }
        });
        workers.try_run(shares.collect(), poller, |mut share, poller| {
            share.run_here(&mut Aligned::empty(), poller)
        })
    }

    fn run_here(&mut self, scratch: &mut Aligned<T>, poller: &mut Poller) -> Result<()> {
        let rows = self.target.len() / self.stride;
        let len = self.depth.min(DEPTH) * (WIDTH + rows.min(HEIGHT).next_multiple_of(TILE));
        let scratch = scratch.scratch(len)?;
        #[cfg(target_arch = "x86_64")]
        if let Some(simd) = pulp::x86::V4::try_new() {
            return Simd::vectorize(
                simd,
                Kernel { product: self, scratch, poller, narrow: Some(*simd) },
            );
        }
        dispatch(Kernel { product: self, scratch, poller, narrow: None::<pulp::Scalar> })
    }
}

impl<T> Rows<'_, T> {
    pub fn from(self, row: usize, column: usize) -> Self {
        Self { values: &self.values[row * self.stride + column..], ..self }
    }
}

struct Kernel<'a, 'b, 'c, T, N> {
    product: &'a mut Product<'b, T>,
    scratch: &'a mut [T],
    poller: &'a mut Poller<'c>,
    /// For the last columns, where the main vectors are longer than the padding.
    narrow: Option<N>,
}

impl<T: Real, N: Simd> WithSimd for Kernel<'_, '_, '_, T, N> {
    type Output = Result<()>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Result<()> {
        let Self { product, scratch, poller, narrow } = self;
        let (strip, packed) = scratch.split_at_mut(product.depth.min(DEPTH) * WIDTH);
        let packed = packed.as_chunks_mut::<TILE>().0;
        let lanes = lanes::<T, S>();
        for terms in pieces(product.depth, DEPTH) {
            for rows in pieces(product.target.len() / product.stride, HEIGHT) {
                poller.count(terms.len() * rows.len() * product.columns.len())?;
                if let Left::Transposed(a) = product.left {
                    pack(a.from(terms.start, rows.start), terms.len(), rows.len(), packed);
                }
                let (mut column, end) = (product.columns.start, product.columns.end);
                let mut pass = Pass { product, rows, terms: terms.clone(), packed, strip };
                while column < end {
                    column += match ((end - column) / lanes, narrow) {
                        (4.., _) if S::REGISTER_COUNT >= 32 || lanes > PAD => {
                            pass.strip::<S, 4>(simd, column)
                        }
                        (2.., _) => pass.strip::<S, 2>(simd, column),
                        (0, Some(narrow)) if lanes > PAD => pass.strip::<N, 1>(narrow, column),
                        _ => pass.strip::<S, 1>(simd, column),
                    };
                }
            }
        }
        Ok(())
    }
}

/// Covers 0..len with ranges of at most `size`.
#[inline(always)]
pub(super) fn pieces(len: usize, size: usize) -> impl DoubleEndedIterator<Item = Range<usize>> {
    (0..len.div_ceil(size)).map(move |index| index * size..len.min((index + 1) * size))
}

/// Copies Aᵀ so that each tile reads it in sequence.
#[inline(always)]
fn pack<T: Real>(transposed: Rows<T>, depth: usize, rows: usize, packed: &mut [[T; TILE]]) {
    for term in 0..depth {
        let (tiles, rest) = transposed.values[term * transposed.stride..][..rows].as_chunks();
        for (index, tile) in tiles.iter().enumerate() {
            packed[index * depth + term] = *tile;
        }
        if !rest.is_empty() {
            packed[tiles.len() * depth + term] = from_fn(|i| rest[i.min(rest.len() - 1)]);
        }
    }
}

/// The part of a product that fits in the caches.
struct Pass<'a, 'b, T> {
    product: &'a mut Product<'b, T>,
    rows: Range<usize>,
    terms: Range<usize>,
    packed: &'a [[T; TILE]],
    strip: &'a mut [T],
}

impl<T: Real> Pass<'_, '_, T> {
    /// Does `VECTORS` vectors of columns, and returns how many columns that is.
    #[inline(always)]
    fn strip<S: Simd, const VECTORS: usize>(&mut self, simd: S, column: usize) -> usize {
        let Product { ref mut target, stride, left, right, .. } = *self.product;
        let (width, depth) = (VECTORS * lanes::<T, S>(), self.terms.len());
        let b = right.unwrap_or(Rows { values: target, stride }).from(self.terms.start, column);
        for (term, row) in self.strip.chunks_exact_mut(width).take(depth).enumerate() {
            row.copy_from_slice(&b.values[term * b.stride..][..width]);
        }
        let b = &vectors::<T, S>(self.strip).as_chunks::<VECTORS>().0[..depth];

        for (index, tile) in pieces(self.rows.len(), TILE).enumerate() {
            let first = self.rows.start + tile.start;
            let mut sums = [[T::ZERO.splat(simd); VECTORS]; TILE];
            let plain = match left {
                Left::Plain(a) => Some(a),
                Left::Beside(start) => Some(Rows { values: &target[start..], stride }),
                Left::Transposed(_) => None,
            };
            if let Some(a) = plain {
                let mut rows = [&a.values[..depth]; TILE];
                for i in 0..TILE {
                    rows[i] =
                        &a.from(first + i.min(tile.len() - 1), self.terms.start).values[..depth];
                }
                for term in 0..depth {
                    sums = each_row!(|i| accumulate(simd, sums[i], rows[i][term], b[term]));
                }
            } else {
                for (a, &b) in self.packed[index * depth..][..depth].iter().zip(b) {
                    sums = each_row!(|i| accumulate(simd, sums[i], a[i], b));
                }
            }
            each_row!(|i| if i < tile.len() {
                let c = &mut target[(first + i) * stride + column..][..width];
                store(simd, sums[i], right.is_some(), c);
            });
        }
        width
    }
}

/// sums + a b
#[inline(always)]
fn accumulate<T: Real, S: Simd, const VECTORS: usize>(
    simd: S,
    mut sums: [Lanes<T, S>; VECTORS],
    a: T,
    b: [Lanes<T, S>; VECTORS],
) -> [Lanes<T, S>; VECTORS] {
    let a = a.splat(simd);
    for j in 0..VECTORS {
        sums[j] = T::mul_add(simd, a, b[j], sums[j]);
    }
    sums
}

/// Subtracts the sums from `c`, or replaces it by them.
#[inline(always)]
fn store<T: Real, S: Simd, const VECTORS: usize>(
    simd: S,
    sums: [Lanes<T, S>; VECTORS],
    subtracts: bool,
    c: &mut [T],
) {
    let (one, minus_one, flush) = (T::ONE.splat(simd), (-T::ONE).splat(simd), T::FLUSH.splat(simd));
    let c = &mut vectors_mut::<T, S>(c)[..VECTORS];
    for j in 0..VECTORS {
        let entry = if subtracts { T::mul_add(simd, minus_one, sums[j], c[j]) } else { sums[j] };
        c[j] = T::mul_add(simd, minus_one, flush, T::mul_add(simd, one, flush, entry));
    }
}
