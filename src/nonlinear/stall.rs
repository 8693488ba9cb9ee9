//! Telling whether a run of Newton's method has ended, well or badly.

use super::newton::Iteration;

/// So many full steps in a row without progress end a run. A step across a kink counts half, since
/// finding which conditions hold takes steps that need not shrink.
const PATIENCE: f64 = 4.0;
/// A step of less than this share is progress only if it goes a long way.
const SLIGHT_SHARE: f64 = 0.02;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Verdict {
    Converging,
    /// Within the tolerance, or as near as round-off allows.
    Converged,
    Stalled,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct StallDetector {
    pub steps: u32,
    /// Of the size and of the level.
    pub least: [f64; 2],
    pub strikes: f64,
}

impl Default for StallDetector {
    fn default() -> Self {
        Self { steps: 0, least: [f64::MAX; 2], strikes: 0.0 }
    }
}

impl StallDetector {
    /// `damping` is the largest share of a step that was allowed.
    pub fn judge(&mut self, it: &Iteration, tolerance: f64, damping: f64) -> Verdict {
        self.steps += 1;
        // Steps that are cut short also dwindle on the way to an invalid state.
        if it.residual <= tolerance && it.share >= damping {
            return Verdict::Converged;
        }
        let is_substantial =
            it.share > SLIGHT_SHARE * damping || it.share * it.size > 0.1 * damping;
        self.strikes += damping * if it.is_smooth { 1.0 } else { 0.5 };
        for (least, now) in self.least.iter_mut().zip([it.size, it.level]) {
            if is_substantial && now < *least * (1.0 - 0.2 * it.share) {
                (*least, self.strikes) = (now, 0.0);
            }
        }
        match (self.strikes >= PATIENCE, it.is_noise) {
            (false, _) => Verdict::Converging,
            (true, true) => Verdict::Converged,
            (true, false) => Verdict::Stalled,
        }
    }
}
