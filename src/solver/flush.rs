//! A second way to the stationary state of a liquid that flows through: letting it flow.
//!
//! A jet or a film may have no state at rest, so that no ramp can start. Following it in time
//! until it has been flushed out brings it near enough for Newton's method.

use super::engine::{Engine, ProgressFn, Run};
use super::model::Regime;
use super::newton::Spare;
use super::setup::BoundaryKind::{FreeSurface, Inflow, Outflow};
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

impl Engine {
    /// Tries `solve` again after flushing the liquid, or else returns the first `failure`.
    pub(super) fn solve_after_flushing(
        &mut self,
        failure: Error,
        solve: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let has = |kind| self.state.boundaries_of(kind).contains(&true);
        if self.state.report.load_carried > 0.0
            || ![Inflow, Outflow, FreeSurface].into_iter().all(has)
        {
            return Err(failure);
        }
        let before = self.state.clone();
        let outcome = self.flushed().and_then(|flushed| {
            self.state.body = flushed.body;
            self.state.factor_origin = None;
            solve(self)
        });
        outcome.map_err(|error| {
            if !matches!(error, Error::Cancelled(_)) {
                self.state = State { work: self.host.work, ..before };
            }
            if matches!(error, Error::Cancelled(_) | Error::Callback(_)) { error } else { failure }
        })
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
