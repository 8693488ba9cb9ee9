//! The host's callbacks, and the count of the work done for it.

use super::Units;
use crate::Error;
use crate::fem::Point;
use crate::solver::setback::{Attempt, Setback};
use std::collections::BTreeMap;
use std::time::Instant;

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

/// Why a callback gave no values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refusal {
    /// It cannot evaluate there: the solver tries a shorter step.
    Retry,
    /// The call into the library ends with [`Error::Callback`].
    Stop,
}

/// Takes interleaved points and the time, and fills the values at those points.
pub type FieldFn = Box<dyn FnMut(&[f64], f64, &mut [f64]) -> Result<(), Refusal> + Send>;

/// Takes one line of the log, with no newline.
pub type LogFn = Box<dyn FnMut(&str) + Send>;

/// What a callback stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Source {
    Field(Field),
    /// Of the boundary with this number.
    Velocity(usize),
    InitialVelocity,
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
            Self::InitialVelocity => ("initial velocity", dim, units.speed()),
        }
    }
}

/// Totals over the life of a solver.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Work {
    pub factorisations: f64,
    pub back_substitutions: f64,
    pub callback_points: f64,
    pub remeshings: f64,
    pub time_steps: f64,
    pub tracer_steps: f64,
    pub seconds_assembly: f64,
    pub seconds_factor: f64,
    pub seconds_solve: f64,
    pub seconds_mesh: f64,
    pub seconds_callbacks: f64,
}

impl Work {
    /// Each total with its key.
    pub fn entries(&mut self) -> [(&'static str, &mut f64); 11] {
        [
            ("factorisations", &mut self.factorisations),
            ("back_substitutions", &mut self.back_substitutions),
            ("callback_points", &mut self.callback_points),
            ("remeshings", &mut self.remeshings),
            ("time_steps", &mut self.time_steps),
            ("tracer_steps", &mut self.tracer_steps),
            ("seconds_assembly", &mut self.seconds_assembly),
            ("seconds_factor", &mut self.seconds_factor),
            ("seconds_solve", &mut self.seconds_solve),
            ("seconds_mesh", &mut self.seconds_mesh),
            ("seconds_callbacks", &mut self.seconds_callbacks),
        ]
    }

    /// Does something, and adds the time that it took to a total.
    pub fn timed<T>(seconds: &mut f64, task: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let outcome = task();
        *seconds += start.elapsed().as_secs_f64();
        outcome
    }
}

#[derive(Default)]
pub(crate) struct Host {
    callbacks: BTreeMap<Source, FieldFn>,
    pub log: Option<LogFn>,
    pub work: Work,
    /// Room for the points of a callback.
    coordinates: Vec<f64>,
}

impl Host {
    pub fn set(&mut self, source: Source, callback: Option<FieldFn>) {
        match callback {
            Some(callback) => self.callbacks.insert(source, callback),
            None => self.callbacks.remove(&source),
        };
    }

    pub fn has(&self, source: Source) -> bool {
        self.callbacks.contains_key(&source)
    }

    pub fn has_field(&self, field: Field) -> bool {
        self.has(Source::Field(field))
    }

    pub fn log(&mut self, line: impl FnOnce() -> String) {
        if let Some(log) = &mut self.log {
            log(&line());
        }
    }

    /// A source's values, or zeros if it has no callback. The time is in the host's unit; points
    /// and values are in the solver's.
    pub fn evaluate(
        &mut self,
        source: Source,
        (units, dim, time): (&Units, usize, f64),
        points: &[Point],
    ) -> Attempt<Vec<f64>> {
        let (name, width, unit) = source.describe(units, dim);
        let mut values = vec![0.0; width * points.len()];
        let Some(callback) = self.callbacks.get_mut(&source).filter(|_| !points.is_empty()) else {
            return Ok(values);
        };
        let coordinates = &mut self.coordinates;
        coordinates.clear();
        coordinates.reserve(dim * points.len());
        for point in points {
            let place = units.point_to_host(point);
            (0..dim).for_each(|axis| coordinates.push(place[axis]));
        }
        self.work.callback_points += points.len() as f64;
        let call = || callback(coordinates, time, &mut values);
        match Work::timed(&mut self.work.seconds_callbacks, call) {
            Ok(()) => {}
            Err(Refusal::Retry) => return Err(Setback::Refused(name)),
            Err(Refusal::Stop) => {
                return Err(Error::Callback(format!("The {name} callback asked to stop.")).into());
            }
        }
        let must_be_positive = source == Source::Field(Field::Tension);
        let is_bad = |value: &f64| !value.is_finite() || (must_be_positive && *value <= 0.0);
        if let Some(index) = values.iter().position(is_bad) {
            return Err(Setback::Fatal(Error::Callback(format!(
                "The {name} callback gave {} at {}, but its values must be finite{}. Where it has \
                 no value, it should ask for a shorter step by returning a positive code.",
                values[index],
                units.place(&points[index / width], dim),
                if must_be_positive { " and positive" } else { "" }
            ))));
        }
        let factor = unit.recip();
        values.iter_mut().for_each(|value| *value *= factor);
        Ok(values)
    }
}
