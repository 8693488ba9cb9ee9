//! The error of a time step, by its difference from a step of first order.

use super::stages::{GAMMA, Interval, ONWARD};
use crate::analysis::problem::Problem;
use crate::fem::Point;
use crate::physics::problem::{MESH_VELOCITY, SLID, VELOCITY};
use crate::space::Solution;

/// A flow that is still gathering speed is measured by its speed this share of its time scale ahead.
const LOOK_AHEAD: f64 = 0.1;

pub(super) struct Estimate {
    /// Relative to the motion.
    pub error: f64,
    /// The largest typical speed of the run, this step included.
    pub speed: f64,
}

impl Problem<'_> {
    /// Of the step from `start` through `middle` to the present solution.
    pub(super) fn step_error(
        &self,
        start: &Solution,
        middle: &Solution,
        interval: &Interval,
    ) -> Estimate {
        let (end, model) = (self.solution(), self.model());
        let normals = end.area_normals(|it| model.free[it]);
        let across_surface = |field: &dyn Fn(usize) -> Point| {
            let nodes = self.layout().skin.moving().map(|(_, it)| it.node);
            rms(nodes.map(|node| normals[node].normalize().dot(&field(node)).powi(2)))
        };
        let in_liquid = |field: &dyn Fn(usize) -> Point| {
            rms((0..end.points().len()).map(|node| field(node).norm_squared()))
        };
        let mut speed = (interval.speed)
            .max(across_surface(&|node| middle.vectors(MESH_VELOCITY)[node]))
            .max(across_surface(&|node| end.vectors(MESH_VELOCITY)[node]));
        // The first of these sees a force that sets in before the first stage.
        let [early, late] = [[start, middle], [middle, end]].map(|[from, to]| {
            across_surface(&|node| {
                to.vectors(MESH_VELOCITY)[node] - from.vectors(MESH_VELOCITY)[node]
            })
        });
        let (mut scale, mut velocity_error) = (interval.least_speed(model), 0.0);
        if model.density > 0.0 {
            speed = speed.max(in_liquid(&|node| end.vectors(VELOCITY)[node]));
            if speed > interval.speed {
                // From rest, the error of any step is a fixed share of the speed that it gains.
                let gain =
                    in_liquid(&|node| end.vectors(VELOCITY)[node] - start.vectors(VELOCITY)[node]);
                let time_scale = model.response_time().min(model.viscous_time());
                scale = scale.max(gain * LOOK_AHEAD * time_scale / interval.length);
            }
            velocity_error = in_liquid(&|node| {
                let first = middle.vectors(VELOCITY)[node] - start.vectors(VELOCITY)[node];
                end.vectors(VELOCITY)[node] - middle.vectors(VELOCITY)[node] - ONWARD * first
            });
        }
        let scale = scale.max(speed);
        // A slow drive moves the surface far more in all than in one response time.
        let motion =
            (scale * model.response_time()).max(across_surface(&|node| end.vectors(SLID)[node]));
        let shape_error = GAMMA * interval.length * early.max(late) / motion.min(1.0);
        Estimate { error: shape_error.max(velocity_error / scale), speed }
    }
}

/// From the squares.
fn rms(squares: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) =
        squares.fold((0.0, 0.0_f64), |(sum, count), square| (sum + square, count + 1.0));
    (sum / count.max(1.0)).sqrt()
}
