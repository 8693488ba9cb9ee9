//! Reading a number by its key.

use super::{Totals, boundary};
use crate::error::suggestion;
use crate::solver::setup::{Condition, Settings};
use crate::solver::state::State;
use crate::{Error, Result};

type Reading = fn(&State) -> f64;

const READINGS: [(&str, Reading); 11] = [
    ("cells", |it| it.body.mesh.cell_count() as f64),
    ("nodes", |it| it.body.mesh.points.len() as f64),
    ("dim", |it| it.geometry.dim() as f64),
    ("geometry", |it| f64::from(it.geometry as u8)),
    ("min_cell_quality", |it| it.body.mesh.min_quality()),
    ("iterations", |it| f64::from(it.report.iterations)),
    ("residual", |it| it.report.residual),
    ("converged", |it| f64::from(it.report.is_converged)),
    ("load_carried", |it| it.report.load_carried),
    ("warnings", |it| it.warnings.len() as f64),
    ("tracers", |it| it.tracers.positions.len() as f64),
];

impl State {
    /// The number of coordinates of a point.
    pub fn dim(&self) -> usize {
        self.geometry.dim()
    }

    /// A setting or a result.
    pub fn get(&self, key: &str) -> Result<f64> {
        let mut work = self.work;
        let count =
            || work.entries().into_iter().find(|entry| entry.0 == key).map(|entry| *entry.1);
        (self.settings.get(key))
            .or_else(|| READINGS.iter().find(|entry| entry.0 == key).map(|entry| entry.1(self)))
            .or_else(count)
            .or_else(|| Totals::KEYS.contains(&key).then(|| self.totals().get(key)).flatten())
            .ok_or_else(|| {
                if Condition::keys().chain(boundary::RESULTS).any(|it| it == key) {
                    return Error::Argument(format!(
                        "\"{key}\" belongs to a boundary. Call mns_solver_get_boundary_value."
                    ));
                }
                let counters = work.entries().map(|entry| entry.0);
                let known = Settings::KEYS
                    .iter()
                    .copied()
                    .chain(Totals::KEYS)
                    .chain(READINGS.map(|it| it.0));
                Error::Argument(format!(
                    "There is no key \"{key}\".{}",
                    suggestion(Settings::spelled_out(key), known.chain(counters))
                ))
            })
    }
}
