//! One time step, by the two-stage, L-stable, singly diagonally implicit Runge–Kutta method.
//!
//! It is of second order and needs no history, so a remeshing or a checkpoint costs it nothing.

use crate::fem::Point;
use crate::solver::body::Body;
use crate::solver::model::{Model, Stage};
use crate::solver::newton::{Aim, Problem, Scales};
use crate::solver::setback::{Attempt, Setback};
use std::sync::Arc;

/// The first stage's place in the step, and each stage's implicit weight.
pub(super) const GAMMA: f64 = 1.0 - std::f64::consts::FRAC_1_SQRT_2;
/// How far the second stage lies beyond the first, in units of the first.
pub(super) const ONWARD: f64 = (1.0 - GAMMA) / GAMMA;
const MOST_ITERATIONS: u32 = 15;
/// The length of the step that makes a velocity consistent, relative to a real one...
const IMPULSE: f64 = 1e-3;
/// ...and at the least, in response times. Below it the equations lose too many digits.
const SHORTEST_IMPULSE: f64 = 1e-6;

/// The conditions of one step.
#[derive(Clone)]
pub(super) struct Interval<'a> {
    /// In the host's unit.
    pub start_time: f64,
    /// In the solver's unit.
    pub length: f64,
    /// The volume to hold at a time.
    pub volume: &'a dyn Fn(f64) -> Option<f64>,
    pub band_offset: Arc<[Point]>,
    /// For Newton's method, relative to the motion.
    pub tolerance: f64,
    /// The largest typical speed so far.
    pub speed: f64,
    /// Whether the starting body's flow comes from a step on the same mesh.
    pub has_trend: bool,
    /// The first stage of the step just before, and how long before the start that was.
    pub earlier: Option<&'a (Body, f64)>,
}

pub(super) struct Taken {
    /// The body at the first stage.
    pub middle: Body,
    pub iterations: u32,
}

impl Interval<'_> {
    /// The least speed that can be known to the tolerance: round-off in a position becomes a
    /// speed when it is divided by the step.
    pub fn least_speed(&self, model: &Model) -> f64 {
        self.least_length(model) * (10.0 / model.response_time() + 1.0 / self.length)
    }

    fn least_length(&self, model: &Model) -> f64 {
        100.0 * model.units.resolution() / self.tolerance
    }
}

impl Problem<'_> {
    /// By node, the rubber band's present pull along the surface.
    pub fn band_offset(&mut self) -> Attempt<Arc<[Point]>> {
        let (equations, evaluation) = self.equations()?;
        Ok(equations.band_pull(evaluation).into())
    }

    /// Moves the body from `start` through one step.
    pub(super) fn time_step(&mut self, start: &Body, interval: &Interval) -> Attempt<Taken> {
        let implicit = GAMMA * interval.length;
        self.change(|_, body| body.clone_from(start))?;
        let (earlier, onward) =
            interval.earlier.map_or((start, 0.0), |(body, ago)| (body, implicit / ago));
        self.guess(&start.mesh.points, implicit, [earlier, start], onward)?;
        let bases = [start.mesh.points.clone(), start.velocity.clone()];
        let mut iterations =
            self.solve_stage(interval, GAMMA, bases, self.first_stage_loss(start))?;
        let middle = self.body().clone();

        let bases = [
            extrapolate(&start.mesh.points, &middle.mesh.points, ONWARD),
            extrapolate(&start.velocity, &middle.velocity, ONWARD),
        ];
        let onward = if interval.has_trend { ONWARD } else { 0.0 };
        self.guess(&bases[0], implicit, [start, &middle], onward)?;
        iterations += self.solve_stage(interval, 1.0, bases, 0.0)?;
        Ok(Taken { middle, iterations })
    }

    /// Makes the velocity of `body` meet continuity and the boundary conditions, as an impulse would.
    pub(super) fn project_velocity(&mut self, body: &mut Body, interval: &Interval) -> Attempt<()> {
        let present = body.mesh.enclosed_moments(self.model().geometry).0;
        let excess = (interval.volume)(interval.start_time).map_or(0.0, |due| present - due);
        let volume = |time: f64| (interval.volume)(time).map(|due| due + excess);
        let length =
            (IMPULSE * interval.length).max(SHORTEST_IMPULSE * self.model().response_time());
        let impulse = Interval { length, volume: &volume, ..interval.clone() };
        // The inner nodes must not catch up with the surface in so short a time.
        self.restart_from(&Body { lag: 0.0, ..body.clone() })?;
        let bases = [body.mesh.points.clone(), body.velocity.clone()];
        match self.solve_stage(&impulse, GAMMA, bases, 0.0) {
            Ok(_) => {
                body.velocity.clone_from(&self.body().velocity);
                body.mesh_velocity.clone_from(&self.body().mesh_velocity);
            }
            // The step itself may still succeed, and its error is checked.
            Err(setback) => drop(setback.recoverable()?),
        }
        Ok(self.restart_from(body)?)
    }

    /// Starts a stage from the flow of two bodies, continued by `onward` times their difference.
    /// Where that gives no valid shape, it starts from the present one.
    fn guess(
        &mut self,
        base: &[Point],
        implicit: f64,
        [from, to]: [&Body; 2],
        onward: f64,
    ) -> Attempt<()> {
        let rates = extrapolate(&from.mesh_velocity, &to.mesh_velocity, 1.0 + onward);
        let shift = |node: usize| base[node] + implicit * rates[node] - to.mesh.points[node];
        let has_surface = !self.layout().surface().is_empty();
        let outcome = self.predict(shift, |body| {
            // Inner nodes that moved in jerks would see jerks in the velocity, and count them as error.
            if has_surface {
                body.lag = f64::INFINITY;
            }
            body.velocity = extrapolate(&from.velocity, &to.velocity, 1.0 + onward);
            for (pressure, from) in body.pressure.iter_mut().zip(&from.pressure) {
                *pressure += onward * (*pressure - from);
            }
            body.globals.offset += onward * (to.globals.offset - from.globals.offset);
        });
        outcome.or_else(|setback| Ok(setback.recoverable().map(drop)?))
    }

    /// The volume that a backward Euler step to the present guess loses although its flow has no
    /// divergence. Denying it that loss would put a source of first order into both stages.
    fn first_stage_loss(&self, start: &Body) -> f64 {
        let mut mirrored = start.mesh.clone();
        mirrored.points = extrapolate(&start.mesh.points, &self.body().mesh.points, -1.0);
        let [behind, now, ahead] = [&mirrored, &start.mesh, &self.body().mesh]
            .map(|mesh| mesh.enclosed_moments(self.model().geometry).0);
        0.5 * (behind + ahead) - now
    }

    /// Solves at a `fraction` of the step, with rates of change taken from these bases.
    fn solve_stage(
        &mut self,
        interval: &Interval,
        fraction: f64,
        [points, velocity]: [Vec<Point>; 2],
        lost_volume: f64,
    ) -> Attempt<u32> {
        let (rate, response) = ((GAMMA * interval.length).recip(), self.model().response_time());
        let band_offset = interval.band_offset.clone();
        self.change(|model, _| {
            model.time = interval.start_time + fraction * interval.length * model.units.time();
            model.volume = (interval.volume)(model.time).map(|volume| volume - lost_volume);
            model.stage = Some(Stage {
                rate,
                points,
                velocity,
                anchoring: rate * response,
                scaling_rate: rate,
                band_offset,
            });
        })?;
        let mut residuals = [f64::INFINITY; 2];
        for count in 1..=MOST_ITERATIONS {
            let aim = Aim::newton(interval.tolerance, self.scales(interval));
            let residual = self.step(&aim)?.residual;
            if residual <= interval.tolerance {
                self.note_mesh_velocity();
                return Ok(count);
            }
            // A line that starts or stops sliding makes one step larger than the last.
            if count > 3 && residual > residuals[0] && !self.model().has_hysteresis() {
                break;
            }
            residuals = [residuals[1], residual];
        }
        Err(Setback::stalled())
    }

    /// The motion in this stage that Newton's method measures its errors by.
    fn scales(&self, interval: &Interval) -> Scales {
        let (model, body) = (self.model(), self.body());
        let speed = interval.speed.max(1e-3 * body.max_speed());
        let base = model.stage.as_ref().map_or(&body.mesh.points, |stage| &stage.points);
        let shifts =
            self.layout().moving_nodes().map(|(_, it)| body.mesh.points[it.node] - base[it.node]);
        let travel = shifts.map(|shift| shift.norm()).fold(0.0, f64::max);
        let length = travel.max(speed * model.response_time().min(interval.length)).min(1.0);
        Scales {
            length: length.max(interval.least_length(model)),
            least_speed: speed.max(interval.least_speed(model)),
        }
    }
}

fn extrapolate(from: &[Point], to: &[Point], factor: f64) -> Vec<Point> {
    from.iter().zip(to).map(|(from, to)| from + factor * (to - from)).collect()
}
