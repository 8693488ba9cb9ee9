//! What to tell the host when no state is found.

use super::search::{Phase, Report, Search, SolveOptions};
use crate::Error;
use crate::failure::Failure;
use crate::physics::problem::BoundaryKind::{FreeSurface, Inflow};
use crate::physics::problem::Model;

pub(super) fn give_up(model: &Model, search: &Search, report: &Report, failure: Failure) -> Error {
    let carried = 100.0 * search.share_carried();
    if !report.released.is_empty() && carried > 0.0 {
        return Error::NoConvergence(format!(
            "The drop slides: hysteresis holds it only up to {carried:.1} % of the load. Lower the \
             load, or follow the drop in time."
        ));
    }
    let has_started = matches!(&search.phase, Phase::Homotopy(it) if it.reached.is_some());
    let advice = advice(model, has_started, search.share_carried());
    failure.into_error(|cause| match has_started {
        true => format!(
            "No stationary state was found: the liquid carried {carried:.1} % of the load, \
             counting any change of volume or angle, and beyond that {cause}. {advice}"
        ),
        false => format!(
            "No stationary state was found even with 0 % of the load, since {cause}. {advice}"
        ),
    })
}

pub(super) fn out_of_iterations(options: &SolveOptions, report: &Report) -> Error {
    let advice = match options.is_alternating {
        true => "The alternating method fails in a strong flow: try MNS_METHOD_NEWTON, or raise",
        false => "Raise",
    };
    Error::NoConvergence(format!(
        "No stationary state was reached in {} iterations: the residual is {:.1e}, with {:.1} % of \
         the load carried. {advice} \"max_iterations\".",
        options.max_iterations,
        report.residual,
        100.0 * report.load_carried
    ))
}

fn advice(model: &Model, has_started: bool, carried: f64) -> &'static str {
    let has_free_volume = model.has(FreeSurface) && model.volume.is_none();
    if has_free_volume && model.needs_gauge {
        "The volume is not held, so tension and weight must balance \"pressure_offset\", which \
         counts from the gas's pressure. Check it, or start nearer to the final shape."
    } else if has_free_volume && model.has(Inflow) {
        "Start from a shape nearer to the final one, or solve for a slower inflow first."
    } else if has_free_volume {
        "The volume follows the outflow's \"pressure\", which counts from the gas's. Check it, or \
         start nearer to the final shape."
    } else if !has_started {
        "Start from a shape nearer to rest, or follow the liquid in time."
    } else if carried < 5e-4 {
        "The forces dwarf the tension; check that the units agree."
    } else {
        "For a force or gravity, mns_solver_follow finds where the states end."
    }
}
