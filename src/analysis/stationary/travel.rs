//! The speed of a liquid that slides or rises steadily.
//!
//! In a frame of any speed the liquid has a stationary state, if a force holds its centroid. Newton's
//! method finds the speed at which that force is zero.

use crate::analysis::problem::Problem;
use crate::failure::{Attempt, Failure};
use crate::fem::Point;
use crate::physics::problem::{CENTROID_FORCE, TRAVEL, VELOCITY};
use nalgebra::Matrix3;

/// A speed this low only tells a line with hysteresis which way it slides.
const CREEP: f64 = 1e-7;
/// The first speed beyond that, for a unit force. It is on the low side for any drop that slips.
const FIRST_MOBILITY: f64 = 0.01;
/// The relative accuracy of the force's slope by the speed.
const ACCURACY: f64 = 1e-4;

/// What a state in a frame shows of the true speed.
pub(super) enum Travel {
    Found,
    Try(Point),
    /// Hysteresis holds the liquid.
    Stuck,
}

impl Problem<'_> {
    /// `tolerance` is relative to the flow's speed.
    pub(super) fn travel(&mut self, tolerance: f64) -> Attempt<Travel> {
        let (model, solution) = (self.model().clone(), self.solution());
        let along: Matrix3<f64> = model.travel.iter().map(|it| it * it.transpose()).sum();
        let force_of = |sizes: &[f64]| {
            along
                * model
                    .rigid
                    .held
                    .iter()
                    .zip(sizes)
                    .map(|(it, &size)| it.shift * size)
                    .sum::<Point>()
        };
        let (speed, force) =
            (solution.vectors(TRAVEL)[0], force_of(solution.values(CENTROID_FORCE)));
        let scale = solution.peak(VELOCITY).max(CREEP);
        if model.has_hysteresis() && speed == Point::zeros() {
            return Ok(force
                .try_normalize(0.0)
                .map_or(Travel::Stuck, |it| Travel::Try(CREEP * it)));
        }
        if model.has_hysteresis() && speed.norm() < 2.0 * CREEP {
            let next = speed.normalize() * (FIRST_MOBILITY * force.norm()).max(3.0 * CREEP);
            return Ok(if force.dot(&speed) > 0.0 { Travel::Try(next) } else { Travel::Stuck });
        }
        let (before, mut slope) =
            (self.equations()?.1.residual.clone(), Matrix3::identity() - along);
        let shift = if model.has_hysteresis() {
            ACCURACY * speed.norm()
        } else {
            ACCURACY * scale.max(ACCURACY)
        };
        for direction in &model.travel {
            self.change(|_, it| it.vectors_mut(TRAVEL)[0] = speed + shift * direction)?;
            let right: Vec<f64> = self
                .equations()?
                .1
                .residual
                .iter()
                .zip(&before)
                .map(|(a, b)| (b - a) / shift)
                .collect();
            self.change(|_, it| it.vectors_mut(TRAVEL)[0] = speed)?;
            let response = self.solve_linear(&right, ACCURACY)?;
            slope += force_of(self.layout().unknowns.part(&response, CENTROID_FORCE, 0).as_slice())
                * direction.transpose();
        }
        let step = -slope.try_inverse().ok_or_else(Failure::stalled)? * force;
        Ok(match speed + step {
            next if model.has_hysteresis() && next.dot(&speed) <= 0.0 => Travel::Try(0.1 * speed),
            _ if step.norm() <= tolerance * scale.max(ACCURACY) => Travel::Found,
            next => Travel::Try(next),
        })
    }
}
