//! The solver's heuristics. They let a call go on with the same bits, and a reader may ignore them.

use super::container::{Reader, Writer, damaged, require};
use super::solution::Outline;
use super::{Parsed, solution};
use crate::analysis::StepControl;
use crate::analysis::stationary::{Phase, Search};
use crate::nonlinear::{Homotopy, PseudoTime, StallDetector, Stride};
use crate::session::Hints;
use crate::space::Solution;
use std::sync::Arc;

pub(super) fn write(to: &mut Writer, hints: &Hints) {
    if let Some(search) = &hints.search {
        write_search(to, search);
    }
    if let Some(it) = hints.control {
        to.numbers("hint/step_control", [it.step, it.speed, it.closed_gap]);
    }
    if let Some(origin) = &hints.factor_origin {
        to.numbers("hint/factor_origin", origin.iter().copied());
    }
    if let Some(fingerprint) = hints.fingerprint {
        to.number("hint/fingerprint", fingerprint);
    }
}

/// A hint that makes no sense here is taken as missing, since another release may have written it.
/// A search that began at `origin` then starts again from the present solution.
pub(super) fn read(
    from: &Reader,
    outline: &Outline,
    present: &Solution,
    origin: Option<Solution>,
) -> Hints {
    let search = |origin| {
        read_search(from, outline, &origin).unwrap_or_else(|_| Search::new(origin, present, false))
    };
    Hints {
        search: origin.map(search),
        control: read_control(from, "hint/step_control").ok(),
        factor_origin: from.numbers("hint/factor_origin").map(Arc::new).ok(),
        fingerprint: from.count("hint/fingerprint").ok(),
    }
}

pub(super) fn read_control(from: &Reader, name: &str) -> Parsed<StepControl> {
    let values @ [step, speed, closed_gap] = from.fixed(name)?;
    require(name, values.iter().all(|&value| value > 0.0))?;
    Ok(StepControl { step, speed, closed_gap })
}

/// Beside its origin, a phase may have reached a state, be in pseudo-time, or be in the homotopy.
fn write_search(to: &mut Writer, search: &Search) {
    let (phase, reached, time) = match &search.phase {
        Phase::Shortcut => (0.0, None, None),
        Phase::Newton => (1.0, None, None),
        Phase::PseudoTime(time) => (2.0, None, Some(*time)),
        Phase::Homotopy(it) => {
            to.numbers("hint/search/homotopy", [it.parameter, it.stride.0, it.way_come()]);
            it.ceiling.into_iter().for_each(|it| to.numbers("hint/search/ceiling", it));
            (3.0, it.reached.as_ref().map(|it| &it.1), None)
        }
        Phase::Slackening(reached) => (4.0, Some(reached), None),
        Phase::Travelling(reached) => (5.0, Some(reached), None),
    };
    let Search { detector, damping, is_cold, has_slack, net_force, .. } = *search;
    to.numbers("hint/search", [phase, damping, is_cold.into(), has_slack.into(), net_force]);
    to.numbers(
        "hint/search/detector",
        [detector.steps.into(), detector.least[0], detector.least[1], detector.strikes],
    );
    search.rolls.then(|| to.bytes("hint/search/rolls", &[]));
    reached.into_iter().for_each(|it| solution::write(to, "hint/search/reached", it));
    if let Some(it) = time {
        to.numbers(
            "hint/search/pseudo_time",
            [it.step.0, it.steps.into(), it.travel, it.speed, it.has_settled.into()],
        );
    }
}

fn read_search(from: &Reader, outline: &Outline, origin: &Solution) -> Parsed<Search> {
    let reached = from.optional("hint/search/reached/cells", |_| {
        solution::read(from, "hint/search/reached", outline)
    })?;
    let time = from.optional("hint/search/pseudo_time", |name| {
        let [step, steps, travel, speed, has_settled] = from.fixed(name)?;
        require(name, step > 0.0)?;
        Ok(PseudoTime {
            step: Stride(step),
            steps: (steps as u16).into(),
            travel,
            speed,
            has_settled: has_settled != 0.0,
        })
    })?;
    let [phase, damping, is_cold, has_slack, net_force] = from.fixed("hint/search")?;
    require("hint/search", (1e-3..=1.0).contains(&damping))?;
    let phase = match (phase as u8, reached, time) {
        (0, ..) => Phase::Shortcut,
        (1, ..) => Phase::Newton,
        (2, _, Some(time)) => Phase::PseudoTime(time),
        (3, reached, _) => {
            let values @ [parameter, stride, way_come] = from.fixed("hint/search/homotopy")?;
            require("hint/search/homotopy", values.iter().all(|it| (0.0..=1.0).contains(it)))?;
            Phase::Homotopy(Homotopy {
                parameter,
                stride: Stride(stride),
                reached: reached.map(|it| (way_come, it)),
                ceiling: from
                    .fixed("hint/search/ceiling")
                    .ok()
                    .filter(|it| (parameter..=1.0).contains(&it[0])),
            })
        }
        (4, Some(reached), _) => Phase::Slackening(reached),
        (5, Some(reached), _) => Phase::Travelling(reached),
        _ => return Err(damaged("hint/search")),
    };
    let [steps, size, level, strikes] = from.fixed("hint/search/detector")?;
    Ok(Search {
        origin: origin.clone(),
        phase,
        detector: StallDetector { steps: (steps as u16).into(), least: [size, level], strikes },
        damping,
        is_cold: is_cold != 0.0,
        has_slack: has_slack != 0.0,
        rolls: from.has("hint/search/rolls"),
        net_force,
        observations: Vec::new(),
    })
}
