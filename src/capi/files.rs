//! Pictures, data files, checkpoints and series of frames.

use super::arguments::{Output, answer_text, destroy, exclusive, file_path, shared};
use super::guard::guard;
use super::handle::{mns_solver, reading};
use crate::{Series, Solver};
use std::ffi::c_char;

/// The frames of a run, kept in memory until they are written.
pub struct mns_series(Series);

/// Writes the present state, by extension: .vtu (ParaView), .svg (a picture), .csv (the
/// surface) or .stl (a 3D surface). A failed write leaves an existing file whole.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_write(solver: *const mns_solver, path: *const c_char) -> i32 {
    unsafe { reading(solver, |state| state.write(file_path(path)?)) }
}

/// Queries the text of the SVG picture that mns_solver_write would write. *length receives the
/// number of bytes, with the final NUL; with text NULL that is all that happens.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_picture(
    solver: *const mns_solver,
    capacity: i64,
    text: *mut c_char,
    length: *mut i64,
) -> i32 {
    unsafe { reading(solver, |state| answer_text(&state.try_picture()?, capacity, text, length)) }
}

/// Writes a checkpoint, which holds everything but callbacks. A failed write leaves an existing
/// file whole.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_save(solver: *const mns_solver, path: *const c_char) -> i32 {
    unsafe { reading(solver, |state| state.save(file_path(path)?)) }
}

/// Makes a solver from a checkpoint. Set its callbacks again before going on. A cut or damaged
/// file gives MNS_ERR_IO.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_solver_load(path: *const c_char, solver: *mut *mut mns_solver) -> i32 {
    guard(|| unsafe {
        let output = Output::one(solver, "solver")?;
        output.put_handle(mns_solver::owning(Solver::load(file_path(path)?)?));
        Ok(())
    })
}

/// Makes a series with no frames.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_series_create(series: *mut *mut mns_series) -> i32 {
    guard(|| unsafe {
        Output::one(series, "series")?.put_handle(mns_series(Series::default()));
        Ok(())
    })
}

/// Adds a copy of the present state of a solver, or of a progress callback's view, as a frame.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_series_add(series: *mut mns_series, solver: *const mns_solver) -> i32 {
    unsafe { reading(solver, |state| exclusive(series, "series")?.0.try_add(state)) }
}

/// Writes the frames, by extension: .pvd (ParaView, with a .vtu a frame) or .svg (an animation).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_series_write(series: *const mns_series, path: *const c_char) -> i32 {
    guard(|| unsafe { shared(series, "series")?.0.write(file_path(path)?) })
}

/// Frees a series. NULL is fine.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_series_destroy(series: *mut mns_series) {
    guard(|| unsafe { destroy(series, "series") });
}
