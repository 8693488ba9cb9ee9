//! The residual of all equations.

use super::cells::by_dimension;
use super::{Equations, Loads};
use crate::fem::{Point, point_from};
use crate::linalg::Workers;
use crate::physics::node::Sums;
use crate::physics::surface::FacetResidual;

/// The fewest cell nodes and facets that repay starting a thread.
const NODES_PER_THREAD: usize = 4000;
const FACETS_PER_THREAD: usize = 200;

/// The residual, and what the Jacobian and the results reuse of it.
#[derive(Clone, Default)]
pub(crate) struct Evaluation {
    pub loads: Loads,
    pub residual: Vec<f64>,
    /// At the boundary nodes.
    pub sums: Vec<Sums<f64>>,
    /// At the boundary nodes: the cells' part of the momentum residual. Empty without flow.
    pub momentum: Vec<Point>,
    /// ∫ φ dV at a node's first unknown, and ∫ q dV at its pressure. Empty without flow.
    pub volumes: Vec<f64>,
    /// Relative, or zero if the volume is not held.
    pub volume_error: f64,
}

impl Equations<'_> {
    /// The loads are left for the caller to move in.
    pub fn evaluate(&self) -> Evaluation {
        let (layout, body, dim) = (self.layout, self.body, self.model.dim());
        let mut it = Evaluation {
            residual: vec![0.0; layout.pattern.len()],
            sums: vec![Sums::default(); layout.nodes.len()],
            ..Evaluation::default()
        };
        if self.model.has_flow {
            self.add_cells(&mut it);
        }
        let terms = self.workers().limited(layout.facets.len(), FACETS_PER_THREAD).map(
            layout.facets.len(),
            |index| {
                let (values, mut terms) = (
                    self.facet(&layout.facets[index].facet, |value, _| value),
                    FacetResidual::default(),
                );
                self.add_facet_terms::<f64>(index, &values, &mut terms);
                terms
            },
        );
        for (active, terms) in layout.facets.iter().zip(terms) {
            let nodes = body.mesh.facet_nodes(&active.facet);
            layout
                .facet_slots(nodes)
                .zip(&terms.sums)
                .for_each(|(slot, sums)| it.sums[slot].add(sums));
            for (&corner, flux) in
                nodes[..dim].iter().zip(terms.continuity).filter(|_| self.model.has_flow)
            {
                it.residual[layout.first_unknown(corner as usize) + dim] += flux;
            }
        }
        for (slot, node) in layout.nodes.iter().map(|it| it.node).enumerate() {
            if layout.sizes[node] == 0 {
                continue;
            }
            let (rule, sums, unmoved) = (self.node_rule(slot), &it.sums[slot], Point::zeros());
            let mut write = |first: usize, rows: Point| {
                it.residual[first..][..dim].copy_from_slice(&rows.as_slice()[..dim]);
            };
            if self.model.has_flow {
                let rows = rule.velocity_rows(sums, &body.velocity[node], &unmoved);
                write(layout.first_unknown(node), rows);
            }
            if layout.moves[node] {
                write(layout.position_unknown(node, dim), rule.shape_rows(sums, &unmoved));
            }
        }
        self.add_border_residual(&mut it);
        it
    }

    /// By node, the pull of the rubber band in the directions that it rules.
    pub fn band_pull(&self, evaluation: &Evaluation) -> Vec<Point> {
        let mut pull = vec![Point::zeros(); self.body.mesh.points.len()];
        for (slot, it) in self.layout.moving_nodes() {
            let (mut rule, Sums { band, normal, .. }) =
                (self.node_rule(slot), evaluation.sums[slot]);
            (rule.ring, rule.anchor.strength, rule.band_offset) = (1.0, 0.0, Point::zeros());
            pull[it.node] =
                rule.shape_rows(&Sums { band, normal, ..Sums::default() }, &Point::zeros());
        }
        pull
    }

    pub fn workers(&self) -> Workers {
        self.model.workers.limited(self.body.mesh.connectivity.len(), NODES_PER_THREAD)
    }

    fn add_cells(&self, it: &mut Evaluation) {
        let (layout, dim, workers) = (self.layout, self.model.dim(), self.workers());
        it.volumes = vec![0.0; layout.pattern.sparse_len()];
        let (mut residual, mut volumes) = (&mut it.residual[..], &mut it.volumes[..]);
        let jobs = layout.pattern.row_shares(workers.count()).map(|rows| {
            let parts = [&mut residual, &mut volumes].map(|it| it.split_off_mut(..rows.len()));
            (rows, parts.map(Option::unwrap_or_default))
        });
        workers.run(jobs.collect(), |(rows, [residual, volumes])| {
            by_dimension!(dim, self.add_cell_residuals(rows, residual, volumes));
        });
        for (sums, node) in it.sums.iter_mut().zip(&layout.nodes) {
            sums.momentum = point_from(&it.residual[layout.first_unknown(node.node)..][..dim]);
            it.momentum.push(sums.momentum);
        }
    }
}
