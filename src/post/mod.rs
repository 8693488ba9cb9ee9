//! What a solution tells the host, in the host's units. Arrays are for quadratic cells.

mod boundary;
mod fields;
mod snapshot;
mod surface;
pub(crate) mod tracers;
mod view;

pub(crate) use fields::unknown_field;
pub(crate) use snapshot::Snapshot;
#[cfg(test)]
pub(crate) use snapshot::SurfaceFields;
pub(crate) use view::{View, interleave};
