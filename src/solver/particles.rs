//! The tracers of a state, which live in the host's units.

use super::body::Body;
use super::engine::Engine;
use super::state::State;
use super::tracers::{Flow, Tracers, Transport};
use crate::fem::Point;
use crate::mesh::Mesh;
use crate::{Error, Result};

impl State {
    /// A body's mesh and velocity in the host's units.
    pub(crate) fn in_host_units(&self, body: &Body) -> (Mesh, Vec<Point>) {
        let mut mesh = body.mesh.clone();
        mesh.points.iter_mut().for_each(|point| *point = self.units.point_to_host(point));
        (mesh, body.velocity.iter().map(|velocity| velocity * self.units.speed()).collect())
    }

    /// The tracers after a time step through three bodies, and the particle-steps taken.
    pub(super) fn tracers_after(
        &self,
        bodies: [&Body; 3],
        middle_fraction: f64,
        length: f64,
    ) -> Result<(Tracers, u64)> {
        let mut tracers = self.tracers.clone();
        if tracers.positions.is_empty() {
            return Ok((tracers, 0));
        }
        let mut fields = bodies.map(|body| self.in_host_units(body));
        if self.pace.is_none() && self.settings.inertia == 0.0 {
            // Creeping flow starts at once, whatever the velocity was before the run.
            let [start, middle, end] = &mut fields;
            let back = middle_fraction / (1.0 - middle_fraction);
            start.1 = middle
                .1
                .iter()
                .zip(&end.1)
                .map(|(middle, end)| middle + back * (middle - end))
                .collect();
        }
        let [start, middle, end] = fields.each_ref().map(|(mesh, velocity)| Flow {
            geometry: self.geometry,
            mesh,
            velocity,
        });
        let duration = length * self.units.time();
        let steps = tracers.advect_between(
            &start,
            &middle,
            &end,
            middle_fraction,
            duration,
            &self.transport(),
            &mut || Ok(()),
        )?;
        Ok((tracers, steps))
    }

    fn transport(&self) -> Transport {
        let it = &self.settings;
        let drift = Point::new(it.tracer_drift_x, it.tracer_drift_y, it.tracer_drift_z);
        Transport { diffusivity: it.tracer_diffusivity, drift, seed: it.tracer_seed as u64 }
    }
}

impl Engine {
    /// Adds all of the points, or none.
    pub fn add_tracers(&mut self, points: &[Point], group: i32) -> Result<()> {
        let state = &mut self.state;
        if state.tracers.positions.len() + points.len() > State::MAX_POINTS {
            return Err(Error::Limit(format!(
                "A solver holds at most {} tracers.",
                State::MAX_POINTS
            )));
        }
        if let Some(index) = points.iter().position(|point| state.locate(point).is_none()) {
            return Err(Error::Argument(format!(
                "Tracer {index} at {} is not in the liquid. mns_solver_sample tells which points are.",
                state
                    .units
                    .place(&state.units.point_from_host(&points[index]), state.geometry.dim())
            )));
        }
        state.tracers.positions.extend(points);
        state.tracers.groups.resize(state.tracers.positions.len(), group);
        Ok(())
    }

    /// Carries the tracers through the present flow, and leaves the time as it is.
    pub fn advect_tracers(&mut self, duration: f64) -> Result<()> {
        if !(duration >= 0.0 && duration.is_finite()) {
            return Err(Error::Argument(format!(
                "The duration must be finite and not negative, but is {duration}."
            )));
        }
        let state = &mut self.state;
        crate::linalg::ensure_memory(200 * state.body.mesh.points.len(), "moving the tracers")?;
        let ((mesh, velocity), transport) = (state.in_host_units(&state.body), state.transport());
        let flow = Flow { geometry: state.geometry, mesh: &mesh, velocity: &velocity };
        self.host.work.tracer_steps +=
            state.tracers.advect(&flow, duration, &transport, &mut || Ok(()))? as f64;
        state.work = self.host.work;
        Ok(())
    }
}
