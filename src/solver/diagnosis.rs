//! What to tell the host when no state is found.

use super::model::Model;
use super::search::Search;
use super::setback::Setback;
use super::setup::BoundaryKind::{FreeSurface, Inflow, Outflow};
use crate::Error;
use crate::fem::Point;

pub(super) fn carried_away(model: &Model, force: Option<Point>) -> Error {
    let unit = model.units.pressure() * model.units.area(model.geometry);
    let amount = force.map_or_else(String::new, |force| format!(" of {:.3e}", force.norm() * unit));
    Error::NoConvergence(format!(
        "A net force{amount} would carry the drop away, since nothing holds it in place. Pin a \
         contact line or give it hysteresis, or follow the drop in time with wall slip or inertia."
    ))
}

pub(super) fn give_up(model: &Model, search: &Search, setback: Setback) -> Error {
    let carried = 100.0 * search.share_carried();
    if search.is_released {
        return Error::NoConvergence(format!(
            "The drop slides: hysteresis holds it only up to {carried:.1} % of the load. Lower the \
             load, or follow the drop in time."
        ));
    }
    let advice = advice(model, search);
    setback.into_error(|cause| match search.carried {
        Some(_) => format!(
            "No stationary state was found: the liquid carried {carried:.1} % of the load, \
             counting any change of volume or angle, and beyond that {cause}. {advice}"
        ),
        None => {
            format!(
                "No stationary state was found even with 0 % of the load, since {cause}. {advice}"
            )
        }
    })
}

fn advice(model: &Model, search: &Search) -> &'static str {
    let has_free_volume = model.has(FreeSurface) && model.volume.is_none();
    if has_free_volume && model.needs_gauge {
        "The volume is not held, so tension and weight must balance \"pressure_offset\", which \
         counts from the gas's pressure. Check it, or start nearer to the final shape."
    } else if has_free_volume && model.has(Inflow) {
        "Start from a shape nearer to the final one, or solve for a slower inflow first."
    } else if has_free_volume {
        "The volume follows the outflow's \"pressure\", which counts from the gas's. Check it, or \
         start nearer to the final shape."
    } else if search.carried.is_none() {
        "Start from a shape nearer to rest, or follow the liquid in time."
    } else if search.share_carried() < 5e-4 {
        "The forces dwarf the tension; check that the units agree."
    } else {
        "There may be none; for a force or gravity, mns_solver_follow finds where the states end."
    }
}

/// The end of a message about a run that broke down, if an opening may be why.
pub(super) fn entrance_advice(model: &Model) -> &'static str {
    let is_open = model.boundaries.iter().any(|it| it.kind == Outflow && !it.is_reservoir);
    if is_open && model.density > 0.0 {
        " If liquid enters fast through an outflow, set that boundary's \"reservoir\" to 1."
    } else {
        ""
    }
}
