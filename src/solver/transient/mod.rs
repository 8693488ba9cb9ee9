//! Following the liquid in time.

mod error;
mod stages;

use super::body::Body;
use super::diagnosis::entrance_advice;
use super::engine::{Engine, Run};
use super::model::{Model, Regime};
use super::newton::Remeshing;
use super::setback::{Attempt, Setback};
use crate::fem::Point;
use crate::mesh::{Gap, narrowest_gap};
use crate::{Error, Result};
use error::Estimate;
use stages::{GAMMA, Interval, Taken};
use std::sync::Arc;

/// A step's difference from a first-order one may be this many times "time_tolerance". The
/// error of the second-order result over one response time is then about that tolerance.
const ERROR_ALLOWANCE: f64 = 5.0;
/// Newton's tolerance relative to "time_tolerance": for a velocity that only moves the surface,
/// and for one that inertia remembers or the host will see.
const NEWTON_SHARE: (f64, f64) = (1.0, 0.05);
/// In a step of the host's, it is also below this share of the step's square in response times.
const NEWTON_SHARE_OF_SQUARE: f64 = 1e-3;
/// The first step, in response times and relative to "time_tolerance".
const FIRST_STEP: f64 = 10.0;
/// In response times.
const SHORTEST_STEP: f64 = 1e-10;
/// No step is short enough for a jump in a boundary's velocity, so one this short may cross it.
const JUMP_STEP: f64 = 1e-6;
/// The longest span of one call, in response times.
const LONGEST_SPAN: f64 = 1e14;
/// A span below this share of the time is round-off in the host's clock.
const CLOCK_NOISE: f64 = 1e-13;
/// The bounds on the ratio of one step to the last.
const STEP_RATIO: (f64, f64) = (0.2, 3.0);
/// A step that could grow by less than this stays as it is, so that its factor serves again.
const LEAST_GROWTH: f64 = 1.2;
/// Slower motion is not told from round-off.
const LEAST_SPEED: f64 = 1e-7;
/// A neck or gap counts as closed at this width, or at a tenth of its first if that is less.
const CLOSED_GAP: f64 = 4e-3;
/// A closing gap within this factor of that width is why a run cannot go on.
const NEARLY_CLOSED: f64 = 10.0;
/// The most of a gap that one step may close.
const MOST_CLOSING: f64 = 0.25;

/// What a run remembers from step to step, in the solver's units.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pace {
    /// The length to try next.
    pub step: f64,
    /// The largest typical speed so far. Errors count relative to it, so that a small
    /// disturbance is followed as well as a large one.
    pub speed: f64,
    pub closed_gap: f64,
}

impl Model {
    /// The time in which viscosity damps the longest waves.
    pub(super) fn viscous_time(&self) -> f64 {
        0.1 * self.density
    }
}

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
                "A time step must be positive, finite and long enough to change the time {now}, but is {duration}."
            )));
        }
        self.march(now + duration, false)
    }

    fn march(&mut self, end_time: f64, controls_error: bool) -> Result<()> {
        self.state.settings.refuse_accuracy("in time")?;
        self.run(Regime::Transient, |run| run.march(end_time, controls_error))
    }
}

impl Run<'_> {
    pub(super) fn march(&mut self, end_time: f64, controls_error: bool) -> Result<()> {
        let span = end_time - self.state.settings.time;
        if span.is_finite() && span <= CLOCK_NOISE * end_time.abs() {
            self.state.settings.time = end_time;
            return Ok(());
        }
        let response = self.problem.model().response_time() * self.state.units.time();
        if !(SHORTEST_STEP..LONGEST_SPAN).contains(&(span / response)) {
            return Err(Error::Argument(format!(
                "A time of {span:.3e} is out of all proportion to the {response:.3e} in which \
                     this liquid responds. Check the units."
            )));
        }
        March::new(self, end_time, controls_error)?.finish()
    }
}

struct March<'r, 'a> {
    run: &'r mut Run<'a>,
    /// The host's times at which this call starts and ends.
    times: [f64; 2],
    /// The volumes at those times. A uniform source makes up a difference.
    volumes: Option<[f64; 2]>,
    controls_error: bool,
    pace: Pace,
    /// Where the next step starts.
    start: Body,
    band_offset: Arc<[Point]>,
    gap: Option<Gap>,
    is_closing: bool,
    /// The last step's first stage, and how long before `start` that was.
    earlier: Option<(Body, f64)>,
    /// Whether the velocity may break continuity or a boundary condition.
    is_jolted: bool,
}

impl<'r, 'a> March<'r, 'a> {
    fn new(run: &'r mut Run<'a>, end_time: f64, controls_error: bool) -> Result<Self> {
        if run.state.pace.is_none() {
            run.problem.change(|_, body| body.slid.fill(Point::zeros()))?;
        }
        let band_offset = run.problem.band_offset()?;
        let (model, start) = (run.problem.model(), run.problem.body().clone());
        let gap = narrowest_gap(&start.mesh, &model.free);
        let mut pace = run.state.pace.unwrap_or_else(|| Pace {
            step: FIRST_STEP * run.state.settings.time_tolerance * model.response_time(),
            speed: LEAST_SPEED,
            closed_gap: gap.map_or(CLOSED_GAP, |gap| CLOSED_GAP.min(0.1 * gap.width)),
        });
        let times = [run.state.settings.time, end_time];
        if !controls_error {
            pace.step = (end_time - times[0]) / model.units.time();
        }
        let volumes =
            model.volume.map(|target| [start.mesh.enclosed_moments(model.geometry).0, target]);
        let is_jolted = run.state.pace.is_none();
        run.state.report.iterations = 0;
        Ok(Self {
            run,
            times,
            volumes,
            controls_error,
            pace,
            start,
            band_offset,
            gap,
            is_closing: false,
            earlier: None,
            is_jolted,
        })
    }

    fn finish(&mut self) -> Result<()> {
        let (mut failures, mut has_jumped) = (0, false);
        let jump = JUMP_STEP * self.run.problem.model().response_time();
        while self.run.state.settings.time < self.times[1] {
            let (length, end_time) = self.next_step();
            let outcome = self.attempt(length, end_time);
            let error = outcome.as_ref().map_or(f64::INFINITY, |(_, it)| self.relative_error(it));
            let ratio = (0.9 / error.sqrt())
                .clamp(STEP_RATIO.0, if failures > 0 { 1.0 } else { STEP_RATIO.1 });
            let ratio = if (1.0..LEAST_GROWTH).contains(&ratio) { 1.0 } else { ratio };
            match outcome {
                Ok((taken, estimate)) if error <= 1.0 || (length < jump && !has_jumped) => {
                    has_jumped = error > 1.0;
                    // A step cut short by the end time says nothing against a longer one.
                    let is_cut = length < self.pace.step && ratio >= 1.0;
                    self.pace.step =
                        (ratio * length).max(if is_cut { self.pace.step } else { 0.0 });
                    self.pace.speed = estimate.speed;
                    self.accept(taken, length, end_time)?;
                    failures = 0;
                }
                failure => {
                    let setback = failure.err().map(Setback::recoverable).transpose()?;
                    failures += 1;
                    self.retry(
                        setback,
                        length * if self.controls_error { ratio } else { 0.5 },
                        failures,
                    )?;
                }
            }
        }
        Ok(())
    }

    /// The next step's length, and the host's time at its end.
    fn next_step(&self) -> (f64, f64) {
        let (settings, unit) = (&self.run.state.settings, self.run.state.units.time());
        let is_capped = self.controls_error && settings.max_time_step > 0.0;
        let wanted = (self.pace.step * unit).min(if is_capped {
            settings.max_time_step
        } else {
            f64::INFINITY
        });
        let left = self.times[1] - settings.time;
        if left <= wanted * (1.0 + 1e-9) {
            return (left / unit, self.times[1]);
        }
        let duration =
            wanted.min(0.5 * left).max(4.0 * f64::EPSILON * settings.time.abs()).min(left);
        (duration / unit, settings.time + duration)
    }

    fn attempt(&mut self, length: f64, end_time: f64) -> Attempt<(Taken, Estimate)> {
        let [first, last] = self.times;
        let volume = |time: f64| {
            self.volumes.map(|[from, to]| to + (from - to) * (last - time) / (last - first))
        };
        let has_inertia = self.run.problem.model().density > 0.0;
        let interval = Interval {
            start_time: self.run.state.settings.time,
            length,
            volume: &volume,
            band_offset: self.band_offset.clone(),
            tolerance: self.newton_tolerance(length, end_time),
            speed: self.pace.speed,
            has_trend: !self.is_jolted || has_inertia,
            earlier: self.earlier.as_ref(),
        };
        let problem = &mut self.run.problem;
        if self.is_jolted && has_inertia {
            problem.project_velocity(&mut self.start, &interval)?;
            self.is_jolted = false;
        }
        let taken = problem.time_step(&self.start, &interval)?;
        let estimate = problem.step_error(&self.start, &taken.middle, &interval);
        Ok((taken, estimate))
    }

    fn newton_tolerance(&self, length: f64, end_time: f64) -> f64 {
        let model = self.run.problem.model();
        let is_passing = model.density == 0.0 && end_time < self.times[1];
        let share = if is_passing { NEWTON_SHARE.0 } else { NEWTON_SHARE.1 };
        let tolerance = (share * self.run.state.settings.time_tolerance).max(1e-11);
        let by_step = NEWTON_SHARE_OF_SQUARE * (length / model.response_time()).powi(2);
        if self.controls_error { tolerance } else { by_step.max(1e-3 * tolerance).min(tolerance) }
    }

    fn relative_error(&self, estimate: &Estimate) -> f64 {
        let allowed = ERROR_ALLOWANCE * self.run.state.settings.time_tolerance;
        if self.controls_error { estimate.error / allowed } else { 0.0 }
    }

    /// With no setback, the step was only too inexact.
    fn retry(&mut self, setback: Option<Setback>, length: f64, failures: u32) -> Result<()> {
        let (state, model) = (&self.run.state, self.run.problem.model());
        let least = (SHORTEST_STEP * model.response_time())
            .max(8.0 * f64::EPSILON * state.settings.time.abs() / state.units.time());
        let time = state.settings.time;
        let inexact = || Setback::Failed("the error was above \"time_tolerance\"".to_owned());
        let cause = setback.clone().unwrap_or_else(inexact);
        if length < least {
            let gap = self.closing_gap(NEARLY_CLOSED);
            if let Some(gap) = gap.filter(|_| !matches!(cause, Setback::Refused(_))) {
                return Err(self.touches(&gap));
            }
            let advice = entrance_advice(model);
            return Err(cause.into_error(|cause| {
                format!(
                    "The run cannot go on from time {time:.6e}: even in the shortest step, \
                     {cause}.{advice}"
                )
            }));
        }
        self.pace.step = length;
        let note = |cause: &str| format!("time {time:.6e}: a shorter step, since {cause}");
        self.run.problem.host.log(|| cause.into_error(note).to_string());
        // The host may have changed a boundary's velocity since the last call.
        if failures % 4 == 2 && (setback.is_some() || self.earlier.is_none()) {
            (self.is_jolted, self.earlier) = (true, None);
            if matches!(setback, Some(Setback::Distorted)) {
                self.run.problem.restart_from(&self.start)?;
                self.remesh(Remeshing::Now)?;
            }
        }
        Ok(())
    }

    fn accept(&mut self, taken: Taken, length: f64, end_time: f64) -> Result<()> {
        self.run.check_balance()?;
        self.run.problem.restore_volume();
        let bodies = [&self.start, &taken.middle, self.run.problem.body()];
        let (tracers, tracer_steps) = self.run.state.tracers_after(bodies, GAMMA, length)?;
        let work = &mut self.run.problem.host.work;
        work.time_steps += 1.0;
        work.tracer_steps += tracer_steps as f64;
        (self.is_jolted, self.earlier) = (false, Some((taken.middle, (1.0 - GAMMA) * length)));
        self.is_closing = self.watch_gap(length);
        if self.run.problem.split_if_lumped()? {
            self.earlier = None;
        }
        self.remesh(Remeshing::IfUnresolved)?;

        self.run.commit()?;
        let state = &mut *self.run.state;
        (state.settings.time, state.pace, state.tracers) = (end_time, Some(self.pace), tracers);
        state.report.iterations += taken.iterations;
        state.unsettle();
        let duration = length * state.units.time();
        self.run.problem.host.log(|| {
            format!("time {end_time:.6e}: step {duration:.3e}, {} iterations", taken.iterations)
        });
        self.run.report()?;
        self.closing_gap(1.0).map_or(Ok(()), |gap| Err(self.touches(&gap)))
    }

    /// The narrowest gap, if it is closing and within a factor of the width that counts as closed.
    fn closing_gap(&self, factor: f64) -> Option<Gap> {
        self.gap.filter(|gap| self.is_closing && gap.width < factor * self.pace.closed_gap)
    }

    /// Makes the problem's body, remeshed if need be, the start of the next step.
    fn remesh(&mut self, when: Remeshing) -> Result<()> {
        let problem = &mut self.run.problem;
        let volume = problem.body().mesh.enclosed_moments(problem.model().geometry).0;
        if problem.remesh(when)? {
            problem.change(|model, _| model.volume = model.volume.map(|_| volume))?;
            problem.restore_volume();
            self.band_offset = problem.band_offset()?;
            (self.is_jolted, self.earlier) = (true, None);
        }
        self.start.clone_from(problem.body());
        Ok(())
    }

    /// Keeps the next step from jumping across the narrowest gap. Returns whether it is closing.
    fn watch_gap(&mut self, length: f64) -> bool {
        let gap = narrowest_gap(&self.run.problem.body().mesh, &self.run.problem.model().free);
        let Some((before, now)) = std::mem::replace(&mut self.gap, gap).zip(gap) else {
            return false;
        };
        let is_closing = now.width < before.width;
        if is_closing && self.controls_error {
            self.pace.step =
                self.pace.step.min(MOST_CLOSING * now.width * length / (before.width - now.width));
        }
        is_closing
    }

    fn touches(&self, gap: &Gap) -> Error {
        let state = &self.run.state;
        let event = match (gap.through_liquid, gap.to_free_surface) {
            (true, _) => "the liquid is about to pinch off",
            (false, true) => "the surface is about to touch itself",
            (false, false) => "the surface is about to touch a wall",
        };
        Error::NoConvergence(format!(
            "At time {:.6e} {event} near {}, where {:.3e} is left. The mesh cannot break or join, so the run ends here.",
            state.settings.time,
            state.units.place(&gap.place, state.geometry.dim()),
            gap.width * state.units.length
        ))
    }
}
