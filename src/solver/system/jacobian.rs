//! The Jacobian of all equations.
//!
//! A boundary node's rows are a function of its sums. That function is differentiated first, so
//! each element's part can go straight into the matrix by the chain rule.

use super::cells::by_dimension;
use super::elements::Seed;
use super::{Equations, Evaluation, Unknown};
use crate::fem::Point;
use crate::linalg::{Matrix, Strip};
use crate::physics::dual::Dual;
use crate::physics::node::{SUMS, Sums};
use crate::physics::scalar::{Vector, lift};
use crate::physics::surface::FacetResidual;
use nalgebra::{Matrix3, SMatrix};
use std::ops::Range;

/// The most unknowns of a node: velocity, pressure and position.
const OWN: usize = 7;
const PRESSURE: usize = 3;
const POSITION: usize = 4;

/// Bounds the memory for rows that wait to be added.
const FACETS_A_ROUND: usize = 128;

/// Derivatives of three rows by the unknowns of one node.
type Block = SMatrix<f64, 3, OWN>;

/// A block with its place in the matrix.
struct Rows {
    unknowns: Range<usize>,
    /// A node, and where its unknowns start in these rows.
    column: (usize, usize),
    block: Block,
}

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

/// So many derivatives of a vector, from number `first` on.
fn derivatives<const K: usize>(vector: &Vector<Dual>, first: usize) -> SMatrix<f64, 3, K> {
    SMatrix::from_fn(|i, k| vector[i].slopes.0[first + k])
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
        for first in (0..self.layout.facets.len()).step_by(FACETS_A_ROUND) {
            let count = FACETS_A_ROUND.min(self.layout.facets.len() - first);
            let rows = workers.map(count, |k| assembly.facet_rows(first + k));
            workers.run(matrix.strips(workers.count()), |mut strip| {
                rows.iter().flatten().for_each(|rows| assembly.add_rows(&mut strip, rows));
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

    fn facet_rows(&self, index: usize) -> Vec<Rows> {
        let (equations, layout) = (&self.equations, self.equations.layout);
        let (dim, facet) = (equations.model.dim(), &layout.facets[index].facet);
        let nodes = equations.body.mesh.facet_nodes(facet);
        let mut rows = Vec::with_capacity(nodes.len() * (2 * nodes.len() + dim));
        for (local, &column) in
            nodes.iter().enumerate().filter(|it| layout.sizes[*it.1 as usize] > 0)
        {
            let seed = Seed {
                local,
                velocity: seeded(&Point::zeros(), 0),
                pressure: Dual::variable(0.0, PRESSURE),
                position: seeded(&Point::zeros(), POSITION),
            };
            let mut terms = FacetResidual::default();
            equations.add_facet_terms(index, &equations.facet(facet, Some(&seed)), &mut terms);
            for (a, slot) in layout.facet_slots(nodes).enumerate() {
                let (node, column) = (nodes[a] as usize, column as usize);
                let column = (column, layout.pattern.offset(node, column));
                for (first, by_input) in self.row_groups(node, slot) {
                    let parts = by_input.iter().zip(terms.sums[a].parts());
                    let used = parts.filter(|(by, _)| **by != Matrix3::zeros());
                    let block = used.map(|(by, sum)| by * derivatives::<OWN>(sum, 0)).sum();
                    rows.push(Rows { unknowns: first..first + dim, column, block });
                }
                if a < dim && equations.model.has_flow {
                    let first = layout.first_unknown(node) + dim;
                    let block = derivatives(&Vector::repeat(terms.continuity[a]), 0);
                    rows.push(Rows { unknowns: first..first + 1, column, block });
                }
            }
        }
        rows
    }

    /// How a node's rows depend on its own velocity and position directly.
    fn add_nodes(&self, strip: &mut Strip) {
        let (layout, dim) = (self.equations.layout, self.equations.model.dim());
        for (slot, node) in layout.nodes.iter().map(|it| it.node).enumerate() {
            for (first, by_input) in self.row_groups(node, slot) {
                let mut block = Block::zeros();
                block.fixed_columns_mut::<3>(0).copy_from(&by_input[SUMS]);
                block.fixed_columns_mut::<3>(POSITION).copy_from(&by_input[SUMS + 1]);
                let column = (node, layout.pattern.offset(node, node));
                self.add_rows(strip, &Rows { unknowns: first..first + dim, column, block });
            }
        }
    }

    /// Does nothing if the rows are in another strip.
    fn add_rows(&self, strip: &mut Strip, rows: &Rows) {
        if !strip.rows.contains(&rows.unknowns.start) {
            return;
        }
        let (layout, model) = (self.equations.layout, self.equations.model);
        let (dim, (column, offset)) = (model.dim(), rows.column);
        let velocity = if model.has_flow { dim } else { 0 };
        let pressure =
            usize::from(model.has_flow && column < self.equations.body.mesh.vertex_count);
        let responds = self.coupling == Coupling::Full
            || layout.kinds[rows.unknowns.start] == Unknown::Position;
        let position = if responds && layout.moves[column] { dim } else { 0 };
        for (i, unknown) in rows.unknowns.clone().enumerate() {
            let entries = &mut strip.row(unknown)[offset..][..velocity + pressure + position];
            let (flow, shape) = entries.split_at_mut(velocity + pressure);
            for (k, entry) in flow.iter_mut().enumerate() {
                *entry += rows.block[(i, if k < velocity { k } else { PRESSURE })];
            }
            for (k, entry) in shape.iter_mut().enumerate() {
                *entry += rows.block[(i, POSITION + k)];
            }
        }
    }
}
