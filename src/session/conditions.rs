//! What each boundary is, and its settings.

use super::keys::{BOUNDARY_KEYS, BoundaryKey};
use crate::error::suggestion;
use crate::fem::Point;
use crate::physics::problem::BoundaryKind::{self, FreeSurface, Outflow, Symmetry, Wall};
use crate::physics::problem::{Boundary, Source, Units, WallField, Wetting};
use crate::{Error, Result};
use std::f64::consts::FRAC_PI_2;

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

    /// With a stand-in for each key that is a field, so that it counts as set.
    pub fn with_fields(&self, is_field: impl Fn(WallField) -> bool) -> Self {
        let mut it = self.clone();
        for (field, key) in WallField::ALL.into_iter().filter(|it| is_field(it.0)) {
            let stand_in = match field {
                WallField::RecedingAngle => 0.0,
                WallField::AdvancingAngle => {
                    it.value("receding_angle").unwrap_or(0.0).max(FRAC_PI_2)
                }
                WallField::ContactAngle => FRAC_PI_2,
                WallField::SlipLength => 1.0,
                _ => 0.0,
            };
            Self::keys()
                .position(|known| known == key)
                .into_iter()
                .for_each(|at| it.values[at] = Some(stand_in));
        }
        it
    }

    /// In the solver's units. `has` says which callbacks are set, for the boundary of this number.
    pub fn boundary(
        &self,
        (index, name): (usize, &str),
        units: &Units,
        has: &dyn Fn(Source) -> bool,
    ) -> Result<Boundary> {
        let is_field = |field| has(Source::Wall(index, field));
        let kind = self.kind.ok_or_else(|| no_kind(name))?;
        let own = self.with_fields(is_field);
        own.check(name)?;
        own.check_shaped(name, is_field(WallField::Shape))?;
        let value = |key| own.value(key).unwrap_or(0.0);
        let wetting = match (own.angles(name)?, kind) {
            (Some(angles), _) => Some(Wetting {
                cosines: angles.map(f64::cos),
                has_hysteresis: angles[0] != angles[1] || is_field(WallField::AdvancingAngle),
                friction: value("line_friction") / units.viscosity,
                cox_voinov: value("cox_voinov"),
                first_cosine: 0.0,
            }),
            (None, Symmetry | Outflow) => Some(Wetting::default()),
            (None, _) => None,
        };
        let velocity = own.velocity() / units.speed();
        Ok(Boundary {
            kind,
            wetting,
            slip_length: value("slip_length") / units.length,
            is_sharp: value("sharp_edge") == 1.0,
            pressure: value("pressure") / units.pressure(),
            is_reservoir: value("reservoir") == 1.0,
            follows_surface: value("follows_surface") == 1.0,
            velocity,
            is_driven: has(Source::Velocity(index))
                || WallField::VELOCITY.into_iter().any(is_field)
                || velocity != Point::zeros(),
            varies: WallField::ALL.into_iter().any(|(it, _)| {
                is_field(it) && it != WallField::Shape && !WallField::VELOCITY.contains(&it)
            }),
            has_shape: is_field(WallField::Shape),
        })
    }

    pub fn check_shaped(&self, name: &str, has_shape: bool) -> Result<()> {
        match self.kind.filter(|&kind| has_shape && kind != Wall) {
            Some(kind) => Err(Error::Argument(format!(
                "Boundary \"{name}\" is {}, and only a wall has a \"shape\".",
                kind.noun()
            ))),
            None => Ok(()),
        }
    }

    /// Refuses settings that would be ignored, or that contradict each other.
    pub fn check(&self, name: &str) -> Result<()> {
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
