//! The paths of particles: Runge–Kutta steps, a return to the streamline, and random steps.

use super::medium::{Medium, Moment};
use super::random::Noise;
use super::stream::StreamFunction;
use super::walk::{EXACT, Place, Rebound};
use super::{Transport, pace};
use crate::Result;
use crate::fem::{Geometry, Point};
use crate::linalg::Poll;
use crate::mesh::element::{Preimage, Vector, clamp, least, narrow, widen};

/// The classical fourth-order stages: their times in half steps, and their weights.
const STAGES: [(usize, f64); 4] = [(0, 1.0 / 6.0), (1, 1.0 / 3.0), (1, 1.0 / 3.0), (2, 1.0 / 6.0)];
/// The error in where a stage samples the velocity, in cells. It is below the velocity's own.
const STAGE_TOLERANCE: f64 = 1e-4;
/// How far the flow is continued beyond a cell, for stages that overshoot a curved surface.
const REACH: f64 = 0.25;
/// A step that ends further outside than this share of a cell has truly met the boundary.
const OVERSHOOT: f64 = 2e-3;
/// The longest return to a streamline, as a share of the step. It binds only where the speed is
/// as small as its own error.
const MAX_CORRECTION: f64 = 0.1;

/// A particle on its way.
pub(super) struct Particle<const D: usize> {
    /// Its number among the tracers.
    pub index: usize,
    pub place: Place<D>,
    /// The time that it has still to go.
    pub left: f64,
    noise: Noise,
    /// The stream function on its streamline, until it is pushed off that.
    level: Option<f64>,
    step: f64,
    /// The start, the middle and the end of the step.
    moments: [Moment; 3],
    /// Where the next stage is taken, and at last the end of the step. Between steps, `place`.
    probe: Place<D>,
    /// The weighted velocities of the stages so far.
    mean: Vector<D>,
}

pub(super) struct Stepper<'a, const D: usize> {
    medium: &'a Medium<'a, D>,
    duration: f64,
    diffusivity: f64,
    drift: Vector<D>,
    /// Zero with a drift, since a flow continued into a wall would drag what has settled there.
    reach: f64,
    /// By cell, the steps needed per unit of time.
    pub rates: Vec<f64>,
    stream: Option<StreamFunction>,
}

impl<'a, const D: usize> Stepper<'a, D> {
    pub fn new(
        medium: &'a Medium<'a, D>,
        duration: f64,
        transport: &Transport,
        poll: Poll,
    ) -> Result<Self> {
        let drift = narrow::<D>(&transport.drift);
        let stream = match medium.states {
            [(_, flow)] if D == 2 => StreamFunction::fit(flow, widen(&drift), poll)?,
            _ => None,
        };
        let reach = if drift.amax() == 0.0 { REACH } else { 0.0 };
        let diffusivity = transport.diffusivity;
        let rate = |cell| pace::rate::<D>(medium.states, cell, duration, transport);
        let rates = medium.mesh.cells().map(rate).collect();
        Ok(Self { medium, duration, diffusivity, drift, reach, rates, stream })
    }

    /// A particle at the start of the call, brought into the liquid from near a cell.
    pub fn launch(&self, index: usize, start: &Point, cell: usize, noise: Noise) -> Particle<D> {
        let moment = self.medium.moment(0.0);
        let mut place = self.medium.walk(cell, narrow(start), &moment, EXACT);
        self.medium.confine(&mut place, Rebound::Slide, &moment);
        Particle {
            index,
            place,
            left: self.duration,
            noise,
            level: None,
            step: 0.0,
            moments: [moment; 3],
            probe: place,
            mean: Vector::zeros(),
        }
    }

    /// One step of each particle. They take each stage together, so that the processor can
    /// overlap their long chains of arithmetic.
    pub fn advance(&self, particles: &mut [Particle<D>]) {
        particles.iter_mut().for_each(|particle| self.choose_step(particle));
        for stage in 0..STAGES.len() {
            particles.iter_mut().for_each(|particle| self.take_stage(particle, stage));
        }
        if let Some(stream) = &self.stream {
            for Particle { place, probe, level, .. } in particles.iter_mut() {
                if least(&probe.preimage.xi) > -OVERSHOOT {
                    let level = *level.get_or_insert_with(|| stream.at(place).0);
                    *probe = self.return_to_streamline(stream, level, place, probe);
                }
            }
        }
        for Particle { place, probe, level, step, noise, moments, .. } in particles {
            if self.medium.confine(probe, Rebound::Slide, &moments[2]) {
                *level = None;
            }
            if self.diffusivity > 0.0 {
                (*probe, *level) = (self.diffuse(probe, *step, noise, &moments[2]), None);
            }
            *place = *probe;
        }
    }

    fn choose_step(&self, particle: &mut Particle<D>) {
        let left = particle.left;
        let step = left / (left * self.rates[particle.place.cell]).max(1.0);
        if self.medium.states.len() > 1 {
            particle.moments = [0.0, 0.5, 1.0]
                .map(|share| self.medium.moment(1.0 - (left - share * step) / self.duration));
        }
        (particle.step, particle.left, particle.mean) = (step, left - step, Vector::zeros());
    }

    /// Samples the velocity at the probe, and moves the probe on.
    #[inline]
    fn take_stage(&self, particle: &mut Particle<D>, stage: usize) {
        let Particle { place, probe, mean, step, moments, .. } = particle;
        let (now, weight) = STAGES[stage];
        let xi = clamp(&probe.preimage.xi, self.reach);
        let velocity = self.medium.velocity(probe.cell, &xi, &moments[now]) + self.drift;
        *mean += velocity * weight;
        let (shift, next, tolerance) = match STAGES.get(stage + 1) {
            Some(&(next, _)) => (velocity * (0.5 * next as f64 * *step), next, STAGE_TOLERANCE),
            None => (*mean * *step, now, EXACT),
        };
        *probe = self.medium.walk(probe.cell, place.point + shift, &moments[next], tolerance);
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
        let shift = gradient * (distance / steepness);
        let change = to.preimage.slope * shift;
        let preimage = Preimage { xi: to.preimage.xi + change, ..to.preimage };
        if change.norm_squared() < EXACT && least(&preimage.xi) > 0.0 {
            return Place { point: to.point + shift, cell: to.cell, preimage };
        }
        self.medium.walk(to.cell, to.point + shift, &self.medium.moment(0.0), EXACT)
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
        let mut place = self.medium.walk(from.cell, narrow(&point), moment, EXACT);
        self.medium.confine(&mut place, Rebound::Reflect, moment);
        place
    }
}
