//! What the host asks for: settings, boundary conditions and callbacks.

mod conditions;
mod host;
mod settings;
mod units;

pub use conditions::BoundaryKind;
pub(crate) use conditions::Condition;
pub use host::{Field, FieldFn, LogFn, Refusal};
pub(crate) use host::{Host, Source, Work};
pub(crate) use settings::Settings;
pub(crate) use units::Units;
