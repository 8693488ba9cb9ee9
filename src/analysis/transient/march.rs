//! The steps of one call: trying them, repeating those that fail, and renewing the mesh.

use super::control::{StepControl, TimeOptions};
use super::error::Estimate;
use super::gap::GapWatch;
use super::stages::{GAMMA, Interval, Taken};
use crate::analysis::doubts::{ROLLED, guessed_wall, throttled_entrance, unresolved_flow};
use crate::analysis::problem::{Problem, Remeshing};
use crate::failure::{Attempt, Failure};
use crate::fem::Point;

use crate::physics::problem::SLID;
use crate::space::Solution;
use crate::{Error, Result};
use std::sync::Arc;

/// In response times. Steps that fail even when they are this short would never reach the end.
const SHORTEST_STEP: f64 = 1e-10;
/// No step is short enough for a jump in a boundary's velocity, or for that to a new mesh. So one this
/// short may cross it.
const JUMP_STEP: f64 = 1e-6;
/// A run crawls toward a singularity if so many steps fail while none is longer than that, in response
/// times or in the times that the flow takes to cross the liquid.
const MOST_SHORT_FAILURES: u32 = 100;
/// The longest span of one call, in response times. Beyond it the clock cannot resolve a response.
const LONGEST_SPAN: f64 = 1e14;
/// A closing gap within this factor of the width that counts as closed is why a run cannot go on.
const NEARLY_CLOSED: f64 = 10.0;

/// A step that has been taken.
pub(crate) struct TimeStep {
    /// At its start, its first stage and its end, all on one mesh.
    pub solutions: [Solution; 3],
    /// In the solver's unit.
    pub length: f64,
    pub iterations: u32,
    /// The relative error of the volume, which a shift of the surface has removed.
    pub volume_error: f64,
}

impl TimeStep {
    /// The first stage's place in a step.
    pub const MIDDLE: f64 = GAMMA;
}

pub(crate) struct March {
    /// In the host's unit.
    pub time: f64,
    pub control: StepControl,
    options: TimeOptions,
    /// The volumes at the call's start and end. A uniform source makes up a difference.
    volumes: Option<[f64; 2]>,
    /// Where the next step starts.
    start: Solution,
    band_offset: Arc<[Point]>,
    gap: GapWatch,
    /// The last step's first stage, and how long before `start` that was.
    earlier: Option<(Solution, f64)>,
    /// Of a force that has held the drop in some step.
    held_warning: Option<String>,
    entrance_warning: Option<String>,
    wall_warning: Option<String>,
    /// Whether the velocity may break continuity or a boundary condition.
    is_jolted: bool,
    /// Whether the last step crossed a jump, which no shorter one would resolve.
    has_jumped: bool,
    /// Since the last step of some length.
    short_failures: u32,
}

impl March {
    /// `control` is that of a run that is under way.
    pub fn new(
        problem: &mut Problem,
        options: TimeOptions,
        control: Option<StepControl>,
    ) -> Result<Self> {
        let (span, response) = (
            options.end - options.start,
            problem.model().response_time() * problem.model().units.time(),
        );
        if !(SHORTEST_STEP..LONGEST_SPAN).contains(&(span / response)) {
            return Err(Error::Argument(format!(
                "A time of {span:.3e} is out of all proportion to the {response:.3e} in which \
                 this liquid responds. Check the units."
            )));
        }
        let is_jolted = control.is_none();
        if is_jolted {
            problem.change(|_, solution| solution.clear(SLID))?;
        }
        let band_offset = problem.band_offset()?;
        let (model, start) = (problem.model(), problem.solution().clone());
        let gap = GapWatch::new(model, &start);
        let mut control =
            control.unwrap_or_else(|| StepControl::new(model, &options, gap.closed_width()));
        if !options.controls_error {
            control.step = span / model.units.time();
        }
        let (time, volumes) =
            (options.start, model.volume.map(|target| [start.volume(model.geometry), target]));
        Ok(Self {
            time,
            control,
            options,
            volumes,
            start,
            band_offset,
            gap,
            earlier: None,
            held_warning: None,
            entrance_warning: None,
            wall_warning: None,
            is_jolted,
            has_jumped: false,
            short_failures: 0,
        })
    }

    /// Takes one step, as short as it needs to be.
    pub fn step(&mut self, problem: &mut Problem) -> Result<TimeStep> {
        let jump = JUMP_STEP * problem.model().response_time();
        for failures in 0.. {
            let (length, end_time) =
                self.control.next_step(problem.model(), &self.options, self.time);
            let outcome = self.attempt(problem, length, end_time);
            let excess =
                outcome.as_ref().map_or(f64::INFINITY, |(_, it)| self.options.excess(it.error));
            let ratio = TimeOptions::ratio(excess, failures > 0);
            match outcome {
                Ok((taken, estimate)) if excess <= 1.0 || (length < jump && !self.has_jumped) => {
                    (self.time, self.has_jumped) = (end_time, excess > 1.0);
                    if length >= jump.min(JUMP_STEP / estimate.speed) {
                        self.short_failures = 0;
                    }
                    self.control.accept(length, ratio, estimate.speed);
                    return self.accept(problem, taken, length);
                }
                outcome => {
                    self.control.step =
                        length * if self.options.controls_error { ratio } else { 0.5 };
                    self.retry(
                        problem,
                        outcome.err().map(Failure::recoverable).transpose()?,
                        failures,
                    )?;
                }
            }
        }
        unreachable!("steps cannot shrink for ever")
    }

    /// Those of the steps, and of the last state.
    pub fn into_warnings(self, problem: &Problem) -> Vec<String> {
        let of_flow = unresolved_flow(problem.model(), problem.solution(), self.control.speed);
        [self.held_warning, self.entrance_warning, self.wall_warning, of_flow]
            .into_iter()
            .flatten()
            .collect()
    }

    /// Fails if the liquid is about to break or join.
    pub fn check_gap(&self, problem: &Problem) -> Result<()> {
        self.gap.check(problem.model(), self.time, self.control.closed_gap)
    }

    fn attempt(
        &mut self,
        problem: &mut Problem,
        length: f64,
        end_time: f64,
    ) -> Attempt<(Taken, Estimate)> {
        let TimeOptions { start, end, .. } = self.options;
        let volume = |time: f64| {
            self.volumes.map(|[from, to]| to + (from - to) * (end - time) / (end - start))
        };
        let has_inertia = problem.model().density > 0.0;
        let interval = Interval {
            start_time: self.time,
            length,
            volume: &volume,
            band_offset: self.band_offset.clone(),
            tolerance: self.options.newton_tolerance(problem.model(), length, end_time),
            speed: self.control.speed,
            has_trend: !self.is_jolted || has_inertia,
            earlier: self.earlier.as_ref(),
        };
        if problem.model().rigid.coasts {
            let centre = self.start.moments(problem.model().geometry).1;
            problem.change(|model, _| model.rigid.centre = centre)?;
        }
        if self.is_jolted && has_inertia {
            problem.project_velocity(&mut self.start, &interval)?;
            self.is_jolted = false;
        }
        let taken = problem.time_step(&self.start, &interval)?;
        let estimate = problem.step_error(&self.start, &taken.middle, &interval);
        Ok((taken, estimate))
    }

    /// With no failure, the step was only too inexact. `before` is the number of earlier tries.
    fn retry(
        &mut self,
        problem: &mut Problem,
        failure: Option<Failure>,
        before: u32,
    ) -> Result<()> {
        let (model, time) = (problem.model(), self.time);
        let least = (SHORTEST_STEP * model.response_time())
            .max(8.0 * f64::EPSILON * time.abs() / model.units.time());
        let inexact = || Failure::Other("the error was above \"time_tolerance\"".to_owned());
        let cause = failure.clone().unwrap_or_else(inexact);
        self.short_failures += 1;
        if self.control.step < least || self.short_failures > MOST_SHORT_FAILURES {
            if !matches!(cause, Failure::Refused(_)) {
                self.gap.check(model, time, NEARLY_CLOSED * self.control.closed_gap)?;
            }
            return Err(cause.into_error(|cause| {
                format!(
                    "The run cannot go on from time {time:.6e}: even in the shortest step, {cause}."
                )
            }));
        }
        let note = |cause: &str| format!("time {time:.6e}: a shorter step, since {cause}");
        problem.host().log(&|| cause.clone().into_error(note).to_string());
        // Inner nodes that lag would have to catch up ever faster in ever shorter steps.
        if self.start.lag > 0.0 {
            problem.restart_from(&self.start)?;
            if problem.catch_up().map_err(Failure::recoverable).is_ok() {
                self.start.clone_from(problem.solution());
                self.earlier = None;
            }
        }
        // The host may have changed a boundary's velocity since the last call.
        if before % 4 == 1 && (failure.is_some() || self.earlier.is_none()) {
            (self.is_jolted, self.earlier) = (true, None);
            if matches!(failure, Some(Failure::Distorted | Failure::EntersWall(_))) {
                problem.restart_from(&self.start)?;
                self.remesh(problem, Remeshing::Now)?;
            }
        }
        Ok(())
    }

    fn accept(&mut self, problem: &mut Problem, taken: Taken, length: f64) -> Result<TimeStep> {
        let rigid = &problem.model().rigid;
        if !rigid.coasts && (!rigid.held.is_empty() || !rigid.axes.is_empty()) {
            let balance = problem.balance(0.0)?;
            balance.check(problem.model())?;
            self.held_warning = balance.held_warning(problem.model()).or(self.held_warning.take());
        }
        if self.entrance_warning.is_none() {
            self.entrance_warning = throttled_entrance(&problem.equations()?.0);
        }
        if self.wall_warning.is_none() {
            self.wall_warning = guessed_wall(&problem.equations()?.0);
        }
        let volume_error = problem.restore_volume();
        let solutions = [self.start.clone(), taken.middle.clone(), problem.solution().clone()];
        (self.is_jolted, self.earlier) = (false, Some((taken.middle, (1.0 - GAMMA) * length)));
        let longest = length * self.gap.update(problem.model(), problem.solution());
        if self.options.controls_error {
            self.control.step = self.control.step.min(longest);
        }
        if problem.split_if_lumped()? {
            self.earlier = None;
        }
        self.remesh(problem, Remeshing::IfUnresolved)?;
        Ok(TimeStep { solutions, length, iterations: taken.iterations, volume_error })
    }

    /// Makes the problem's solution, remeshed if need be, the start of the next step.
    fn remesh(&mut self, problem: &mut Problem, when: Remeshing) -> Result<()> {
        let before = problem.solution().clone();
        let has_rolled = problem.roll(when)?;
        if has_rolled
            && problem
                .layout()
                .skin
                .nodes
                .iter()
                .any(|it| it.is_on_surface && !problem.layout().skin.moves[it.node])
        {
            self.wall_warning = Some(ROLLED.to_owned());
        }
        if has_rolled || problem.relay(false)? || problem.remesh(when)? {
            problem.change(|model, _| {
                model.volume = model.volume.map(|_| before.volume(model.geometry))
            })?;
            problem.restore_volume();
            self.band_offset = problem.band_offset()?;
            (self.is_jolted, self.has_jumped, self.earlier) = (true, false, None);
        }
        self.start.clone_from(problem.solution());
        Ok(())
    }
}
