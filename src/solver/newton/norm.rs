//! The size of a step, with each unknown relative to a scale of its own.

use super::{Problem, Step};
use crate::solver::body::Body;
use crate::solver::model::Model;
use crate::solver::setup::BoundaryKind::FreeSurface;
use crate::solver::system::{Global, Layout, Unknown};

/// Round-off in a pressure or force leaves this share of it in the speed, at the most.
const SPEED_NOISE: f64 = 1e-3;
/// An inexact step of the shape stirs the liquid by up to this much for each length that it moves.
const SPEED_PER_SHIFT: f64 = 1e-2;
/// Pressure times length over speed in a typical viscous flow.
const PRESSURE_PER_SPEED: f64 = 30.0;

/// Round-off ε in the nodes of a side of length h moves a contact line by ε/h, which changes the
/// singular pressure there by the share ε/h². This many times that may show in a step...
const NOISE_GAIN: f64 = 10.0;
/// ...but no more than this is put down to it.
const MOST_NOISE: f64 = 1e-4;

/// What the caller counts as a change of order one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scales {
    pub length: f64,
    /// The speed's scale is the flow's own, but no less than this.
    pub least_speed: f64,
}

impl Scales {
    pub fn stationary(model: &Model) -> Self {
        // The shape's round-off stirs a liquid at rest, by less than the default tolerance of this
        // speed. With no surface, the unit of speed γ/η means nothing.
        Self { length: 1.0, least_speed: if model.has(FreeSurface) { 1e-6 } else { 1e-100 } }
    }
}

impl Model {
    /// The change of load that counts as of order one.
    pub fn load_scale(&self, body: &Body) -> f64 {
        body.globals.load.abs().max(self.arc.as_ref().map_or(1.0, |arc| arc.load_span))
    }
}

impl Problem<'_> {
    /// Whether a step that no longer shrinks may be round-off in the smallest surface cell.
    pub fn is_round_off(&self, step: &Step) -> bool {
        let least = self.layout().moving_nodes().map(|(_, it)| it.size).fold(1.0, f64::min);
        let noise = NOISE_GAIN * self.model.units.resolution() / least.powi(2);
        step.size.max(step.residual) <= noise.min(MOST_NOISE)
    }
}

pub(super) struct Norm<'a> {
    kinds: &'a [Unknown],
    /// The inverse scales, by kind of unknown.
    inverse: [f64; 3],
    /// Those of the border's unknowns.
    border: Vec<f64>,
}

impl<'a> Norm<'a> {
    /// The scales are at least those of the `step`, so that a flow from rest has a size of one.
    pub fn new(
        (layout, model, body): (&'a Layout, &Model, &Body),
        scales: &Scales,
        peak_force: f64,
        step: &[f64],
    ) -> Self {
        let [step_speed, step_pressure, step_length] = peaks(&layout.kinds, step);
        let pressure = body.pressure.iter().fold(step_pressure, |peak, it| it.abs().max(peak));
        let speed = body.max_speed().max(step_speed).max(scales.least_speed);
        let speed = speed.max(SPEED_PER_SHIFT * step_length);
        let speed = speed
            .max(SPEED_NOISE * pressure.max(peak_force) / (1.0 + model.density * model.rate()));
        let pressure = pressure.max((PRESSURE_PER_SPEED + model.density * model.rate()) * speed);
        let surface_pressure =
            (PRESSURE_PER_SPEED * scales.length).max(body.globals.offset.abs()).max(pressure);
        let scale = |global: Global| match global {
            Global::Offset | Global::Hold(_) => surface_pressure,
            Global::Source | Global::Spin(_) => pressure,
            Global::Load => model.load_scale(body),
        };
        let border = model.globals().into_iter().map(|global| scale(global).recip()).collect();
        Self {
            kinds: &layout.kinds,
            inverse: [speed, pressure, scales.length].map(f64::recip),
            border,
        }
    }

    /// The largest relative change; infinite if any is not a number.
    pub fn size(&self, step: &[f64]) -> f64 {
        if !step.iter().all(|value| value.is_finite()) {
            return f64::INFINITY;
        }
        let nodal = peaks(self.kinds, step).into_iter().zip(&self.inverse);
        let global = step[self.kinds.len()..].iter().map(|value| value.abs()).zip(&self.border);
        nodal.chain(global).map(|(value, inverse)| value * inverse).fold(0.0, f64::max)
    }

    /// Weights under which each kind of unknown counts by its root mean square.
    pub fn weights(&self) -> Vec<f64> {
        let mut counts = [0.0_f64; 3];
        self.kinds.iter().for_each(|&kind| counts[kind as usize] += 1.0);
        let weights = [0, 1, 2].map(|kind| self.inverse[kind] / counts[kind].sqrt());
        self.kinds
            .iter()
            .map(|&kind| weights[kind as usize])
            .chain(self.border.iter().copied())
            .collect()
    }
}

/// The largest magnitude of each kind of unknown.
pub(super) fn peaks(kinds: &[Unknown], values: &[f64]) -> [f64; 3] {
    let mut peaks = [0.0; 3];
    for (&kind, value) in kinds.iter().zip(values) {
        if value.abs() > peaks[kind as usize] {
            peaks[kind as usize] = value.abs();
        }
    }
    peaks
}
