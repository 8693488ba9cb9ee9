//! Parallelism as an argument.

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

    /// These workers, less those whose share of `work` would be under `least`.
    pub(super) fn limited(&self, work: usize, least: usize) -> Self {
        Self::new(self.count.min(work / least))
    }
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
