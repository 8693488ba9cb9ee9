//! The triangular solves of one front, on its vector: the pivots and then the rim, both padded.

use pulp::Simd;

use super::kept::Kept;
use super::panel::PANEL;
use super::product::{Rows, pieces};
use super::rows::{Direction, subtract_product, subtract_transposed};
use crate::linalg::memory::prefetch_all;
use crate::linalg::simd::{Real, padded};

/// A square with at most this many rows is prefetched whole, being too short to stream.
const SMALL_SQUARE: usize = 4 * PANEL;

/// A front's factors, as [`super::dense`] leaves them.
pub(super) struct Parts<'a, T, K> {
    pub square: Rows<'a, T>,
    pub lower: Rows<'a, K>,
    pub upper: Rows<'a, K>,
    pub exchanges: &'a [u32],
}

impl<T: Real, K: Kept<T>> Parts<'_, T, K> {
    /// Multiplies by L⁻¹ P.
    #[inline(always)]
    pub fn forward<S: Simd>(self, simd: S, vector: &mut [T]) {
        let Self { square, lower, exchanges, .. } = self;
        let count = exchanges.len();
        for (row, &down) in exchanges.iter().enumerate() {
            vector.swap(row, row + down as usize);
        }
        let (pivots, rim) = vector.split_at_mut(square.stride);
        for panel in pieces(count, PANEL) {
            let (known, rest) = pivots.split_at_mut(panel.start);
            let own = &mut rest[..padded(panel.len())];
            subtract_product(
                simd,
                &mut own[..panel.len()],
                square.from(panel.start, 0),
                known,
                Direction::Up,
            );
            let negated = take_negated(own);
            subtract_transposed(
                simd,
                own,
                square.from(panel.start, panel.start),
                &negated[..panel.len()],
            );
        }
        subtract_transposed(simd, rim, lower, &pivots[..count]);
    }

    /// Multiplies by U⁻¹.
    #[inline(always)]
    pub fn backward<S: Simd>(self, simd: S, vector: &mut [T]) {
        let Self { square, upper, exchanges, .. } = self;
        let count = exchanges.len();
        let (pivots, rim) = vector.split_at_mut(square.stride);
        if (PANEL + 1..=SMALL_SQUARE).contains(&count) {
            prefetch_all(square.values);
        }
        subtract_product(simd, &mut pivots[..count], upper, rim, Direction::Down);
        for panel in pieces(count, PANEL).rev().skip(1) {
            let (rest, known) = pivots.split_at_mut(panel.end);
            subtract_product(
                simd,
                &mut rest[panel.start..],
                square.from(panel.start, panel.end),
                known,
                Direction::Down,
            );
        }
    }

    /// Multiplies by U⁻ᵀ.
    #[inline(always)]
    pub fn forward_transposed<S: Simd>(self, simd: S, vector: &mut [T]) {
        let Self { square, upper, exchanges, .. } = self;
        let count = exchanges.len();
        let (pivots, rim) = vector.split_at_mut(square.stride);
        for panel in pieces(count, PANEL).filter(|panel| panel.end < count) {
            let (known, rest) = pivots.split_at_mut(panel.end);
            let beside = square.from(panel.start, panel.end);
            subtract_transposed(simd, rest, beside, &known[panel.start..]);
        }
        subtract_transposed(simd, rim, upper, &pivots[..count]);
    }

    /// Multiplies by Pᵀ L⁻ᵀ.
    #[inline(always)]
    pub fn backward_transposed<S: Simd>(self, simd: S, vector: &mut [T]) {
        let Self { square, lower, exchanges, .. } = self;
        let count = exchanges.len();
        let (pivots, rim) = vector.split_at_mut(square.stride);
        subtract_product(simd, &mut pivots[..count], lower, rim, Direction::Down);
        for panel in pieces(count, PANEL).rev() {
            let (rest, own) = pivots[..panel.end].split_at_mut(panel.start);
            let negated = take_negated(own);
            let inverse = square.from(panel.start, panel.start);
            subtract_product(simd, own, inverse, &negated[..padded(panel.len())], Direction::Down);
            subtract_transposed(simd, rest, square.from(panel.start, 0), own);
        }
        for (row, &down) in exchanges.iter().enumerate().rev() {
            pivots.swap(row, row + down as usize);
        }
    }
}

/// Leaves zeros, so that subtracting a product with the result multiplies in place.
#[inline(always)]
fn take_negated<T: Real>(values: &mut [T]) -> [T; PANEL] {
    let mut negated = [T::ZERO; PANEL];
    for (negated, value) in negated.iter_mut().zip(values) {
        *negated = -std::mem::replace(value, T::ZERO);
    }
    negated
}
