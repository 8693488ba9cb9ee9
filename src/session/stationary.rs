//! The calls that find a stationary state, and those that build on one.

use super::call::Call;
use super::checks::Regime;
use super::engine::Engine;
use super::scales::Scales;
use super::state::State;
use crate::analysis::accuracy::{RICHARDSON, Refined, order_for};
use crate::analysis::stationary::{Report, Search, Stationary, begin};
use crate::analysis::{Branch, Problem, Totals};
use crate::error::suggestion;
use crate::nonlinear::StallDetector;
use crate::physics::problem::LOAD;
use crate::{Error, Result};

/// Refining must end even where the error does not fall, as under a force that jumps.
const MOST_REFINEMENTS: u32 = 8;
const MOST_RATES: usize = 100;
/// Below this sum of the residuals, a loaded state that lacks its fingerprint is still stationary.
/// Newton's method could not confirm one on a fold.
const SETTLED_RESIDUAL: f64 = 1e-8;

/// How far a call goes, and what the host sees of it.
#[derive(Clone, Copy, PartialEq)]
enum Reach {
    OneIteration,
    Shown,
    /// For another call. It leaves a state that is stationary already as it is.
    IfStale,
    /// The same, and shows no iteration.
    Unseen,
}

impl Engine {
    /// One iteration. Returns whether the state is now stationary. The last one also refines.
    pub fn step(&mut self) -> Result<bool> {
        let is_done = self.find_state(Reach::OneIteration)?;
        if is_done {
            self.check_stability()?;
        }
        Ok(is_done)
    }

    pub fn solve(&mut self) -> Result<()> {
        self.find_state(Reach::Shown)?;
        self.check_stability()
    }

    /// Returns whether it stopped on a fold.
    pub fn follow(&mut self, end_load: f64) -> Result<bool> {
        if !end_load.is_finite() {
            return Err(Error::Argument(format!(
                "The end load must be finite, but is {end_load}."
            )));
        }
        let options = self.state.solve_options();
        if options.is_alternating {
            let message = "A branch can be followed only by Newton's method. Set \"method\" to MNS_METHOD_NEWTON.";
            return Err(Error::Argument(message.to_owned()));
        }
        self.state.refuse_accuracy("along a branch")?;
        self.state.refuse_travel("A branch")?;
        self.find_state(Reach::Unseen)?;
        let mut warnings = Vec::new();
        let is_fold = self.run(Regime::Stationary, |call, problem| {
            call.report()?;
            let (report, load) = (call.state().report.clone(), problem.solution().global(LOAD));
            let publish = |problem: &mut Problem, report: &Report| {
                let (balance, load) =
                    (problem.balance(report.residual)?, problem.solution().global(LOAD));
                balance.check(problem.model())?;
                // The worst state need not be the last.
                let own = balance.warnings(problem.model());
                if !own.is_empty() {
                    warnings = own;
                }
                commit_state(call, problem, report, true)?;
                call.state().settings.load = load;
                problem.host().log(&|| format!("load {load:.8e}"));
                call.report()
            };
            if end_load == load {
                Ok(false)
            } else {
                Branch::new(problem, end_load, options, report).follow(publish)
            }
        })?;
        warnings.into_iter().for_each(|text| self.warn(text));
        self.check_stability().map(|()| is_fold)
    }

    /// The real and imaginary parts, least stable first.
    pub fn growth_rates(&mut self, count: usize) -> Result<Vec<[f64; 2]>> {
        if !(1..=MOST_RATES).contains(&count) {
            return Err(Error::Argument(format!(
                "From 1 to {MOST_RATES} growth rates can be found, not {count}."
            )));
        }
        self.state.refuse_travel("Growth rates")?;
        self.find_state(Reach::IfStale)?;
        let released = self.state.report.released.clone();
        let found = self.run(Regime::Transient, |_, problem| problem.modes(count, &released))?;
        if found.len() < count {
            return Err(Error::Argument(format!(
                "{count} growth rates were asked for, but this state has only {}. Creeping flow \
                 has one for each way that its free surface can move.",
                found.len()
            )));
        }
        let (rates, modes): (Vec<[f64; 2]>, _) = found.into_iter().unzip();
        (self.state.modes, self.state.is_stable) = (modes, Some(rates[0][0] <= 0.0));
        Ok(rates)
    }

    /// The absolute error of a result.
    pub fn estimate_error(&mut self, key: &str) -> Result<f64> {
        if !Totals::KEYS.contains(&key) {
            let nearest = suggestion(key, Totals::KEYS);
            return Err(Error::Argument(format!(
                "There is no error estimate for \"{key}\".{nearest}"
            )));
        }
        self.find_state(Reach::IfStale)?;
        if self.state.refined.is_none() {
            let (options, released) =
                (self.state.solve_options(), self.state.report.released.clone());
            self.state.refined = Some(self.run(Regime::Stationary, |_, problem| {
                problem
                    .change(|model, _| released.iter().for_each(|it| model.rigid.release(it)))?;
                Ok(Refined::of(problem, &options)?.totals)
            })?);
        }
        let values =
            self.state.refined.and_then(|it| it.get(key)).zip(self.state.totals().get(key));
        Ok(values.map_or(0.0, |(fine, coarse)| RICHARDSON * (fine - coarse).abs()))
    }

    /// Under "check_stability", warns unless the state is known to be stable.
    fn check_stability(&mut self) -> Result<()> {
        if self.state.settings.check_stability == 0.0 {
            return Ok(());
        }
        if self.state.is_stable.is_none() {
            let released = self.state.report.released.clone();
            match self.run(Regime::Stability, |_, problem| problem.modes(1, &released)) {
                Ok(found) => {
                    self.state.is_stable = Some(found.iter().all(|(rate, _)| rate[0] <= 0.0))
                }
                Err(Error::NoConvergence(_)) => self.warn(
                    "The stability is unknown: the growth rates did not converge.".to_owned(),
                ),
                Err(error) => return Err(error),
            }
        }
        if self.state.is_stable == Some(false) {
            let text = "This stationary state is unstable: a small disturbance grows. \
                        mns_solver_growth_rates gives its rate and its shape.";
            self.warn(text.to_owned());
        }
        Ok(())
    }

    /// A failure puts back the state before the call, with a report on how far it got.
    fn find_state(&mut self, reach: Reach) -> Result<bool> {
        if self.state.settings.check_stability == 1.0 {
            self.state.refuse_travel("Stability")?;
        }
        let (before, mut warnings) = (self.state.clone(), Vec::new());
        let mut report = before.report.clone();
        let outcome =
            self.choose_order().and_then(|()| self.search(reach, &mut report, &mut warnings));
        match &outcome {
            Ok(_) => warnings.into_iter().for_each(|text| self.warn(text)),
            Err(Error::Cancelled(_)) => {}
            Err(error) => {
                report.released.clone_from(&before.report.released);
                self.state =
                    State { is_converged: false, report, work: self.callbacks.work, ..before };
                self.state.hints.search.take_if(|_| matches!(error, Error::NoConvergence(_)));
            }
        }
        outcome
    }

    /// "accuracy" raises the degree, unless the host has chosen one.
    fn choose_order(&mut self) -> Result<()> {
        let state = &mut self.state;
        if state.settings.accuracy > 0.0
            && !state.given.contains("order")
            && !state.is_converged
            && state.hints.search.is_none()
        {
            let order = order_for(state.settings.accuracy, &state.solution.space)
                .max(state.settings.order as usize);
            state.set_order(order)?;
            state.settings.order = order as f64;
        }
        Ok(())
    }

    fn search(
        &mut self,
        reach: Reach,
        report: &mut Report,
        warnings: &mut Vec<String>,
    ) -> Result<bool> {
        // A stationary state keeps its units, unless the callbacks have changed under it.
        if self.state.is_converged
            && Scales::of(&self.state, &mut self.callbacks)?.units != self.state.units
            && !self.run(Regime::Stationary, is_settled)?
        {
            self.state.unsettle();
        }
        let options = self.state.solve_options();
        self.run_from(
            Regime::Stationary,
            |call, host, model, start, spare| {
                let under_way = call.state().hints.search.clone();
                let is_converged = call.state().is_converged;
                under_way.map_or_else(
                    || begin(host, model, start, &options, (!is_converged).then_some(spare)),
                    Ok,
                )
            },
            |call, problem, search| {
                let is_settled = is_settled(call, problem)?;
                if !is_settled && call.state().hints.search.is_none() {
                    *report = Report { residual: report.residual, ..Report::default() };
                }
                let mut solver = Stationary::resume(problem, search, report.clone(), options)?;
                let outcome = drive(call, problem, &mut solver, reach, is_settled);
                (*report, *warnings) = (solver.report, solver.warnings);
                outcome
            },
        )
    }
}

/// Whether the state is stationary under what the callbacks now return.
fn is_settled(call: &Call, problem: &mut Problem) -> Result<bool> {
    if !call.state().is_converged {
        return Ok(false);
    }
    let (equations, evaluation) = problem.equations()?;
    let (present, known) = (equations.loads.fingerprint(), &mut call.state().hints.fingerprint);
    let residual = || evaluation.residual.iter().map(|it| it.abs()).sum::<f64>();
    if known.is_none() && residual() < SETTLED_RESIDUAL {
        *known = Some(present);
    }
    Ok(*known == Some(present))
}

fn drive(
    call: &Call,
    problem: &mut Problem,
    solver: &mut Stationary,
    reach: Reach,
    is_settled: bool,
) -> Result<bool> {
    let (origin, last_loads) = {
        let hints = &call.state().hints;
        (hints.factor_origin.clone(), hints.search.as_ref().and(hints.fingerprint))
    };
    let observe = |solver: &mut Stationary, problem: &mut Problem, is_done: bool| {
        let is_shown = matches!(reach, Reach::Shown | Reach::IfStale) && call.is_watched();
        if is_done || is_shown || reach == Reach::OneIteration {
            commit_state(call, problem, &solver.report, is_done)?;
            call.state().hints.search = (!is_done).then(|| solver.search.clone());
        }
        if is_shown { call.report() } else { Ok(()) }
    };
    if is_settled {
        // Checking it is the one iteration. On a fold, Newton's method could not confirm it.
        solver.confirm(problem)?;
        if matches!(reach, Reach::Shown | Reach::OneIteration) {
            call.state().report.iterations = 1;
            problem.host().log(&|| "iteration   1: the state is stationary already".to_owned());
        }
        if reach == Reach::Shown {
            call.report()?;
        }
    } else {
        origin.map(|origin| problem.resume_factor(&origin)).transpose()?;
        if last_loads.is_some() && last_loads != Some(problem.equations()?.0.loads.fingerprint()) {
            solver.search.detector = StallDetector::default();
        }
        if reach != Reach::OneIteration {
            solver.finish(problem, observe)?;
        } else if !solver
            .iterate(problem)
            .and_then(|is_done| observe(solver, problem, is_done).map(|()| is_done))?
        {
            return Ok(false);
        }
    }
    let (wanted, options) = {
        let state = call.state();
        (state.settings.accuracy, state.solve_options())
    };
    if wanted == 0.0 || call.state().refined.is_some() {
        return Ok(true);
    }
    for refinements in 0.. {
        let totals = call.state().totals();
        let fine = Refined::of(problem, &options)?;
        let (error, cells) =
            (fine.error_of(&totals, problem.model()), problem.solution().space.mesh.cell_count());
        let order = problem.solution().space.order;
        problem
            .host()
            .log(&|| format!("{cells} cells of degree {order}: estimated error {error:.2e}"));
        if !fine.improve(problem, error, wanted, refinements)? {
            call.state().refined = Some(fine.totals);
            break;
        }
        if refinements == MOST_REFINEMENTS {
            return Err(Error::NoConvergence(format!(
                "After {MOST_REFINEMENTS} refinements the estimated error is {error:.1e}, too near \
                 or above the \"accuracy\" of {wanted:.1e}. Ask for less, raise \"order\", or smooth \
                 any force that jumps."
            )));
        }
        let search = Search::new(problem.solution().clone(), problem.solution(), false);
        *solver = Stationary::resume(
            problem,
            search,
            Report { iterations: 0, ..solver.report.clone() },
            options,
        )?;
        solver.finish(problem, |solver, problem, is_done| {
            if is_done || reach != Reach::OneIteration {
                observe(solver, problem, is_done)
            } else {
                Ok(())
            }
        })?;
    }
    Ok(true)
}

fn commit_state(
    call: &Call,
    problem: &mut Problem,
    report: &Report,
    is_converged: bool,
) -> Result<()> {
    let fingerprint = problem.equations()?.0.loads.fingerprint();
    call.commit(problem)?;
    let mut state = call.state();
    (state.is_converged, state.report) = (is_converged, report.clone());
    (state.hints.fingerprint, state.hints.control) = (Some(fingerprint), None);
    Ok(())
}

impl State {
    fn refuse_travel(&self, what: &str) -> Result<()> {
        if self.settings.travel == 0.0 {
            return Ok(());
        }
        Err(Error::Argument(format!(
            "{what} cannot be found in a moving frame. Set \"travel\" to 0."
        )))
    }

    /// For the calls that keep their cell sizes, where "accuracy" would be an empty promise.
    pub(super) fn refuse_accuracy(&self, task: &str) -> Result<()> {
        if self.settings.accuracy == 0.0 {
            return Ok(());
        }
        Err(Error::Argument(format!(
            "\"accuracy\" refines only a stationary solve, and cannot be met {task}. Set it to 0; \
             the cell sizes of the last solve are kept."
        )))
    }
}
