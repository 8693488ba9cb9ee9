//! File formats.

mod atomic;
pub(crate) mod gmsh;

pub(crate) use atomic::write_atomically;
