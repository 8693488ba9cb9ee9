//! The residual of all equations.

use super::equations::{Equations, Evaluation};
use crate::fem::Point;
use crate::linalg::shares;
use crate::physics::nodes::{SUMS, Sums};
use crate::physics::problem::VELOCITY;
use crate::physics::term::{FacetResidual, Row, Terms};
use crate::space::POSITION;

/// The fewest facets that repay starting a thread.
const FACETS_PER_THREAD: usize = 200;

impl Equations<'_> {
    /// See [`Self::close`] for the `frames`.
    pub fn evaluate(&self, frames: Option<&[Point]>) -> Evaluation {
        let (layout, terms) = (self.layout, self.terms());
        let mut it =
            Evaluation { residual: vec![0.0; layout.unknowns.len()], ..Evaluation::default() };
        if layout.has_bulk() {
            self.add_cell_residuals(&terms, &mut it.residual);
        }
        let momentum = |node| layout.unknowns.part(&it.residual, VELOCITY, node);
        it.momentum = layout.skin.nodes.iter().map(|it| momentum(it.node)).collect();
        it.sums =
            it.momentum.iter().map(|&momentum| Sums { momentum, ..Sums::default() }).collect();
        self.add_facet_residuals(&terms, &mut it);
        for constraint in &terms.constraints {
            let Some(row) = layout.unknowns.block(constraint.multiplier).and_then(|it| it.first(0))
            else {
                continue;
            };
            let points = self.solution.points();
            let along = constraint
                .nodes
                .iter()
                .map(|(node, direction, start)| direction.dot(&(points[*node] - start)));
            it.residual[row] += constraint.own_weight * self.solution.global(constraint.multiplier)
                - constraint.target;
            it.residual[row] += along.sum::<f64>();
        }
        self.close(&mut it, frames);
        it
    }

    /// The nodes of a row on a facet.
    pub(super) fn row_nodes(&self, row: Row, facet: usize) -> &[u32] {
        let field = if let Row::Field(field) = row { field } else { POSITION };
        let numbering = self.solution.space.numbering(self.solution.spec(field).degree);
        numbering.map_or(&[0], |it| it.facet_nodes(facet))
    }

    fn add_facet_residuals(&self, terms: &Terms, it: &mut Evaluation) {
        let (layout, facets) = (self.layout, &self.solution.space.mesh.facets);
        let workers = self.workers().limited(facets.len(), FACETS_PER_THREAD);
        // Free facets cost the most, and may all lie at one end of the list.
        let ranges: Vec<_> = shares(0..facets.len(), 4 * workers.count() - 3).collect();
        let mut parts = vec![(Vec::new(), Vec::new()); ranges.len()];
        workers.run(ranges.into_iter().zip(&mut parts).collect(), |(range, (reads, parts))| {
            let mut residual = FacetResidual::default();
            for index in range {
                let facet = self.facet::<f64>(index, &[]);
                residual.clear();
                let terms = &terms.on_boundaries[facets[index].boundary as usize];
                terms.add_stresses(&facet, &mut residual);
                let of_stresses = facet.take_reads();
                terms.add_nodal(&facet, &mut residual);
                reads.push([of_stresses, facet.take_reads()]);
                for (row, values) in residual.rows() {
                    parts.extend(
                        self.row_nodes(row, index).iter().zip(values).map(|it| (row, *it.0, *it.1)),
                    );
                }
            }
        });
        for (reads, parts) in parts {
            it.reads.extend(reads);
            for (row, node, value) in parts {
                if let Some((place, slot)) = SUMS
                    .iter()
                    .position(|&it| it == row)
                    .and_then(|it| Some((it, layout.skin.slot(node)?)))
                {
                    *it.sums[slot].part(place) += value;
                } else if let Some((first, width)) = self.own_rows(row, node) {
                    it.residual[first..][..width]
                        .iter_mut()
                        .zip(&value)
                        .for_each(|(to, it)| *to += it);
                }
            }
        }
    }

    /// The first and the number of a field's unknowns at a node.
    pub(super) fn own_rows(&self, row: Row, node: u32) -> Option<(usize, usize)> {
        let Row::Field(field) = row else { return None };
        let block = self.layout.unknowns.block(field)?;
        Some((block.first(node as usize)?, block.width))
    }
}
