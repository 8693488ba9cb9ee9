//! The calls that move a solver's state.

use super::arguments::{Output, natural, string};
use super::handle::{changing, mns_solver};
use crate::Solver;
use std::ffi::c_char;

/// Takes one iteration toward the stationary state, so that the host can own the loop.
/// *converged receives 1 once that state is reached, and 0 before.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_step(solver: *mut mns_solver, converged: *mut i32) -> i32 {
    unsafe {
        changing(solver, |solver| {
            Output::one(converged, "converged")?.put(solver.step()?.into());
            Ok(())
        })
    }
}

/// Finds the stationary shape and flow, starting from the present state. If there is none, it
/// returns MNS_ERR_NO_CONVERGENCE, and "load_carried" tells how much of the load was carried.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_solve(solver: *mut mns_solver) -> i32 {
    unsafe { changing(solver, Solver::solve) }
}

/// Follows stationary states as "load" moves to end_load, and stops on the first fold.
/// *at_fold receives 1 if it stopped on a fold, whose place is then "load", and 0 if not.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_follow(
    solver: *mut mns_solver,
    end_load: f64,
    at_fold: *mut i32,
) -> i32 {
    unsafe {
        changing(solver, |solver| {
            Output::one(at_fold, "at_fold")?.put(solver.follow(end_load)?.into());
            Ok(())
        })
    }
}

/// Integrates in time, with steps of its own choice, exactly to end_time. Tracers move too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_advance(solver: *mut mns_solver, end_time: f64) -> i32 {
    unsafe { changing(solver, |solver| solver.advance(end_time)) }
}

/// Takes one time step of exactly this duration, with no error control.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_time_step(solver: *mut mns_solver, duration: f64) -> i32 {
    unsafe { changing(solver, |solver| solver.time_step(duration)) }
}

/// Finds the count rightmost growth rates of the stationary state, rigid motions left out, and
/// solves for that state first if need be. real and imag each receive count doubles. A positive
/// real part means that the state is unstable.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_growth_rates(
    solver: *mut mns_solver,
    count: i32,
    real: *mut f64,
    imag: *mut f64,
) -> i32 {
    unsafe {
        changing(solver, |solver| {
            let count = natural(count, "count")?;
            let real = Output::many(real, count, "real")?;
            let imag = Output::many(imag, count, "imag")?;
            let rates = solver.growth_rates(count)?;
            real.fill(rates.iter().map(|rate| rate[0]));
            imag.fill(rates.iter().map(|rate| rate[1]));
            Ok(())
        })
    }
}

/// Estimates the absolute discretisation error of a result of mns_solver_get, in its own units.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_estimate_error(
    solver: *mut mns_solver,
    key: *const c_char,
    error: *mut f64,
) -> i32 {
    unsafe {
        changing(solver, |solver| {
            Output::one(error, "error")?.put(solver.estimate_error(string(key, "key")?)?);
            Ok(())
        })
    }
}
