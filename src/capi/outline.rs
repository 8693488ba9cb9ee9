//! Outlines: the border of a plane region, in named parts.

use super::arguments::{Output, array, at_most, destroy, exclusive, string};
use super::guard::guard;
use crate::{Mesh, Outline, Result};
use std::ffi::c_char;

/// The border of a plane region, in named parts that join end to end into closed loops.
pub struct mns_outline(pub(super) Outline);

/// Makes an empty outline. Add its parts, then pass it to mns_mesh_from_outline.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_outline_create(outline: *mut *mut mns_outline) -> i32 {
    guard(|| unsafe {
        Output::one(outline, "outline")?.put_handle(mns_outline(Outline::default()));
        Ok(())
    })
}

/// Adds straight sides through count points (2 * count doubles) to the boundary called name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_outline_add_polygon(
    outline: *mut mns_outline,
    name: *const c_char,
    count: i64,
    points: *const f64,
) -> i32 {
    unsafe { add_part(Outline::add_polygon, outline, name, count, points) }
}

/// Adds a spline through count points (2 * count doubles) to the boundary called name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_outline_add_curve(
    outline: *mut mns_outline,
    name: *const c_char,
    count: i64,
    points: *const f64,
) -> i32 {
    unsafe { add_part(Outline::add_curve, outline, name, count, points) }
}

/// Adds straight sides through count points to the wall called name, beyond the liquid. They start or
/// end at a contact point, or at the end of an earlier dry part. The name may be a new one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_outline_add_dry_polygon(
    outline: *mut mns_outline,
    name: *const c_char,
    count: i64,
    points: *const f64,
) -> i32 {
    unsafe { add_part(Outline::add_dry_polygon, outline, name, count, points) }
}

/// The same as mns_outline_add_dry_polygon, for a spline.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_outline_add_dry_curve(
    outline: *mut mns_outline,
    name: *const c_char,
    count: i64,
    points: *const f64,
) -> i32 {
    unsafe { add_part(Outline::add_dry_curve, outline, name, count, points) }
}

/// Frees an outline. NULL is fine. Meshes made from it stay valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_outline_destroy(outline: *mut mns_outline) {
    guard(|| unsafe { destroy(outline, "outline") });
}

unsafe fn add_part(
    add: fn(&mut Outline, &str, &[f64]) -> Result<()>,
    outline: *mut mns_outline,
    name: *const c_char,
    count: i64,
    points: *const f64,
) -> i32 {
    guard(|| unsafe {
        let points = array(points, 2 * at_most(Mesh::MAX_NODES, count, "count")?, "points")?;
        add(&mut exclusive(outline, "outline")?.0, string(name, "name")?, points)
    })
}
