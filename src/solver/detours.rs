//! Other ways to the stationary state of a liquid that flows through.
//!
//! A jet or a film may have no state at rest, so that no ramp can start. A fast one is solved for a
//! thicker liquid, which is then thinned. Failing that, it is followed in time until it has been
//! flushed out, which brings it near enough for Newton's method.

use super::engine::{Engine, ProgressFn, Run};
use super::model::Regime;
use super::newton::Spare;
use super::setup::BoundaryKind::{FreeSurface, Inflow, Outflow};
use super::setup::Units;
use super::state::State;
use crate::fem::Point;
use crate::{Error, Result};
use std::ops::ControlFlow;

/// How many times the liquid is left to cross its extent.
const CROSSINGS: f64 = 3.0;
/// Only where the run ends matters.
const ROUGH_TIME_TOLERANCE: f64 = 1e-2;
/// A run that needs more steps is not settling.
const MOST_STEPS: u32 = 200;
/// The multiples of the viscosity that a thicker liquid is tried with.
const THICKENINGS: [f64; 3] = [16.0, 256.0, 4096.0];
/// The first and the least factor by which it is then thinned at a time.
const THINNING: (f64, f64) = (4.0, 1.1);

type Detour = fn(&mut Engine) -> Result<State>;

impl Engine {
    /// Tries `solve` again from the end of each detour, or else returns the first `failure`.
    pub(super) fn solve_by_detour(
        &mut self,
        failure: Error,
        solve: impl Fn(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let has = |kind| self.state.boundaries_of(kind).contains(&true);
        if self.state.report.load_carried > 0.0
            || ![Inflow, Outflow, FreeSurface].into_iter().all(has)
        {
            return Err(failure);
        }
        let before = self.state.clone();
        let has_inertia = before.settings.inertia * before.settings.density > 0.0;
        let detours: &[Detour] =
            if has_inertia { &[Self::thinned, Self::flushed] } else { &[Self::flushed] };
        for detour in detours {
            let outcome = detour(self).and_then(|end| {
                self.state.body = end.body;
                self.state.factor_origin = None;
                solve(self)
            });
            let Err(error) = outcome else { return Ok(()) };
            if !matches!(error, Error::Cancelled(_)) {
                self.state = State { work: self.host.work, ..before.clone() };
            }
            if matches!(error, Error::Cancelled(_) | Error::Callback(_)) {
                return Err(error);
            }
        }
        Err(failure)
    }

    fn thinned(&mut self) -> Result<State> {
        let (mut state, mut factor) = self.thickened()?;
        let mut thinning = THINNING.0;
        while factor > 1.0 {
            let next = f64::max(factor / thinning, 1.0);
            match self.solved_thicker(&state, next) {
                Ok(thinner) => (state, factor) = (thinner, next),
                Err(Error::NoConvergence(_)) if thinning > THINNING.1 => thinning = thinning.sqrt(),
                Err(error) => return Err(error),
            }
        }
        Ok(state)
    }

    /// The state of the first thicker liquid that has one, and its multiple of the viscosity.
    fn thickened(&mut self) -> Result<(State, f64)> {
        let (start, [others @ .., last]) = (self.state.clone(), THICKENINGS);
        for factor in others {
            match self.solved_thicker(&start, factor) {
                Err(Error::NoConvergence(_)) => {}
                outcome => return Ok((outcome?, factor)),
            }
        }
        Ok((self.solved_thicker(&start, last)?, last))
    }

    fn solved_thicker(&mut self, start: &State, factor: f64) -> Result<State> {
        self.host.log(|| format!("trying {factor:.3} times the viscosity, to find a better start"));
        let mut state = start.with_body(start.body.clone());
        state.settings.viscosity = factor * self.state.settings.viscosity;
        state.rescale(Units { viscosity: state.settings.viscosity, ..state.units });
        let (host, spare) = (&mut self.host, &mut Spare::default());
        Run::perform(&mut state, host, spare, None, Regime::Stationary, |run| run.solve())?;
        Ok(state)
    }

    fn flushed(&mut self) -> Result<State> {
        self.host.log(|| "letting the liquid flow, to find a better start".to_owned());
        let mut state = self.state.with_body(self.state.body.clone());
        state.settings.time_tolerance = ROUGH_TIME_TOLERANCE;
        state.settings.max_time_step = 0.0;
        let mut steps = 0;
        let mut limit: ProgressFn = Box::new(move |_| {
            steps += 1;
            if steps < MOST_STEPS { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        let flush = |run: &mut Run| {
            let (equations, _) = run.problem.equations()?;
            let speed =
                equations.loads.velocity.iter().flatten().map(Point::norm).fold(0.0, f64::max);
            let (low, high) = equations.body.mesh.bounds();
            let duration = CROSSINGS * (high - low).norm() / speed * run.state.units.time();
            run.march(run.state.settings.time + duration, true)
        };
        let (host, spare) = (&mut self.host, &mut Spare::default());
        match Run::perform(&mut state, host, spare, Some(&mut limit), Regime::Transient, flush) {
            Ok(()) | Err(Error::Cancelled(_)) => Ok(state),
            Err(error) => Err(error),
        }
    }
}
