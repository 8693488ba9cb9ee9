//! The discrete equations of one mesh: their residual, their Jacobian, and its solution.
//!
//! The unknowns are the velocity, the pressure, the positions of the surface nodes, and a few
//! global numbers. Interior nodes stand still in the Jacobian, and follow after each step.

mod border;
mod cells;
mod elements;
mod facets;
mod jacobian;
mod layout;
mod linear;
mod loads;
mod probe;
mod residual;
mod split;
#[cfg(test)]
mod tests;

pub(crate) use border::Global;
pub(crate) use cells::{by_dimension, gather};
pub(crate) use elements::facet_values;
pub(crate) use jacobian::Coupling;
pub(crate) use layout::{Layout, Unknown};
pub(crate) use linear::LinearSolver;
pub(crate) use loads::{Loads, Sampler};
pub(crate) use residual::Evaluation;

use super::body::Body;
use super::model::Model;

/// All that the terms are evaluated from.
#[derive(Clone, Copy)]
pub(crate) struct Equations<'a> {
    pub model: &'a Model,
    pub layout: &'a Layout,
    pub body: &'a Body,
    pub loads: &'a Loads,
}
