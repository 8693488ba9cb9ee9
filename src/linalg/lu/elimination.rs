//! The numerical factorisation: a walk up the tree, with the updates on stacks.

use std::ops::Range;

use super::assembly::{Run, Source, add_update};
use super::dense::Dense;
use super::kept::Kept;
use super::schedule::{Schedule, Window};
use super::storage::{Arrays, Storage, clear};
use crate::Result;
use crate::linalg::Workers;
use crate::linalg::memory::{Aligned, SCRATCH};
use crate::linalg::plan::Front;
use crate::linalg::poll::{ENTRY_COST, Poller};
use crate::linalg::simd::Real;

/// The fewest stored entries that repay starting a thread.
const ENTRIES_PER_THREAD: usize = 100_000;
/// The share of a large front's arithmetic that stays on one thread.
const SERIAL_SHARE: f64 = 0.1;

/// Returns the growth of the entries, which start at no more than one.
pub(super) fn factor<T: Real, K: Kept<T>>(
    source: Source,
    arrays: &mut Arrays<T, K>,
    workers: &Workers,
    poller: &mut Poller,
) -> Result<f64> {
    let plan = &source.pattern.plan;
    let workers = workers.limited(plan.entries(), ENTRIES_PER_THREAD);
    let assembly = |front: &Front| ENTRY_COST as f64 * (front.vector().len() as f64).powi(2);
    let shared = SERIAL_SHARE + (1.0 - SERIAL_SHARE) / workers.count() as f64;
    let schedule = Schedule::new(
        plan,
        workers.count(),
        |front| assembly(front) + front.arithmetic(),
        |front| assembly(front) + front.arithmetic() * shared,
    );

    let mut updates = Vec::from_iter(plan.fronts.iter().map(|_| None));
    let (mut storage, mut results) = (arrays.storage(), Window::new(&mut updates));
    let jobs = schedule.jobs(|top| (top, storage.take(&plan.fronts[top]), results.take(top + 1)));
    workers.try_run(jobs, poller, |(top, mut storage, mut results), poller| {
        results.get(top..top + 1)[0] =
            Some(Eliminator::new(source)?.subtree(top, &mut storage, poller)?);
        Ok(())
    })?;

    let mut storage = arrays.storage();
    let (mut eliminator, mut couplings) = (Eliminator::new(source)?, Aligned::empty());
    for &index in &schedule.crown {
        let front = &plan.fronts[index];
        let mut update = Aligned::zeros(front.update_len(), SCRATCH)?;
        let mut of_children = 0.0;
        let own =
            storage.fill(front, &mut update, &mut couplings, poller, |mut dense, poller| {
                source.fill(&mut dense, &mut eliminator.places, &mut eliminator.overlaps);
                for &child in &front.children {
                    let done = updates[child].take().expect("a child comes before its parent");
                    eliminator.add(&mut dense, child, &done.update, poller)?;
                    of_children = done.growth.max(of_children);
                }
                dense.eliminate(&mut eliminator.scratch, &workers, poller)
            })?;
        updates[index] = Some(Factored { update, growth: own.max(of_children) });
    }
    Ok(updates.pop().flatten().map_or(0.0, |root| root.growth))
}

/// What a subtree hands to its parent.
struct Factored<T> {
    update: Aligned<T>,
    growth: f64,
}

/// One thread's workspace.
struct Eliminator<'a, T> {
    source: Source<'a>,
    places: Vec<u32>,
    overlaps: Vec<Range<usize>>,
    runs: Vec<Run<T>>,
    scratch: Aligned<T>,
}

impl<'a, T: Real> Eliminator<'a, T> {
    fn new(source: Source<'a>) -> Result<Self> {
        let places = SCRATCH.zeros(source.pattern.sparse_len())?;
        Ok(Self {
            source,
            places,
            overlaps: Vec::new(),
            runs: Vec::new(),
            scratch: Aligned::empty(),
        })
    }

    /// Factors a subtree on this thread.
    fn subtree<K: Kept<T>>(
        &mut self,
        top: usize,
        storage: &mut Storage<T, K>,
        poller: &mut Poller,
    ) -> Result<Factored<T>> {
        let plan = &self.source.pattern.plan;
        let [even, odd] = plan.stack_peaks(top).map(|len| Aligned::zeros(len, SCRATCH));
        let (mut even, mut odd) = (even?, odd?);
        let mut result = Aligned::zeros(plan.fronts[top].update_len(), SCRATCH)?;
        let (mut heights, mut couplings, mut growth) = ([0; 2], Aligned::empty(), 0.0);
        for index in plan.subtree(top) {
            let front = &plan.fronts[index];
            let (own, other) =
                if front.stack == 0 { (&mut even, &mut odd) } else { (&mut odd, &mut even) };
            let update = if index == top {
                &mut result[..]
            } else {
                let update = &mut own[heights[front.stack]..][..front.update_len()];
                clear(update, poller)?;
                update
            };
            heights[front.stack] += update.len();
            let len = |&child: &usize| plan.fronts[child].update_len();
            heights[1 - front.stack] -= front.children.iter().map(len).sum::<usize>();
            let mut waiting = &other[heights[1 - front.stack]..];
            let own =
                storage.fill(front, update, &mut couplings, poller, |mut dense, poller| {
                    self.source.fill(&mut dense, &mut self.places, &mut self.overlaps);
                    for child in &front.children {
                        self.add(&mut dense, *child, waiting, poller)?;
                        waiting = &waiting[len(child)..];
                    }
                    if let Some(next) = plan.fronts.get(index + 1) {
                        self.source.prefetch(next);
                    }
                    dense.eliminate(&mut self.scratch, &Workers::new(1), poller)
                })?;
            growth = own.max(growth);
        }
        Ok(Factored { update: result, growth })
    }

    fn add(
        &mut self,
        dense: &mut Dense<T>,
        child: usize,
        update: &[T],
        poller: &mut Poller,
    ) -> Result<()> {
        add_update(
            dense,
            update,
            &self.source.pattern.plan.fronts[child].places,
            &mut self.runs,
            poller,
        )
    }
}
