//! Reading numbers and fields from a solver or a view.

use super::arguments::{Output, answer, answer_text, array, at_most, natural, string};
use super::handle::{mns_solver, reading};
use crate::{Error, State};
use std::ffi::c_char;

/// Reads a number: any key of mns_solver_set, or a result.
/// - The shape: "volume", "surface_area" (free surface only), "centroid_x", "centroid_y",
///   "centroid_z".
/// - The flow: "mean_pressure" and "rms_speed" (volume averages), "max_speed".
/// - The mesh: "cells", "nodes", "dim", "geometry", "min_cell_quality".
/// - The frame's velocity: "travel_speed_x", "travel_speed_y", "travel_speed_z".
/// - Convergence: "iterations", "residual", "converged", "load_carried", "warnings".
/// - "stable": 1 or 0 once growth rates are known, and MNS_ERR_STATE until then.
/// - Work done: "time_steps", "remeshings", "factorisations", "back_substitutions",
///   "callback_points", "seconds_assembly", "seconds_factor", "seconds_solve", "seconds_mesh",
///   "seconds_callbacks".
/// - Tracers: "tracers", "tracer_steps".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_get(
    solver: *const mns_solver,
    key: *const c_char,
    value: *mut f64,
) -> i32 {
    unsafe {
        reading(solver, |state| {
            Output::one(value, "value")?.put(state.get(string(key, "key")?)?);
            Ok(())
        })
    }
}

/// Reads a number of one boundary: any key of mns_solver_set_boundary_value, or "kind", "area",
/// "flow_rate", "force_x", "force_y", "force_z".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_get_boundary_value(
    solver: *const mns_solver,
    boundary: *const c_char,
    key: *const c_char,
    value: *mut f64,
) -> i32 {
    unsafe {
        reading(solver, |state| {
            let (boundary, key) = (string(boundary, "boundary")?, string(key, "key")?);
            Output::one(value, "value")?.put(state.get_boundary_value(boundary, key)?);
            Ok(())
        })
    }
}

/// Queries the text of a warning of the last call that computed; index is below the result
/// "warnings". Those calls are mns_solver_solve, _step, _follow, _advance, _time_step,
/// _growth_rates and _estimate_error, and each clears the warnings when it starts. *length receives
/// the number of bytes, with the final NUL; with text NULL that is all that happens.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_warning(
    solver: *const mns_solver,
    index: i64,
    capacity: i64,
    text: *mut c_char,
    length: *mut i64,
) -> i32 {
    unsafe {
        reading(solver, |state| {
            let warnings = state.warnings();
            let warning = warnings.get(natural(index, "index")?).ok_or_else(|| {
                Error::Argument(format!(
                    "There is no warning with `index` {index}: the last call that computed gave \
                     {}, counted from 0.",
                    warnings.len()
                ))
            })?;
            answer_text(warning, capacity, text, length)
        })
    }
}

/// Queries a field at the free surface's nodes (in 2D in order along it): "position", "normal"
/// and "velocity" (dim values a node); "curvature", "pressure", "normal_stress" and "shear_stress".
/// *length receives the number of doubles; with values NULL that is all that happens.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_query_surface(
    solver: *const mns_solver,
    field: *const c_char,
    capacity: i64,
    values: *mut f64,
    length: *mut i64,
) -> i32 {
    unsafe {
        reading(solver, |state| {
            answer(
                state.query_surface(string(field, "field")?)?,
                capacity,
                values,
                "values",
                length,
            )
        })
    }
}

/// Queries the free surface's facets: 3 (in 2D) or 6 (in 3D) indices a facet, in VTK order, into
/// the nodes of mns_solver_query_surface.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_query_surface_facets(
    solver: *const mns_solver,
    capacity: i64,
    indices: *mut i64,
    length: *mut i64,
) -> i32 {
    unsafe {
        reading(solver, |state| {
            answer(state.query_surface_facets(), capacity, indices, "indices", length)
        })
    }
}

/// Queries a field at every node of the present mesh: "position" and "velocity" (dim values a
/// node), or "pressure". Remeshing changes the nodes, so ask for the length after each solve.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_query_mesh(
    solver: *const mns_solver,
    field: *const c_char,
    capacity: i64,
    values: *mut f64,
    length: *mut i64,
) -> i32 {
    unsafe {
        reading(solver, |state| {
            answer(state.query_mesh(string(field, "field")?)?, capacity, values, "values", length)
        })
    }
}

/// Queries the present mesh's cells: 6 (in 2D) or 10 (in 3D) indices a cell, in VTK order, into
/// the nodes of mns_solver_query_mesh.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_query_cells(
    solver: *const mns_solver,
    capacity: i64,
    indices: *mut i64,
    length: *mut i64,
) -> i32 {
    unsafe {
        reading(solver, |state| answer(state.query_cells(), capacity, indices, "indices", length))
    }
}

/// Queries a field at the nodes where the free surface meets a boundary: "position" (dim values a
/// node) or "angle".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_query_contact_line(
    solver: *const mns_solver,
    boundary: *const c_char,
    field: *const c_char,
    capacity: i64,
    values: *mut f64,
    length: *mut i64,
) -> i32 {
    unsafe {
        reading(solver, |state| {
            answer(
                state.query_contact_line(string(boundary, "boundary")?, string(field, "field")?)?,
                capacity,
                values,
                "values",
                length,
            )
        })
    }
}

/// Queries mode number index of the last mns_solver_growth_rates: "displacement" (along the
/// normal, at the surface's nodes), "velocity" (dim values at each of the mesh's nodes), or their
/// imaginary parts "displacement_imag" and "velocity_imag".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_query_mode(
    solver: *const mns_solver,
    index: i32,
    field: *const c_char,
    capacity: i64,
    values: *mut f64,
    length: *mut i64,
) -> i32 {
    unsafe {
        reading(solver, |state| {
            answer(
                state.query_mode(natural(index, "index")?, string(field, "field")?)?,
                capacity,
                values,
                "values",
                length,
            )
        })
    }
}

/// Evaluates "velocity" (dim values a point) or "pressure" (1) at count points of the host's
/// (count * dim doubles). inside receives count flags: inside[i] is 1 in the liquid; outside it
/// is 0, and so are the point's values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_sample(
    solver: *const mns_solver,
    field: *const c_char,
    count: i64,
    points: *const f64,
    values: *mut f64,
    inside: *mut i32,
) -> i32 {
    unsafe {
        reading(solver, |state| {
            let field = string(field, "field")?;
            let count = at_most(State::MAX_POINTS, count, "count")?;
            let points = array(points, count * state.dim(), "points")?;
            let values = Output::many(values, count * state.field_width(field)?, "values")?;
            let inside = Output::many(inside, count, "inside")?;
            let (sampled, found) = state.sample(field, points)?;
            values.fill(sampled);
            inside.fill(found.into_iter().map(i32::from));
            Ok(())
        })
    }
}
