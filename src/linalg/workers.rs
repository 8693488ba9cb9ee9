//! Parallelism as an argument.

use std::ops::Range;
use std::panic::resume_unwind;
use std::sync::{Mutex, PoisonError};
use std::thread;

/// How many threads a computation may use, the caller's included.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Workers {
    count: usize,
}

impl Workers {
    pub fn new(threads: usize) -> Self {
        Self { count: threads.max(1) }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// Does every job once, starting them in order. No thread outlives the call.
    pub fn run<J: Send>(&self, jobs: Vec<J>, work: impl Fn(J) + Sync) {
        let threads = self.count.min(jobs.len());
        let queue = Mutex::new(jobs.into_iter());
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        on_threads(threads, &|| std::iter::from_fn(next).for_each(&work));
    }

    /// The values of a function at 0, 1, and so on.
    pub fn map<T: Send>(&self, len: usize, function: impl Fn(usize) -> T + Sync) -> Vec<T> {
        let mut parts: Vec<Vec<T>> = (0..self.count).map(|_| Vec::new()).collect();
        self.run(shares(0..len, self.count).zip(&mut parts).collect(), |(share, part)| {
            part.extend(share.map(&function));
        });
        let joined = parts.into_iter().reduce(|mut all, part| {
            all.extend(part);
            all
        });
        joined.unwrap_or_default()
    }

    /// Does `task` on this thread, and `errand` meanwhile if there is another thread for it.
    pub fn meanwhile<T, U: Send>(
        &self,
        errand: impl FnOnce() -> U + Send,
        task: impl FnOnce() -> T,
    ) -> (T, Option<U>) {
        if self.count == 1 {
            return (task(), None);
        }
        thread::scope(|scope| {
            let helper = thread::Builder::new().spawn_scoped(scope, errand);
            let outcome = task();
            let join =
                |it: thread::ScopedJoinHandle<U>| it.join().unwrap_or_else(|it| resume_unwind(it));
            (outcome, helper.ok().map(join))
        })
    }

    /// These workers, less those whose share of `work` would be under `least`.
    pub fn limited(&self, work: usize, least: usize) -> Self {
        Self::new(self.count.min(work / least))
    }
}

/// Cuts a range into `count` nearly equal ones.
pub(crate) fn shares(whole: Range<usize>, count: usize) -> impl Iterator<Item = Range<usize>> {
    let cut = move |share: usize| whole.start + whole.len() * share / count;
    (0..count).map(move |share| cut(share)..cut(share + 1))
}

fn on_threads(threads: usize, drain: &(dyn Fn() + Sync)) {
    if threads <= 1 {
        return drain();
    }
    thread::scope(|scope| {
        for _ in 1..threads {
            // The threads that did start share the jobs.
            if thread::Builder::new().spawn_scoped(scope, drain).is_err() {
                break;
            }
        }
        drain();
    });
}
