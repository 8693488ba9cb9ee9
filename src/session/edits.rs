//! The host's changes to the settings. One that is refused changes nothing.

use super::conditions::Condition;
use super::keys::{Effect, KEYS, spelled_out};
use super::state::State;
use crate::analysis::{Readings, Spare};
use crate::error::suggestion;
use crate::fem::{Geometry, point_from};
use crate::physics::problem::BoundaryKind::{self, FreeSurface};
use crate::space::highest_order;
use crate::{Error, Result};

impl State {
    pub(crate) fn set(&mut self, name: &str, value: f64) -> Result<()> {
        let key = KEYS.iter().find(|key| key.name == name).ok_or_else(|| self.no_setting(name))?;
        self.check_axis(name, value)?;
        key.range.check(name, value)?;
        if name == "order" {
            self.set_order(value as usize)?;
        }
        if self.settings.get(name) != Some(value) && key.effect == Effect::Poses {
            self.unsettle();
        }
        self.settings.put(key, value);
        self.given.insert(key.name);
        Ok(())
    }

    /// Before the first computation the cells get their new degree at once, and the true border.
    /// Afterwards the results stand until the next one.
    pub(super) fn set_order(&mut self, order: usize) -> Result<()> {
        if order > highest_order(self.dim()) {
            return Err(Error::Argument(format!(
                "\"order\" must be 2 or 3 in three dimensions, but is {order}."
            )));
        }
        if self.has_computed || order == self.solution.space.order {
            return Ok(());
        }
        Spare::ensure_room(self.solution.points().len() * order)?;
        self.solution = self.solution.with_order(order);
        self.solution.snap_to(&self.border);
        (self.readings, self.guides) =
            (Readings::at_rest(self.solution.points().len()).into(), None);
        self.forget_readings();
        if !self.given.contains("target_volume") {
            self.settings.target_volume =
                self.solution.volume(self.geometry) * self.units.volume(self.geometry);
        }
        Ok(())
    }

    fn no_setting(&self, key: &str) -> Error {
        Error::Argument(match self.get(key) {
            Ok(_) if key == "volume" => "\"volume\" is a result. Set \"target_volume\".".to_owned(),
            Ok(_) | Err(Error::State(_)) => format!("\"{key}\" is a result, and cannot be set."),
            Err(_) if Condition::keys().any(|it| it == key) => {
                format!("\"{key}\" belongs to a boundary. Call mns_solver_set_boundary_value.")
            }
            Err(_) if key.starts_with("gravity") => {
                "Gravity is a vector. Call mns_solver_set_gravity.".to_owned()
            }
            Err(_) => format!(
                "There is no setting \"{key}\".{}",
                suggestion(spelled_out(key), KEYS.iter().map(|it| it.name))
            ),
        })
    }

    pub(crate) fn set_kind(&mut self, boundary: &str, kind: BoundaryKind) -> Result<()> {
        let index = self.solution.space.mesh.find_boundary(boundary)?;
        let before = self.conditions[index].kind;
        self.conditions[index].set_kind(boundary, kind)?;
        if (before == Some(FreeSurface)) != (kind == FreeSurface) {
            self.guides = None;
            self.forget_readings();
        }
        if before != Some(kind) {
            self.hints.control = None;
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
        let index = self.solution.space.mesh.find_boundary(boundary)?;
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

    pub(super) fn check_axis(&self, key: &str, value: f64) -> Result<()> {
        if ["velocity_z", "tracer_drift_z"].contains(&key) && self.dim() == 2 && value != 0.0 {
            return Err(Error::Argument(format!(
                "\"{key}\" would have no effect in two dimensions, whose keys end in x and y."
            )));
        }
        Ok(())
    }
}
