//! A multifrontal LU factorisation, with row exchanges within each front.

mod assembly;
mod dense;
mod elimination;
mod kept;
mod panel;
mod product;
mod rows;
mod scaling;
mod schedule;
mod storage;
mod substitution;
mod triangular;

use assembly::Source;
use kept::{Bfloat16, Kept};
use scaling::Scaling;
use schedule::Schedule;
use storage::Arrays;
pub(super) use substitution::Orientation;
use substitution::Substitution;

use super::allocation::Purpose;
use super::memory::Aligned;
use super::plan::{Front, Plan};
use super::poll::Poller;
use super::precision::Precision;
use super::simd::Real;
use super::vector::{largest, reciprocal};
use super::{Matrix, Pattern, Poll, Workers};
use crate::Result;

/// The fewest stored entries whose solve repays starting a thread twice.
const ENTRIES_PER_THREAD: usize = 1_000_000;
/// The time to pass on an entry of a front's vector, in entries of its factors.
const VECTOR_COST: usize = 10;

/// The factors of a matrix. Every method must be given the pattern that `new` was.
pub(super) struct Factors {
    numbers: AnyNumbers,
    scaling: Scaling,
    /// Of the last solve.
    schedule: Schedule,
}

enum AnyNumbers {
    Bfloat16(Numbers<f32, Bfloat16>),
    Single(Numbers<f32, f32>),
    Double(Numbers<f64, f64>),
}

/// Does the same with the numbers, whatever their precision.
macro_rules! with_numbers {
    ($factors:expr, |$numbers:ident| $task:expr) => {
        match &mut $factors.numbers {
            AnyNumbers::Bfloat16($numbers) => $task,
            AnyNumbers::Single($numbers) => $task,
            AnyNumbers::Double($numbers) => $task,
        }
    };
}

struct Numbers<T, K> {
    arrays: Arrays<T, K>,
    vectors: Aligned<T>,
    x: Vec<T>,
}

impl Factors {
    pub fn new(pattern: &Pattern, precision: Precision) -> Result<Self> {
        let purpose = Purpose::new("the matrix's factors", pattern.len());
        let numbers = match precision {
            Precision::Bfloat16 => AnyNumbers::Bfloat16(Numbers::new(pattern, purpose)?),
            Precision::Single => AnyNumbers::Single(Numbers::new(pattern, purpose)?),
            Precision::Double => AnyNumbers::Double(Numbers::new(pattern, purpose)?),
        };
        Ok(Self {
            numbers,
            scaling: Scaling::identity(pattern.len(), purpose)?,
            schedule: solve_schedule(&pattern.plan, 1),
        })
    }

    /// Takes the memory of new factors now.
    pub fn touch(&mut self) {
        with_numbers!(self, |it| it.arrays.touch());
    }

    pub fn precision(&self) -> Precision {
        match self.numbers {
            AnyNumbers::Bfloat16(_) => Precision::Bfloat16,
            AnyNumbers::Single(_) => Precision::Single,
            AnyNumbers::Double(_) => Precision::Double,
        }
    }

    /// A singular or non-finite matrix gives useless factors: check the residual.
    /// Returns the growth of the entries, which is large if a subdomain is nearly singular.
    pub fn factor(
        &mut self,
        pattern: &Pattern,
        matrix: &Matrix,
        workers: &Workers,
        poll: Poll,
    ) -> Result<f64> {
        let poller = &mut Poller::new(poll);
        poller.poll()?;
        self.scaling.fit(pattern, matrix, poller)?;
        let source = Source { pattern, matrix, scaling: &self.scaling };
        with_numbers!(self, |it| elimination::factor(source, &mut it.arrays, workers, poller))
    }

    /// Replaces the right side in `x` by the solution.
    pub fn solve(
        &mut self,
        pattern: &Pattern,
        orientation: Orientation,
        x: &mut [f64],
        workers: &Workers,
    ) {
        let plan = &pattern.plan;
        let threads = workers.limited(plan.entries(), ENTRIES_PER_THREAD).count();
        if threads != self.schedule.threads {
            self.schedule = solve_schedule(plan, threads);
        }
        let Scaling { rows, columns } = &self.scaling;
        let (before, after) = match orientation {
            Orientation::Plain => (rows, columns),
            Orientation::Transposed => (columns, rows),
        };
        x.iter_mut().zip(before).for_each(|(x, scale)| *x *= scale);
        with_numbers!(self, |it| it.solve(plan, &self.schedule, orientation, x));
        x.iter_mut().zip(after).for_each(|(x, scale)| *x *= scale);
    }
}

impl<T: Real, K: Kept<T>> Numbers<T, K> {
    fn new(pattern: &Pattern, purpose: Purpose) -> Result<Self> {
        Ok(Self {
            arrays: Arrays::new(&pattern.plan, purpose)?,
            vectors: Aligned::zeros(pattern.plan.root().vector().end, purpose)?,
            x: purpose.zeros(pattern.len())?,
        })
    }

    fn solve(&mut self, plan: &Plan, schedule: &Schedule, orientation: Orientation, x: &mut [f64]) {
        // At unit size, the right side is far from both ends of the range of `T`.
        let unit = reciprocal(largest(x));
        self.x.iter_mut().zip(&*x).for_each(|(to, from)| *to = T::from_f64(from * unit));
        let substitution = Substitution::new(plan, &self.arrays, orientation);
        substitution.solve(&mut self.x, &mut self.vectors, schedule);
        let size = 1.0 / unit;
        x.iter_mut().zip(&self.x).for_each(|(to, from)| *to = from.to_f64() * size);
    }
}

fn solve_schedule(plan: &Plan, threads: usize) -> Schedule {
    let cost = |front: &Front| {
        let entries = front.square().len() + 2 * front.coupling().len();
        (entries + VECTOR_COST * front.vector().len()) as f64
    };
    Schedule::new(plan, threads, cost, cost)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::tests::systems::{Grid, System};

    #[test]
    fn decaying_factors_never_become_subnormal() {
        // A short time step: the inverse falls by a large factor across each cell.
        let System { pattern, matrix, .. } =
            System::diffusion(&Grid::cubes(2, 60, 1.0, 1), 1.0, 1e5);
        let mut factors = Factors::new(&pattern, Precision::Single).unwrap();
        factors.factor(&pattern, &matrix, &Workers::new(1), &mut || Ok(())).unwrap();
        let AnyNumbers::Single(numbers) = &factors.numbers else { unreachable!() };
        let upper = &numbers.arrays.upper;
        let least = upper.iter().filter(|v| **v != 0.0).fold(1.0, |a: f32, v| a.min(v.abs()));
        assert!(least < 1e-15 && (least * least).is_normal(), "{least:e}");
    }
}
