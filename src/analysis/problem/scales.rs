//! What each field is measured by.

use super::discrete::Discrete;
use crate::nonlinear::{Norm, Scale};
use crate::physics::problem::{OFFSET, PRESSURE, VELOCITY};
use crate::space::{Block, Degree, Unit};

/// Round-off in a pressure or force leaves this share of it in the speed, at the most.
const SPEED_NOISE: f64 = 1e-3;
/// An inexact step of the shape stirs the liquid by up to this much for each length that it moves.
const SPEED_PER_SHIFT: f64 = 1e-2;
/// Pressure times length over speed in a typical viscous flow.
const PRESSURE_PER_SPEED: f64 = 30.0;
/// Round-off ε in nodes that are h apart moves a contact line by ε/h, which changes the singular
/// pressure there by the share ε/h². This many times that may show in a step...
const NOISE_GAIN: f64 = 10.0;
/// ...but no more than this is put down to it.
const MOST_NOISE: f64 = 1e-4;

impl Discrete<'_> {
    /// The scales are at least those of the `change`, so that a flow from rest has a size of one.
    pub fn norm_for(&self, change: &[f64]) -> Norm {
        let Self { model, solution, scales, layout, .. } = self;
        let (unknowns, peaks) = (&layout.unknowns, layout.unknowns.peaks(change));
        let changed = |unit: Unit| {
            let has_unit = |block: &Block| {
                solution.spec(block.field).unit == unit
                    && solution.spec(block.field).degree != Degree::Global
            };
            unknowns
                .blocks
                .iter()
                .zip(&peaks)
                .filter(|it| has_unit(it.0))
                .fold(0.0, |peak, it| it.1.max(peak))
        };
        let (drive, inertia) = (
            self.evaluated.as_ref().map_or(0.0, |it| it.loads.peak_drive),
            model.density * model.rate(),
        );
        let stress = solution.peak(PRESSURE).max(changed(Unit::Stress));
        let speed = (solution.peak(VELOCITY).max(changed(Unit::Speed)).max(scales.least_speed))
            .max(SPEED_PER_SHIFT * changed(Unit::Length))
            .max(SPEED_NOISE * stress.max(drive) / (1.0 + inertia));
        let stress = stress.max((PRESSURE_PER_SPEED + inertia) * speed);
        let surface_stress =
            (PRESSURE_PER_SPEED * scales.length).max(solution.global(OFFSET).abs());
        let scale = |(block, peak): (&Block, &f64)| {
            let spec = solution.spec(block.field);
            let (accuracy, linearity) = match (spec.unit, spec.degree == Degree::Global) {
                (Unit::Length, _) => (scales.length, scales.length),
                (Unit::Size, _) => (1.0, 1.0),
                (Unit::Speed, false) => (speed, speed.max(scales.length / model.response_time())),
                (Unit::Speed, true) | (Unit::Stress, false) => (stress, f64::INFINITY),
                (Unit::Stress, true) => (stress.max(surface_stress), f64::INFINITY),
                (Unit::Own, is_global) => {
                    let span = model
                        .arclength
                        .as_ref()
                        .filter(|_| is_global)
                        .map_or(*peak, |it| it.load_span);
                    let own = solution.peak(block.field).max(span).max(f64::MIN_POSITIVE.sqrt());
                    (own, own)
                }
            };
            Scale { count: block.count.max(1), accuracy, linearity }
        };
        let spacing = layout.skin.size_range()[0] * (4.0 / solution.space.order.pow(2) as f64);
        Norm {
            kinds: unknowns.kinds.clone(),
            scales: unknowns.blocks.iter().zip(&peaks).map(scale).collect(),
            least_error: 2.0 * self.volume_error() / scales.length,
            noise: MOST_NOISE.min(NOISE_GAIN * model.units.resolution() / spacing.powi(2)),
        }
    }

    /// Relative, or zero if the volume is not held.
    fn volume_error(&self) -> f64 {
        let Some((volume, it)) = self.model.volume.zip(self.evaluated.as_ref()) else { return 0.0 };
        self.layout.unknowns.part(&it.evaluation.residual, OFFSET, 0).x.abs() / volume
    }
}
