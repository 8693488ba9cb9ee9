//! Products of the factors' rows with a vector, which read memory as fast as it comes.

use pulp::Simd;

use super::kept::Kept;
use super::product::Rows;
use crate::linalg::memory::prefetch;
use crate::linalg::simd::{PAD, Real, vectors, vectors_mut};

/// Rows that are read together, which shares the loads and stores of the vector.
const ROWS: usize = 4;
/// How many bytes ahead to load the factors: about what arrives during one wait for memory.
const LOOKAHEAD: usize = 3072;

/// Of a walk through the tree, and so through memory.
#[derive(Clone, Copy)]
pub(super) enum Direction {
    Up,
    Down,
}

/// The distance in bytes to the entry to prefetch. In long rows it is in the same column.
#[inline(always)]
fn lookahead<T>(a: Rows<T>) -> isize {
    LOOKAHEAD.max(ROWS * a.stride * size_of::<T>()) as isize
}

/// y −= A x, for a padded x.
#[inline(always)]
pub(super) fn subtract_product<T: Real, K: Kept<T>, S: Simd>(
    simd: S,
    y: &mut [T],
    a: Rows<K>,
    x: &[T],
    direction: Direction,
) {
    if x.is_empty() {
        return;
    }
    let (x, last) = (x.as_chunks::<PAD>().0, y.len().saturating_sub(1));
    let groups = y.len().div_ceil(ROWS);
    for step in 0..groups {
        let (group, ahead) = match direction {
            Direction::Up => (step, lookahead(a)),
            Direction::Down => (groups - 1 - step, -lookahead(a)),
        };
        let rows = a.groups(group * ROWS, last, x.len());
        let mut sums = [T::ZERO.splat(simd); ROWS];
        for j in 0..x.len() {
            for i in 0..ROWS {
                prefetch(&rows[i][j], ahead);
                let entries = K::restore(&rows[i][j]);
                for (&entry, &x) in vectors::<T, S>(&entries).iter().zip(vectors::<T, S>(&x[j])) {
                    sums[i] = T::mul_add(simd, entry, x, sums[i]);
                }
            }
        }
        for i in 0..ROWS {
            if let Some(y) = y.get_mut(group * ROWS + i) {
                *y -= T::sum(simd, sums[i]);
            }
        }
    }
}

/// y −= Aᵀ x, for a padded y.
#[inline(always)]
pub(super) fn subtract_transposed<T: Real, K: Kept<T>, S: Simd>(
    simd: S,
    y: &mut [T],
    a: Rows<K>,
    x: &[T],
) {
    let (y, last, ahead) = (y.as_chunks_mut::<PAD>().0, x.len().saturating_sub(1), lookahead(a));
    for (group, x) in x.chunks(ROWS).enumerate() {
        let rows = a.groups(group * ROWS, last, y.len());
        let mut factors = [T::ZERO.splat(simd); ROWS];
        for i in 0..ROWS {
            factors[i] = (-x.get(i).copied().unwrap_or(T::ZERO)).splat(simd);
        }
        for j in 0..y.len() {
            let mut sums = y[j];
            for i in 0..ROWS {
                prefetch(&rows[i][j], ahead);
                let entries = K::restore(&rows[i][j]);
                let terms =
                    vectors_mut::<T, S>(&mut sums).iter_mut().zip(vectors::<T, S>(&entries));
                for (sum, &entry) in terms {
                    *sum = T::mul_add(simd, entry, factors[i], *sum);
                }
            }
            y[j] = sums;
        }
    }
}

impl<'a, K> Rows<'a, K> {
    /// The first `len` padded groups of some rows. Row `last` stands in for any past it.
    #[inline(always)]
    fn groups(&self, first: usize, last: usize, len: usize) -> [&'a [[K; PAD]]; ROWS] {
        let mut rows = [&self.values.as_chunks::<PAD>().0[..len]; ROWS];
        for i in 0..ROWS {
            rows[i] = &self.values[last.min(first + i) * self.stride..].as_chunks().0[..len];
        }
        rows
    }
}
