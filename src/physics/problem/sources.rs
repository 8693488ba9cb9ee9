//! The fields that a host gives by callbacks.

use super::units::Units;

/// A field that the host gives by a callback.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Field {
    /// A force per volume: one value a coordinate.
    Force,
    /// A potential whose downhill gradient is a force per volume: one value.
    Potential,
    /// The surface tension: one value.
    Tension,
    /// The pressure of the gas on the free surface: one value.
    SurfacePressure,
    /// A force per area on the free surface from outside: one value a coordinate.
    Traction,
}

/// What a callback stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Source {
    Field(Field),
    /// Of the boundary with this number.
    Velocity(usize),
    InitialVelocity,
    /// Of the boundary with this number.
    Wall(usize, WallField),
}

/// A key of a boundary that may vary in space and time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum WallField {
    ContactAngle,
    RecedingAngle,
    AdvancingAngle,
    LineFriction,
    CoxVoinov,
    SlipLength,
    VelocityX,
    VelocityY,
    VelocityZ,
    Shape,
}

use WallField::*;

impl WallField {
    /// With their keys.
    pub const ALL: [(Self, &'static str); 10] = [
        (ContactAngle, "contact_angle"),
        (RecedingAngle, "receding_angle"),
        (AdvancingAngle, "advancing_angle"),
        (LineFriction, "line_friction"),
        (CoxVoinov, "cox_voinov"),
        (SlipLength, "slip_length"),
        (VelocityX, "velocity_x"),
        (VelocityY, "velocity_y"),
        (VelocityZ, "velocity_z"),
        (Shape, "shape"),
    ];
    pub const VELOCITY: [Self; 3] = [VelocityX, VelocityY, VelocityZ];

    pub fn key(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    pub fn unit(self, units: &Units) -> f64 {
        match self {
            LineFriction => units.viscosity,
            SlipLength => units.length,
            VelocityX | VelocityY | VelocityZ => units.speed(),
            _ => 1.0,
        }
    }
}

impl Source {
    /// Its name, its number of values a point, and its unit.
    pub fn describe(self, units: &Units, dim: usize) -> (&'static str, usize, f64) {
        match self {
            Self::Field(Field::Force) => ("force", dim, units.force_density()),
            Self::Field(Field::Potential) => ("potential", 1, units.pressure()),
            Self::Field(Field::Tension) => ("tension", 1, units.tension),
            Self::Field(Field::SurfacePressure) => ("surface pressure", 1, units.pressure()),
            Self::Field(Field::Traction) => ("traction", dim, units.pressure()),
            Self::Velocity(_) => ("boundary velocity", dim, units.speed()),
            Self::Wall(_, field) => (field.key(), 1, field.unit(units)),
            Self::InitialVelocity => ("initial velocity", dim, units.speed()),
        }
    }
}
