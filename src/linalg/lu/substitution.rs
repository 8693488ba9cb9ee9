//! Solving with the factors: a walk up the tree and one down.
//!
//! Each front has a vector of its own and trades only with its children's, so subtrees are
//! independent and every sum has one order.

use std::ops::Range;

use pulp::{Simd, WithSimd};

use super::kept::Kept;
use super::product::Rows;
use super::rows::Direction;
use super::schedule::{Schedule, Window};
use super::storage::Arrays;
use super::triangular::Parts;
use crate::linalg::Workers;
use crate::linalg::plan::{Front, Plan};
use crate::linalg::simd::{Real, dispatch};

/// Whether to solve with the matrix or with its transpose.
#[derive(Clone, Copy)]
pub(in crate::linalg) enum Orientation {
    Plain,
    Transposed,
}

#[derive(Clone, Copy)]
pub(super) struct Substitution<'a, T, K> {
    orientation: Orientation,
    plan: &'a Plan,
    squares: &'a [T],
    lower: &'a [K],
    upper: &'a [K],
    exchanges: &'a [u32],
}

impl<'a, T: Real, K: Kept<T>> Substitution<'a, T, K> {
    pub fn new(plan: &'a Plan, arrays: &'a Arrays<T, K>, orientation: Orientation) -> Self {
        let Arrays { squares, lower, upper, exchanges } = arrays;
        Self { orientation, plan, squares, lower, upper, exchanges }
    }

    /// Replaces the right side in `x` by the solution. `vectors` is scratch space.
    pub fn solve(self, x: &mut [T], vectors: &mut [T], schedule: &Schedule) {
        self.subtrees(Direction::Up, x, vectors, schedule);
        let mut crown = |direction, index: usize| {
            let (x, vectors) = (Window::new(&mut *x), Window::new(&mut *vectors));
            Walk { factors: self, direction, fronts: index..index + 1, x, vectors }.run();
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
            [(top, _)] => walk(top).run(),
            _ => Workers::new(schedule.threads).run(schedule.jobs(walk), Walk::run),
        }
    }

    #[inline(always)]
    fn parts(&self, front: &Front) -> Parts<'a, T, K> {
        let coupling =
            |all: &'a [K]| Rows { values: &all[front.coupling()], stride: front.rim_stride() };
        let square = Rows { values: &self.squares[front.square()], stride: front.pivot_stride() };
        let exchanges = &self.exchanges[front.pivots.clone()];
        Parts { square, lower: coupling(self.lower), upper: coupling(self.upper), exchanges }
    }
}

struct Walk<'a, T, K> {
    factors: Substitution<'a, T, K>,
    direction: Direction,
    fronts: Range<usize>,
    x: Window<'a, T>,
    vectors: Window<'a, T>,
}

/// The walk of one orientation, compiled apart from the other's.
struct Oriented<'a, T, K, const IS_TRANSPOSED: bool>(Walk<'a, T, K>);

impl<T: Real, K: Kept<T>, const IS_TRANSPOSED: bool> WithSimd
    for Oriented<'_, T, K, IS_TRANSPOSED>
{
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let mut walk = self.0;
        let fronts = &walk.factors.plan.fronts[walk.fronts.clone()];
        match walk.direction {
            Direction::Up => {
                for front in fronts {
                    walk.forward::<S, IS_TRANSPOSED>(simd, front);
                }
            }
            Direction::Down => {
                for front in fronts.iter().rev() {
                    walk.backward::<S, IS_TRANSPOSED>(simd, front);
                }
            }
        }
    }
}

impl<T: Real, K: Kept<T>> Walk<'_, T, K> {
    fn run(self) {
        match self.factors.orientation {
            Orientation::Plain => dispatch(Oriented::<T, K, false>(self)),
            Orientation::Transposed => dispatch(Oriented::<T, K, true>(self)),
        }
    }

    #[inline(always)]
    fn forward<S: Simd, const IS_TRANSPOSED: bool>(&mut self, simd: S, front: &Front) {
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
        let parts = self.factors.parts(front);
        if IS_TRANSPOSED {
            parts.forward_transposed(simd, vector);
        } else {
            parts.forward(simd, vector);
        }
    }

    #[inline(always)]
    fn backward<S: Simd, const IS_TRANSPOSED: bool>(&mut self, simd: S, front: &Front) {
        let count = front.pivots.len();
        let (mut earlier, vector) = self.vectors.split(front.vector());
        let parts = self.factors.parts(front);
        if IS_TRANSPOSED {
            parts.backward_transposed(simd, vector);
        } else {
            parts.backward(simd, vector);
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
