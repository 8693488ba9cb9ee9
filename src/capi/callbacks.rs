//! The host's function pointers, as the closures of the safe API.
//!
//! The functions are unsafe because the host must keep each callback, and what `user` points to,
//! valid for as long as it is set.

use super::guard::in_host;
use super::handle::mns_solver;
use super::message::c_text;
use crate::{FieldFn, LogFn, ProgressFn, Refusal};
use std::cmp::Ordering;
use std::ffi::{c_char, c_void};
use std::ops::ControlFlow;

/// Fills values at count points. points holds count * dim doubles; values has room for count
/// scalars or count * dim components, as the call that takes the callback says. Both are valid
/// only during the call. Returns 0 for success, > 0 for "cannot evaluate there, try a shorter
/// step", and < 0 to stop with MNS_ERR_CALLBACK. The host may change what it returns between
/// calls into the library.
pub type mns_field_fn = Option<
    unsafe extern "C" fn(
        count: i64,
        points: *const f64,
        time: f64,
        values: *mut f64,
        user: *mut c_void,
    ) -> i32,
>;

/// Receives one line, without a newline, for each iteration or time step, and one that starts
/// "warning: " for each warning. line is valid only during the call.
pub type mns_log_fn = Option<unsafe extern "C" fn(line: *const c_char, user: *mut c_void)>;

/// Is called after each iteration of mns_solver_solve, each state of mns_solver_follow and each
/// time step. So that any long call can be cancelled, it is also called with the last state again
/// whenever about 0.8 s have passed without a new one; "iterations", "load" and "time" then stay
/// the same. view is a read-only handle, valid only during the call, for any function that takes
/// a const mns_solver *. Returns 0 to go on; anything else stops with MNS_ERR_CANCELLED and
/// leaves a state that resumes.
pub type mns_progress_fn =
    Option<unsafe extern "C" fn(view: *const mns_solver, user: *mut c_void) -> i32>;

struct User(*mut c_void);

// SAFETY: the pointer is only handed back to the host, on the thread that the host calls from.
unsafe impl Send for User {}

impl User {
    /// A closure that named the field would capture the bare pointer, which is not `Send`.
    fn pointer(&self) -> *mut c_void {
        self.0
    }
}

pub(super) unsafe fn field_closure(
    callback: mns_field_fn,
    user: *mut c_void,
    dim: usize,
) -> Option<FieldFn> {
    let (callback, user) = (callback?, User(user));
    Some(Box::new(move |points, time, values| {
        let count = (points.len() / dim) as i64;
        let status = in_host(|| unsafe {
            callback(count, points.as_ptr(), time, values.as_mut_ptr(), user.pointer())
        });
        match status.cmp(&0) {
            Ordering::Equal => Ok(()),
            Ordering::Greater => Err(Refusal::Retry),
            Ordering::Less => Err(Refusal::Stop),
        }
    }))
}

pub(super) unsafe fn log_closure(callback: mns_log_fn, user: *mut c_void) -> Option<LogFn> {
    let (callback, user) = (callback?, User(user));
    Some(Box::new(move |line| {
        let line = c_text(line);
        in_host(|| unsafe { callback(line.as_ptr().cast(), user.pointer()) });
    }))
}

pub(super) unsafe fn progress_closure(
    callback: mns_progress_fn,
    user: *mut c_void,
) -> Option<ProgressFn> {
    let (callback, user) = (callback?, User(user));
    Some(Box::new(move |state| {
        match mns_solver::lend(state, |view| in_host(|| unsafe { callback(view, user.pointer()) }))
        {
            0 => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        }
    }))
}
