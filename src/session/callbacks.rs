//! The host's callbacks.

use crate::Error;
use crate::failure::{Attempt, Failure};
use crate::fem::Point;
use crate::mesh::TriangleWall;
use crate::physics::problem::{Field, Source, Units, WallField};
use crate::work::Work;
use std::collections::BTreeMap;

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

#[derive(Default)]
pub(crate) struct Callbacks {
    callbacks: BTreeMap<Source, FieldFn>,
    /// By boundary, the triangles that stand in for a wall's "shape".
    pub triangles: BTreeMap<usize, TriangleWall>,
    pub log: Option<LogFn>,
    pub work: Work,
    /// Room for the points of a callback.
    coordinates: Vec<f64>,
}

impl Callbacks {
    pub fn set(&mut self, source: Source, callback: Option<FieldFn>) {
        match callback {
            Some(callback) => self.callbacks.insert(source, callback),
            None => self.callbacks.remove(&source),
        };
    }

    pub fn has(&self, source: Source) -> bool {
        self.callbacks.contains_key(&source) || self.triangles_for(source).is_some()
    }

    fn triangles_for(&self, source: Source) -> Option<&TriangleWall> {
        let Source::Wall(boundary, WallField::Shape) = source else { return None };
        self.triangles.get(&boundary).filter(|_| !self.callbacks.contains_key(&source))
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
        if let Some(wall) = self.triangles_for(source) {
            return Ok(points.iter().map(|it| wall.height(it)).collect());
        }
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
            Err(Refusal::Retry) => return Err(Failure::Refused(name)),
            Err(Refusal::Stop) => {
                return Err(Error::Callback(format!("The {name} callback asked to stop.")).into());
            }
        }
        let must_be_positive = source == Source::Field(Field::Tension);
        let is_bad = |value: &f64| !value.is_finite() || (must_be_positive && *value <= 0.0);
        if let Some(index) = values.iter().position(is_bad) {
            return Err(Failure::Fatal(Error::Callback(format!(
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
