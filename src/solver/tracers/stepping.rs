//! The path of one particle: Runge–Kutta steps, a return to the streamline, and random steps.

use super::Transport;
use super::element::{Vector, clamp, least, share_gradient};
use super::medium::{Medium, Moment, element_of, narrow, widen};
use super::random::Noise;
use super::stream::StreamFunction;
use super::walk::{Place, Rebound};
use crate::fem::{Geometry, Point};

/// The most cells crossed in a step.
const COURANT: f64 = 1.0;
/// The most strain or turning in a step. Runge–Kutta's error is then about 1e-5 a radian.
const MAX_STRAIN: f64 = 0.2;
/// The deviation of a random step, in heights of its cell.
const MAX_DEVIATION: f64 = 0.7;
/// A drift v against a wall piles particles into a layer, with an error of v²Δt/2D.
const LAYER_ERROR: f64 = 0.02;
/// The most extra steps spent on that layer, which is far thinner than a cell by then.
const MAX_LAYER_REFINEMENT: f64 = 16.0;
/// How far the flow is continued beyond a cell, for stages that overshoot a curved surface.
const REACH: f64 = 0.25;
/// A step that ends further outside than this share of a cell has truly met the boundary.
const OVERSHOOT: f64 = 2e-3;
/// The longest return to a streamline, as a share of the step. It binds only where the speed is
/// as small as its own error.
const MAX_CORRECTION: f64 = 0.1;

pub(super) struct Stepper<'a, const D: usize> {
    medium: &'a Medium<'a, D>,
    duration: f64,
    diffusivity: f64,
    drift: Vector<D>,
    /// Zero with a drift, since a flow continued into a wall would drag what has settled there.
    reach: f64,
    /// By cell, the steps needed per unit of time.
    rates: Vec<f64>,
    stream: Option<StreamFunction>,
}

impl<'a, const D: usize> Stepper<'a, D> {
    pub fn new(medium: &'a Medium<'a, D>, duration: f64, transport: &Transport) -> Self {
        let drift = narrow::<D>(&transport.drift);
        let stream = match medium.states {
            [(_, flow)] if D == 2 => StreamFunction::fit(flow, widen(&drift)),
            _ => None,
        };
        let reach = if drift.amax() == 0.0 { REACH } else { 0.0 };
        let diffusivity = transport.diffusivity;
        let mut stepper =
            Self { medium, duration, diffusivity, drift, reach, rates: Vec::new(), stream };
        stepper.rates = medium.mesh.cells().map(|cell| stepper.rate(cell)).collect();
        stepper
    }

    /// The steps of a particle that visits all places alike.
    pub fn typical_steps(&self) -> f64 {
        let mesh = self.medium.mesh;
        let (mut steps, mut volume) = (0.0, 0.0);
        for (cell, rate) in mesh.cells().zip(&self.rates) {
            let edge = |k: usize| mesh.points[cell[k] as usize] - mesh.points[cell[0] as usize];
            let size = edge(1).cross(&edge(2)).dot(&if D == 2 { Point::z() } else { edge(3) });
            steps += size.abs() * rate * self.duration;
            volume += size.abs();
        }
        steps / volume
    }

    /// Where a particle ends and its number of steps, unless that would pass the allowance.
    pub fn follow(
        &self,
        start: &Point,
        cell: usize,
        mut noise: Noise,
        allowance: u64,
    ) -> Option<(Point, u64)> {
        let medium = self.medium;
        let mut place = medium.walk(cell, narrow(start), &medium.moment(0.0));
        medium.confine(&mut place, Rebound::Slide, &medium.moment(0.0));
        let (mut left, mut steps, mut level) = (self.duration, 0, None);
        while left > 0.0 {
            if steps == allowance {
                return None;
            }
            let step = left / (left * self.rates[place.cell]).max(1.0);
            let moments = [0.0, 0.5, 1.0]
                .map(|stage| medium.moment(1.0 - (left - stage * step) / self.duration));
            let mut next = self.runge_kutta(&place, step, &moments);
            if let Some(stream) = &self.stream
                && least(&next.preimage.xi) > -OVERSHOOT
            {
                let level = *level.get_or_insert_with(|| stream.at(&place).0);
                next = self.return_to_streamline(stream, level, &place, &next);
            }
            if medium.confine(&mut next, Rebound::Slide, &moments[2]) {
                level = None;
            }
            if self.diffusivity > 0.0 {
                next = self.diffuse(&next, step, &mut noise, &moments[2]);
                level = None;
            }
            (place, left, steps) = (next, left - step, steps + 1);
        }
        Some((widen(&place.point), steps))
    }

    /// The classical fourth-order step.
    fn runge_kutta(&self, from: &Place<D>, step: f64, moments: &[Moment; 3]) -> Place<D> {
        let (mut place, mut mean) = (*from, Vector::zeros());
        for (stage, (now, next)) in [(0, 1), (1, 1), (1, 2), (2, 2)].into_iter().enumerate() {
            let xi = clamp(&place.preimage.xi, self.reach);
            let velocity = self.medium.velocity(place.cell, &xi, &moments[now]) + self.drift;
            mean += velocity * if now == 1 { 1.0 / 3.0 } else { 1.0 / 6.0 };
            let shift =
                if stage == 3 { mean * step } else { velocity * (0.5 * next as f64 * step) };
            place = self.medium.walk(place.cell, from.point + shift, &moments[next]);
        }
        place
    }

    /// One Newton step toward ψ = level. What it leaves, the next one removes.
    fn return_to_streamline(
        &self,
        stream: &StreamFunction,
        level: f64,
        from: &Place<D>,
        to: &Place<D>,
    ) -> Place<D> {
        let (value, gradient) = stream.at(to);
        let (steepness, limit) = (gradient.norm(), MAX_CORRECTION * (to.point - from.point).norm());
        if steepness == 0.0 {
            return *to;
        }
        let distance = ((level - value) / steepness).min(limit).max(-limit);
        let point = to.point + gradient * (distance / steepness);
        self.medium.walk(to.cell, point, &self.medium.moment(0.0))
    }

    /// About an axis the step is taken in space, so that the volume element 2πr is respected.
    fn diffuse(&self, from: &Place<D>, step: f64, noise: &mut Noise, moment: &Moment) -> Place<D> {
        let geometry = self.medium.states[0].1.geometry;
        let [x, y] = noise.normal_pair();
        let z = if geometry == Geometry::Planar { 0.0 } else { noise.normal_pair()[0] };
        let deviation = (2.0 * self.diffusivity * step).sqrt();
        let mut point = widen(&from.point) + Point::new(x, y, z) * deviation;
        if geometry == Geometry::Axisymmetric {
            point.x = point.xz().norm();
        }
        let mut place = self.medium.walk(from.cell, narrow(&point), moment);
        self.medium.confine(&mut place, Rebound::Reflect, moment);
        place
    }

    /// Speeds are measured in barycentric coordinates, so long thin cells allow long steps.
    fn rate(&self, cell: &[u32]) -> f64 {
        let (first, mut rate, mut sharpness) = (self.medium.mesh, 0.0_f64, 0.0_f64);
        for (_, flow) in self.medium.states {
            let slope = element_of::<D>(flow.mesh, cell).inverse;
            let velocity = |node: u32| narrow::<D>(&flow.velocity[node as usize]);
            for gradient in (0..=D).map(|corner| share_gradient(&slope, corner)) {
                sharpness = sharpness.max(gradient.norm_squared());
                for &node in cell {
                    let crossing = gradient.dot(&(velocity(node) + self.drift)).abs();
                    let strain = gradient.dot(&(velocity(node) - velocity(cell[0]))).abs();
                    let shift = flow.mesh.points[node as usize] - first.points[node as usize];
                    let passing = gradient.dot(&narrow(&shift)).abs();
                    let passing = if self.duration > 0.0 { passing / self.duration } else { 0.0 };
                    rate = rate.max(crossing.max(passing) / COURANT).max(strain / MAX_STRAIN);
                }
            }
        }
        if self.diffusivity == 0.0 {
            return rate;
        }
        rate = rate.max(2.0 * self.diffusivity * sharpness / (MAX_DEVIATION * MAX_DEVIATION));
        let layer = self.drift.norm_squared() / (2.0 * self.diffusivity * LAYER_ERROR);
        rate.max(layer.min(MAX_LAYER_REFINEMENT * rate))
    }
}
