//! An embeddable finite-element solver for free-surface flow.
//!
//! Given a drop, its walls and any body force, it finds the shape and the flow inside. This API
//! mirrors the C one in `meniscus.h`, and `docs/reference.md` lists the keys of both.
//!
//! ```
//! use meniscus::{Geometry, Mesh, Solver};
//!
//! let half_disc = Mesh::drop_cap(Geometry::Planar, 1.0, std::f64::consts::FRAC_PI_2, 0.1, 0.0)?;
//! let mut solver = Solver::new(&half_disc, Geometry::Planar)?;
//! solver.set_gravity(&[0.5, -1.0])?;
//! solver.solve()?;
//! assert!((solver.get("centroid_x")? - 0.1277).abs() < 1e-4);
//! # Ok::<(), meniscus::Error>(())
//! ```

mod analysis;
mod api;
mod assembly;
mod capi;
mod error;
mod failure;
mod fem;
mod io;
mod linalg;
mod mesh;
mod nonlinear;
mod physics;
mod post;
mod session;
mod space;
mod work;

pub use api::{Mesh, Outline, Series, Solver};
pub use error::{Error, Result};
pub use fem::Geometry;
pub use physics::problem::{BoundaryKind, Field};
pub use session::{FieldFn, LogFn, ProgressFn, Refusal, State};
