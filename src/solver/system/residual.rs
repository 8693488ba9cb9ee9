//! The residual of all equations.

use super::elements::by_dimension;
use super::{Equations, Loads};
use crate::fem::Point;
use crate::fem::basis::edges;
use crate::physics::bulk::CellResidual;
use crate::physics::node::Sums;

/// Threads share the cells in rounds of this many each, which bounds the memory for results.
const CELLS_A_ROUND: usize = 4096;

/// The residual, and what the Jacobian and the results reuse of it.
#[derive(Clone, Default)]
pub(crate) struct Evaluation {
    pub loads: Loads,
    pub residual: Vec<f64>,
    /// At the boundary nodes.
    pub sums: Vec<Sums<f64>>,
    /// At the nodes: the cells' part of the momentum residual. Empty without flow.
    pub momentum: Vec<Point>,
    /// ∫ φ dV at the nodes. Empty without flow.
    pub node_volumes: Vec<f64>,
    /// ∫ q dV at the vertices. Empty without flow.
    pub vertex_volumes: Vec<f64>,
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
            by_dimension!(dim, self.add_cells(&mut it));
        }
        for (index, active) in layout.facets.iter().enumerate() {
            let terms = self.facet_terms::<f64>(index, &self.facet(&active.facet, None));
            let nodes = body.mesh.facet_nodes(&active.facet);
            layout
                .facet_slots(nodes)
                .zip(&terms.sums)
                .for_each(|(slot, sums)| it.sums[slot].add(sums));
            for (&corner, flux) in
                nodes[..dim].iter().zip(terms.continuity).filter(|_| self.model.has_flow)
            {
                it.residual[layout.pattern.first_unknown(corner as usize) + dim] += flux;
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
                write(layout.pattern.first_unknown(node), rows);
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

    /// Cells are summed in one order whatever the number of threads, so the bits are the same.
    fn add_cells<const D: usize, const N: usize>(&self, it: &mut Evaluation) {
        let (layout, mesh, workers) = (self.layout, &self.body.mesh, &self.model.workers);
        let fluid = self.model.fluid();
        it.momentum = vec![Point::zeros(); mesh.points.len()];
        it.node_volumes = vec![0.0; mesh.points.len()];
        it.vertex_volumes = vec![0.0; mesh.vertex_count];
        let round = (CELLS_A_ROUND * workers.count()).min(mesh.cell_count());
        let mut results = vec![(CellResidual::<D, N>::ZERO, [0.0; N]); round];
        for first in (0..mesh.cell_count()).step_by(round) {
            let results = &mut results[..round.min(mesh.cell_count() - first)];
            let share = results.len().div_ceil(workers.count());
            let jobs = (first..).step_by(share).zip(results.chunks_mut(share)).collect();
            workers.run(jobs, |(first, results): (usize, &mut [_])| {
                pulp::Arch::new().dispatch(
                    #[inline(always)]
                    || {
                        for (index, result) in (first..).zip(results) {
                            *result = fluid.residual(&self.cell::<D, N>(index));
                        }
                    },
                );
            });
            for (index, (residual, volumes)) in (first..).zip(&*results) {
                let nodes = mesh.cell(index);
                for a in 0..N {
                    let node = nodes[a] as usize;
                    (0..D).for_each(|i| it.momentum[node][i] += residual.momentum[i][a]);
                    it.node_volumes[node] += volumes[a];
                    if a <= D {
                        it.residual[layout.pattern.first_unknown(node) + D] +=
                            residual.continuity[a];
                        it.vertex_volumes[node] += volumes[a];
                    } else {
                        for corner in edges(D)[a - D - 1] {
                            it.vertex_volumes[nodes[corner] as usize] += 0.5 * volumes[a];
                        }
                    }
                }
            }
        }
        for (node, momentum) in it.momentum.iter().enumerate() {
            let first = layout.pattern.first_unknown(node);
            (0..D).for_each(|i| it.residual[first + i] = momentum[i]);
        }
        for (sums, node) in it.sums.iter_mut().zip(&layout.nodes) {
            sums.momentum = it.momentum[node.node];
        }
    }
}
