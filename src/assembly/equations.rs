//! All that the terms are evaluated from, and what an evaluation leaves.

use super::layout::Layout;
use crate::fem::Point;
use crate::linalg::Workers;
use crate::physics::nodes::{NodeRule, Sums};
use crate::physics::number::Real;
use crate::physics::problem::{Loads, Model};
use crate::physics::term::{FacetValues, Seed, Terms};
use crate::space::Solution;

/// The fewest nodes of cells that repay starting a thread.
const NODES_PER_THREAD: usize = 6000;

#[derive(Clone, Copy)]
pub(crate) struct Equations<'a> {
    pub model: &'a Model,
    pub layout: &'a Layout,
    pub solution: &'a Solution,
    pub loads: &'a Loads,
}

/// The residual, and what the Jacobian and the results reuse of it.
#[derive(Clone, Default)]
pub(crate) struct Evaluation {
    pub residual: Vec<f64>,
    /// By slot.
    pub sums: Vec<Sums<f64>>,
    /// By slot: the cells' part of the momentum residual.
    pub momentum: Vec<Point>,
    /// By slot: the direction along which a node's imbalance of forces was put.
    pub frames: Vec<Point>,
    /// The largest angle between such a frame and the direction of the balance.
    pub turn: f64,
    /// By slot: 1 or −1 where a line slides against hysteresis.
    pub sliding: Vec<i8>,
    /// By facet: a bit for each field that its stresses read, and likewise for its nodal terms.
    pub(super) reads: Vec<[u64; 2]>,
}

impl<'a> Equations<'a> {
    pub fn terms(&self) -> Terms<'a> {
        Terms::new(self.layout.subjects, self.model, &self.layout.skin, self.loads)
    }

    pub fn facet<S: Real>(&self, index: usize, seeds: &'a [Seed]) -> FacetValues<'a, S> {
        FacetValues::new(self.solution, index, self.model.is_axisymmetric(), seeds)
    }

    pub fn node_rule(&self, slot: usize) -> NodeRule<'_> {
        NodeRule::new(self.model, &self.layout.skin, self.loads, self.solution, slot)
    }

    pub(super) fn workers(&self) -> Workers {
        let space = &self.solution.space;
        self.model
            .workers
            .limited(space.mesh.cell_count() * space.nodes().cell.element.len(), NODES_PER_THREAD)
    }
}
