//! What to tell the host when no state is found: what each method saw, and no guess at why.

use super::search::{Phase, Report, Search, SolveOptions};
use crate::Error;
use crate::analysis::problem::Problem;
use crate::failure::Failure;
use crate::physics::problem::BoundaryKind::FreeSurface;
use crate::physics::problem::{Model, SLID};

/// A sentence on how the present attempt has ended.
pub(super) fn observation(problem: &Problem, search: &Search, failure: &Failure) -> String {
    let cause = failure.clone().into_error(str::to_owned).to_string();
    match &search.phase {
        Phase::PseudoTime(_) => {
            format!("Steps in pseudo-time ended since {cause}{}.", motion(problem, search))
        }
        Phase::Homotopy(it) if it.reached.is_some() => format!(
            "From rest, the liquid carried {:.1} % of the load, counting any change of volume or \
             angle, and beyond that {cause}.",
            100.0 * it.way_come()
        ),
        Phase::Homotopy(_) => format!("Even with 0 % of the load, {cause}."),
        _ => format!("From the starting shape, {cause}."),
    }
}

/// Where the surface has moved the most, and what has become of a volume that is not held.
fn motion(problem: &Problem, search: &Search) -> String {
    let (model, solution) = (problem.model(), problem.solution());
    let nodes = problem.layout().skin.moving().map(|(_, it)| it.node);
    let ways = nodes.map(|node| (solution.vectors(SLID)[node].norm(), node));
    let farthest = ways.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|it| it.0 > 0.0);
    let Some((way, node)) = farthest else { return String::new() };
    let growth = solution.volume(model.geometry) / search.origin.volume(model.geometry);
    format!(
        ", when the surface had moved by {:.2e} to {}{}",
        way * model.units.length,
        model.units.place(&solution.points()[node], model.dim()),
        if model.volume.is_none() {
            format!(" and the volume was {growth:.2} times the first")
        } else {
            String::new()
        }
    )
}

pub(super) fn give_up(model: &Model, search: &Search, report: &Report, failure: Failure) -> Error {
    let carried = 100.0 * search.share_carried();
    if !report.released.is_empty() && carried > 0.0 {
        return Error::NoConvergence(format!(
            "The drop slides: hysteresis holds it only up to {carried:.1} % of the load. Lower the \
             load, or follow the drop in time."
        ));
    }
    let note = match model.has(FreeSurface) && model.volume.is_none() {
        true if model.needs_gauge => {
            " The volume follows \"pressure_offset\", which counts from the gas's pressure."
        }
        true if model.boundaries.iter().any(|it| it.follows_surface) => {
            " An outlet with \"follows_surface\" must be square to its jet or film, and cannot hold a level."
        }
        true if model.boundaries.iter().any(|it| it.pressure != 0.0) => {
            " An outflow's \"pressure\" counts from the gas's."
        }
        _ => "",
    };
    failure.into_error(|_| {
        format!("No stationary state was found. {}{note}", search.observations.join(" "))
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

pub(super) fn too_fast(model: &Model, speed: f64, failure: Failure) -> Error {
    failure.into_error(|cause| {
        format!(
            "No steady travel was found. At a speed of {:.3e} a force still has to hold the liquid, and beyond it {cause}.",
            speed * model.units.speed()
        )
    })
}
