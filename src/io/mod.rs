//! File formats.

mod atomic;
pub(crate) mod checkpoint;
mod csv;
pub(crate) mod gmsh;
mod input;
mod memory;
mod output;
mod stl;
pub(crate) mod stl_reader;
pub(crate) mod svg;
mod tessellation;
#[cfg(test)]
mod tests;
mod text;
mod vtk;

pub(crate) use atomic::write_atomically;
pub(crate) use output::{picture, write, write_series};
