//! The calls that follow the liquid in time.

use super::call::Call;
use super::checks::Regime;
use super::engine::Engine;
use crate::analysis::{March, Problem, TimeOptions};
use crate::{Error, Result};

/// A span below this share of the time is round-off in the host's clock.
const CLOCK_NOISE: f64 = 1e-13;

impl Engine {
    pub fn advance(&mut self, end_time: f64) -> Result<()> {
        let now = self.state.settings.time;
        if !(end_time >= now && (end_time - now).is_finite()) {
            return Err(Error::Argument(format!(
                "The end time {end_time} must be finite, and not before the present time {now}."
            )));
        }
        self.march(end_time, true)
    }

    /// One step with no error control, which is divided only if it fails.
    pub fn time_step(&mut self, duration: f64) -> Result<()> {
        let now = self.state.settings.time;
        if !(now + duration > now && (now + duration).is_finite()) {
            return Err(Error::Argument(format!(
                "A time step must be positive, finite and long enough to change the time {now}, \
                 but is {duration}."
            )));
        }
        self.march(now + duration, false)
    }

    fn march(&mut self, end: f64, controls_error: bool) -> Result<()> {
        self.state.refuse_accuracy("in time")?;
        let it = &self.state.settings;
        let options = TimeOptions {
            start: it.time,
            end,
            tolerance: it.time_tolerance,
            longest_step: it.max_time_step,
            controls_error,
        };
        let warnings = self.run(Regime::Transient, |call, problem| {
            if end - options.start <= CLOCK_NOISE * end.abs() {
                call.state().settings.time = end;
                return Ok(Vec::new());
            }
            let control = call.state().hints.control;
            let mut march = March::new(problem, options, control)?;
            call.state().report.iterations = 0;
            while march.time < end {
                take_step(call, problem, &mut march)?;
            }
            Ok(march.into_warnings(problem))
        })?;
        warnings.into_iter().for_each(|text| self.warn(text));
        Ok(())
    }
}

fn take_step(call: &Call, problem: &mut Problem, march: &mut March) -> Result<()> {
    let step = march.step(problem)?;
    let (tracers, tracer_steps) = call.tracers_after(&step)?;
    problem.host().work().time_steps += 1.0;
    problem.host().work().tracer_steps += tracer_steps as f64;
    call.commit(problem)?;
    {
        let mut state = call.state();
        (state.settings.time, state.hints.control, state.tracers) =
            (march.time, Some(march.control), tracers);
        state.report.iterations = state.report.iterations.saturating_add(step.iterations);
        state.unsettle();
    }
    let duration = step.length * problem.model().units.time();
    problem.host().log(&|| {
        let (time, iterations, error) = (march.time, step.iterations, step.volume_error);
        format!("time {time:.6e}: step {duration:.3e}, {iterations} iterations, volume corrected by {error:.1e}")
    });
    call.report()?;
    march.check_gap(problem)
}
