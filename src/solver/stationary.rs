//! Finding a stationary state.

use super::diagnosis::{carried_away, give_up};
use super::engine::{Engine, Run};
use super::head_start::take_head_start;
use super::model::{Model, Regime};
use super::newton::{Aim, Method, Remeshing, Scales, Step};
use super::search::{Search, Watch};
use super::setback::{Attempt, Setback};
use super::state::{Report, State};
use crate::fem::Point;
use crate::{Error, Result};

/// The tolerance of the states on the way up a ramp.
const RAMP_TOLERANCE: f64 = 1e-3;
/// The tolerance before the mid-side nodes are freed.
const ROUGH_TOLERANCE: f64 = 1e-6;
/// The band's centring of a freed mid-side node is this much weaker than the tension. Without
/// any, the node could slide freely along a straight side.
const SLACK: f64 = 2000.0;
/// With free mid-side nodes, Newton's method is trusted only for steps up to this size.
const LARGEST_POLISH: f64 = 0.1;
/// If that fails, they are freed by degrees, from this slack up.
const FIRST_SLACK: f64 = SLACK / 16.0;
/// A step that leaves a larger error than this has moved the surface too far for the flow's
/// linear change. The flow is then found anew, or its error would mislead the next step.
const REFLOW_RESIDUAL: f64 = 0.1;
/// Below this sum of the residuals, the host's fields have not changed under a converged state.
const SETTLED_RESIDUAL: f64 = 1e-9;
/// Above this sum, they have.
const STALE_RESIDUAL: f64 = 1e-6;
/// On an uneven mesh, a flow seems to push the drop by up to a third of this times h² U.
const FORCE_NOISE: f64 = 3.0;
/// A shape has collapsed if remeshing leaves only this share of the quality that it began with.
const COLLAPSE: f64 = 0.01;
/// The alternating method's step size is not lowered by more than this factor.
const LEAST_DAMPING: f64 = 0.05;

impl Engine {
    /// One iteration. Returns whether the state is now stationary. The last one also refines.
    pub fn step(&mut self) -> Result<bool> {
        self.keeping_state_on_failure(|run| {
            let mut quest = Quest::resume(run)?;
            let is_done = quest.iterate()?;
            quest.commit(is_done)?;
            if is_done {
                run.refine_to_accuracy()?;
            }
            Ok(is_done)
        })
    }

    pub fn solve(&mut self) -> Result<()> {
        let solve = |engine: &mut Self| {
            engine.keeping_state_on_failure(|run| {
                run.solve()?;
                run.refine_to_accuracy()
            })
        };
        match solve(self) {
            Err(failure @ Error::NoConvergence(_)) => self.solve_by_detour(failure, solve),
            outcome => outcome,
        }
    }

    /// Solves unless the state is stationary under what the callbacks now return.
    pub(super) fn solve_if_stale(&mut self) -> Result<()> {
        let is_stale = |run: &mut Run| Ok(run.problem.fingerprint()? > STALE_RESIDUAL);
        if !self.state.report.is_converged || self.run(Regime::Stationary, is_stale)? {
            self.solve()?;
        }
        Ok(())
    }

    /// A failure puts back the state before the call, with a report on how far it got.
    fn keeping_state_on_failure<T>(
        &mut self,
        task: impl FnOnce(&mut Run) -> Result<T>,
    ) -> Result<T> {
        self.prepare()?;
        let before = self.state.clone();
        take_head_start(&mut self.state, &mut self.host, &mut self.spare)
            .and_then(|()| self.run_prepared(Regime::Stationary, task))
            .inspect_err(|error| {
                if !matches!(error, Error::Cancelled(_)) {
                    let report = Report { is_converged: false, ..self.state.report };
                    self.state = State { report, work: self.host.work, ..before };
                    self.state.search.take_if(|_| matches!(error, Error::NoConvergence(_)));
                }
            })
    }
}

impl Run<'_> {
    pub fn solve(&mut self) -> Result<()> {
        let limit = self.state.settings.max_iterations as u32;
        let mut quest = Quest::resume(self)?;
        for _ in 0..limit {
            let is_done = quest.iterate()?;
            if is_done || quest.run.progress.is_some() {
                quest.commit(is_done)?;
                quest.run.report()?;
            }
            if is_done {
                return Ok(());
            }
        }
        let advice = match quest.run.state.settings.is_alternating() {
            true => {
                "The alternating method fails in a strong flow: try MNS_METHOD_NEWTON, or raise"
            }
            false => "Raise",
        };
        Err(Error::NoConvergence(format!(
            "No stationary state was reached in {limit} iterations: the residual is {:.1e}, with \
             {:.1} % of the load carried. {advice} \"max_iterations\".",
            quest.run.state.report.residual,
            100.0 * quest.search.share_carried()
        )))
    }

    /// The force and the torque that hold the drop, where they exceed the discretisation error.
    pub fn unbalanced(&self) -> (Option<Point>, bool) {
        let (body, nodes) = (self.problem.body(), &self.problem.layout().nodes);
        let size = nodes.iter().filter(|it| it.is_on_surface).map(|it| it.size).fold(0.0, f64::max);
        let noise = size.powi(4) + FORCE_NOISE * size.powi(2) * body.max_speed();
        let force = body.globals.hold * body.mesh.enclosed_moments(self.problem.model().geometry).0;
        ((force.norm() > noise).then_some(force), body.globals.spin.norm() > 100.0 * noise)
    }

    /// Refuses a state that only stands still because it is held.
    pub fn check_balance(&self) -> Result<()> {
        match self.unbalanced() {
            (Some(force), _) => Err(carried_away(self.problem.model(), Some(force))),
            (None, true) => Err(Error::NoConvergence(
                "A net torque would spin the drop ever faster, since no wall resists it."
                    .to_owned(),
            )),
            (None, false) => Ok(()),
        }
    }
}

/// A search, with the run that carries it out.
struct Quest<'r, 'a> {
    run: &'r mut Run<'a>,
    search: Search,
    /// With the whole load.
    goal: Model,
    net_force: Option<Point>,
    /// Whether it began on a state that is known to be stationary.
    is_settled: bool,
}

impl<'r, 'a> Quest<'r, 'a> {
    fn resume(run: &'r mut Run<'a>) -> Result<Self> {
        let (goal, is_new) = (run.problem.model().clone(), run.state.search.is_none());
        let was_converged = is_new && run.state.report.is_converged;
        if is_new {
            run.state.report = Report { residual: run.state.report.residual, ..Report::default() };
            run.problem.change(|_, body| {
                body.slid.fill(Point::zeros());
                body.mesh_velocity.fill(Point::zeros());
            })?;
        }
        let search = run.state.search.clone().unwrap_or_else(|| {
            let mut origin = run.problem.body().clone();
            origin.globals.offset =
                if goal.needs_gauge { run.state.body.globals.offset } else { 0.0 };
            Search::new(origin)
        });
        let mut quest = Self { run, search, goal, net_force: None, is_settled: false };
        quest.pose()?;
        if let Some(origin) = quest.run.state.factor_origin.clone() {
            quest.run.problem.resume_factor(&origin)?;
        }
        if !is_new && quest.run.problem.fingerprint()? != quest.search.fingerprint {
            quest.search.watch = Watch::FRESH;
        }
        quest.is_settled = was_converged && quest.run.problem.fingerprint()? < SETTLED_RESIDUAL;
        quest.search.may_polish &= !quest.is_settled;
        Ok(quest)
    }

    /// One step, and whatever change of course it calls for. Returns whether the search is over.
    fn iterate(&mut self) -> Result<bool> {
        let aim = self.aim();
        self.run.state.report.iterations = self.run.state.report.iterations.saturating_add(1);
        let step = match self.take_step(&aim) {
            Ok(step) => step,
            Err(setback) => return self.recover(setback.recoverable()?),
        };
        self.log(&step);
        if step.residual <= aim.tolerance {
            return self.arrive();
        }
        if aim.method != Method::FlowOnly && self.search.watch.sees_stall(&step, aim.damping) {
            let is_done = self.run.problem.is_round_off(&step);
            return if is_done { self.arrive() } else { self.recover(Setback::stalled()) };
        }
        Ok(false)
    }

    /// On a fold, Newton's method cannot confirm a stationary state, which then stands as it was.
    fn recover(&mut self, setback: Setback) -> Result<bool> {
        if self.is_settled {
            self.run.problem.restart_from(&self.search.origin)?;
            self.run.state.report.residual = self.run.problem.fingerprint()?;
            return Ok(true);
        }
        self.retreat(setback).map(|()| false)
    }

    fn take_step(&mut self, aim: &Aim) -> Attempt<Step> {
        let problem = &mut self.run.problem;
        let mut step = problem.step(aim)?;
        self.search.is_cold = false;
        let is_coupled = aim.method == Method::Newton && problem.model().has_flow;
        if is_coupled && step.residual > REFLOW_RESIDUAL.max(aim.tolerance) {
            step.residual = problem.step(&Aim { method: Method::FlowOnly, ..*aim })?.residual;
        }
        let when = if step.was_distorting { Remeshing::Now } else { Remeshing::IfDistorted };
        let is_split = problem.split_if_lumped()?;
        // Steps that are cut short also dwindle on the way to a collapsed mesh.
        if step.share < aim.damping {
            step.residual = step.residual.max(2.0 * aim.tolerance);
        }
        if is_split | (step.residual > aim.tolerance && problem.remesh(when)?) {
            step.residual = step.residual.max(step.size).max(2.0 * aim.tolerance);
        }
        if problem.body().reference.quality < COLLAPSE * self.search.origin.reference.quality {
            return Err(Setback::Distorted);
        }
        if is_split {
            self.search.watch = Watch::FRESH;
        }
        self.run.state.report.residual = step.residual;
        Ok(step)
    }

    fn aim(&self) -> Aim {
        let (settings, search, model) = (&self.run.state.settings, &self.search, &self.goal);
        let method = match settings.is_alternating() {
            true => Method::Alternating,
            false if search.is_cold && model.has_flow => Method::FlowOnly,
            false => Method::Newton,
        };
        let least_tolerance = match search.share < 1.0 {
            true => RAMP_TOLERANCE,
            false if self.awaits_polish() => ROUGH_TOLERANCE,
            false => 100.0 * model.units.resolution(),
        };
        Aim {
            method,
            tolerance: settings.tolerance.max(least_tolerance),
            scales: Scales::stationary(model),
            damping: settings.step_size * search.damping,
            largest: if self.is_polishing() { LARGEST_POLISH } else { f64::INFINITY },
        }
    }

    /// In a plane drop at rest only the surface's own error is left, and tension then places the
    /// mid-side nodes far better than the band does.
    fn awaits_polish(&self) -> bool {
        self.search.may_polish
            && !self.goal.has_flow
            && self.goal.dim() == 2
            && self.run.problem.body().slack < SLACK
    }

    fn is_polishing(&self) -> bool {
        self.run.problem.body().slack > 0.0
    }

    /// After an attempt has converged: sets up the next one, or returns true if none is needed.
    fn arrive(&mut self) -> Result<bool> {
        let (net_force, _) = self.run.unbalanced();
        if self.search.share < 1.0 {
            self.search.raise_load(self.run.problem.body());
        } else if net_force.is_some() {
            // The drop may yet find a place where the force vanishes, or hysteresis may hold it.
            self.net_force = net_force;
            (self.search.is_released, self.search.stride, self.search.carried) = (true, 0.0, None);
            self.run.problem.change(|_, body| body.slack = 0.0)?;
        } else if self.awaits_polish() {
            self.search.carried = Some((1.0, self.run.problem.body().clone()));
            self.run.problem.change(|_, body| {
                body.slack = if body.slack == 0.0 { SLACK } else { SLACK.min(2.0 * body.slack) };
            })?;
        } else {
            return self.run.check_balance().map(|()| true);
        }
        self.search.watch = Watch::FRESH;
        self.pose().map(|()| false)
    }

    /// After an attempt has failed: sets up an easier one, or gives up.
    fn retreat(&mut self, setback: Setback) -> Result<()> {
        let is_alternating = self.run.state.settings.is_alternating();
        let (was_polishing, search) = (self.is_polishing(), &mut self.search);
        let last_good = search.carried.as_ref().map_or(&search.origin, |(_, body)| body);
        let mut body = last_good.clone();
        if was_polishing {
            // A coarse surface is freed by degrees, and stays as free as it could be made.
            let tried = self.run.problem.body().slack;
            if search.carried.is_none() || !search.may_polish {
                body.slack = 0.0;
            } else if body.slack == 0.0 && tried == SLACK {
                body.slack = FIRST_SLACK;
            } else {
                search.may_polish = false;
            }
        } else if search.is_released && !self.goal.has_hysteresis() {
            return Err(carried_away(&self.goal, self.net_force));
        } else if is_alternating && self.goal.has_flow && search.damping > 2.0 * LEAST_DAMPING {
            search.damping *= 0.5;
        } else {
            body = search.lower_load().ok_or_else(|| give_up(&self.goal, search, setback))?;
        }
        search.watch = Watch::FRESH;
        self.run.state.report.load_carried = search.share_carried();
        let (count, share) = (self.run.state.report.iterations, 100.0 * search.share);
        self.run
            .problem
            .host
            .log(|| format!("iteration {count:3}: going back, to try {share:.4} % of the load"));
        self.run.problem.restart_from(&body)?;
        self.pose()
    }

    /// Gives the problem the model of the present attempt.
    fn pose(&mut self) -> Result<()> {
        let mut posed = self.goal.ramped(&self.search.origin, self.search.share);
        posed.rigid.is_released = self.search.is_released;
        self.run.problem.change(|model, _| *model = posed)
    }

    fn commit(&mut self, is_done: bool) -> Result<()> {
        self.search.fingerprint = self.run.problem.fingerprint()?;
        self.run.commit()?;
        let state = &mut *self.run.state;
        state.report.is_converged = is_done;
        state.report.is_released = self.search.is_released;
        state.report.load_carried = if is_done { 1.0 } else { self.search.share_carried() };
        (state.search, state.pace) = ((!is_done).then(|| self.search.clone()), None);
        Ok(())
    }

    fn log(&mut self, step: &Step) {
        let (count, load) = (self.run.state.report.iterations, 100.0 * self.search.share);
        let (residual, share) = (step.residual, step.share);
        self.run.problem.host.log(|| {
            format!(
                "iteration {count:3}: residual {residual:9.3e}, step {share:.2}, load {load:.1} %"
            )
        });
    }
}
