//! What each boundary is, and its settings.

use super::settings::Range;
use crate::error::suggestion;
use crate::fem::Point;
use crate::{Error, Result};

/// What a boundary is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BoundaryKind {
    /// A solid. The liquid sticks to it, unless it has a slip length.
    Wall = 0,
    /// The surface between the liquid and a gas.
    FreeSurface = 1,
    /// A plane of mirror symmetry, or the axis.
    Symmetry = 2,
    /// An opening with a given velocity.
    Inflow = 3,
    /// An opening with a given pressure, which the liquid crosses straight.
    Outflow = 4,
}

use BoundaryKind::{FreeSurface, Inflow, Outflow, Symmetry, Wall};

impl BoundaryKind {
    /// In the order of their codes.
    pub(crate) const ALL: [Self; 5] = [Wall, FreeSurface, Symmetry, Inflow, Outflow];

    pub(crate) fn noun(self) -> &'static str {
        ["a wall", "a free surface", "a symmetry plane", "an inflow", "an outflow"][self as usize]
    }
}

/// Each key, and the kinds of boundary that have it.
const KEYS: [(&str, &[BoundaryKind]); 10] = [
    ("contact_angle", &[Wall, Outflow]),
    ("advancing_angle", &[Wall]),
    ("receding_angle", &[Wall]),
    ("slip_length", &[Wall]),
    ("sharp_edge", &[Wall]),
    ("pressure", &[Outflow]),
    ("reservoir", &[Outflow]),
    ("velocity_x", &[Wall, Inflow]),
    ("velocity_y", &[Wall, Inflow]),
    ("velocity_z", &[Wall, Inflow]),
];

const VELOCITY_KEYS: [&str; 3] = ["velocity_x", "velocity_y", "velocity_z"];

/// Closer to 0 or π than this, a wedge cannot be meshed.
const LEAST_ANGLE: f64 = std::f64::consts::PI / 180.0;

/// One boundary's kind and settings, in the host's units.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Condition {
    pub kind: Option<BoundaryKind>,
    values: [Option<f64>; KEYS.len()],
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
        KEYS.iter().map(|(key, _)| *key)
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
        match (key, value) {
            (_, None) => {}
            (_, Some(angle)) if key.ends_with("_angle") => check_angle(key, angle)?,
            ("slip_length", Some(length)) => Range::NotNegative.check(key, length)?,
            ("sharp_edge" | "reservoir", Some(switch)) => {
                Range::Whole(0.0, 1.0).check(key, switch)?
            }
            (_, Some(number)) => Range::Any.check(key, number)?,
        }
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

    /// Refuses settings that would be ignored, or that contradict each other.
    fn check(&self, name: &str) -> Result<()> {
        for ((key, kinds), value) in KEYS.iter().zip(&self.values) {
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

fn check_angle(key: &str, angle: f64) -> Result<()> {
    use std::f64::consts::PI;
    if angle > PI && angle <= 360.0 {
        return Err(Error::Argument(format!(
            "\"{key}\" is {angle}, which looks like degrees. Angles are in radians: pass {:.6}.",
            angle.to_radians()
        )));
    }
    if (LEAST_ANGLE..=PI - LEAST_ANGLE).contains(&angle) {
        return Ok(());
    }
    Err(Error::Argument(format!(
        "\"{key}\" must be between {LEAST_ANGLE:.4} and {:.4} radians (1° and 179°), but is {angle}.",
        PI - LEAST_ANGLE
    )))
}
