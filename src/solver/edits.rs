//! The host's changes to the set-up. One that is refused changes nothing.

use super::engine::Engine;
use super::setup::BoundaryKind::{self, FreeSurface, Inflow, Wall};
use super::setup::{Condition, FieldFn, Settings, Source};
use super::state::State;
use crate::error::suggestion;
use crate::fem::{Geometry, point_from};
use crate::{Error, Result};

impl State {
    pub(crate) fn set(&mut self, key: &str, value: f64) -> Result<()> {
        self.check_axis(key, value)?;
        let before = self.settings.get(key);
        let Some(outcome) = self.settings.set(key, value) else {
            return Err(Error::Argument(match self.get(key) {
                Ok(_) if key == "volume" => {
                    "\"volume\" is a result. Set \"target_volume\".".to_owned()
                }
                Ok(_) => format!("\"{key}\" is a result, and cannot be set."),
                Err(_) if Condition::keys().any(|it| it == key) => {
                    format!("\"{key}\" belongs to a boundary. Call mns_solver_set_boundary_value.")
                }
                Err(_) if key.starts_with("gravity") => {
                    "Gravity is a vector. Call mns_solver_set_gravity.".to_owned()
                }
                Err(_) => format!(
                    "There is no setting \"{key}\".{}",
                    suggestion(Settings::spelled_out(key), Settings::KEYS.iter().copied())
                ),
            }));
        };
        outcome?;
        self.insists_on_volume |= ["hold_volume", "target_volume"].contains(&key);
        self.has_target_volume |= key == "target_volume";
        if before != Some(value) && Settings::changes_the_problem(key) {
            self.unsettle();
        }
        Ok(())
    }

    pub(crate) fn set_kind(&mut self, boundary: &str, kind: BoundaryKind) -> Result<()> {
        let index = self.body.mesh.find_boundary(boundary)?;
        let before = self.conditions[index].kind;
        self.conditions[index].set_kind(boundary, kind)?;
        if (before == Some(FreeSurface)) != (kind == FreeSurface) {
            self.guides = None;
            self.readings.forget_totals();
        }
        if before != Some(kind) {
            self.pace = None;
            self.unsettle();
        }
        Ok(())
    }

    pub(crate) fn set_condition(
        &mut self,
        boundary: &str,
        key: &str,
        value: Option<f64>,
    ) -> Result<()> {
        let index = self.body.mesh.find_boundary(boundary)?;
        self.check_axis(key, value.unwrap_or(0.0))?;
        let before = self.conditions[index].value(key);
        self.conditions[index].set(boundary, key, value)?;
        if before != value {
            self.unsettle();
        }
        Ok(())
    }

    pub(crate) fn set_gravity(&mut self, gravity: &[f64]) -> Result<()> {
        if gravity.len() != self.dim() || !gravity.iter().all(|it| it.is_finite()) {
            return Err(Error::Argument(format!(
                "Gravity must be {} finite numbers, but is {gravity:?}.",
                self.dim()
            )));
        }
        if self.geometry == Geometry::Axisymmetric && gravity[0] != 0.0 {
            return Err(Error::Argument(format!(
                "Gravity {gravity:?} has a radial part, which breaks the symmetry about the axis. \
                 Give (0, g), or use a 3D mesh."
            )));
        }
        if self.gravity != point_from(gravity) {
            self.gravity = point_from(gravity);
            self.unsettle();
        }
        Ok(())
    }

    fn check_axis(&self, key: &str, value: f64) -> Result<()> {
        if ["velocity_z", "tracer_drift_z"].contains(&key) && self.dim() == 2 && value != 0.0 {
            return Err(Error::Argument(format!(
                "\"{key}\" would have no effect in two dimensions, whose keys end in x and y."
            )));
        }
        Ok(())
    }
}

impl Engine {
    pub fn set_callback(&mut self, source: Source, callback: Option<FieldFn>) {
        let sources = &mut self.state.sources;
        // A callback that a loaded checkpoint gets back is no change.
        let is_change = match callback {
            Some(_) => sources.insert(source) || self.host.has(source),
            None => sources.remove(&source),
        };
        if is_change {
            (self.state.report.is_converged, self.state.refined) = (false, None);
        }
        self.missing.remove(&source);
        self.host.set(source, callback);
    }

    /// Counts the callbacks that a loaded checkpoint has not got back as removed.
    pub(super) fn drop_missing_callbacks(&mut self) {
        for source in self.state.sources.clone() {
            if !self.host.has(source) {
                self.set_callback(source, None);
                self.missing.insert(source);
            }
        }
    }

    pub fn set_boundary_velocity(
        &mut self,
        boundary: &str,
        velocity: Option<FieldFn>,
    ) -> Result<()> {
        let index = self.state.body.mesh.find_boundary(boundary)?;
        let kind = self.state.conditions[index].kind;
        if let Some(kind) = kind.filter(|kind| velocity.is_some() && ![Wall, Inflow].contains(kind))
        {
            return Err(Error::Argument(format!(
                "Boundary \"{boundary}\" is {}, and only a wall or an inflow has a given velocity.",
                kind.noun()
            )));
        }
        self.set_callback(Source::Velocity(index), velocity);
        Ok(())
    }

    /// Gives the liquid this velocity, from which a run with inertia starts.
    pub fn set_velocity(&mut self, velocity: FieldFn) -> Result<()> {
        let state = &mut self.state;
        if state.settings.inertia == 0.0 {
            return Err(Error::State(
                "Without inertia the forces alone set the velocity. Set \"inertia\" to 1 first."
                    .to_owned(),
            ));
        }
        let (dim, source) = (state.dim(), Source::InitialVelocity);
        self.host.set(source, Some(velocity));
        let values = self.host.evaluate(
            source,
            (&state.units, dim, state.settings.time),
            &state.body.mesh.points,
        );
        self.host.set(source, None);
        state.body.velocity = values?.chunks_exact(dim).map(point_from).collect();
        state.readings.forget_totals();
        state.pace = None;
        state.unsettle();
        Ok(())
    }
}
