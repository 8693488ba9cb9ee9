//! Solving with the factors: a walk up the tree and one down.
//!
//! Each front has a vector of its own and trades only with its children's, so subtrees are
//! independent and every sum has one order.

use std::ops::Range;

use pulp::{Simd, WithSimd};

use super::kept::Kept;
use super::panel::PANEL;
use super::plan::{Front, Plan};
use super::product::{Rows, pieces};
use super::schedule::{Schedule, Window};
use super::storage::Arrays;
use crate::linalg::Workers;
use crate::linalg::memory::{prefetch, prefetch_all};
use crate::linalg::simd::{PAD, Real, dispatch, padded, vectors, vectors_mut};

/// Rows that are read together, which shares the loads and stores of the vector.
const ROWS: usize = 4;
/// How many bytes ahead to load the factors: about what arrives during one wait for memory.
const LOOKAHEAD: usize = 3072;
/// A square with at most this many rows is prefetched whole, being too short to stream.
const SMALL_SQUARE: usize = 4 * PANEL;

#[derive(Clone, Copy)]
pub(super) struct Substitution<'a, T, K> {
    plan: &'a Plan,
    squares: &'a [T],
    lower: &'a [K],
    upper: &'a [K],
    exchanges: &'a [u32],
}

#[derive(Clone, Copy)]
enum Direction {
    Up,
    Down,
}

impl<'a, T: Real, K: Kept<T>> Substitution<'a, T, K> {
    pub fn new(plan: &'a Plan, arrays: &'a Arrays<T, K>) -> Self {
        let Arrays { squares, lower, upper, exchanges } = arrays;
        Self { plan, squares, lower, upper, exchanges }
    }

    /// Replaces the right side in `x` by the solution. `vectors` is scratch space.
    pub fn solve(self, x: &mut [T], vectors: &mut [T], schedule: &Schedule) {
        self.subtrees(Direction::Up, x, vectors, schedule);
        let mut crown = |direction, index: usize| {
            let (x, vectors) = (Window::new(&mut *x), Window::new(&mut *vectors));
            dispatch(Walk { factors: self, direction, fronts: index..index + 1, x, vectors });
        };
        schedule.crown.iter().for_each(|&index| crown(Direction::Up, index));
        schedule.crown.iter().rev().for_each(|&index| crown(Direction::Down, index));
        self.subtrees(Direction::Down, x, vectors, schedule);
    }

    fn subtrees(self, direction: Direction, x: &mut [T], vectors: &mut [T], schedule: &Schedule) {
        let (mut x, mut vectors) = (Window::new(x), Window::new(vectors));
        let mut walk = |top: usize| {
            let front = &self.plan.fronts[top];
            let (x, vectors) = (x.take(front.pivots.end), vectors.take(front.vector().end));
            Walk { factors: self, direction, fronts: self.plan.subtree(top), x, vectors }
        };
        match schedule.subtrees[..] {
            [(top, _)] => dispatch(walk(top)),
            _ => Workers::new(schedule.threads).run(schedule.jobs(walk), dispatch),
        }
    }

    /// The front's square, lower and upper parts.
    #[inline(always)]
    fn parts(&self, front: &Front) -> (Rows<'a, T>, Rows<'a, K>, Rows<'a, K>) {
        let coupling =
            |all: &'a [K]| Rows { values: &all[front.coupling()], stride: front.rim_stride() };
        let square = Rows { values: &self.squares[front.square()], stride: front.pivot_stride() };
        (square, coupling(self.lower), coupling(self.upper))
    }
}

struct Walk<'a, T, K> {
    factors: Substitution<'a, T, K>,
    direction: Direction,
    fronts: Range<usize>,
    x: Window<'a, T>,
    vectors: Window<'a, T>,
}

impl<T: Real, K: Kept<T>> WithSimd for Walk<'_, T, K> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let fronts = &self.factors.plan.fronts[self.fronts.clone()];
        match self.direction {
            Direction::Up => {
                for front in fronts {
                    self.forward(simd, front);
                }
            }
            Direction::Down => {
                for front in fronts.iter().rev() {
                    self.backward(simd, front);
                }
            }
        }
    }
}

impl<T: Real, K: Kept<T>> Walk<'_, T, K> {
    #[inline(always)]
    fn forward<S: Simd>(&mut self, simd: S, front: &Front) {
        let count = front.pivots.len();
        let (mut earlier, vector) = self.vectors.split(front.vector());
        vector.fill(T::ZERO);
        vector[..count].copy_from_slice(self.x.get(front.pivots.clone()));
        for &child in &front.children {
            let child = &self.factors.plan.fronts[child];
            let rim = &earlier.get(child.vector())[child.pivot_stride()..];
            for (&place, &value) in child.places.iter().zip(rim) {
                vector[place as usize] += value;
            }
        }
        for (row, &down) in self.factors.exchanges[front.pivots.clone()].iter().enumerate() {
            vector.swap(row, row + down as usize);
        }
        let (square, lower, _) = self.factors.parts(front);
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
            let mut negated = [T::ZERO; PANEL];
            for (negated, value) in negated.iter_mut().zip(&mut *own) {
                *negated = -std::mem::replace(value, T::ZERO);
            }
            subtract_transposed(
                simd,
                own,
                square.from(panel.start, panel.start),
                &negated[..panel.len()],
            );
        }
        subtract_transposed(simd, rim, lower, &pivots[..count]);
    }

    #[inline(always)]
    fn backward<S: Simd>(&mut self, simd: S, front: &Front) {
        let count = front.pivots.len();
        let (mut earlier, vector) = self.vectors.split(front.vector());
        let (square, _, upper) = self.factors.parts(front);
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
        self.x.get(front.pivots.clone()).copy_from_slice(&vector[..count]);
        for &child in &front.children {
            let child = &self.factors.plan.fronts[child];
            let rim = &mut earlier.get(child.vector())[child.pivot_stride()..];
            for (&place, value) in child.places.iter().zip(rim) {
                *value = vector[place as usize];
            }
        }
    }
}

/// The distance in bytes to the entry to prefetch. In long rows it is in the same column.
#[inline(always)]
fn lookahead<T>(a: Rows<T>) -> isize {
    LOOKAHEAD.max(ROWS * a.stride * size_of::<T>()) as isize
}

/// y −= A x, for a padded x.
#[inline(always)]
fn subtract_product<T: Real, K: Kept<T>, S: Simd>(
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
fn subtract_transposed<T: Real, K: Kept<T>, S: Simd>(simd: S, y: &mut [T], a: Rows<K>, x: &[T]) {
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
