//! Quadratic simplex meshes: topology, generators, quality, motion, remeshing and point location.

mod topology;

pub(crate) use topology::{Facet, Mesh};
