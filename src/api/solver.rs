//! Setting a problem up and solving it.

use super::Mesh;
use crate::physics::problem::Source;
use crate::session::Engine;
use crate::{BoundaryKind, Field, FieldFn, Geometry, LogFn, ProgressFn, Result, State, io};
use std::ops::Deref;
use std::path::Path;

/// A liquid, its conditions and its present state. The results are the methods of [`State`].
///
/// After any failure it keeps its last valid state.
pub struct Solver(Engine);

impl Deref for Solver {
    type Target = State;

    fn deref(&self) -> &State {
        &self.0.state
    }
}

impl Solver {
    /// Boundaries called "wall", "surface" and "axis" get those kinds.
    pub fn new(mesh: &Mesh, geometry: Geometry) -> Result<Self> {
        crate::linalg::ensure_memory(400 * mesh.inner.points.len(), "a solver")?;
        Ok(Self(Engine::new(
            State::new(mesh.inner.clone(), &mesh.border, geometry)?.with_dry_parts(&mesh.dry),
        )))
    }

    /// Reads a checkpoint. Its callbacks must be set again.
    pub fn load(path: &Path) -> Result<Self> {
        Ok(Self(Engine::new(io::checkpoint::load(path)?)))
    }

    /// Changes a setting.
    pub fn set(&mut self, key: &str, value: f64) -> Result<()> {
        self.0.state.set(key, value)
    }

    /// Gives a boundary its kind.
    pub fn set_boundary(&mut self, boundary: &str, kind: BoundaryKind) -> Result<()> {
        self.0.state.set_kind(boundary, kind)
    }

    /// Changes a setting of a boundary.
    pub fn set_boundary_value(&mut self, boundary: &str, key: &str, value: f64) -> Result<()> {
        self.0.state.set_condition(boundary, key, Some(value))
    }

    /// Restores a boundary setting's default. With no contact angle, a line is pinned again.
    pub fn unset_boundary_value(&mut self, boundary: &str, key: &str) -> Result<()> {
        self.0.state.set_condition(boundary, key, None)
    }

    /// The velocity of a wall or an inflow, which adds to its "velocity_x" and so on.
    pub fn set_boundary_velocity(
        &mut self,
        boundary: &str,
        velocity: Option<FieldFn>,
    ) -> Result<()> {
        self.0.set_boundary_velocity(boundary, velocity)
    }

    /// Makes a key of a boundary vary in space and time, or gives a wall its "shape". `None` restores
    /// the constant.
    pub fn set_boundary_field(
        &mut self,
        boundary: &str,
        key: &str,
        field: Option<FieldFn>,
    ) -> Result<()> {
        self.0.set_boundary_field(boundary, key, field)
    }

    /// Sets or removes a field.
    pub fn set_field(&mut self, field: Field, callback: Option<FieldFn>) {
        self.0.set_callback(Source::Field(field), callback);
    }

    /// The acceleration of gravity.
    pub fn set_gravity(&mut self, gravity: &[f64]) -> Result<()> {
        self.0.state.set_gravity(gravity)
    }

    /// Gives the liquid the velocity that a run with inertia starts from. It is called once, now.
    pub fn set_initial_velocity(&mut self, velocity: FieldFn) -> Result<()> {
        self.0.set_velocity(velocity)
    }

    /// Receives a line for each iteration or time step. There is no other output.
    pub fn set_log(&mut self, log: Option<LogFn>) {
        self.0.callbacks.log = log;
    }

    /// Is shown each iteration of `solve`, each state of `follow` and each time step. Any long
    /// call also shows it the last state again about every 0.8 s, so that it can cancel.
    pub fn set_progress(&mut self, progress: Option<ProgressFn>) {
        self.0.progress = progress;
    }

    /// One iteration toward the stationary state. Returns whether it has been reached.
    pub fn step(&mut self) -> Result<bool> {
        self.0.begin().step()
    }

    /// Finds the stationary state, starting from the present one.
    pub fn solve(&mut self) -> Result<()> {
        self.0.begin().solve()
    }

    /// Follows stationary states as "load" moves to `end_load`. Returns true if it stopped on a fold.
    pub fn follow(&mut self, end_load: f64) -> Result<bool> {
        self.0.begin().follow(end_load)
    }

    /// Integrates in time, with steps of its own choice, exactly to `end_time`.
    pub fn advance(&mut self, end_time: f64) -> Result<()> {
        self.0.begin().advance(end_time)
    }

    /// One time step of this length, with no error control.
    pub fn time_step(&mut self, duration: f64) -> Result<()> {
        self.0.begin().time_step(duration)
    }

    /// The rightmost growth rates of the stationary state as `[real, imaginary]`, rigid motions
    /// left out. It solves first if need be.
    pub fn growth_rates(&mut self, count: usize) -> Result<Vec<[f64; 2]>> {
        self.0.begin().growth_rates(count)
    }

    /// The absolute discretisation error of a result of the stationary state, such as "centroid_x".
    pub fn estimate_error(&mut self, key: &str) -> Result<f64> {
        self.0.begin().estimate_error(key)
    }

    /// Seeds tracer particles, which must all be in the liquid.
    pub fn add_tracers(&mut self, points: &[f64], group: i32) -> Result<()> {
        self.0.add_tracers(&self.points_from(points)?, group)
    }

    /// Removes all tracers.
    pub fn clear_tracers(&mut self) {
        self.0.state.tracers = Default::default();
    }

    /// Carries the tracers through the present flow. Steps in time carry them by themselves.
    pub fn advect_tracers(&mut self, duration: f64) -> Result<()> {
        self.0.advect_tracers(duration)
    }
}
