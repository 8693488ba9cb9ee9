//! Particles that the flow carries.

use super::arguments::{answer, array, at_most, string};
use super::handle::{changing, mns_solver, reading};
use crate::State;
use std::ffi::c_char;

/// Adds count tracers at points in the liquid (count * dim doubles). group is the host's label
/// for them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_add_tracers(
    solver: *mut mns_solver,
    count: i64,
    points: *const f64,
    group: i32,
) -> i32 {
    unsafe {
        changing(solver, |solver| {
            let length = at_most(State::MAX_POINTS, count, "count")? * solver.dim();
            solver.add_tracers(array(points, length, "points")?, group)
        })
    }
}

/// Removes all tracers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_clear_tracers(solver: *mut mns_solver) -> i32 {
    unsafe {
        changing(solver, |solver| {
            solver.clear_tracers();
            Ok(())
        })
    }
}

/// Carries the tracers through the present flow for duration. The shape and flow stay as they are.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_advect_tracers(solver: *mut mns_solver, duration: f64) -> i32 {
    unsafe { changing(solver, |solver| solver.advect_tracers(duration)) }
}

/// Queries a field of the tracers: "position" (dim values each) or "group".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_query_tracers(
    solver: *const mns_solver,
    field: *const c_char,
    capacity: i64,
    values: *mut f64,
    length: *mut i64,
) -> i32 {
    unsafe {
        reading(solver, |state| {
            answer(
                state.query_tracers(string(field, "field")?)?,
                capacity,
                values,
                "values",
                length,
            )
        })
    }
}
