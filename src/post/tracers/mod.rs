//! Passive particles, carried by the flow, by a drift and by diffusion.

mod differences;
mod medium;
mod pace;
mod random;
mod stepping;
mod stream;
#[cfg(test)]
mod tests;
mod walk;

use crate::fem::{Geometry, Point};
use crate::linalg::{Poll, ensure_memory};
use crate::mesh::element::widen;
use crate::mesh::{Locator, Mesh};
use crate::{Error, Result};
use medium::Medium;
use random::Noise;
use stepping::Stepper;

/// The most particle-steps in one call: about half an hour's work.
const MAX_STEPS: f64 = 1e10;
/// The most steps of one particle in one call: about 100,000 turns of a vortex.
const MAX_STEPS_EACH: f64 = 2e7;
/// The particles that step together. They fit the fastest cache.
const BATCH: usize = 32;
/// The particle-steps between polls, which take some milliseconds.
const STEPS_PER_POLL: u64 = 16_384;
/// The particles that are located between polls. Each takes as long as some tens of steps.
const LOCATED_PER_POLL: usize = 512;
/// Bounds on the bytes that a call takes for each cell, and for each particle.
const BYTES_EACH: (usize, usize) = (1500, 64);

/// The particles. This is their whole state.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Tracers {
    pub positions: Vec<Point>,
    /// A label for each particle.
    pub groups: Vec<i32>,
    /// The counter of the random stream: the number of calls that have drawn from it.
    pub draws: u64,
}

/// What moves the particles besides the flow.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Transport {
    pub diffusivity: f64,
    pub drift: Point,
    pub seed: u64,
}

/// A velocity at each node of a mesh.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Flow<'a> {
    pub geometry: Geometry,
    pub mesh: &'a Mesh,
    pub velocity: &'a [Point],
}

impl Tracers {
    /// Moves the particles through a stationary flow. Returns the particle-steps taken.
    /// After an error, such as one from `poll`, they are as they were.
    pub fn advect(
        &mut self,
        flow: &Flow,
        duration: f64,
        transport: &Transport,
        poll: Poll,
    ) -> Result<u64> {
        self.carry(&[(0.0, *flow)], duration, transport, poll)
    }

    /// Moves the particles through one time step of a moving mesh, whose nodes and velocities
    /// follow the parabola through the three states. Returns the particle-steps taken.
    #[expect(clippy::too_many_arguments, reason = "a step has three states and two times")]
    pub fn advect_between(
        &mut self,
        start: &Flow,
        middle: &Flow,
        end: &Flow,
        middle_fraction: f64,
        duration: f64,
        transport: &Transport,
        poll: Poll,
    ) -> Result<u64> {
        let is_alike = |flow: &Flow| flow.mesh.connectivity == start.mesh.connectivity;
        if !(middle_fraction > 0.0 && middle_fraction < 1.0 && is_alike(middle) && is_alike(end)) {
            return Err(Error::Internal("Tracers need three states of one mesh, in order.".into()));
        }
        self.carry(
            &[(0.0, *start), (middle_fraction, *middle), (1.0, *end)],
            duration,
            transport,
            poll,
        )
    }

    fn carry(
        &mut self,
        states: &[(f64, Flow)],
        span: f64,
        transport: &Transport,
        poll: Poll,
    ) -> Result<u64> {
        check(states, span, transport)?;
        if self.positions.is_empty() {
            return Ok(0);
        }
        let (positions, steps) = match states[0].1.mesh.dim {
            2 => self.carried::<2>(states, span, transport, poll)?,
            _ => self.carried::<3>(states, span, transport, poll)?,
        };
        self.positions = positions;
        self.draws = self.draws.wrapping_add(u64::from(transport.diffusivity > 0.0 && steps > 0));
        Ok(steps)
    }

    fn carried<const D: usize>(
        &self,
        states: &[(f64, Flow)],
        duration: f64,
        transport: &Transport,
        poll: Poll,
    ) -> Result<(Vec<Point>, u64)> {
        let mesh = states[0].1.mesh;
        let bytes = BYTES_EACH.0 * mesh.cell_count() + BYTES_EACH.1 * self.positions.len();
        ensure_memory(bytes, "moving the tracers")?;
        let medium = Medium::<D>::new(states);
        poll()?;
        let stepper = Stepper::new(&medium, duration, transport, poll)?;
        poll()?;
        let allowance = MAX_STEPS_EACH.min(MAX_STEPS / self.positions.len() as f64);
        let too_long = || {
            Error::Limit(format!(
                "Moving {} tracers for a time of {duration:e} would take over {allowance:.0} steps \
                 each. Check the units of the time, the drift and the diffusivity, or advect for \
                 a shorter time.",
                self.positions.len()
            ))
        };
        if !(0.0..=allowance).contains(&(duration * pace::mean_rate(medium.mesh, &stepper.rates))) {
            return Err(too_long());
        }
        let locator = Locator::new(mesh);
        // Neighbours take similar paths, which caches and branch predictors reward.
        let mut order = Vec::with_capacity(self.positions.len());
        for (index, start) in self.positions.iter().enumerate() {
            if index % LOCATED_PER_POLL == 0 {
                poll()?;
            }
            order.push((locator.nearest(mesh, start).cell, index));
        }
        order.sort_unstable();
        let (mut positions, mut total) = (self.positions.clone(), 0);
        let mut unpolled = STEPS_PER_POLL;
        for batch in order.chunks(BATCH) {
            let launch = |&(cell, index): &(usize, usize)| {
                let noise = Noise::new([transport.seed, self.draws, index as u64]);
                stepper.launch(index, &self.positions[index], cell, noise)
            };
            let mut particles: Vec<_> = batch.iter().map(launch).collect();
            for round in 0_u32.. {
                if unpolled >= STEPS_PER_POLL {
                    unpolled = 0;
                    poll()?;
                }
                unpolled += particles.len() as u64;
                for arrived in particles.extract_if(.., |particle| particle.left <= 0.0) {
                    positions[arrived.index] = widen(&arrived.place.point);
                }
                if particles.is_empty() {
                    break;
                }
                if f64::from(round) > MAX_STEPS_EACH || total as f64 > MAX_STEPS {
                    return Err(too_long());
                }
                stepper.advance(&mut particles);
                total += particles.len() as u64;
            }
        }
        Ok((positions, total))
    }
}

fn check(states: &[(f64, Flow)], duration: f64, transport: &Transport) -> Result<()> {
    for (name, value) in [("duration", duration), ("diffusivity", transport.diffusivity)] {
        if !(value.is_finite() && value >= 0.0) {
            return Err(Error::Argument(format!(
                "The tracers' {name} is {value}. It must be finite and not negative."
            )));
        }
    }
    if !transport.drift.iter().all(|x| x.is_finite()) {
        return Err(Error::Argument("The tracers' drift must be finite.".into()));
    }
    let is_whole = |(_, flow): &(f64, Flow)| {
        flow.velocity.len() == flow.mesh.points.len()
            && flow.velocity.iter().flatten().all(|x| x.is_finite())
    };
    if !states.iter().all(is_whole) {
        return Err(Error::Internal("Tracers need a finite velocity at every node.".into()));
    }
    Ok(())
}
