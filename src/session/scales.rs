//! The solver's units, from the stresses of the problem.
//!
//! The unit of stress is the largest of the capillary, gravitational, applied, driven and inertial
//! ones. Speed and time follow from it and the viscosity, so the fastest response is of order one.

use super::callbacks::Callbacks;
use super::state::State;
use crate::Result;
use crate::fem::{Point, point_from};
use crate::physics::problem::BoundaryKind::{FreeSurface, Outflow};
use crate::physics::problem::{Field, Source, Units, WallField};

/// A callback is asked at about this many points for its size, which need only be rough.
const SAMPLES: usize = 32;
/// The unit is the tension, if any, times a power of this, so that a small change of a load keeps it.
const STEP: f64 = 4.0;
/// Past this power no problem is accepted, and the units need not overflow to show that.
const HIGHEST_POWER: f64 = 55.0;

/// In the host's units.
pub(super) struct Scales {
    pub units: Units,
    /// The surface tension, or the power of two that is nearest to a callback's mean.
    pub tension: f64,
    /// The largest of the problem's stresses, before it is rounded to the unit.
    pub stress: f64,
}

struct Gauge<'a> {
    state: &'a State,
    callbacks: &'a mut Callbacks,
}

impl Scales {
    pub fn of(state: &State, callbacks: &mut Callbacks) -> Result<Self> {
        let (mut gauge, settings, length) =
            (Gauge { state, callbacks }, &state.settings, state.units.length);
        let free = state.boundaries_of(FreeSurface);
        let (surface, has_surface) = (gauge.boundary_points(|it| free[it]), free.contains(&true));
        let tensions = gauge.values(Source::Field(Field::Tension), &surface)?;
        let tension = match tensions.len() {
            0 => settings.surface_tension,
            count => (tensions.iter().sum::<f64>() / count as f64).log2().round().exp2(),
        };
        let base = if tension > 0.0 { tension } else { 1.0 };
        Units { tension: base, viscosity: settings.viscosity, ..state.units }.check()?;

        let weight = settings.density * state.gravity.norm() * f64::from(has_surface);
        let loaded = (weight + gauge.mean_force()?) * length
            + spread(gauge.values(Source::Field(Field::Potential), &surface)?);
        let outlets = (state.conditions.iter())
            .filter(|it| it.kind == Some(Outflow) && it.value("follows_surface") != Some(1.0));
        let pressures =
            outlets.map(|it| it.value("pressure").unwrap_or(0.0)).chain(has_surface.then_some(0.0));
        let speed = gauge.boundary_speed()?;
        let stresses = [
            tension / length * f64::from(has_surface),
            settings.load.abs() * loaded,
            spread(gauge.values(Source::Field(Field::SurfacePressure), &surface)?),
            spread(
                gauge.values(Source::Field(Field::Traction), &surface)?.into_iter().chain([0.0]),
            ),
            spread(pressures),
            speed * (settings.viscosity / length).max(settings.inertia * settings.density * speed),
        ];
        let stress = stresses.into_iter().fold(0.0, f64::max);
        let power = if stress > 0.0 { (stress * length / base).log(STEP) + 1e-9 } else { 0.0 };
        let unit = base * STEP.powf(power.floor().clamp(-HIGHEST_POWER, HIGHEST_POWER));
        let units = Units { tension: unit, viscosity: settings.viscosity, ..state.units };
        Ok(Self {
            units: if units.check().is_ok() { units } else { Units { tension: base, ..units } },
            tension,
            stress,
        })
    }
}

fn spread(values: impl IntoIterator<Item = f64>) -> f64 {
    let (low, high) = values
        .into_iter()
        .fold((f64::MAX, f64::MIN), |(low, high), it| (it.min(low), it.max(high)));
    (high - low).max(0.0)
}

impl Gauge<'_> {
    /// In the host's unit. There are none without a callback, or if it cannot be evaluated here.
    fn values(&mut self, source: Source, points: &[Point]) -> Result<Vec<f64>> {
        let State { units, settings, .. } = self.state;
        if !self.callbacks.has(source) {
            return Ok(Vec::new());
        }
        let (_, _, unit) = source.describe(units, self.state.dim());
        match self.callbacks.evaluate(source, (units, self.state.dim(), settings.time), points) {
            Ok(values) => Ok(values.into_iter().map(|value| value * unit).collect()),
            Err(failure) => failure.recoverable().map(|_| Vec::new()),
        }
    }

    fn boundary_points(&self, keep: impl Fn(usize) -> bool) -> Vec<Point> {
        let (solution, facets) =
            (&self.state.solution, self.state.solution.facets(keep).collect::<Vec<_>>());
        let middle = |&index: &usize| {
            solution.points()[solution.space.nodes().facet_nodes(index)[solution.dim()] as usize]
        };
        facets.iter().step_by(1 + facets.len() / SAMPLES).map(middle).collect()
    }

    /// A uniform force acts like gravity, and one that stirs has far less effect than its size.
    fn mean_force(&mut self) -> Result<f64> {
        let (solution, count) = (&self.state.solution, self.state.solution.space.mesh.cell_count());
        let cells = (0..count)
            .step_by(1 + count / SAMPLES)
            .filter_map(|it| solution.cell_points(it, self.state.geometry).next());
        let (points, volumes): (Vec<Point>, Vec<f64>) =
            cells.map(|(_, point, volume)| (point, volume)).unzip();
        let forces = self.values(Source::Field(Field::Force), &points)?;
        let parts = forces
            .chunks_exact(solution.dim())
            .zip(&volumes)
            .map(|(force, &volume)| point_from(force) * volume);
        Ok(parts.sum::<Point>().norm() / volumes.iter().sum::<f64>())
    }

    fn boundary_speed(&mut self) -> Result<f64> {
        let mut speed = 0.0_f64;
        for (index, condition) in self.state.conditions.iter().enumerate() {
            let mut given =
                self.values(Source::Velocity(index), &self.boundary_points(|it| it == index))?;
            for field in WallField::VELOCITY {
                given.extend(
                    self.values(
                        Source::Wall(index, field),
                        &self.boundary_points(|it| it == index),
                    )?,
                );
            }
            speed = speed.max(condition.velocity().norm() + crate::linalg::largest(&given));
        }
        Ok(speed)
    }
}
