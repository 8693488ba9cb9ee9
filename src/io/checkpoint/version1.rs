//! What format 1 held under other names. All its other entries are read as they are.

use super::container::Reader;
use super::solution::Outline;
use super::{Parsed, hints, solution};
use crate::analysis::stationary::Search;
use crate::fem::Point;
use crate::session::State;

pub(super) fn migrate(from: &Reader, outline: &Outline, state: &mut State) -> Parsed<()> {
    state.has_computed = state.guides.is_some();
    // One flag stood for both keys. A volume that is not the unmoved mesh's was the host's.
    let volume = state.solution.volume(state.geometry) * state.units.volume(state.geometry);
    if from.flag("insists_on_volume")? {
        let is_own =
            !state.has_computed && (state.settings.target_volume / volume - 1.0).abs() > 1e-12;
        state.given.insert(if is_own { "target_volume" } else { "hold_volume" });
    }
    if from.flag("report/is_released")? {
        state.report.released = (0..3).map(|axis| Point::ith(axis, 1.0)).collect();
    }
    state.hints.control = from.optional("pace", |name| hints::read_control(from, name))?;
    // A search goes on from its last iterate. Its origin matters to a line with hysteresis.
    let origin =
        from.optional("search/share", |_| solution::read(from, "search/origin", outline))?;
    state.hints.search = origin.map(|origin| Search::new(origin, &state.solution, false));
    Ok(())
}
