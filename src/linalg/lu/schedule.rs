//! Sharing the tree of fronts among threads. No result depends on how it is shared.

use std::ops::Range;

use crate::linalg::plan::{Front, Plan};

/// How many subtrees to consider for each thread.
const SUBTREES_PER_THREAD: usize = 8;

/// Subtrees that threads take whole, and the fronts above them, which are done in turn.
pub(super) struct Schedule {
    pub threads: usize,
    /// Each subtree's top front and cost, in postorder.
    pub subtrees: Vec<(usize, f64)>,
    /// In postorder.
    pub crown: Vec<usize>,
}

impl Schedule {
    /// Splits the dearest subtree again and again, and keeps the state that should finish first.
    ///
    /// `cost` is a front's time on one thread, and `crown_cost` with all of them at hand.
    pub fn new(
        plan: &Plan,
        threads: usize,
        cost: impl Fn(&Front) -> f64,
        crown_cost: impl Fn(&Front) -> f64,
    ) -> Self {
        let fronts = &plan.fronts;
        let mut totals: Vec<f64> = Vec::with_capacity(fronts.len());
        for front in fronts {
            totals.push(cost(front) + front.children.iter().map(|&c| totals[c]).sum::<f64>());
        }
        let root = fronts.len() - 1;
        let (mut subtrees, mut crown) = (vec![(root, totals[root])], Vec::new());
        let mut best = Self { threads, subtrees: subtrees.clone(), crown: Vec::new() };
        let (mut least, mut crown_time) = (totals[root], 0.0);
        while threads > 1
            && crown.len() < SUBTREES_PER_THREAD * threads
            && let Some((top, _)) = subtrees.pop()
        {
            crown.push(top);
            crown_time += crown_cost(&fronts[top]);
            subtrees.extend(fronts[top].children.iter().map(|&child| (child, totals[child])));
            subtrees.sort_by(|a, b| a.1.total_cmp(&b.1));
            let time = crown_time + finishing_time(&subtrees, threads);
            if time < least {
                least = time;
                best = Self { threads, subtrees: subtrees.clone(), crown: crown.clone() };
            }
        }
        best.subtrees.sort_unstable_by_key(|subtree| subtree.0);
        best.crown.sort_unstable();
        best
    }

    /// A job for each subtree, made in postorder and returned dearest first.
    pub fn jobs<J>(&self, mut job: impl FnMut(usize) -> J) -> Vec<J> {
        let mut jobs: Vec<_> = self.subtrees.iter().map(|&(top, cost)| (job(top), cost)).collect();
        jobs.sort_by(|a, b| b.1.total_cmp(&a.1));
        jobs.into_iter().map(|job| job.0).collect()
    }
}

/// When each subtree, from the last, goes to the thread that is free first.
fn finishing_time(subtrees: &[(usize, f64)], threads: usize) -> f64 {
    let mut loads = vec![0.0_f64; threads.min(subtrees.len())];
    for (_, cost) in subtrees.iter().rev() {
        if let Some(load) = loads.iter_mut().min_by(|a, b| a.total_cmp(b)) {
            *load += cost;
        }
    }
    loads.into_iter().fold(0.0, f64::max)
}

/// Part of an array, indexed like the whole.
pub(super) struct Window<'a, T> {
    start: usize,
    items: &'a mut [T],
}

impl<'a, T> Window<'a, T> {
    pub fn new(items: &'a mut [T]) -> Self {
        Self { start: 0, items }
    }

    #[inline]
    pub fn get(&mut self, range: Range<usize>) -> &mut [T] {
        &mut self.items[range.start - self.start..range.end - self.start]
    }

    /// What comes before a range, and the range.
    #[inline]
    pub fn split(&mut self, range: Range<usize>) -> (Window<'_, T>, &mut [T]) {
        let (before, rest) = self.items.split_at_mut(range.start - self.start);
        (Window { start: self.start, items: before }, &mut rest[..range.len()])
    }

    /// Hands over all that comes before `end`.
    pub fn take(&mut self, end: usize) -> Self {
        let (items, rest) = std::mem::take(&mut self.items).split_at_mut(end - self.start);
        self.items = rest;
        Self { start: std::mem::replace(&mut self.start, end), items }
    }
}
