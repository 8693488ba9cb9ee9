//! Watching the narrowest neck or gap, where a run must end since the mesh cannot break or join.

use crate::Error;
use crate::mesh::{Gap, narrowest_gap};
use crate::physics::problem::Model;
use crate::space::Solution;

/// A neck or gap counts as closed at this width, or at a tenth of its first if that is less.
/// Steps shrink with the gap, so a run would never reach a width of zero.
const CLOSED_GAP: f64 = 4e-3;
/// The most of a gap that one step may close, so that no step jumps across it.
const MOST_CLOSING: f64 = 0.25;

pub(super) struct GapWatch {
    gap: Option<Gap>,
    is_closing: bool,
}

impl GapWatch {
    pub fn new(model: &Model, solution: &Solution) -> Self {
        Self { gap: narrowest_gap(&solution.mesh(), &model.free), is_closing: false }
    }

    /// The width that counts as closed in a run that starts here.
    pub fn closed_width(&self) -> f64 {
        self.gap.map_or(CLOSED_GAP, |gap| CLOSED_GAP.min(0.1 * gap.width))
    }

    /// After a step: how many times as long the next may be, not to jump across the gap.
    pub fn update(&mut self, model: &Model, solution: &Solution) -> f64 {
        let before = std::mem::replace(self, Self::new(model, solution)).gap;
        let closing = before.zip(self.gap).filter(|(before, now)| now.width < before.width);
        self.is_closing = closing.is_some();
        closing.map_or(f64::INFINITY, |(before, now)| {
            MOST_CLOSING * now.width / (before.width - now.width)
        })
    }

    /// Fails if the gap is closing and narrower than `width`.
    pub fn check(&self, model: &Model, time: f64, width: f64) -> Result<(), Error> {
        let Some(gap) = self.gap.filter(|gap| self.is_closing && gap.width < width) else {
            return Ok(());
        };
        let event = match (gap.through_liquid, gap.to_free_surface) {
            (true, _) => "the liquid is about to pinch off",
            (false, true) => "the surface is about to touch itself",
            (false, false) => "the surface is about to touch a wall",
        };
        Err(Error::NoConvergence(format!(
            "At time {time:.6e} {event} near {}, where {:.3e} is left. The mesh cannot break or \
             join, so the run ends here.",
            model.units.place(&gap.place, model.dim()),
            gap.width * model.units.length
        )))
    }
}
