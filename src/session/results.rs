//! Reading a number by its key.

use super::conditions::{Condition, no_kind};
use super::keys::{KEYS, spelled_out};
use super::state::State;
use crate::analysis::Totals;
use crate::error::suggestion;
use crate::physics::problem::BoundaryKind::FreeSurface;
use crate::physics::problem::TRAVEL;
use crate::{Error, Result};

type Reading = fn(&State) -> f64;

const READINGS: [(&str, Reading); 14] = [
    ("cells", |it| it.solution.space.mesh.cell_count() as f64),
    ("nodes", |it| it.solution.space.mesh.points.len() as f64),
    ("dim", |it| it.geometry.dim() as f64),
    ("geometry", |it| f64::from(it.geometry as u8)),
    ("min_cell_quality", |it| it.solution.mesh().min_quality()),
    ("iterations", |it| f64::from(it.report.iterations)),
    ("residual", |it| it.report.residual),
    ("converged", |it| f64::from(it.is_converged)),
    ("load_carried", |it| it.report.load_carried),
    ("travel_speed_x", |it| it.travel_speed(0)),
    ("travel_speed_y", |it| it.travel_speed(1)),
    ("travel_speed_z", |it| it.travel_speed(2)),
    ("tracers", |it| it.tracers.positions.len() as f64),
    ("warnings", |it| it.warnings.len() as f64),
];

const BOUNDARY_RESULTS: [&str; 6] = ["kind", "area", "flow_rate", "force_x", "force_y", "force_z"];

impl State {
    /// A setting or a result.
    pub fn get(&self, key: &str) -> Result<f64> {
        if key == "stable" {
            let advice = "Stability is not known yet. Call mns_solver_growth_rates, or solve with \"check_stability\".";
            return self.is_stable.map(f64::from).ok_or_else(|| Error::State(advice.to_owned()));
        }
        let mut work = self.work;
        let count =
            || work.entries().into_iter().find(|entry| entry.0 == key).map(|entry| *entry.1);
        (self.settings.get(key))
            .or_else(|| READINGS.iter().find(|entry| entry.0 == key).map(|entry| entry.1(self)))
            .or_else(count)
            .or_else(|| Totals::KEYS.contains(&key).then(|| self.totals().get(key)).flatten())
            .ok_or_else(|| {
                if Condition::keys().chain(BOUNDARY_RESULTS).any(|it| it == key) {
                    return Error::Argument(format!(
                        "\"{key}\" belongs to a boundary. Call mns_solver_get_boundary_value."
                    ));
                }
                let results =
                    Totals::KEYS.into_iter().chain(READINGS.map(|it| it.0)).chain(["stable"]);
                let known = KEYS
                    .iter()
                    .map(|it| it.name)
                    .chain(results)
                    .chain(work.entries().map(|it| it.0));
                Error::Argument(format!(
                    "There is no key \"{key}\".{}",
                    suggestion(spelled_out(key), known)
                ))
            })
    }

    /// A setting of a boundary, or its "kind", "area", outward "flow_rate", or the "force_x" and
    /// so on that the liquid and its contact lines exert on it.
    pub fn get_boundary_value(&self, boundary: &str, key: &str) -> Result<f64> {
        let index = self.solution.space.mesh.find_boundary(boundary)?;
        let condition = &self.conditions[index];
        match BOUNDARY_RESULTS.iter().position(|&known| known == key) {
            Some(0) => condition.kind.map(|kind| f64::from(kind as u8)).ok_or_else(|| no_kind(boundary)),
            Some(1) => Ok(self.area_of(index)),
            Some(2) => Ok(self.view().flow_rate(index)),
            Some(axis) => Ok(self.checked_view()?.force_on(index)[axis - 3]),
            None if !Condition::keys().any(|known| known == key) => {
                let nearest = suggestion(key, Condition::keys().chain(BOUNDARY_RESULTS));
                Err(Error::Argument(format!("A boundary has no key \"{key}\".{nearest}")))
            }
            None => condition.value(key).or((!key.ends_with("_angle")).then_some(0.0)).ok_or_else(|| {
                Error::State(format!(
                    "Boundary \"{boundary}\" has no \"{key}\" set. mns_solver_query_contact_line \
                     gives the angles that the liquid makes."
                ))
            }),
        }
    }

    fn travel_speed(&self, axis: usize) -> f64 {
        self.solution.vectors(TRAVEL)[0][axis] * self.units.speed()
    }

    /// Walls that share a patch divide it by place, and not by facet.
    fn area_of(&self, boundary: usize) -> f64 {
        let Some(guides) = self.guides.as_ref().filter(|it| !it.seams().is_empty()) else {
            return self.view().area(boundary);
        };
        let facets = self.solution.space.mesh.facets.iter().enumerate();
        let points = facets.flat_map(|(index, facet)| {
            self.solution.facet_points(index, self.geometry).map(move |at| (facet, at))
        });
        let own = points.filter(|(facet, at)| {
            guides.wall_at(facet, &at.position, &at.area.normalize()) == boundary
        });
        own.fold(0.0, |sum, it| sum + it.1.area.norm()) * self.units.area(self.geometry)
    }

    pub(super) fn totals(&self) -> Totals {
        let free = self.boundaries_of(FreeSurface);
        *self.derived.totals.get_or_init(|| {
            Totals::of(&self.solution, &self.readings.pressure, &free, self.geometry, &self.units)
        })
    }
}
