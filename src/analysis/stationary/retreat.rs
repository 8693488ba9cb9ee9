//! What a search tries next when an attempt has failed.

use super::diagnosis::{give_up, observation, too_fast};
use super::search::{Phase, Search};
use super::solver::{ROUGH_TOLERANCE, Stationary};
use super::unpinning::{lies_down, unpin};
use crate::Result;
use crate::analysis::balance::carried_away;
use crate::analysis::problem::Problem;
use crate::failure::Failure;
use crate::nonlinear::{Homotopy, PseudoTime, StallDetector};
use crate::physics::problem::BoundaryKind::FreeSurface;
use crate::physics::problem::{OFFSET, TRAVEL, VELOCITY};

/// The alternating method's step size is halved until it is below this share.
const LEAST_DAMPING: f64 = 0.1;

impl Stationary {
    /// After an attempt has failed: sets up the next one, or gives up.
    pub(super) fn retreat(&mut self, problem: &mut Problem, failure: Failure) -> Result<()> {
        let (begins_in_time, seen) =
            (self.begins_in_time(problem), observation(problem, &self.search, &failure));
        let (search, is_alternating) = (&mut self.search, self.options.is_alternating);
        let mut start = search.origin.clone();
        let is_new = matches!(search.phase, Phase::Newton | Phase::PseudoTime(_))
            && !search.observations.contains(&seen);
        search.observations.extend(is_new.then(|| seen.clone()));
        match &mut search.phase {
            Phase::Shortcut if begins_in_time => {
                search.phase = Phase::PseudoTime(PseudoTime::default())
            }
            Phase::Shortcut => search.phase = Phase::Newton,
            Phase::PseudoTime(_) if begins_in_time => search.phase = Phase::Newton,

            Phase::Travelling(reached) => {
                let [last, failed] =
                    [&*reached, problem.solution()].map(|it| it.vectors(TRAVEL)[0]);
                if (failed - last).norm() < ROUGH_TOLERANCE * failed.norm().max(ROUGH_TOLERANCE) {
                    return Err(too_fast(&self.goal, last.norm(), failure));
                }
                start = reached.clone();
                start.vectors_mut(TRAVEL)[0] = 0.5 * (last + failed);
            }
            // The nodes stay evenly spread.
            Phase::Slackening(reached) => (start, search.phase) = (reached.clone(), Phase::Newton),
            phase if is_alternating && self.goal.has_flow && search.damping > LEAST_DAMPING => {
                search.damping *= 0.5;
                if let Phase::Homotopy(Homotopy { reached: Some((_, solution)), .. }) = phase {
                    start = solution.clone();
                }
            }
            Phase::Newton if !is_alternating && !begins_in_time => {
                search.phase = Phase::PseudoTime(PseudoTime::default())
            }
            Phase::Homotopy(homotopy) => match homotopy.retreat().cloned() {
                Some(solution) => start = solution,
                None if !search.rolls
                    && let Some((_, reached)) = &homotopy.reached
                    && lies_down(&self.goal, reached) =>
                {
                    unpin(&mut self.goal, &search.origin);
                    search.rolls = true;
                    search.phase = Phase::PseudoTime(PseudoTime::default());
                }
                None => {
                    search.observations.push(seen);
                    return Err(give_up(&self.goal, search, &self.report, failure));
                }
            },
            _ if !self.report.released.is_empty() && !self.goal.has_hysteresis() => {
                return Err(carried_away(&self.goal, search.net_force));
            }
            _ => {
                search.phase = Phase::Homotopy(Homotopy::default());
                start.clear(VELOCITY);
            }
        }
        (search.detector, search.is_cold) = (StallDetector::default(), start.peak(VELOCITY) == 0.0);
        let (count, plan) = (self.report.iterations, describe(search));
        problem.host().log(&|| {
            failure
                .clone()
                .into_error(|cause| {
                    format!("iteration {count:3}: {cause}; going back, to try {plan}")
                })
                .to_string()
        });
        problem.restart_from(&start)?;
        self.pose(problem)?;
        // A pressure that is given rises from the one that holds the starting shape.
        if self.search.share() == 0.0
            && self.goal.needs_gauge
            && self.goal.volume.is_none()
            && self.goal.has(FreeSurface)
        {
            self.search.origin.set_global(OFFSET, problem.balancing_offset()?);
            self.pose(problem)?;
        }
        Ok(())
    }
}

fn describe(search: &Search) -> String {
    match &search.phase {
        Phase::PseudoTime(_) => "steps in pseudo-time".to_owned(),
        Phase::Homotopy(it) => format!("{:.4} % of the load", 100.0 * it.parameter),
        _ => "again".to_owned(),
    }
}
