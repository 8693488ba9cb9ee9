//! What drives the liquid: gravity, and the fields that the host computes.

use super::arguments::{array, string};
use super::callbacks::{field_closure, mns_field_fn};
use super::handle::{changing, mns_solver};
use crate::{Error, Field};
use std::ffi::{c_char, c_void};

unsafe fn set_field(
    solver: *mut mns_solver,
    field: Field,
    callback: mns_field_fn,
    user: *mut c_void,
) -> i32 {
    unsafe {
        changing(solver, |solver| {
            solver.set_field(field, field_closure(callback, user, solver.dim()));
            Ok(())
        })
    }
}

/// Sets a force per volume: dim values a point. NULL removes it. In all, the liquid feels
/// load * (force - grad(potential) + density * gravity).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_set_force(
    solver: *mut mns_solver,
    force: mns_field_fn,
    user: *mut c_void,
) -> i32 {
    unsafe { set_field(solver, Field::Force, force, user) }
}

/// Sets a potential energy per volume: 1 value a point. NULL removes it. A potential shapes the
/// surface and drives no flow, so give any conservative part of a force this way.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_set_potential(
    solver: *mut mns_solver,
    potential: mns_field_fn,
    user: *mut c_void,
) -> i32 {
    unsafe { set_field(solver, Field::Potential, potential, user) }
}

/// Sets the acceleration of gravity: dim values. It starts as zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_set_gravity(
    solver: *mut mns_solver,
    gravity: *const f64,
) -> i32 {
    unsafe {
        changing(solver, |solver| solver.set_gravity(array(gravity, solver.dim(), "gravity")?))
    }
}

/// Sets a surface tension that varies in space or time, in place of "surface_tension": 1 positive
/// value a point. Its gradient along the surface drives Marangoni flow. NULL removes it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_set_tension(
    solver: *mut mns_solver,
    tension: mns_field_fn,
    user: *mut c_void,
) -> i32 {
    unsafe { set_field(solver, Field::Tension, tension, user) }
}

/// Sets the pressure of the gas on the free surface: 1 value a point. NULL removes it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_set_surface_pressure(
    solver: *mut mns_solver,
    pressure: mns_field_fn,
    user: *mut c_void,
) -> i32 {
    unsafe { set_field(solver, Field::SurfacePressure, pressure, user) }
}

/// Sets a force per area that acts on the free surface from outside: dim values a point. NULL
/// removes it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_set_traction(
    solver: *mut mns_solver,
    traction: mns_field_fn,
    user: *mut c_void,
) -> i32 {
    unsafe { set_field(solver, Field::Traction, traction, user) }
}

/// Sets the velocity of a moving wall or an inflow, which adds to its "velocity_x" and so on: dim
/// values a point. NULL removes it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_set_boundary_velocity(
    solver: *mut mns_solver,
    boundary: *const c_char,
    velocity: mns_field_fn,
    user: *mut c_void,
) -> i32 {
    unsafe {
        changing(solver, |solver| {
            let velocity = field_closure(velocity, user, solver.dim());
            solver.set_boundary_velocity(string(boundary, "boundary")?, velocity)
        })
    }
}

/// Makes a key of a boundary vary in space and time: 1 value a point, in place of its constant. NULL
/// restores that. The keys are "contact_angle", "advancing_angle", "receding_angle", "line_friction",
/// "cox_voinov", "slip_length", and "velocity_x" and so on. An angle may jump.
///
/// The key "shape" is a field only: it is zero on the wall, dry parts included, and positive on the
/// liquid's side.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_set_boundary_field(
    solver: *mut mns_solver,
    boundary: *const c_char,
    key: *const c_char,
    field: mns_field_fn,
    user: *mut c_void,
) -> i32 {
    unsafe {
        changing(solver, |solver| {
            let field = field_closure(field, user, solver.dim());
            solver.set_boundary_field(string(boundary, "boundary")?, string(key, "key")?, field)
        })
    }
}

/// Sets the velocity that a run with "inertia" starts from: dim values a point. The callback is
/// used during this call only, and may not be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_set_initial_velocity(
    solver: *mut mns_solver,
    velocity: mns_field_fn,
    user: *mut c_void,
) -> i32 {
    unsafe {
        changing(solver, |solver| {
            let velocity = field_closure(velocity, user, solver.dim())
                .ok_or_else(|| Error::Argument("The argument `velocity` is NULL.".into()))?;
            solver.set_initial_velocity(velocity)
        })
    }
}
