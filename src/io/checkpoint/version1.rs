//! What format 1 held under other names. All its other entries are read as they are, but for the
//! progress of a search, the factor's origin, and the multipliers "hold" and "spin", which the next
//! solve finds again.

use super::container::Reader;
use super::{Parsed, hints};
use crate::fem::Point;
use crate::session::State;

pub(super) fn migrate(from: &Reader, state: &mut State) -> Parsed<()> {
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
    Ok(())
}
