//! Quadratic simplex meshes: topology, generators, quality, motion, remeshing and point location.

mod locate;
mod topology;

pub(crate) use locate::{Location, Locator};
pub(crate) use topology::{Facet, Mesh};
