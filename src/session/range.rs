//! Checking the value of a key.

use crate::{Error, Result};

/// Closer to 0 or π than this, a wedge cannot be meshed.
const LEAST_ANGLE: f64 = std::f64::consts::PI / 180.0;

/// The values that a key accepts. None accepts NaN or an infinity.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Range {
    Any,
    Positive,
    NotNegative,
    Between(f64, f64),
    Whole(f64, f64),
    /// Of contact, in radians.
    Angle,
}

impl Range {
    pub fn check(self, key: &str, value: f64) -> Result<()> {
        let (holds, wanted) = match self {
            Self::Angle => return check_angle(key, value),
            Self::Any => (true, "a finite number".to_owned()),
            Self::Positive => (value.is_normal() && value > 0.0, "positive and finite".to_owned()),
            Self::NotNegative => (value >= 0.0, "zero or positive, and finite".to_owned()),
            Self::Between(low, high) => {
                ((low..=high).contains(&value), format!("between {low:e} and {high}"))
            }
            Self::Whole(low, high) => (
                (low..=high).contains(&value) && value.fract() == 0.0,
                format!("a whole number from {low} to {high}"),
            ),
        };
        if holds && value.is_finite() {
            return Ok(());
        }
        Err(Error::Argument(format!("\"{key}\" must be {wanted}, but is {value:?}.")))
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
