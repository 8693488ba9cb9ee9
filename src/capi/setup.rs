//! A solver's life, settings and boundaries.

use super::arguments::{Output, shared, string};
use super::callbacks::{log_closure, mns_log_fn, mns_progress_fn, progress_closure};
use super::constants::{boundary_kind_of, geometry_of};
use super::guard::guard;
use super::handle::{changing, destroy_if_idle, mns_solver};
use super::mesh::mns_mesh;
use crate::Solver;
use std::ffi::{c_char, c_void};

/// Makes a solver for a copy of mesh, whose dim must fit geometry. Boundaries called "wall",
/// "surface" and "axis" get those kinds. Solving with a boundary that has no kind is an error
/// that names it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_create(
    mesh: *const mns_mesh,
    geometry: i32,
    solver: *mut *mut mns_solver,
) -> i32 {
    guard(|| unsafe {
        let output = Output::one(solver, "solver")?;
        let solver = Solver::new(&shared(mesh, "mesh")?.0, geometry_of(geometry)?)?;
        output.put_handle(mns_solver::owning(solver));
        Ok(())
    })
}

/// Frees a solver. NULL is fine. On a view, or from one of the solver's own callbacks, it frees
/// nothing and only sets mns_last_error: destroy the solver once the running call has returned.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_destroy(solver: *mut mns_solver) {
    guard(|| unsafe { destroy_if_idle(solver) });
}

/// Changes a setting. An unknown key is an error that suggests the nearest one. Keys (default):
/// - The liquid: "viscosity" (1), "surface_tension" (1), "density" (1), "inertia" (0; 1 is on).
/// - Its amount: "target_volume" (the mesh's), "hold_volume" (1), "pressure_offset" (0: p0 when
///   the volume is not held; at rest p = p0 - potential).
/// - "load" (1): scales force, potential and gravity.
/// - "travel" (0; with 1 a solve is in the frame of a drop that slides or rises steadily).
/// - Iteration: "method" (MNS_METHOD_NEWTON), "step_size" (1), "tolerance" (1e-10, relative),
///   "max_iterations" (1000), "check_stability" (0; with 1 a solve warns of an unstable state).
/// - Resolution: "order" (2: the degree of geometry and velocity, up to 4 in 2D and 3 in 3D),
///   "accuracy" (0: keep the mesh; else the relative error to refine to, for which it also raises
///   "order" unless that has been set).
/// - Time: "time" (0), "time_tolerance" (1e-4, relative), "max_time_step" (0: no bound).
/// - Resources: "threads" (1), "memory_limit" (8e9 bytes).
/// - Tracers: "tracer_diffusivity" (0), "tracer_seed" (0), "tracer_drift_x", "tracer_drift_y",
///   "tracer_drift_z" (0).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_set(
    solver: *mut mns_solver,
    key: *const c_char,
    value: f64,
) -> i32 {
    unsafe { changing(solver, |solver| solver.set(string(key, "key")?, value)) }
}

/// Gives a boundary its kind: MNS_WALL, MNS_FREE_SURFACE, MNS_SYMMETRY, MNS_INFLOW or MNS_OUTFLOW.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_set_boundary(
    solver: *mut mns_solver,
    boundary: *const c_char,
    kind: i32,
) -> i32 {
    unsafe {
        changing(solver, |solver| {
            solver.set_boundary(string(boundary, "boundary")?, boundary_kind_of(kind)?)
        })
    }
}

/// Changes a setting of one boundary. Keys (default):
/// - Walls: "contact_angle" (unset: the line is pinned), "advancing_angle" and "receding_angle"
///   (unset: no hysteresis), "line_friction" (0), "cox_voinov" (0), "slip_length" (0),
///   "sharp_edge" (0; 1 if the wall ends at the line).
/// - Walls and inflows: "velocity_x", "velocity_y", "velocity_z" (0).
/// - Outflows: "pressure" (0), "follows_surface" (0; 1 if it has the pressure of the jet or film
///   that leaves through it), "contact_angle" (unset: a right angle), "reservoir" (0; 1 if liquid
///   enters from rest at that pressure).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_set_boundary_value(
    solver: *mut mns_solver,
    boundary: *const c_char,
    key: *const c_char,
    value: f64,
) -> i32 {
    unsafe {
        changing(solver, |solver| {
            solver.set_boundary_value(string(boundary, "boundary")?, string(key, "key")?, value)
        })
    }
}

/// Gives a boundary's setting its default back. Unsetting "contact_angle" pins the line again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_unset_boundary_value(
    solver: *mut mns_solver,
    boundary: *const c_char,
    key: *const c_char,
) -> i32 {
    unsafe {
        changing(solver, |solver| {
            solver.unset_boundary_value(string(boundary, "boundary")?, string(key, "key")?)
        })
    }
}

/// Sets the receiver of log lines. NULL, the default, makes the solver silent.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_set_log(
    solver: *mut mns_solver,
    log: mns_log_fn,
    user: *mut c_void,
) -> i32 {
    unsafe {
        changing(solver, |solver| {
            solver.set_log(log_closure(log, user));
            Ok(())
        })
    }
}

/// Sets the callback that watches, and can cancel, long calls. NULL removes it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_set_progress(
    solver: *mut mns_solver,
    progress: mns_progress_fn,
    user: *mut c_void,
) -> i32 {
    unsafe {
        changing(solver, |solver| {
            solver.set_progress(progress_closure(progress, user));
            Ok(())
        })
    }
}
