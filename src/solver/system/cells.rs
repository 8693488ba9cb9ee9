//! The cells' part of the residual and of the Jacobian, a batch of cells at a time.
//!
//! A thread owns a range of rows, and adds to each in the order of the batches. So the bits do
//! not depend on the number of threads.

use super::Equations;
use super::jacobian::{Assembly, Coupling};
use crate::fem::Point;
use crate::fem::basis::edges;
use crate::fem::quadrature::rule;
use crate::linalg::{Strip, prefetch, prefetch_all, vectorised};
use crate::physics::batch::{Batch, LANES};
use crate::physics::bulk::{Cell, Linearised, NodeRows, SlopeFit};
use crate::physics::scalar::Number;
use nalgebra::Matrix3;
use std::ops::Range;

/// Calls a method that is generic over the dimension and the number of nodes of a cell.
macro_rules! by_dimension {
    ($dim:expr, $receiver:ident.$method:ident($($argument:expr),*)) => {
        if $dim == 2 {
            $receiver.$method::<2, 6>($($argument),*)
        } else {
            $receiver.$method::<3, 10>($($argument),*)
        }
    };
}
pub(crate) use by_dimension;

/// A nodal vector field on one cell, component by component.
#[inline(always)]
pub(crate) fn gather<const D: usize, const N: usize>(
    field: &[Point],
    cell: &[u32],
) -> [[f64; N]; D] {
    let mut values = [[0.0; N]; D];
    for a in 0..N {
        let value = &field[cell[a] as usize];
        for i in 0..D {
            values[i][a] = value[i];
        }
    }
    values
}

impl Equations<'_> {
    /// Copies a cell's values to the place in each number that `lane` picks.
    #[inline(always)]
    fn load<S: Number, const D: usize, const N: usize>(
        &self,
        index: usize,
        cell: &mut Cell<S, D, N>,
        lane: impl Fn(&mut S) -> &mut f64,
    ) {
        let (body, nodes) = (self.body, &self.body.mesh.cell(index)[..N]);
        for a in 0..N {
            let node = nodes[a] as usize;
            let (position, velocity) = (&body.mesh.points[node], &body.velocity[node]);
            for i in 0..D {
                *lane(&mut cell.position[i][a]) = position[i];
                *lane(&mut cell.velocity[i][a]) = velocity[i];
            }
            if a <= D {
                *lane(&mut cell.pressure[a]) = body.pressure[node];
            }
        }
        if let Some(stage) = self.model.stage.as_ref().filter(|_| self.model.density > 0.0) {
            let [of_velocity, of_position] = cell.rates.get_or_insert([[[S::ZERO; N]; D]; 2]);
            for a in 0..N {
                let node = nodes[a] as usize;
                let acceleration = stage.rate * (body.velocity[node] - stage.velocity[node]);
                let motion = stage.rate * (body.mesh.points[node] - stage.points[node]);
                for i in 0..D {
                    *lane(&mut of_velocity[i][a]) = acceleration[i];
                    *lane(&mut of_position[i][a]) = motion[i];
                }
            }
        }
        let count = rule(D).len();
        let force = self.loads.force.as_chunks::<D>().0.get(index * count..(index + 1) * count);
        for (to, from) in cell.force.iter_mut().zip(force.unwrap_or_default()) {
            for i in 0..D {
                *lane(&mut to[i]) = self.loads.force_scale * from[i];
            }
        }
    }

    /// The batches that have a row in `rows`.
    fn batches(&self, rows: Range<usize>) -> impl Iterator<Item = &[u32]> {
        let is_owned = move |&node: &u32| rows.contains(&self.layout.first_unknown(node as usize));
        let has_row = move |&index: &u32| self.body.mesh.cell(index as usize).iter().any(&is_owned);
        let mut batches = self
            .layout
            .cell_order
            .chunks(LANES)
            .filter(move |it| it.iter().any(&has_row))
            .peekable();
        std::iter::from_fn(move || {
            let batch = batches.next();
            batches
                .peek()
                .into_iter()
                .copied()
                .flatten()
                .for_each(|&index| self.prefetch_cell(index as usize));
            batch
        })
    }

    /// The host's numbering may scatter a cell's values all over memory.
    fn prefetch_cell(&self, index: usize) {
        let (body, width) = (self.body, self.model.dim() * rule(self.model.dim()).len());
        for &node in body.mesh.cell(index) {
            prefetch(&body.mesh.points[node as usize], 0);
            prefetch(&body.velocity[node as usize], 0);
        }
        prefetch_all(self.loads.force.get(index * width..(index + 1) * width).unwrap_or_default());
    }

    #[inline(always)]
    fn load_batch<const D: usize, const N: usize>(
        &self,
        indices: &[u32],
        cells: &mut Cell<Batch, D, N>,
    ) {
        for lane in 0..LANES {
            let index = indices[lane.min(indices.len() - 1)] as usize;
            self.load(index, cells, |batch| &mut batch.0[lane]);
        }
    }

    /// Adds to these rows of the residual, and of ∫ φ dV and ∫ q dV.
    pub(super) fn add_cell_residuals<const D: usize, const N: usize>(
        &self,
        rows: Range<usize>,
        residual: &mut [f64],
        volumes: &mut [f64],
    ) {
        let (fluid, mut cells) = (self.model.fluid(), Cell::<Batch, D, N>::EMPTY);
        vectorised(
            #[inline(always)]
            || {
                for indices in self.batches(rows.clone()) {
                    self.load_batch(indices, &mut cells);
                    let (terms, of_node) = fluid.residual(&cells);
                    let mut of_corner = [Batch::ZERO; 4];
                    of_corner[..D + 1].copy_from_slice(&of_node[..D + 1]);
                    for (ends, middle) in edges(D).iter().zip(&of_node[D + 1..]) {
                        of_corner[ends[0]] += *middle * 0.5;
                        of_corner[ends[1]] += *middle * 0.5;
                    }
                    for (lane, &index) in (0..LANES).zip(indices) {
                        let nodes = &self.body.mesh.cell(index as usize)[..N];
                        for a in 0..N {
                            let first = self.layout.first_unknown(nodes[a] as usize);
                            if !rows.contains(&first) {
                                continue;
                            }
                            let first = first - rows.start;
                            for i in 0..D {
                                residual[first + i] += terms.momentum[i][a].0[lane];
                            }
                            volumes[first] += of_node[a].0[lane];
                            if a <= D {
                                residual[first + D] += terms.continuity[a].0[lane];
                                volumes[first + D] += of_corner[a].0[lane];
                            }
                        }
                    }
                }
            },
        );
    }
}

impl Assembly<'_> {
    /// The derivatives by the flow, and by the shape.
    pub fn add_cells<const D: usize, const N: usize>(&self, strip: &mut Strip) {
        self.add_flow_derivatives::<D, N>(strip);
        if self.coupling == Coupling::Full {
            self.add_shape_derivatives::<D, N>(strip);
        }
    }

    fn add_flow_derivatives<const D: usize, const N: usize>(&self, strip: &mut Strip) {
        let (equations, fluid) = (&self.equations, self.equations.model.fluid());
        let (mut cells, mut linearised) = (Cell::<Batch, D, N>::EMPTY, Linearised::default());
        let mut rows =
            NodeRows { velocity: [[[Batch::ZERO; D]; D]; N], pressure: [[Batch::ZERO; D]; 4] };
        vectorised(
            #[inline(always)]
            || {
                for indices in equations.batches(strip.rows.clone()) {
                    equations.load_batch(indices, &mut cells);
                    indices.iter().for_each(|&it| {
                        prefetch_all(equations.layout.pattern.offsets(it as usize))
                    });
                    fluid.linearise(&cells, &mut linearised);
                    for a in 0..N {
                        fluid.rows(&linearised, a, &mut rows);
                        for (lane, &index) in indices.iter().enumerate() {
                            self.add_node_rows(strip, (index as usize, a), &rows, lane % LANES);
                        }
                    }
                }
            },
        );
    }

    /// One lane of the rows of a cell's node `a`, and of its columns in continuity.
    #[inline]
    fn add_node_rows<const D: usize, const N: usize>(
        &self,
        strip: &mut Strip,
        (index, a): (usize, usize),
        rows: &NodeRows<Batch, D, N>,
        lane: usize,
    ) {
        let (layout, lane) = (self.equations.layout, lane % LANES);
        let nodes = &self.equations.body.mesh.cell(index)[..N];
        let offsets = &layout.pattern.offsets(index).as_chunks::<N>().0[..N];
        self.for_momentum_rows::<D>(strip, nodes[a], |row, weights| {
            for b in 0..N {
                let entries = &mut row[offsets[a][b] as usize..][..D + usize::from(b <= D)];
                for j in 0..D {
                    entries[j] += weights.mix::<D>(|i| rows.velocity[b][i][j].0[lane]);
                }
                if b <= D {
                    entries[D] += weights.mix::<D>(|i| rows.pressure[b][i].0[lane]);
                }
            }
        });
        for corner in 0..D + 1 {
            let first = layout.first_unknown(nodes[corner] as usize);
            if strip.rows.contains(&first) {
                let entries = &mut strip.row(first + D)[offsets[corner][a] as usize..][..D];
                for j in 0..D {
                    entries[j] += rows.pressure[corner][j].0[lane];
                }
            }
        }
    }

    fn add_shape_derivatives<const D: usize, const N: usize>(&self, strip: &mut Strip) {
        let (equations, layout) = (&self.equations, self.equations.layout);
        let (fluid, fit) = (equations.model.fluid(), SlopeFit::new(D));
        let (mut cell, mut columns, mut motions) =
            (Cell::<f64, D, N>::EMPTY, Vec::new(), Vec::new());
        for index in layout.moving_cells.iter().map(|&index| index as usize) {
            let nodes = equations.body.mesh.cell(index);
            if !nodes.iter().any(|&node| self.owns(strip, node)) {
                continue;
            }
            equations.load(index, &mut cell, |value| value);
            let moving = (0..N).filter(|&b| layout.moves[nodes[b] as usize]);
            columns.clear();
            columns.extend(moving.flat_map(|b| (0..D).map(move |k| (b, k))));
            for columns in columns.chunks(LANES) {
                motions.clear();
                for (lane, &(b, k)) in columns.iter().enumerate() {
                    if lane == 0 || k == 0 {
                        motions.push((b, [Batch::ZERO; D]));
                    }
                    let last = motions.len() - 1;
                    motions[last].1[k].0[lane] = 1.0;
                }
                let change = vectorised(
                    #[inline(always)]
                    || fluid.shape_derivative(&cell, &motions, &fit),
                );
                for (a, offsets) in layout.pattern.offsets(index).chunks_exact(N).enumerate() {
                    let place =
                        |(b, k): (usize, usize)| offsets[b] as usize + D + usize::from(b <= D) + k;
                    self.for_momentum_rows::<D>(strip, nodes[a], |row, weights| {
                        for (lane, &column) in (0..LANES).zip(columns) {
                            row[place(column)] +=
                                weights.mix::<D>(|i| change.momentum[i][a].0[lane]);
                        }
                    });
                    if a <= D && self.owns(strip, nodes[a]) {
                        let row = strip.row(layout.first_unknown(nodes[a] as usize) + D);
                        for (&column, change) in columns.iter().zip(change.continuity[a].0) {
                            row[place(column)] += change;
                        }
                    }
                }
            }
        }
    }

    /// Visits each row of the strip that a node's momentum enters.
    #[inline(always)]
    fn for_momentum_rows<const D: usize>(
        &self,
        strip: &mut Strip,
        node: u32,
        mut visit: impl FnMut(&mut [f64], Weights),
    ) {
        let layout = self.equations.layout;
        let first = layout.first_unknown(node as usize);
        if !strip.rows.contains(&first) {
            return;
        }
        let Some(slot) = layout.slot(node) else {
            return (0..D).for_each(|i| visit(strip.row(first + i), Weights::Component(i)));
        };
        for (first, [by_momentum, ..]) in self.row_groups(node as usize, slot) {
            for out in (0..D).filter(|&out| (0..D).any(|i| by_momentum[(out, i)] != 0.0)) {
                visit(strip.row(first + out), Weights::Row(by_momentum, out));
            }
        }
    }
}

/// How a row is made from the components of a node's momentum.
#[derive(Clone, Copy)]
enum Weights<'a> {
    Component(usize),
    Row(&'a Matrix3<f64>, usize),
}

impl Weights<'_> {
    #[inline(always)]
    fn mix<const D: usize>(self, component: impl Fn(usize) -> f64) -> f64 {
        match self {
            Self::Component(i) => component(i),
            Self::Row(matrix, out) => (0..D).map(|i| matrix[(out, i)] * component(i)).sum(),
        }
    }
}
