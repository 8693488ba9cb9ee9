//! What a state tells the host, in the host's units.

mod boundary;
mod fields;
mod keys;
mod readings;
mod surface;
mod totals;

pub(crate) use readings::{Mode, Readings};
pub(crate) use totals::Totals;

use crate::Error;
use crate::error::suggestion;
use crate::fem::Point;

fn unknown_field(subject: &str, field: &str, known: &[&str]) -> Error {
    Error::Argument(format!(
        "{subject} has no field \"{field}\", only \"{}\".{}",
        known.join("\", \""),
        suggestion(field, known.iter().copied())
    ))
}

/// The first `dim` components of each vector in turn.
fn interleave(vectors: impl IntoIterator<Item = Point>, dim: usize) -> Vec<f64> {
    vectors.into_iter().flat_map(|vector| vector.data.0[0].into_iter().take(dim)).collect()
}
