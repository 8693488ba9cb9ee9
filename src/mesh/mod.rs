//! Quadratic simplex meshes: topology, generators, quality, motion, remeshing and point location.

mod build;
mod generate;
mod guides;
mod locate;
mod measures;
mod quality;
mod topology;

pub(crate) use build::{FacetIndex, MAX_CELLS, MAX_POINTS, UNNAMED, check_cell_count, check_name};
pub(crate) use guides::{Foot, Guides};
pub(crate) use locate::{Location, Locator};
pub(crate) use quality::cell_quality;
pub(crate) use topology::{Facet, Mesh};
