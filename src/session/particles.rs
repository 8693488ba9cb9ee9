//! The tracers of a state. They live in the host's units, and move in its quadratic cells.

use super::call::Call;
use super::engine::Engine;
use super::state::State;
use crate::analysis::TimeStep;
use crate::fem::Point;
use crate::linalg::ensure_memory;
use crate::post::View;
use crate::post::tracers::{Flow, Tracers, Transport};
use crate::{Error, Result};

impl State {
    fn transport(&self) -> Transport {
        let it = &self.settings;
        let drift = Point::new(it.tracer_drift_x, it.tracer_drift_y, it.tracer_drift_z);
        Transport { diffusivity: it.tracer_diffusivity, drift, seed: it.tracer_seed as u64 }
    }

    fn copy_tracers(&self) -> Result<Tracers> {
        ensure_memory(2 * size_of_val(&self.tracers.positions[..]), "the tracers")?;
        Ok(self.tracers.clone())
    }
}

impl Call<'_> {
    /// The tracers after a time step, and the particle-steps taken.
    pub fn tracers_after(&self, step: &TimeStep) -> Result<(Tracers, u64)> {
        let state = self.state();
        if state.tracers.positions.is_empty() {
            return Ok((state.tracers.clone(), 0));
        }
        let mut fields = step.solutions.each_ref().map(|it| View::flow_of(it, &state.units));
        if state.hints.control.is_none() && state.settings.inertia == 0.0 {
            // Creeping flow starts at once, whatever the velocity was before the run.
            let ([start, middle, end], back) =
                (&mut fields, TimeStep::MIDDLE / (1.0 - TimeStep::MIDDLE));
            start.1 = middle
                .1
                .iter()
                .zip(&end.1)
                .map(|(middle, end)| middle + back * (middle - end))
                .collect();
        }
        let [start, middle, end] = fields.each_ref().map(|(mesh, velocity)| Flow {
            geometry: state.geometry,
            mesh,
            velocity,
        });
        let (mut tracers, duration, transport) =
            (state.copy_tracers()?, step.length * state.units.time(), state.transport());
        drop(state);
        let steps = tracers.advect_between(
            &start,
            &middle,
            &end,
            TimeStep::MIDDLE,
            duration,
            &transport,
            &mut || self.poll(),
        )?;
        Ok((tracers, steps))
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
        let (finder, units) = (state.finder()?, &state.units);
        let is_outside = |point: &Point| {
            let point = units.point_from_host(point);
            finder.find_quadratic(&point).is_none()
                && finder.find(&state.solution, &point).is_none()
        };
        if let Some(index) = points.iter().position(is_outside) {
            return Err(Error::Argument(format!(
                "Tracer {index} at {} is not in the liquid. mns_solver_sample tells which points are.",
                units.place(&units.point_from_host(&points[index]), state.dim())
            )));
        }
        ensure_memory(
            4 * size_of::<Point>() * (state.tracers.positions.len() + points.len()),
            "the tracers",
        )?;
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
        let (state, view) = (&self.state, self.state.checked_view()?);
        let ((mesh, velocity), transport) =
            (View::flow_of(view.solution, view.units), state.transport());
        let (mut tracers, flow) = (
            state.copy_tracers()?,
            Flow { geometry: state.geometry, mesh: &mesh, velocity: &velocity },
        );
        let call = Call::new(&mut self.state, self.progress.as_mut());
        self.callbacks.work.tracer_steps +=
            tracers.advect(&flow, duration, &transport, &mut || call.poll())? as f64;
        (self.state.tracers, self.state.work) = (tracers, self.callbacks.work);
        Ok(())
    }
}
