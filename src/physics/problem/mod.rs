//! The problem of one call: its fields, its parameters, its boundaries and its loads.

mod boundary;
mod fields;
mod line;
mod loads;
mod model;
mod rigid;
mod skin;
mod sources;
mod units;

pub use boundary::BoundaryKind;
pub(crate) use boundary::{Boundary, Wetting};
pub(crate) use fields::*;
pub(crate) use line::{LineBorder, LineLaw, LineState, ON_BORDER};
pub(crate) use loads::{Coefficient, Loads};
pub(crate) use model::{Arclength, Model, Stage, Ties};
pub(crate) use rigid::{Motion, RigidMotions};
pub(crate) use skin::{Rim, Skin, SkinNode, Support, Touch};
pub use sources::Field;
pub(crate) use sources::{Source, WallField};
pub(crate) use units::Units;
