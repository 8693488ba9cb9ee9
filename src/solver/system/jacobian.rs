//! The Jacobian of all equations.
//!
//! A boundary node's rows are a function of its sums. That function is differentiated first, so
//! each element's part can go straight into the matrix by the chain rule.

use super::cells::by_dimension;
use super::{Equations, Evaluation};
use crate::fem::Point;
use crate::linalg::{Matrix, Strip, shares};
use crate::physics::dual::Dual;
use crate::physics::node::{SUMS, Sums};
use crate::physics::scalar::{Vector, lift};
use nalgebra::Matrix3;

/// Facets that a thread differentiates at a time, so that their rows wait in its cache.
const FACETS_A_JOB: usize = 128;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Coupling {
    Full,
    /// The flow is taken not to respond to the shape, as in the alternating method.
    Lagged,
}

/// The derivatives of a node's velocity rows and of its shape rows by each of its sums, then by
/// its velocity and its position.
#[derive(Clone, Copy)]
pub(super) struct NodeJacobian([[Matrix3<f64>; SUMS + 2]; 2]);

impl NodeJacobian {
    pub fn by_surface_force(&self) -> &Matrix3<f64> {
        &self.0[1][1]
    }
}

/// A vector with a unit derivative for each component, from number `first` on.
fn seeded(value: &Point, first: usize) -> Vector<Dual> {
    Vector::from_fn(|i, _| Dual::variable(value[i], first + i))
}

/// Three derivatives of a vector, from number `first` on.
fn derivatives(vector: &Vector<Dual>, first: usize) -> Matrix3<f64> {
    Matrix3::from_fn(|i, k| vector[i].slopes.0[first + k])
}

impl Equations<'_> {
    /// Threads own rows, and add to each in one order, so the bits do not depend on their number.
    pub fn assemble(&self, it: &Evaluation, coupling: Coupling, matrix: &mut Matrix) {
        let workers = self.workers();
        let closures =
            workers.map(self.layout.nodes.len(), |slot| self.node_jacobian(slot, &it.sums[slot]));
        let assembly = Assembly { equations: *self, closures: &closures, coupling };
        matrix.clear_border();
        workers.run(matrix.strips(workers.count()), |mut strip| {
            strip.clear();
            if self.model.has_flow {
                by_dimension!(self.model.dim(), assembly.add_cells(&mut strip));
            }
            assembly.add_nodes(&mut strip);
        });
        // The surface may lie in one thread's rows, so its terms are shared out by facet.
        let count = self.layout.facets.len();
        let mut rows: Vec<Vec<_>> = (0..workers.count()).map(|_| Vec::new()).collect();
        for round in shares(0..count, count.div_ceil(FACETS_A_JOB * rows.len())) {
            let jobs = shares(round, rows.len()).zip(&mut rows).collect();
            workers.run(jobs, |(facets, rows)| assembly.differentiate_facets(facets, rows));
            workers.run(matrix.strips(workers.count()), |mut strip| {
                rows.iter().flatten().for_each(|rows| rows.add_to(&mut strip));
            });
        }
        self.add_border_jacobian(it, &closures, matrix);
    }

    fn node_jacobian(&self, slot: usize, sums: &Sums<f64>) -> NodeJacobian {
        let (node, rule) = (self.layout.nodes[slot].node, self.node_rule(slot));
        let mut inputs = [Point::zeros(); SUMS + 2];
        inputs[..SUMS].copy_from_slice(&sums.parts().map(|it| *it));
        inputs[SUMS] = self.body.velocity[node];
        let mut jacobian = [[Matrix3::zeros(); SUMS + 2]; 2];
        let moves = self.layout.moves[node];
        // The rows of a node that stays read only the momentum, the normal and the velocity.
        let pairs: &[[usize; 2]] = match (moves, rule.fixed_velocity) {
            (true, _) => &[[0, SUMS], [3, SUMS + 1], [1, 2], [4, 4]],
            (false, None) => &[[0, SUMS], [3, 3]],
            (false, Some(_)) => &[[SUMS, SUMS]],
        };
        for pair in pairs {
            let lane = |k: usize| pair.iter().position(|&it| it == k).map(|place| 3 * place);
            let dual =
                |k: usize| lane(k).map_or_else(|| lift(&inputs[k]), |it| seeded(&inputs[k], it));
            let (sums, shift) = (Sums::from_fn(dual), &dual(SUMS + 1));
            let rows = [
                self.model.has_flow.then(|| rule.velocity_rows(&sums, &dual(SUMS), shift)),
                moves.then(|| rule.shape_rows(&sums, shift)),
            ];
            for (by_input, rows) in jacobian.iter_mut().zip(&rows) {
                for (k, (rows, lane)) in
                    pair.iter().filter_map(|&k| Some((k, rows.as_ref().zip(lane(k))?)))
                {
                    by_input[k] = derivatives(rows, lane);
                }
            }
        }
        NodeJacobian(jacobian)
    }
}

pub(super) struct Assembly<'a> {
    pub equations: Equations<'a>,
    closures: &'a [NodeJacobian],
    pub coupling: Coupling,
}

impl Assembly<'_> {
    #[inline(always)]
    pub fn owns(&self, strip: &Strip, node: u32) -> bool {
        let layout = self.equations.layout;
        layout.sizes[node as usize] > 0 && strip.rows.contains(&layout.first_unknown(node as usize))
    }

    /// A boundary node's velocity rows and shape rows, as far as it has them, by their first.
    #[inline(always)]
    pub fn row_groups(
        &self,
        node: usize,
        slot: usize,
    ) -> impl Iterator<Item = (usize, &[Matrix3<f64>; SUMS + 2])> {
        let (layout, model) = (self.equations.layout, self.equations.model);
        let [velocity, shape] = &self.closures[slot].0;
        let velocity = model.has_flow.then(|| (layout.first_unknown(node), velocity));
        let shape = layout.moves[node].then(|| (layout.position_unknown(node, model.dim()), shape));
        velocity.into_iter().chain(shape)
    }
}
