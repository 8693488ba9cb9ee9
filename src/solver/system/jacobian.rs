//! The Jacobian of all equations.
//!
//! A boundary node's rows are a function of its sums. That function is differentiated first, so
//! each element's part can go straight into the matrix by the chain rule.

use super::elements::{Seed, by_dimension};
use super::{Equations, Evaluation};
use crate::fem::Point;
use crate::linalg::{Matrix, Strip};
use crate::physics::bulk::SlopeFit;
use crate::physics::node::{SUMS, Sums};
use crate::physics::scalar::{Vector, lift};
use nalgebra::{Const, Matrix3, SMatrix, U1};
use num_dual::DualSVec64;
use std::array::from_fn;

/// The most unknowns of a node: velocity, pressure and position.
const OWN: usize = 7;
const PRESSURE: usize = 3;
const POSITION: usize = 4;

/// Derivatives of three rows by the unknowns of one node.
type Block = SMatrix<f64, 3, OWN>;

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
fn seeded<const K: usize>(value: &Point, first: usize) -> Vector<DualSVec64<K>> {
    Vector::from_fn(|i, _| DualSVec64::from_re(value[i]).derivative(first + i))
}

fn derivatives<const K: usize>(vector: &Vector<DualSVec64<K>>) -> SMatrix<f64, 3, K> {
    let columns = vector.map(|component| component.eps.unwrap_generic(Const::<K>, U1));
    SMatrix::from_fn(|i, k| columns[i][k])
}

impl Equations<'_> {
    /// Threads own rows, and add to each in one order, so the bits do not depend on their number.
    pub fn assemble(&self, it: &Evaluation, coupling: Coupling, matrix: &mut Matrix) {
        let closures: Vec<_> = (0..self.layout.nodes.len())
            .map(|slot| self.node_jacobian(slot, &it.sums[slot]))
            .collect();
        let assembly = Assembly {
            equations: *self,
            closures: &closures,
            coupling,
            fit: SlopeFit::new(self.model.dim()),
        };
        let workers = &self.model.workers;
        matrix.clear();
        workers.run(matrix.strips(workers.count()), |mut strip| {
            if self.model.has_flow {
                by_dimension!(self.model.dim(), assembly.add_cells(&mut strip));
            }
            assembly.add_facets(&mut strip);
            assembly.add_nodes(&mut strip);
        });
        self.add_border_jacobian(it, &closures, matrix);
    }

    fn node_jacobian(&self, slot: usize, sums: &Sums<f64>) -> NodeJacobian {
        let (node, rule) = (self.layout.nodes[slot].node, self.node_rule(slot));
        let mut inputs = [Point::zeros(); SUMS + 2];
        inputs[..SUMS].copy_from_slice(&sums.vectors());
        inputs[SUMS] = self.body.velocity[node];
        let mut jacobian = [[Matrix3::zeros(); SUMS + 2]; 2];
        let moves = self.layout.moves[node];
        // Velocity rows read only the momentum, the normal and the velocity of a node that stays.
        for k in (0..SUMS + 2).filter(|k| moves || [0, 3, SUMS].contains(k)) {
            let duals: [_; SUMS + 2] =
                from_fn(|l| if l == k { seeded::<3>(&inputs[l], 0) } else { lift(&inputs[l]) });
            let (sums, shift) = (Sums::from_vectors(from_fn(|l| duals[l])), &duals[SUMS + 1]);
            if self.model.has_flow {
                jacobian[0][k] = derivatives(&rule.velocity_rows(&sums, &duals[SUMS], shift));
            }
            if moves {
                jacobian[1][k] = derivatives(&rule.shape_rows(&sums, shift));
            }
        }
        NodeJacobian(jacobian)
    }
}

struct Assembly<'a> {
    equations: Equations<'a>,
    closures: &'a [NodeJacobian],
    coupling: Coupling,
    fit: SlopeFit,
}

impl Assembly<'_> {
    #[inline(always)]
    fn owns(&self, strip: &Strip, node: u32) -> bool {
        let layout = self.equations.layout;
        layout.sizes[node as usize] > 0
            && strip.rows.contains(&layout.pattern.first_unknown(node as usize))
    }

    fn add_cells<const D: usize, const N: usize>(&self, strip: &mut Strip) {
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || {
                for (index, nodes) in self.equations.body.mesh.cells().enumerate() {
                    if nodes.iter().any(|&node| self.owns(strip, node)) {
                        self.add_cell::<D, N>(index, nodes, strip);
                    }
                }
            },
        );
    }

    #[inline(always)]
    fn add_cell<const D: usize, const N: usize>(
        &self,
        index: usize,
        nodes: &[u32],
        strip: &mut Strip,
    ) {
        let (layout, fluid) = (self.equations.layout, self.equations.model.fluid());
        let cell = self.equations.cell::<D, N>(index);
        let flow = fluid.jacobian(&cell);
        let moves: [bool; N] =
            from_fn(|b| self.coupling == Coupling::Full && layout.moves[nodes[b] as usize]);
        let shape = if moves.contains(&true) {
            Some(fluid.shape_derivative(&cell, &moves, &self.fit))
        } else {
            None
        };
        for (a, offsets) in layout.pattern.offsets(index).chunks_exact(N).enumerate() {
            if !self.owns(strip, nodes[a]) {
                continue;
            }
            let position = |b: usize| offsets[b] as usize + D + usize::from(b <= D);
            let add_momentum = |row: &mut [f64], weight: f64, i: usize| {
                for b in 0..N {
                    let entries = &mut row[offsets[b] as usize..][..D + usize::from(b <= D)];
                    (0..D).for_each(|j| entries[j] += weight * flow.velocity[i][a][j][b]);
                    if b <= D {
                        entries[D] += weight * flow.pressure[i][a][b];
                    }
                }
                if let Some(shape) = &shape {
                    for b in (0..N).filter(|&b| moves[b]) {
                        (0..D).for_each(|k| {
                            row[position(b) + k] += weight * shape[b][k].momentum[i][a]
                        });
                    }
                }
            };
            let first = layout.pattern.first_unknown(nodes[a] as usize);
            if let Some(slot) = layout.slot(nodes[a]) {
                for (first, by_input) in self.row_groups(nodes[a] as usize, slot) {
                    for (out, i) in
                        (0..D * D).map(|k| (k / D, k % D)).filter(|&at| by_input[0][at] != 0.0)
                    {
                        add_momentum(strip.row(first + out), by_input[0][(out, i)], i);
                    }
                }
            } else {
                (0..D).for_each(|i| add_momentum(strip.row(first + i), 1.0, i));
            }
            if a <= D {
                let row = strip.row(first + D);
                for b in 0..N {
                    (0..D).for_each(|j| row[offsets[b] as usize + j] += flow.pressure[j][b][a]);
                    if let Some(shape) = shape.as_ref().filter(|_| moves[b]) {
                        (0..D).for_each(|k| row[position(b) + k] += shape[b][k].continuity[a]);
                    }
                }
            }
        }
    }

    /// A boundary node's velocity rows and shape rows, as far as it has them, by their first.
    #[inline(always)]
    fn row_groups(
        &self,
        node: usize,
        slot: usize,
    ) -> impl Iterator<Item = (usize, &[Matrix3<f64>; SUMS + 2])> {
        let (layout, model) = (self.equations.layout, self.equations.model);
        let [velocity, shape] = &self.closures[slot].0;
        let velocity = model.has_flow.then(|| (layout.pattern.first_unknown(node), velocity));
        let shape = layout.moves[node].then(|| (layout.position_unknown(node, model.dim()), shape));
        velocity.into_iter().chain(shape)
    }

    fn add_facets(&self, strip: &mut Strip) {
        let (equations, layout) = (&self.equations, self.equations.layout);
        let dim = equations.model.dim();
        for (index, active) in layout.facets.iter().enumerate() {
            let nodes = equations.body.mesh.facet_nodes(&active.facet);
            if !nodes.iter().any(|&node| self.owns(strip, node)) {
                continue;
            }
            for (local, &column) in
                nodes.iter().enumerate().filter(|&(_, &node)| layout.sizes[node as usize] > 0)
            {
                let seed = Seed {
                    local,
                    velocity: seeded::<OWN>(&Point::zeros(), 0),
                    pressure: DualSVec64::from_re(0.0).derivative(PRESSURE),
                    position: seeded(&Point::zeros(), POSITION),
                };
                let terms =
                    equations.facet_terms(index, &equations.facet(&active.facet, Some(&seed)));
                let by_corner = derivatives(&Vector::from(terms.continuity));
                for (a, slot) in layout.facet_slots(nodes).enumerate() {
                    if !self.owns(strip, nodes[a]) {
                        continue;
                    }
                    let (node, sums) =
                        (nodes[a] as usize, terms.sums[a].vectors().map(|sum| derivatives(&sum)));
                    for (first, by_input) in self.row_groups(node, slot) {
                        let block: Block = (0..SUMS).map(|k| by_input[k] * sums[k]).sum();
                        self.add_rows(
                            strip,
                            (node, column as usize),
                            (0..dim).map(|i| (first + i, i)),
                            &block,
                        );
                    }
                    if a < dim && equations.model.has_flow {
                        let row = (layout.pattern.first_unknown(node) + dim, a);
                        self.add_rows(
                            strip,
                            (node, column as usize),
                            std::iter::once(row),
                            &by_corner,
                        );
                    }
                }
            }
        }
    }

    /// How a node's rows depend on its own velocity and position directly.
    fn add_nodes(&self, strip: &mut Strip) {
        let dim = self.equations.model.dim();
        for (slot, node) in self.equations.layout.nodes.iter().map(|it| it.node).enumerate() {
            for (first, by_input) in self.row_groups(node, slot) {
                if !self.owns(strip, node as u32) {
                    break;
                }
                let mut block = Block::zeros();
                block.fixed_columns_mut::<3>(0).copy_from(&by_input[SUMS]);
                block.fixed_columns_mut::<3>(POSITION).copy_from(&by_input[SUMS + 1]);
                self.add_rows(strip, (node, node), (0..dim).map(|i| (first + i, i)), &block);
            }
        }
    }

    /// Adds rows of a block, each given as (unknown, row of the block), at a pair of nodes.
    fn add_rows(
        &self,
        strip: &mut Strip,
        (node, column): (usize, usize),
        rows: impl Iterator<Item = (usize, usize)>,
        block: &Block,
    ) {
        let (layout, model) = (self.equations.layout, self.equations.model);
        let (dim, offset) = (model.dim(), layout.pattern.offset(node, column));
        let velocity = if model.has_flow { dim } else { 0 };
        let pressure =
            usize::from(model.has_flow && column < self.equations.body.mesh.vertex_count);
        for (unknown, i) in rows {
            let responds = self.coupling == Coupling::Full
                || layout.kinds[unknown] == super::Unknown::Position;
            let position = if responds && layout.moves[column] { dim } else { 0 };
            let inputs = (0..velocity)
                .chain(PRESSURE..PRESSURE + pressure)
                .chain(POSITION..POSITION + position);
            strip.row(unknown)[offset..]
                .iter_mut()
                .zip(inputs)
                .for_each(|(entry, k)| *entry += block[(i, k)]);
        }
    }
}
