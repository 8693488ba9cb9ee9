//! One time step, by the two-stage, L-stable, singly diagonally implicit Runge–Kutta method.
//!
//! It is of second order and needs no history, so a remeshing or a checkpoint costs it nothing.

use crate::analysis::problem::{Magnitudes, Problem};
use crate::failure::Attempt;
use crate::fem::Point;
use crate::physics::problem::{MESH_VELOCITY, Model, Stage, Ties, VELOCITY};
use crate::space::{FieldId, POSITION, Solution};
use std::sync::Arc;

/// The first stage's place in the step, and each stage's implicit weight.
pub(super) const GAMMA: f64 = 1.0 - std::f64::consts::FRAC_1_SQRT_2;
/// How far the second stage lies beyond the first, in units of the first.
pub(super) const ONWARD: f64 = (1.0 - GAMMA) / GAMMA;
/// A stage that needs more of Newton's steps than this is cheaper to solve in a shorter step.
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
    /// Whether the starting solution's flow comes from a step on the same mesh.
    pub has_trend: bool,
    /// The first stage of the step just before, and how long before the start that was.
    pub earlier: Option<&'a (Solution, f64)>,
}

pub(super) struct Taken {
    /// The solution at the first stage.
    pub middle: Solution,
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
    /// By slot, the rubber band's present pull along the surface.
    pub fn band_offset(&mut self) -> Attempt<Arc<[Point]>> {
        self.change(|_, solution| solution.slack = 0.0)?;
        let (equations, evaluation) = self.equations()?;
        let mut pulls = vec![Point::zeros(); evaluation.sums.len()];
        for (slot, _) in equations.layout.skin.moving() {
            pulls[slot] = equations
                .node_rule(slot)
                .along(&evaluation.sums[slot].normal, &evaluation.sums[slot].band);
        }
        Ok(pulls.into())
    }

    /// Moves the solution from `start` through one step.
    pub(super) fn time_step(&mut self, start: &Solution, interval: &Interval) -> Attempt<Taken> {
        let implicit = GAMMA * interval.length;
        self.change(|_, solution| solution.clone_from(start))?;
        let (earlier, onward) =
            interval.earlier.map_or((start, 0.0), |(it, ago)| (it, implicit / ago));
        self.guess(start, implicit, [earlier, start], onward)?;
        let mut iterations =
            self.solve_stage(interval, GAMMA, start.clone(), self.first_stage_loss(start))?;

        let (middle, mut base) = (self.solution().clone(), start.clone());
        self.unknown_fields()
            .into_iter()
            .for_each(|field| base.extrapolate(field, [start, &middle], ONWARD));
        self.guess(
            &base,
            implicit,
            [start, &middle],
            if interval.has_trend { ONWARD } else { 0.0 },
        )?;
        iterations += self.solve_stage(interval, 1.0, base, 0.0)?;
        Ok(Taken { middle, iterations })
    }

    /// Makes the velocity of `start` meet continuity and the boundary conditions, as an impulse would.
    pub(super) fn project_velocity(
        &mut self,
        start: &mut Solution,
        interval: &Interval,
    ) -> Attempt<()> {
        let present = start.volume(self.model().geometry);
        let excess = (interval.volume)(interval.start_time).map_or(0.0, |due| present - due);
        let volume = |time: f64| (interval.volume)(time).map(|due| due + excess);
        let length =
            (IMPULSE * interval.length).max(SHORTEST_IMPULSE * self.model().response_time());
        let impulse = Interval { length, volume: &volume, ..interval.clone() };
        // The inner nodes must not catch up with the surface in so short a time.
        let mut base = start.clone();
        base.lag = 0.0;
        self.restart_from(&base)?;
        match self.solve_stage(&impulse, GAMMA, base, 0.0) {
            Ok(_) => [VELOCITY, MESH_VELOCITY]
                .into_iter()
                .for_each(|it| start.copy_field(it, self.solution())),
            // The step itself may still succeed, and its error is checked.
            Err(failure) => drop(failure.recoverable()?),
        }
        Ok(self.restart_from(start)?)
    }

    fn unknown_fields(&self) -> Vec<FieldId> {
        self.layout().unknowns.blocks.iter().map(|block| block.field).collect()
    }

    /// Starts a stage from the fields of two solutions, continued by `onward` times their
    /// difference. Where that gives no valid shape, it starts from the present one.
    fn guess(
        &mut self,
        base: &Solution,
        implicit: f64,
        [from, to]: [&Solution; 2],
        onward: f64,
    ) -> Attempt<()> {
        let velocities = || {
            self.layout()
                .skin
                .moving()
                .map(|(_, it)| [from, to].map(|at| at.vectors(MESH_VELOCITY)[it.node]))
        };
        let (change, speed) = velocities().fold((0.0, 0.0), |sums, [before, last]| {
            (sums.0 + (last - before).norm(), sums.1 + last.norm())
        });
        // A motion that has changed by more than itself was not resolved, and has no trend.
        if onward > 0.0 && change > speed {
            return Ok(());
        }
        let shift = |node: usize| {
            let [before, last] = [from, to].map(|it| it.vectors(MESH_VELOCITY)[node]);
            base.points()[node] + implicit * (last + onward * (last - before)) - to.points()[node]
        };
        let (fields, has_surface) =
            (self.unknown_fields(), !self.layout().skin.surface().is_empty());
        let outcome = self.predict(shift, |next| {
            // Inner nodes that moved in jerks would see jerks in the velocity, and count them as error.
            if has_surface {
                next.lag = f64::INFINITY;
            }
            fields
                .into_iter()
                .filter(|&it| it != POSITION)
                .for_each(|it| next.extrapolate(it, [from, to], 1.0 + onward));
        });
        outcome.or_else(|failure| Ok(failure.recoverable().map(drop)?))
    }

    /// The volume that a backward Euler step to the present guess loses although its flow has no
    /// divergence. Denying it that loss would put a source of first order into both stages.
    fn first_stage_loss(&self, start: &Solution) -> f64 {
        let mut mirrored = start.clone();
        mirrored.extrapolate(POSITION, [start, self.solution()], -1.0);
        let [behind, now, ahead] =
            [&mirrored, start, self.solution()].map(|it| it.volume(self.model().geometry));
        0.5 * (behind + ahead) - now
    }

    /// Solves at a `fraction` of the step, with rates of change taken from `base`.
    fn solve_stage(
        &mut self,
        interval: &Interval,
        fraction: f64,
        base: Solution,
        lost_volume: f64,
    ) -> Attempt<u32> {
        let rate = (GAMMA * interval.length).recip();
        self.change(|model, _| {
            let ties = Some(Ties {
                anchoring: rate * model.response_time(),
                band_offset: interval.band_offset.clone(),
            });
            model.time = interval.start_time + fraction * interval.length * model.units.time();
            model.volume = (interval.volume)(model.time).map(|volume| volume - lost_volume);
            model.stage = Some(Stage::new(rate, base, ties));
        })?;
        let (iterations, _) =
            self.converge(|it| it.stage_scales(interval), interval.tolerance, MOST_ITERATIONS)?;
        self.note_mesh_velocity();
        Ok(iterations)
    }

    /// The motion in this stage that Newton's method measures its errors by.
    fn stage_scales(&self, interval: &Interval) -> Magnitudes {
        let (model, solution) = (self.model(), self.solution());
        let speed = interval.speed.max(1e-3 * solution.peak(VELOCITY));
        let base = model.stage.as_ref().map_or(solution, |stage| &stage.base);
        let shifts = self
            .layout()
            .skin
            .moving()
            .map(|(_, it)| solution.points()[it.node] - base.points()[it.node]);
        let travel = shifts.map(|shift| shift.norm()).fold(0.0, f64::max);
        let length = travel.max(speed * model.response_time().min(interval.length)).min(1.0);
        Magnitudes {
            length: length.max(interval.least_length(model)),
            least_speed: speed.max(interval.least_speed(model)),
        }
    }
}
