//! The integers that stand for errors and choices.

use crate::{BoundaryKind, Error, Geometry, Result};

/// The call succeeded.
pub const MNS_OK: i32 = 0;
/// A pointer, value, key or combination of settings is not allowed, or a buffer is too short.
pub const MNS_ERR_ARGUMENT: i32 = -1;
/// A mesh, or a mesh file's content, is broken or unsupported.
pub const MNS_ERR_MESH: i32 = -2;
/// A file could not be read or written, or a checkpoint is damaged.
pub const MNS_ERR_IO: i32 = -3;
/// A field callback asked to stop or gave a value that is not usable.
pub const MNS_ERR_CALLBACK: i32 = -4;
/// No valid, converged state was found.
pub const MNS_ERR_NO_CONVERGENCE: i32 = -5;
/// A size or memory limit would be passed.
pub const MNS_ERR_LIMIT: i32 = -6;
/// The call does not fit the handle's present state, or the handle is busy.
pub const MNS_ERR_STATE: i32 = -7;
/// The progress callback asked to stop. Repeat the call to resume.
pub const MNS_ERR_CANCELLED: i32 = -8;
/// A fault in the library. Please report it, and destroy the handle.
pub const MNS_ERR_INTERNAL: i32 = -9;

/// Geometry: points are (x, y), and all quantities are per unit depth.
pub const MNS_PLANAR: i32 = 0;
/// Geometry: points are (r, z), with true three-dimensional volumes and areas.
pub const MNS_AXISYMMETRIC: i32 = 1;
/// Geometry: points are (x, y, z).
pub const MNS_3D: i32 = 2;

/// Boundary kind: a solid wall.
pub const MNS_WALL: i32 = 0;
/// Boundary kind: the surface between the liquid and the gas.
pub const MNS_FREE_SURFACE: i32 = 1;
/// Boundary kind: a plane of symmetry, or the axis.
pub const MNS_SYMMETRY: i32 = 2;
/// Boundary kind: an opening where the velocity is given.
pub const MNS_INFLOW: i32 = 3;
/// Boundary kind: an opening where the pressure is given.
pub const MNS_OUTFLOW: i32 = 4;

/// Value of "method": Newton-Krylov iteration on flow and shape together, the default.
#[allow(dead_code, reason = "only hosts use it")]
pub const MNS_METHOD_NEWTON: i32 = 0;
/// Value of "method": flow and shape in turn, damped by "step_size".
#[allow(dead_code, reason = "only hosts use it")]
pub const MNS_METHOD_ALTERNATING: i32 = 1;

pub(super) fn code_of(error: &Error) -> i32 {
    match error {
        Error::Argument(_) => MNS_ERR_ARGUMENT,
        Error::Mesh(_) => MNS_ERR_MESH,
        Error::Io(_) => MNS_ERR_IO,
        Error::Callback(_) => MNS_ERR_CALLBACK,
        Error::NoConvergence(_) => MNS_ERR_NO_CONVERGENCE,
        Error::Limit(_) => MNS_ERR_LIMIT,
        Error::State(_) => MNS_ERR_STATE,
        Error::Cancelled(_) => MNS_ERR_CANCELLED,
        Error::Internal(_) => MNS_ERR_INTERNAL,
    }
}

pub(super) fn geometry_of(code: i32) -> Result<Geometry> {
    match code {
        MNS_PLANAR => Ok(Geometry::Planar),
        MNS_AXISYMMETRIC => Ok(Geometry::Axisymmetric),
        MNS_3D => Ok(Geometry::ThreeD),
        _ => Err(Error::Argument(format!(
            "There is no geometry {code}. Use MNS_PLANAR, MNS_AXISYMMETRIC or MNS_3D."
        ))),
    }
}

pub(super) fn boundary_kind_of(code: i32) -> Result<BoundaryKind> {
    match code {
        MNS_WALL => Ok(BoundaryKind::Wall),
        MNS_FREE_SURFACE => Ok(BoundaryKind::FreeSurface),
        MNS_SYMMETRY => Ok(BoundaryKind::Symmetry),
        MNS_INFLOW => Ok(BoundaryKind::Inflow),
        MNS_OUTFLOW => Ok(BoundaryKind::Outflow),
        _ => Err(Error::Argument(format!(
            "There is no boundary kind {code}. Use MNS_WALL, MNS_FREE_SURFACE, MNS_SYMMETRY, \
             MNS_INFLOW or MNS_OUTFLOW."
        ))),
    }
}
