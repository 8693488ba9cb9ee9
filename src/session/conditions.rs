//! What each boundary is, and its settings.

use super::keys::{BOUNDARY_KEYS, BoundaryKey};
use crate::error::suggestion;
use crate::fem::Point;
use crate::physics::problem::BoundaryKind::{self, FreeSurface, Outflow, Symmetry, Wall};
use crate::physics::problem::{Boundary, Units, Wetting};
use crate::{Error, Result};

const VELOCITY_KEYS: [&str; 3] = ["velocity_x", "velocity_y", "velocity_z"];

/// One boundary's kind and settings, in the host's units.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Condition {
    pub kind: Option<BoundaryKind>,
    values: [Option<f64>; BOUNDARY_KEYS.len()],
}

impl Condition {
    /// With the kind that a boundary's name implies.
    pub fn named(name: &str) -> Self {
        let kind = match name.trim().to_lowercase().as_str() {
            "wall" => Some(Wall),
            "surface" => Some(FreeSurface),
            "axis" => Some(Symmetry),
            _ => None,
        };
        Self { kind, ..Self::default() }
    }

    pub fn keys() -> impl Iterator<Item = &'static str> {
        BOUNDARY_KEYS.iter().map(|key| key.name)
    }

    /// The value of a key, if it has been set.
    pub fn value(&self, key: &str) -> Option<f64> {
        self.values[Self::keys().position(|known| known == key)?]
    }

    pub fn velocity(&self) -> Point {
        Point::from(VELOCITY_KEYS.map(|key| self.value(key).unwrap_or(0.0)))
    }

    pub fn has_velocity(&self) -> bool {
        VELOCITY_KEYS.iter().any(|key| self.value(key).is_some())
    }

    /// `None` restores the default. Nothing changes on failure.
    pub fn set(&mut self, name: &str, key: &str, value: Option<f64>) -> Result<()> {
        let index = Self::keys().position(|known| known == key).ok_or_else(|| {
            let nearest = suggestion(key, Self::keys());
            Error::Argument(format!("A boundary has no setting \"{key}\".{nearest}"))
        })?;
        value.map(|value| BOUNDARY_KEYS[index].range.check(key, value)).transpose()?;
        let mut changed = self.clone();
        changed.values[index] = value;
        changed.check(name)?;
        *self = changed;
        Ok(())
    }

    pub fn set_kind(&mut self, name: &str, kind: BoundaryKind) -> Result<()> {
        Self { kind: Some(kind), ..self.clone() }.check(name)?;
        self.kind = Some(kind);
        Ok(())
    }

    /// The receding and the advancing angle, unless the contact line is pinned.
    pub fn angles(&self, name: &str) -> Result<Option<[f64; 2]>> {
        let angle = self.value("contact_angle");
        let limits = [self.value("receding_angle"), self.value("advancing_angle")];
        match limits.map(|limit| limit.or(angle)) {
            [None, None] => Ok(None),
            [Some(receding), Some(advancing)] => Ok(Some([receding, advancing])),
            _ => Err(Error::Argument(format!(
                "Boundary \"{name}\" has only one of \"advancing_angle\" and \"receding_angle\". \
                 Hysteresis needs both."
            ))),
        }
    }

    /// In the solver's units.
    pub fn boundary(&self, name: &str, units: &Units, has_callback: bool) -> Result<Boundary> {
        let kind = self.kind.ok_or_else(|| no_kind(name))?;
        let wetting = match (self.angles(name)?, kind) {
            (Some([receding, advancing]), _) => Some(Wetting {
                middle: 0.5 * (receding.cos() + advancing.cos()),
                half_range: 0.5 * (receding.cos() - advancing.cos()),
            }),
            (None, Symmetry | Outflow) => Some(Wetting { middle: 0.0, half_range: 0.0 }),
            (None, _) => None,
        };
        let value = |key| self.value(key).unwrap_or(0.0);
        let velocity = self.velocity() / units.speed();
        Ok(Boundary {
            kind,
            wetting,
            slip_length: value("slip_length") / units.length,
            is_sharp: value("sharp_edge") == 1.0,
            pressure: value("pressure") / units.pressure(),
            is_reservoir: value("reservoir") == 1.0,
            follows_surface: value("follows_surface") == 1.0,
            velocity,
            is_driven: has_callback || velocity != Point::zeros(),
        })
    }

    /// Refuses settings that would be ignored, or that contradict each other.
    fn check(&self, name: &str) -> Result<()> {
        for (BoundaryKey { name: key, kinds, .. }, value) in BOUNDARY_KEYS.iter().zip(&self.values)
        {
            if let Some(kind) = self.kind.filter(|kind| value.is_some() && !kinds.contains(kind)) {
                return Err(Error::Argument(format!(
                    "\"{key}\" is a setting of {}, and would have no effect on boundary \"{name}\" \
                     as {}. Set the boundary's kind first, or unset the key.",
                    kinds[0].noun(),
                    kind.noun()
                )));
            }
        }
        let limits = [self.value("receding_angle"), self.value("advancing_angle")];
        match (self.value("contact_angle"), limits) {
            (Some(_), [Some(_), _] | [_, Some(_)]) => Err(Error::Argument(format!(
                "Boundary \"{name}\" cannot have both a \"contact_angle\" and hysteresis, since the \
                 advancing and receding angles replace it. Unset one or the other."
            ))),
            (_, [Some(receding), Some(advancing)]) if receding > advancing => {
                Err(Error::Argument(format!(
                    "On boundary \"{name}\" the receding angle {receding} would exceed the advancing \
                     angle {advancing}. They look swapped: the advancing angle is the larger."
                )))
            }
            _ => Ok(()),
        }
    }
}

pub(crate) fn no_kind(name: &str) -> Error {
    Error::Argument(format!(
        "Boundary \"{name}\" has no kind. Make it a wall, a free surface, a symmetry plane, an \
         inflow or an outflow with mns_solver_set_boundary."
    ))
}
