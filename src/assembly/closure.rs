//! A boundary node's rows as a function of the sums of the terms around it.
//!
//! That function is differentiated first, so each element's part can go straight into the matrix
//! by the chain rule.

use super::equations::{Equations, Evaluation};
use super::layout::Layout;
use crate::fem::Point;
use crate::physics::nodes::{SUMS, Sums};
use crate::physics::number::{Dual, LANES, Vector, lift};
use crate::physics::problem::VELOCITY;
use crate::physics::term::Row;
use crate::space::{Block, POSITION};
use nalgebra::Matrix3;

/// The places of the node's own velocity and position among the inputs, after its sums.
pub(super) const OWN_VELOCITY: usize = SUMS.len();
pub(super) const OWN_POSITION: usize = SUMS.len() + 1;

/// The derivatives of some rows by each input.
pub(super) type ByInput = [Matrix3<f64>; SUMS.len() + 2];

/// For a node's velocity rows and its shape rows, as far as it has them: the first, and their
/// derivatives.
pub(super) type Closure = [Option<(usize, ByInput)>; 2];

fn closed_blocks(layout: &Layout) -> [Option<&Block>; 2] {
    [VELOCITY, POSITION].map(|field| layout.unknowns.block(field))
}

impl Equations<'_> {
    /// Writes the rows of the boundary's nodes. Without `frames`, each node has its present one.
    pub fn close(&self, it: &mut Evaluation, frames: Option<&[Point]>) {
        let (skin, dim, unmoved) = (&self.layout.skin, self.model.dim(), Point::zeros());
        (it.frames, it.sliding, it.turn) =
            (vec![unmoved; skin.nodes.len()], vec![0; skin.nodes.len()], 0.0);
        let blocks = closed_blocks(self.layout);
        for (slot, node) in skin.nodes.iter().map(|it| it.node).enumerate() {
            let [velocity, position] = blocks.map(|block| block?.first(node));
            if velocity.or(position).is_none() {
                continue;
            }
            let (rule, sums) = (self.node_rule(slot), &it.sums[slot]);
            if let Some(first) = velocity {
                let rows =
                    rule.velocity_rows(sums, &self.solution.vectors(VELOCITY)[node], &unmoved);
                it.residual[first..][..dim].copy_from_slice(&rows.as_slice()[..dim]);
            }
            if let Some(first) = position {
                let frame = frames.map(|frames| &frames[slot]);
                let shape = rule.shape_rows(sums, &unmoved, frame);
                it.residual[first..][..dim].copy_from_slice(&shape.rows.as_slice()[..dim]);
                (it.frames[slot], it.sliding[slot]) =
                    (*frame.unwrap_or(&shape.across), shape.sliding);
                it.turn = it.turn.max((it.frames[slot] - shape.across).norm());
            }
        }
    }

    pub(super) fn closure(&self, it: &Evaluation, slot: usize) -> Closure {
        let node = self.layout.skin.nodes[slot].node;
        let mut closure =
            closed_blocks(self.layout).map(|block| Some((block?.first(node)?, ByInput::default())));
        if closure.iter().all(Option::is_none) {
            return closure;
        }
        let (rule, mut sums) = (self.node_rule(slot), it.sums[slot]);
        let mut inputs = [Point::zeros(); SUMS.len() + 2];
        (0..SUMS.len()).for_each(|k| inputs[k] = *sums.part(k));
        inputs[OWN_VELOCITY] = self.solution.vectors(VELOCITY)[node];
        let place = |row: Row| SUMS.iter().position(|&it| it == row).expect("one of the sums");
        let [momentum, shape] = [VELOCITY, POSITION].map(Row::Field).map(place);
        let [band, normal, pinning, tilt] =
            [Row::Band, Row::Normal, Row::Pinning, Row::Tilt].map(place);
        // The rows of a node that stays read only the momentum, the normal and the velocity.
        let all = [OWN_VELOCITY, momentum, normal, tilt, OWN_POSITION, shape, band, pinning];
        let read = match (&closure, rule.fixed_velocity) {
            ([_, Some(_)], _) => &all[..],
            (_, None) => &all[..4],
            (_, Some(_)) => &all[..1],
        };
        let dim = self.model.dim();
        for some in read.chunks(LANES / dim) {
            let lane = |k: usize| some.iter().position(|&it| it == k).map(|place| dim * place);
            let seeded = |k: usize, first| {
                Vector::from_fn(|i, _| {
                    if i < dim {
                        Dual::variable(inputs[k][i], first + i)
                    } else {
                        inputs[k][i].into()
                    }
                })
            };
            let dual =
                |k: usize| lane(k).map_or_else(|| lift(&inputs[k]), |first| seeded(k, first));
            let (sums, shift) = (Sums::from_fn(dual), &dual(OWN_POSITION));
            for (group, own) in closure.iter_mut().enumerate() {
                let Some((_, by_input)) = own else { continue };
                let rows = match group {
                    0 => rule.velocity_rows(&sums, &dual(OWN_VELOCITY), shift),
                    _ => rule.shape_rows(&sums, shift, Some(&it.frames[slot])).rows,
                };
                for (k, first) in some.iter().filter_map(|&k| Some((k, lane(k)?))) {
                    by_input[k] =
                        Matrix3::from_fn(
                            |i, j| if j < dim { rows[i].slopes.0[first + j] } else { 0.0 },
                        );
                }
            }
        }
        closure
    }
}
