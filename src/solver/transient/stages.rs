//! One time step, by the two-stage, L-stable, singly diagonally implicit Runge–Kutta method.
//!
//! It is of second order and needs no history, so a remeshing or a checkpoint costs it nothing.

use super::Pace;
use crate::fem::Point;
use crate::solver::body::Body;
use crate::solver::model::Stage;
use crate::solver::newton::{Aim, Problem, Scales};
use crate::solver::setback::Attempt;
use std::sync::Arc;

/// The first stage's place in the step, and each stage's implicit weight.
pub(super) const GAMMA: f64 = 1.0 - std::f64::consts::FRAC_1_SQRT_2;
/// How far the second stage lies beyond the first, in units of the first.
const ONWARD: f64 = (1.0 - GAMMA) / GAMMA;
const MOST_ITERATIONS: u32 = 12;
/// The length of the step that makes a velocity consistent, relative to a real one.
const IMPULSE: f64 = 1e-4;

/// The conditions of one step.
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
    /// Whether the starting body's rates come from a step just before this one.
    pub is_continued: bool,
}

pub(super) struct Taken {
    /// The body at the first stage.
    pub middle: Body,
    /// The difference from a first-order step, relative to the motion.
    pub error: f64,
    /// The largest typical speed of the run, this step included.
    pub speed: f64,
    pub iterations: u32,
}

impl Problem<'_> {
    /// By node, the rubber band's present pull along the surface.
    pub fn band_offset(&mut self) -> Attempt<Arc<[Point]>> {
        let (equations, evaluation) = self.equations()?;
        Ok(equations.band_pull(evaluation).into())
    }

    /// Moves the body from `start` through one step.
    pub(super) fn time_step(
        &mut self,
        start: &Body,
        interval: &Interval,
        pace: &Pace,
    ) -> Attempt<Taken> {
        let implicit = GAMMA * interval.length;
        self.change(|_, body| body.clone_from(start))?;
        self.predict(|node| implicit * start.mesh_velocity[node], |_| {})?;
        let mut iterations = self.solve_stage(
            interval,
            GAMMA,
            [start.mesh.points.clone(), start.velocity.clone()],
            pace,
        )?;
        let middle = self.body().clone();

        let extrapolate = |from: &[Point], to: &[Point], factor: f64| -> Vec<Point> {
            from.iter().zip(to).map(|(from, to)| from + factor * (to - from)).collect()
        };
        let bases = [
            extrapolate(&start.mesh.points, &middle.mesh.points, ONWARD),
            extrapolate(&start.velocity, &middle.velocity, ONWARD),
        ];
        let trend = if interval.is_continued { 1.0 + ONWARD } else { 1.0 };
        let end_rates = extrapolate(&start.mesh_velocity, &middle.mesh_velocity, trend);
        self.predict(
            |node| bases[0][node] + implicit * end_rates[node] - middle.mesh.points[node],
            |body| body.velocity = extrapolate(&start.velocity, &middle.velocity, trend),
        )?;
        iterations += self.solve_stage(interval, 1.0, bases.clone(), pace)?;

        let (end, model) = (self.body(), self.model());
        let normals = end.mesh.area_normals(|facet| model.free[facet.boundary as usize]);
        let normal_rms = |field: &dyn Fn(usize) -> Point| {
            rms(self
                .layout()
                .moving_nodes()
                .map(|(_, it)| normals[it.node].normalize().dot(&field(it.node)).powi(2)))
        };
        let mut speed = pace
            .speed
            .max(normal_rms(&|node| middle.mesh_velocity[node]))
            .max(normal_rms(&|node| end.mesh_velocity[node]));
        let mut change = normal_rms(&|node| end.mesh_velocity[node] - middle.mesh_velocity[node]);
        if interval.is_continued {
            // This sees a force that sets in before the first stage.
            change = change
                .max(normal_rms(&|node| middle.mesh_velocity[node] - start.mesh_velocity[node]));
        }
        let mut velocity_error = 0.0;
        if model.density > 0.0 {
            speed = speed.max(rms(end.velocity.iter().map(Point::norm_squared)));
            let difference = |node: usize| {
                end.velocity[node] - bases[1][node] - middle.velocity[node] + start.velocity[node]
            };
            velocity_error =
                rms((0..end.velocity.len()).map(|node| difference(node).norm_squared())) / speed;
        }
        let shape_error = implicit * change / (speed * model.response_time()).min(1.0);
        Ok(Taken { middle, error: shape_error.max(velocity_error), speed, iterations })
    }

    /// Makes the velocity of `body` meet continuity and the boundary conditions, as an impulse would.
    pub(super) fn project_velocity(
        &mut self,
        body: &mut Body,
        interval: &Interval,
        pace: &Pace,
    ) -> Attempt<()> {
        let volume =
            self.model().volume.map(|_| body.mesh.enclosed_moments(self.model().geometry).0);
        let length = IMPULSE * interval.length;
        let impulse = Interval {
            length,
            volume: &|_| volume,
            band_offset: interval.band_offset.clone(),
            ..*interval
        };
        self.change(|_, present| present.clone_from(body))?;
        self.solve_stage(&impulse, GAMMA, [body.mesh.points.clone(), body.velocity.clone()], pace)?;
        body.velocity.clone_from(&self.body().velocity);
        Ok(())
    }

    /// Solves at a `fraction` of the step, with rates of change taken from these bases.
    fn solve_stage(
        &mut self,
        interval: &Interval,
        fraction: f64,
        [points, velocity]: [Vec<Point>; 2],
        pace: &Pace,
    ) -> Attempt<u32> {
        let (rate, response) = ((GAMMA * interval.length).recip(), self.model().response_time());
        let band_offset = interval.band_offset.clone();
        self.change(|model, _| {
            model.time = interval.start_time + fraction * interval.length * model.units.time();
            model.volume = (interval.volume)(model.time);
            model.stage =
                Some(Stage { rate, points, velocity, anchoring: rate * response, band_offset });
        })?;
        // Round-off in a position becomes a speed when it is divided by the step.
        let noise = 100.0 * self.model().units.resolution() / interval.tolerance;
        let speed = pace.speed.max(self.body().max_speed() * 1e-3);
        let scales = Scales {
            length: (speed * response).min(1.0).max(noise),
            least_speed: speed.max(noise * (10.0 + 0.1 * rate)),
        };
        let iterations =
            self.converge(&Aim::newton(interval.tolerance, scales), MOST_ITERATIONS)?;
        self.note_mesh_velocity();
        Ok(iterations)
    }
}

/// From the squares.
fn rms(squares: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) =
        squares.fold((0.0, 0.0_f64), |(sum, count), square| (sum + square, count + 1.0));
    (sum / count.max(1.0)).sqrt()
}
