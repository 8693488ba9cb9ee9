//! Mesh generators: the built-in drop, and plane outlines.

mod curve;
mod delaunay;
mod dome;
mod drop;
mod fill;
mod front;
mod outline;
mod rim;
#[cfg(test)]
mod tests;
mod triangulation;

pub(crate) use outline::Outline;
pub(super) use rim::{Rim, divide};

use super::build::LENGTHS;
use crate::{Error, Result};

/// The most that the size of plane cells grows per unit of distance. Neighbouring sides then
/// differ by a factor of 1.65, and the cells between them are still well shaped.
pub(super) const STEEPEST_GROWTH: f64 = 0.5;

/// How fast sizes grow from short sides and sharp bends, where no grading was asked for.
pub(super) const GENTLE_GROWTH: f64 = 0.35;

/// The radius of a graded zone, relative to the square root of the area for each fine place.
const ZONE_SHARE: f64 = 1.0 / 3.0;

/// The least cell size relative to the shape's size. It leaves nine digits within a cell.
const FINEST: f64 = 1e-7;

/// The area of an equilateral triangle of unit side.
const TRIANGLE_AREA: f64 = 0.433_012_701_892_219_3;

/// A cell size that is fine at some places, and grows with the distance from them.
#[derive(Clone, Copy, Debug)]
struct Grading {
    coarse: f64,
    fine: f64,
    growth: f64,
}

impl Grading {
    /// A `fine` size of 0 means no grading. `extent` is the size of the shape.
    fn new(coarse: f64, fine_name: &str, fine: f64, extent: f64) -> Result<Self> {
        check_length("cell_size", coarse)?;
        if !fine.is_finite() || !(0.0..=coarse).contains(&fine) {
            return Err(Error::Argument(format!(
                "{fine_name} is {fine:?}, but must be between 0 (uniform cells) and cell_size, \
                 {coarse:?}."
            )));
        }
        if fine > 0.0 && fine < FINEST * extent {
            return Err(Error::Limit(format!(
                "{fine_name} is {fine:?}, and the limit for a shape of this size is {:.2e}.",
                FINEST * extent
            )));
        }
        Ok(Self { coarse, fine: if fine == 0.0 { coarse } else { fine }, growth: GENTLE_GROWTH })
    }

    /// The grading of a plane shape with this area for each fine place.
    ///
    /// The graded zone keeps its radius as `coarse` falls, so all its cells shrink in proportion.
    /// At a fixed growth they would stay as they are, and their error would remain.
    fn in_plane(self, area: f64) -> Self {
        if self.fine == self.coarse {
            return self;
        }
        let growth =
            rounded(self.coarse / (ZONE_SHARE * area.sqrt())).clamp(f64::EPSILON, STEEPEST_GROWTH);
        // The size grows along the first side, which is to be as long as was asked for.
        Self { fine: self.fine * growth / growth.exp_m1(), growth, ..self }
    }

    fn at(&self, distance: f64) -> f64 {
        self.coarse.min(self.fine + self.growth * distance)
    }

    /// The same sizes in another unit.
    fn in_units_of(&self, unit: f64) -> Self {
        Self { coarse: rounded(self.coarse / unit), fine: rounded(self.fine / unit), ..*self }
    }
}

/// Drops the last digits, so that round-off from a change of units decides nothing.
fn rounded(value: f64) -> f64 {
    const DROPPED_BITS: u64 = (1 << 24) - 1;
    f64::from_bits((value.to_bits() + DROPPED_BITS / 2) & !DROPPED_BITS)
}

fn check_length(name: &str, value: f64) -> Result<()> {
    if value.is_finite() && LENGTHS.contains(&value) {
        return Ok(());
    }
    Err(Error::Argument(format!(
        "{name} is {value:?}, but must be a positive length, from {:e} to {:e}.",
        LENGTHS.start(),
        LENGTHS.end()
    )))
}
