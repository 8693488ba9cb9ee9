//! The solver handle, which callbacks can reach while a call on it is running.

use super::arguments::{destroy, shared};
use super::guard::guard;
use crate::{Error, Result, Solver, State};
use std::sync::{Mutex, MutexGuard, TryLockError};

/// A liquid with its settings, callbacks and present state.
pub struct mns_solver(Access);

/// Entry points only ever make shared references to a handle. The lock is never waited for: it
/// grants the one exclusive reference, and turns a second call into an error.
enum Access {
    Owner(Box<Mutex<Solver>>),
    View(*const State),
}

impl mns_solver {
    pub(super) fn owning(solver: Solver) -> Self {
        Self(Access::Owner(Box::new(Mutex::new(solver))))
    }

    /// Lends a read-only handle on `state` to `borrower`.
    pub(super) fn lend<T>(state: &State, borrower: impl FnOnce(&Self) -> T) -> T {
        borrower(&Self(Access::View(state)))
    }

    fn claim(&self) -> Result<MutexGuard<'_, Solver>> {
        let Access::Owner(solver) = &self.0 else {
            return Err(Error::State(
                "The view that a progress callback gets is read-only. Cancel, make the change on \
                 the solver itself, and resume."
                    .into(),
            ));
        };
        match solver.try_lock() {
            Ok(solver) => Ok(solver),
            // The panic has been reported, and the host must still be able to destroy the handle.
            Err(TryLockError::Poisoned(solver)) => Ok(solver.into_inner()),
            Err(TryLockError::WouldBlock) => Err(Error::State(
                "The solver is busy: this call comes from one of its callbacks, or from a second \
                 thread. Wait until the running call returns, or read from the view that the \
                 progress callback gets."
                    .into(),
            )),
        }
    }
}

/// Guards an entry point that changes the solver. `handle` must be null or live.
pub(super) unsafe fn changing(
    handle: *mut mns_solver,
    body: impl FnOnce(&mut Solver) -> Result<()>,
) -> i32 {
    guard(|| body(&mut *unsafe { shared(handle, "solver") }?.claim()?))
}

/// Guards an entry point that only reads, and so works on a view. `handle` must be null or live.
pub(super) unsafe fn reading(
    handle: *const mns_solver,
    body: impl FnOnce(&State) -> Result<()>,
) -> i32 {
    guard(|| {
        let handle = unsafe { shared(handle, "solver") }?;
        match handle.0 {
            Access::Owner(_) => body(&*handle.claim()?),
            // SAFETY: a view lives only inside `lend`, which borrows the state.
            Access::View(state) => body(unsafe { &*state }),
        }
    })
}

/// Frees `handle`, unless it is a view or a call on it is running.
pub(super) unsafe fn destroy_if_idle(handle: *mut mns_solver) -> Result<()> {
    if !handle.is_null() {
        drop(unsafe { shared(handle, "solver") }?.claim()?);
    }
    unsafe { destroy(handle, "solver") }
}
