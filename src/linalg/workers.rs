//! Parallelism as an argument.

use std::ops::Range;
use std::panic::resume_unwind;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::thread;
use std::time::Duration;

use super::allocation::would_grant;
use super::poll::Poller;
use crate::{Error, Result};

/// The time between polls while the caller waits for other threads.
const WAIT: Duration = Duration::from_millis(20);
/// The address space that a thread may take with glibc: its stack, and a heap of its own.
const THREAD_BYTES: usize = 68 << 20;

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

    /// As [`Self::run`], but the first error ends every job at its next poll, and is returned.
    /// Only this thread asks `poller`, and it goes on asking while it waits for the others.
    pub(super) fn try_run<J: Send>(
        &self,
        jobs: Vec<J>,
        poller: &mut Poller,
        work: impl Fn(J, &mut Poller) -> Result<()> + Sync,
    ) -> Result<()> {
        let helpers = affordable(self.count.min(jobs.len()).saturating_sub(1));
        if helpers == 0 {
            return jobs.into_iter().try_for_each(|job| work(job, poller));
        }
        let (queue, failure) = (Mutex::new(jobs.into_iter()), OnceLock::<Error>::new());
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let check = || failure.get().cloned().map_or(Ok(()), Err);
        let note = |outcome: Result<()>| {
            if let Err(error) = outcome {
                failure.get_or_init(|| error);
            }
        };
        let drain = |poller: &mut Poller| {
            note(std::iter::from_fn(next).try_for_each(|job| {
                check()?;
                work(job, poller)
            }));
        };
        let mut poll = || check().and_then(|()| poller.poll());
        thread::scope(|scope| {
            // Nothing is sent: the channel closes when the last helper ends, even by a panic.
            let (sender, receiver) = channel::<()>();
            for sender in std::iter::repeat_n(sender, helpers) {
                let help = move || {
                    let _sender = sender;
                    drain(&mut Poller::new(&mut { check }));
                };
                if thread::Builder::new().spawn_scoped(scope, help).is_err() {
                    break;
                }
            }
            drain(&mut Poller::new(&mut poll));
            while receiver.recv_timeout(WAIT) == Err(RecvTimeoutError::Timeout) {
                note(poll());
            }
        });
        poll()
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
        if self.count == 1 || affordable(1) == 0 {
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

/// How many of these further threads to start. Under a cap on the address space, they would
/// otherwise take the room that was left for small allocations.
fn affordable(mut helpers: usize) -> usize {
    while cfg!(target_os = "linux")
        && helpers > 0
        && !would_grant(THREAD_BYTES.saturating_mul(helpers + 1))
    {
        helpers /= 2;
    }
    helpers
}

fn on_threads(threads: usize, drain: &(dyn Fn() + Sync)) {
    let helpers = affordable(threads.saturating_sub(1));
    if helpers == 0 {
        return drain();
    }
    thread::scope(|scope| {
        for _ in 0..helpers {
            // The threads that did start share the jobs.
            if thread::Builder::new().spawn_scoped(scope, drain).is_err() {
                break;
            }
        }
        drain();
    });
}
