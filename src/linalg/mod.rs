//! Sparse factorisation, orderings and Krylov methods.

mod eigen;
mod gmres;
mod lu;
mod matrix;
mod memory;
mod ordering;
mod pattern;
mod simd;
mod spectrum;
#[cfg(test)]
mod tests;
mod vector;
mod workers;

pub(crate) use eigen::{Eigenpair, ModeSearch};
pub(crate) use gmres::Gmres;
pub(crate) use lu::{Factors, Precision};
pub(crate) use matrix::{Matrix, Strip};
pub(crate) use memory::{prefetch, prefetch_all};
pub(crate) use ordering::Elements;
pub(crate) use pattern::Pattern;
pub(crate) use simd::vectorised;
pub(crate) use vector::largest;
pub(crate) use workers::{Workers, shares};
