//! The facets' and the boundary nodes' part of the Jacobian.
//!
//! One evaluation with dual numbers gives a batch of columns. Only the unknowns that a facet's
//! terms read get a lane, so a free side in 2D needs one evaluation.

use super::jacobian::{Assembly, Coupling};
use super::layout::{Column, Unknown};
use crate::linalg::Strip;
use crate::physics::batch::{Batch, LANES};
use crate::physics::dual::Dual;
use crate::physics::node::SUMS;
use crate::physics::scalar::Number;
use crate::physics::surface::FacetResidual;
use std::ops::Range;

/// Derivatives of up to three rows of one node. Unused lanes add zero to the first entry.
pub(super) struct Rows {
    unknowns: Range<usize>,
    /// By lane, the place in these rows.
    places: [u32; LANES],
    values: [Batch; 3],
}

impl Rows {
    /// Does nothing if the rows are in another strip.
    pub fn add_to(&self, strip: &mut Strip) {
        if strip.rows.contains(&self.unknowns.start) {
            for (unknown, values) in self.unknowns.clone().zip(&self.values) {
                let row = strip.row(unknown);
                self.places.iter().zip(values.0).for_each(|(&at, value)| row[at as usize] += value);
            }
        }
    }
}

impl Assembly<'_> {
    /// Replaces `rows` by those of the facets with these places in the layout.
    pub fn differentiate_facets(&self, indices: Range<usize>, rows: &mut Vec<Rows>) {
        let (equations, layout) = (&self.equations, self.equations.layout);
        let mut columns = Vec::new();
        rows.clear();
        for index in indices {
            let facet = &layout.facets[index].facet;
            let reads_velocity = equations.reads_velocity(facet);
            let nodes = equations.body.mesh.facet_nodes(facet).iter();
            let all = nodes.flat_map(|&node| layout.columns(node as usize));
            columns.clear();
            columns.extend(all.filter(|it| reads_velocity || it.kind != Unknown::Velocity));
            columns.chunks(LANES).for_each(|columns| self.differentiate(index, columns, rows));
        }
    }

    fn differentiate(&self, index: usize, columns: &[Column], rows: &mut Vec<Rows>) {
        let (equations, layout) = (&self.equations, self.equations.layout);
        let (dim, facet) = (equations.model.dim(), &layout.facets[index].facet);
        let seeded = |value: f64, column: Column| match columns.iter().position(|&it| it == column)
        {
            Some(lane) => Dual::variable(value, lane),
            None => Dual::from(value),
        };
        let mut terms = FacetResidual::default();
        equations.add_facet_terms(index, &equations.facet(facet, seeded), &mut terms);
        let nodes = equations.body.mesh.facet_nodes(facet);
        for (a, slot) in layout.facet_slots(nodes).enumerate() {
            let node = nodes[a] as usize;
            let places = self.places(node, columns);
            for (first, by_input) in self.row_groups(node, slot) {
                let mut values = [Batch::ZERO; 3];
                for (by, sum) in by_input.iter().zip(terms.sums[a].parts()) {
                    for (i, j) in (0..dim).flat_map(|i| (0..dim).map(move |j| (i, j))) {
                        if by[(i, j)] != 0.0 {
                            values[i] += sum[j].slopes * by[(i, j)];
                        }
                    }
                }
                rows.push(
                    self.coupled(Rows { unknowns: first..first + dim, places, values }, columns),
                );
            }
            if a < dim && equations.model.has_flow {
                let first = layout.first_unknown(node) + dim;
                let values = [terms.continuity[a].slopes; 3];
                rows.push(
                    self.coupled(Rows { unknowns: first..first + 1, places, values }, columns),
                );
            }
        }
    }

    /// How a node's rows depend on its own velocity and position directly.
    pub fn add_nodes(&self, strip: &mut Strip) {
        let (layout, dim) = (self.equations.layout, self.equations.model.dim());
        let mut columns = Vec::new();
        for (slot, node) in layout.nodes.iter().map(|it| it.node).enumerate() {
            if !self.owns(strip, node as u32) {
                continue;
            }
            columns.clear();
            columns.extend(layout.columns(node).filter(|it| it.kind != Unknown::Pressure));
            let places = self.places(node, &columns);
            for (first, by_input) in self.row_groups(node, slot) {
                let mut values = [Batch::ZERO; 3];
                for (lane, column) in columns.iter().enumerate() {
                    let by = &by_input[SUMS + usize::from(column.kind == Unknown::Position)];
                    (0..dim).for_each(|i| values[i].0[lane] = by[(i, column.component)]);
                }
                let rows = Rows { unknowns: first..first + dim, places, values };
                self.coupled(rows, &columns).add_to(strip);
            }
        }
    }

    /// Where some columns lie in the rows of a node.
    fn places(&self, node: usize, columns: &[Column]) -> [u32; LANES] {
        let (layout, mut places) = (self.equations.layout, [0; LANES]);
        let mut lanes = places.iter_mut();
        for own in columns.chunk_by(|a, b| a.node == b.node) {
            let start = layout.pattern.offset(node, own[0].node);
            for (column, place) in own.iter().zip(&mut lanes) {
                *place = (start + layout.place_in_node(column)) as u32;
            }
        }
        places
    }

    /// Drops the response of the flow to the shape, if that is lagged.
    fn coupled(&self, mut rows: Rows, columns: &[Column]) -> Rows {
        let is_flow = self.equations.layout.kinds[rows.unknowns.start] != Unknown::Position;
        if is_flow && self.coupling == Coupling::Lagged {
            for (lane, _) in columns.iter().enumerate().filter(|it| it.1.kind == Unknown::Position)
            {
                rows.values.iter_mut().for_each(|values| values.0[lane] = 0.0);
            }
        }
        rows
    }
}
