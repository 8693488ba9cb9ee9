//! Sparse factorisation, orderings and Krylov methods.

mod allocation;
mod eigen;
mod gmres;
mod layout;
mod lu;
mod matrix;
mod memory;
mod multifrontal;
mod ordering;
mod pattern;
mod plan;
mod poll;
mod precision;
mod simd;
mod solver;
mod spectrum;
#[cfg(test)]
pub(crate) mod tests;
mod vector;
mod workers;

pub(crate) use allocation::ensure_memory;
pub(crate) use eigen::{Eigenpair, ModeSearch};
pub(crate) use gmres::Gmres;
pub(crate) use matrix::{Matrix, Strip};
pub(crate) use memory::{prefetch, prefetch_all};
pub(crate) use multifrontal::Multifrontal;
pub(crate) use ordering::Elements;
pub(crate) use pattern::Pattern;
pub(crate) use poll::Poll;
pub(crate) use precision::Precision;
pub(crate) use simd::vectorised;
pub(crate) use solver::LinearSolver;
pub(crate) use vector::largest;
pub(crate) use workers::{Workers, shares};
