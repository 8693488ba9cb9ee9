//! Quadratic simplex meshes: topology, generators, quality, motion, remeshing and point location.

mod guides;
mod locate;
mod measures;
mod quality;
mod topology;

pub(crate) use guides::{Foot, Guides};
pub(crate) use locate::{Location, Locator};
pub(crate) use quality::cell_quality;
pub(crate) use topology::{Facet, Mesh};
