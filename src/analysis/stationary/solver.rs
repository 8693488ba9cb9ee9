//! The course of a search: one iteration at a time, so that a host can watch, stop and save it.

use super::diagnosis::out_of_iterations;
use super::search::{Phase, Report, Search, SolveOptions};
use super::slack::wanted_slack;
use super::travel::Travel;
use super::unpinning::unpin;
use crate::Result;
use crate::analysis::balance::Balance;
use crate::analysis::doubts::{ROLLED, reversed_outlet, unresolved_flow};
use crate::analysis::problem::{Magnitudes, Method, Problem, Remeshing};
use crate::analysis::rigid;
use crate::failure::{Attempt, Failure};
use crate::fem::Point;
use crate::nonlinear::{Iteration, PseudoTime, StallDetector, Verdict};
use crate::physics::problem::BoundaryKind::Outflow;
use crate::physics::problem::{CENTROID_FORCE, Model, TRAVEL, VELOCITY};
use crate::space::Solution;

/// The tolerance of a state that is only the start for another.
pub(super) const ROUGH_TOLERANCE: f64 = 1e-3;
/// A step that leaves a larger error than this has moved the surface too far for the flow's
/// linear change. The flow is then found anew, or its error would mislead the next step.
const FAR_STEP: f64 = 0.1;

/// The force that gives a frame its speed has this many times the error of the state.
const SPEED_TOLERANCE: f64 = 100.0;
/// A drop whose speed changes by less than this share in a long step is not nearing a place of rest.
const STEADY_DRIFT: f64 = 0.02;
/// A shape has collapsed if remeshing leaves only this share of the quality that it began with.
const COLLAPSE: f64 = 0.01;

pub(crate) struct Stationary {
    pub search: Search,
    pub report: Report,
    /// Of the state that was found.
    pub warnings: Vec<String>,
    pub(super) options: SolveOptions,
    /// With all the driving, and with every rigid motion held.
    pub(super) goal: Model,
}

impl Stationary {
    pub fn resume(
        problem: &mut Problem,
        search: Search,
        report: Report,
        options: SolveOptions,
    ) -> Result<Self> {
        let mut it =
            Self { search, report, warnings: Vec::new(), options, goal: problem.model().clone() };
        if it.search.rolls {
            unpin(&mut it.goal, &it.search.origin);
        }
        if it.report.iterations == 0
            && matches!(it.search.phase, Phase::Newton)
            && it.begins_in_time(problem)
        {
            it.search.phase = Phase::PseudoTime(PseudoTime::default());
        }
        it.pose(problem)?;
        // A guess is near enough for the slack that it will end with.
        if matches!(it.search.phase, Phase::Shortcut)
            && it.report.iterations == 0
            && let Some(slack) = it.next_slack(problem)
        {
            problem.change(|_, solution| solution.slack = slack)?;
        }
        Ok(it)
    }

    /// Whether there may be many states, of which time chooses one. That is so for a surface that starts
    /// from rest and ends on an outflow, such as a film with a jump in it, and for a line among borders.
    pub(super) fn begins_in_time(&self, problem: &Problem) -> bool {
        let mut rims = problem.layout().skin.rims.iter().flatten();
        let is_open = self.search.origin.peak(VELOCITY) == 0.0
            && rims.any(|it| self.goal.boundaries[it.boundary].kind == Outflow);
        !self.options.is_alternating && (is_open || self.goal.has_pattern())
    }

    /// Iterates to the end. `observe` is shown each iteration, and whether it is the last.
    pub fn finish(
        &mut self,
        problem: &mut Problem,
        mut observe: impl FnMut(&mut Self, &mut Problem, bool) -> Result<()>,
    ) -> Result<()> {
        for _ in 0..self.options.max_iterations {
            let is_done = self.iterate(problem)?;
            observe(self, problem, is_done)?;
            if is_done {
                return Ok(());
            }
        }
        Err(out_of_iterations(&self.options, &self.report))
    }

    /// One step, and whatever change of course it calls for. Returns whether the search is over.
    pub fn iterate(&mut self, problem: &mut Problem) -> Result<bool> {
        self.report.iterations = self.report.iterations.saturating_add(1);
        // With the centroid released, only a step in time has a regular matrix.
        let is_released = !self.report.released.is_empty();
        let needs_flow = self.search.is_cold && self.goal.has_flow && !is_released;
        let outcome = match &mut self.search.phase {
            Phase::PseudoTime(time) if !needs_flow && !time.has_settled => {
                let (step, speed) = (time.step.0, time.speed);
                match problem.pseudo_step(time, &self.search.origin) {
                    Ok(Some(_))
                        if is_released
                            && step > 1.0
                            && (time.speed - speed).abs() < STEADY_DRIFT * speed =>
                    {
                        Err(Failure::Other("the liquid moved on at a steady speed".to_owned()))
                    }
                    outcome => outcome.and_then(|it| self.after_pseudo_step(problem, step, it)),
                }
            }
            _ => self.newton_step(problem),
        };
        let is_done = match outcome {
            Ok(false) => false,
            Ok(true) => self.arrive(problem)?,
            Err(failure) => self.retreat(problem, failure.recoverable()?).map(|()| false)?,
        };
        self.report.load_carried = if is_done { 1.0 } else { self.search.share_carried() };
        Ok(is_done)
    }

    /// Finds the warnings of a state that is known to be stationary.
    pub fn confirm(&mut self, problem: &mut Problem) -> Result<()> {
        let balance = problem.balance(self.report.residual)?;
        self.note_doubts(problem, &balance)
    }

    fn note_doubts(&mut self, problem: &mut Problem, balance: &Balance) -> Result<()> {
        self.warnings = balance.warnings(&self.goal);
        self.warnings.extend(self.search.rolls.then(|| ROLLED.to_owned()));
        if self.goal.has(Outflow) {
            self.warnings.extend(reversed_outlet(&problem.equations()?.0));
        }
        if self.options.doubts_flow {
            self.warnings.extend(unresolved_flow(&self.goal, problem.solution(), 0.0));
        }
        let (residual, tolerance) = (self.report.residual, self.options.tolerance);
        if residual > tolerance {
            self.warnings.push(format!(
                "Round-off stopped the residual at {residual:.1e}, above the \"tolerance\" of \
                 {tolerance:.1e}. It grows with tiny cells, and with the distance from the origin."
            ));
        }
        Ok(())
    }

    /// Returns whether the present attempt has converged.
    fn newton_step(&mut self, problem: &mut Problem) -> Attempt<bool> {
        let (scales, damping) =
            (Magnitudes::stationary(&self.goal), self.options.step_size * self.search.damping);
        let method = match (self.options.is_alternating, problem.model().has_flow) {
            (true, _) => Method::Alternating,
            (false, true) if self.search.is_cold => Method::FlowOnly,
            _ => Method::Coupled,
        };
        if self.search.is_cold {
            problem.level_offset()?;
        }
        let tolerance = self.tolerance(problem);
        let mut it = problem.iterate(
            method,
            scales,
            tolerance,
            if method == Method::FlowOnly { 1.0 } else { damping },
        )?;
        self.search.is_cold = false;
        if matches!(self.search.phase, Phase::Shortcut)
            && problem.solution().slack > 0.0
            && it.level > FAR_STEP
        {
            return Err(Failure::stalled());
        }
        // From a solved neighbour, a shorter stride is surer and cheaper than damped steps.
        let has_neighbour =
            matches!(&self.search.phase, Phase::Homotopy(it) if it.reached.is_some());
        if has_neighbour && method == Method::Coupled && it.share < damping && !it.was_distorting {
            return Err(Failure::stalled());
        }
        if method == Method::Coupled
            && problem.model().has_flow
            && it.residual > FAR_STEP.max(tolerance)
        {
            it.residual = problem.iterate(Method::FlowOnly, scales, tolerance, 1.0)?.residual;
        }
        let tolerance = self.tolerance(problem);
        self.mend(problem, &mut it, tolerance)?;
        self.report.residual = it.residual;
        let (count, load) = (self.report.iterations, 100.0 * self.search.share());
        problem.host().log(&|| {
            format!(
                "iteration {count:3}: residual {:9.3e}, step {:.2}, load {load:.1} %",
                it.residual, it.share
            )
        });
        if method == Method::FlowOnly && it.residual > tolerance {
            return Ok(false);
        }
        match self.search.detector.judge(&it, tolerance, damping) {
            Verdict::Stalled => Err(Failure::stalled()),
            verdict => Ok(verdict == Verdict::Converged),
        }
    }

    /// Splits the force and renews the mesh, if they need it. Either changes the equations.
    fn mend(&mut self, problem: &mut Problem, it: &mut Iteration, tolerance: f64) -> Attempt<()> {
        let is_recast = problem.split_if_lumped()? | problem.relay(it.residual <= tolerance)?;
        let when = if it.was_distorting { Remeshing::Now } else { Remeshing::IfDistorted };
        if is_recast | (it.residual > tolerance && problem.remesh(when)?) {
            it.residual = it.residual.max(it.size).max(2.0 * tolerance);
        }
        if is_recast {
            self.search.detector = StallDetector::default();
        }
        self.check_collapse(problem)
    }

    fn check_collapse(&self, problem: &Problem) -> Attempt<()> {
        let has_collapsed =
            problem.solution().space.quality < COLLAPSE * self.search.origin.space.quality;
        if has_collapsed { Err(Failure::Distorted) } else { Ok(()) }
    }

    fn tolerance(&self, problem: &Problem) -> f64 {
        let is_last = self.search.share() == 1.0 && self.next_slack(problem).is_none();
        self.options.tolerance.max(if is_last {
            100.0 * self.goal.units.resolution()
        } else {
            ROUGH_TOLERANCE
        })
    }

    fn next_slack(&self, problem: &Problem) -> Option<f64> {
        (!self.search.has_slack && self.options.tolerance < ROUGH_TOLERANCE)
            .then(|| wanted_slack(problem))
            .filter(|&it| it != problem.solution().slack)
    }

    fn after_pseudo_step(
        &mut self,
        problem: &mut Problem,
        step: f64,
        change: Option<f64>,
    ) -> Attempt<bool> {
        let (count, outcome) = (
            self.report.iterations,
            change.map_or("failed".to_owned(), |it| format!("changed the state by {it:.2e}")),
        );
        problem
            .host()
            .log(&|| format!("iteration {count:3}: a step of {step:.2e} in pseudo-time {outcome}"));
        self.search.is_cold = false;
        self.report.residual = change.unwrap_or(self.report.residual);
        if !problem.relay(false)? {
            problem.remesh(Remeshing::IfStretched)?;
        }
        self.check_collapse(problem).map(|()| false)
    }

    /// After an attempt has converged: sets up the next one, or returns true if none is needed.
    fn arrive(&mut self, problem: &mut Problem) -> Result<bool> {
        let (reached, steps, slack) =
            (problem.solution().clone(), self.search.detector.steps, self.next_slack(problem));
        let is_last = self.search.share() == 1.0 && slack.is_none();
        let has_new_frame = is_last && self.travels(problem, &reached)?;
        match (&mut self.search.phase, slack) {
            _ if has_new_frame => {}
            (Phase::Homotopy(homotopy), _) if homotopy.parameter < 1.0 => {
                self.search.is_cold = !problem.model().has_flow;
                homotopy.advance(reached, steps);
            }
            (phase, Some(slack)) => {
                (*phase, self.search.has_slack) = (Phase::Slackening(reached), true);
                problem.change(|_, solution| solution.slack = slack)?;
            }
            (_, None) => {
                let balance = problem.balance(self.report.residual)?;
                let mut released = if balance.is_pushed || balance.is_doubtful {
                    problem.resisted_directions(&balance)?
                } else {
                    Vec::new()
                };
                released.extend(balance.is_pushed.then(|| balance.force.normalize()));
                if released.is_empty() {
                    balance.check(&self.goal)?;
                    return self.note_doubts(problem, &balance).map(|()| true);
                }
                // The drop may yet find a place where the force vanishes, or hysteresis may hold it.
                self.report.released.extend(released);
                (self.search.phase, self.search.net_force) = (Phase::Newton, balance.force.norm());
                self.search.has_slack = false;
                problem.change(|_, solution| {
                    solution.slack = 0.0;
                    solution.clear(CENTROID_FORCE);
                })?;
            }
        }
        self.search.detector = StallDetector::default();
        self.pose(problem).map(|()| false)
    }

    /// Sets the frame's next speed, unless the present one is right. Returns whether it has.
    fn travels(&mut self, problem: &mut Problem, reached: &Solution) -> Result<bool> {
        if self.goal.travel.is_empty() || !self.report.released.is_empty() {
            return Ok(false);
        }
        let speed = match problem.travel(SPEED_TOLERANCE * self.tolerance(problem))? {
            Travel::Found => return Ok(false),
            Travel::Try(speed) => {
                self.search.phase = Phase::Travelling(reached.clone());
                speed
            }
            Travel::Stuck => {
                self.report.released.extend(&self.goal.travel);
                self.search.phase = Phase::Newton;
                problem.restart_from(&self.search.origin)?;
                Point::zeros()
            }
        };
        let in_host_units = speed.norm() * self.goal.units.speed();
        problem.host().log(&|| format!("a frame of speed {in_host_units:.6e}"));
        problem.change(|_, solution| solution.vectors_mut(TRAVEL)[0] = speed).map(|()| true)
    }

    /// Gives the problem the model of the present attempt.
    pub(super) fn pose(&mut self, problem: &mut Problem) -> Result<()> {
        let mut posed = self.goal.ramped(&self.search.origin, self.search.share());
        if posed.share == 0.0 {
            posed.rigid = rigid::unopposed(&posed, &self.search.origin);
        }
        self.report.released.iter().for_each(|direction| posed.rigid.release(direction));
        problem.change(|model, _| *model = posed)
    }
}
