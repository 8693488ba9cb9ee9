//! Pseudo-transient continuation: implicit Euler steps that grow as the motion dies out.
//!
//! It ends near the state that time would lead to, where Newton's method takes over. Time is in
//! units of the system's response, and a change is relative to its size.

use super::stride::Stride;

/// Shorter than the response, since a long implicit step is drawn to unstable states too.
const FIRST_STEP: f64 = 0.25;
/// A step is kept short enough to change the state by about this much at the most...
const MOST_CHANGE: f64 = 0.15;
/// ...unless the speed has stayed the same within this share.
const STEADY_SHARE: f64 = 0.02;
/// No part may change by more than this share of itself. A front that crosses a thin film changes
/// the whole state little, and a longer step would smear it into a state that time does not reach.
const MOST_STRAIN: f64 = 0.3;
/// The state has settled when a step this long changes it by less than its inverse.
const LONG_STEP: f64 = 1e3;
/// A state that needs more steps than this, or changes by more in all, is not settling.
const MOST_STEPS: u32 = 80;
const MOST_TRAVEL: f64 = 4.0;
/// Steps lead nowhere if they fail although they are this short, and should change the state this little.
const SHORTEST_STEP: f64 = 2e-3;
const LEAST_CHANGE: f64 = 1e-3;
/// Until a step has succeeded the state may be this fast, as at a sharp edge.
const FIRST_SPEED: f64 = 40.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct PseudoTime {
    pub step: Stride,
    /// Those tried so far.
    pub steps: u32,
    pub travel: f64,
    /// The last step's change over its length, which is the size of the steady residual.
    pub speed: f64,
    pub has_settled: bool,
}

impl Default for PseudoTime {
    fn default() -> Self {
        Self { step: Stride(FIRST_STEP), steps: 0, travel: 0.0, speed: 0.0, has_settled: false }
    }
}

impl PseudoTime {
    /// After a step that took so many of Newton's. `strain` is its largest relative change of any
    /// part of the state. Returns whether to go on.
    pub fn advance(&mut self, change: f64, strain: f64, iterations: u32) -> bool {
        let speed = change / self.step.0;
        self.has_settled = self.step.0 >= LONG_STEP && change * LONG_STEP < 1.0;
        // A steady motion is followed exactly by a step of any length.
        let is_steady = (speed - self.speed).abs() < STEADY_SHARE * speed;
        let most_change = if is_steady { MOST_CHANGE.max(2.0 * change) } else { MOST_CHANGE };
        let longest = self.step.0 * (most_change / change).min(MOST_STRAIN / strain);
        // Switched evolution relaxation: the step grows as the residual falls.
        self.step.0 *= (self.speed / speed.max(f64::MIN_POSITIVE)).clamp(1.0, 2.0);
        self.step.succeed(iterations, longest);
        self.step.0 = self.step.0.max(self.shortest());
        (self.steps, self.travel, self.speed) = (self.steps + 1, self.travel + change, speed);
        self.has_settled || (self.steps < MOST_STEPS && self.travel < MOST_TRAVEL)
    }

    /// After a step that failed. Returns whether to try one a quarter as long, or at the start an eighth.
    pub fn retreat(&mut self) -> bool {
        self.steps += 1;
        self.step.0 *= if self.travel > 0.0 { 0.5 } else { 0.25 };
        self.step.fail(self.shortest()) && self.steps < MOST_STEPS
    }

    fn shortest(&self) -> f64 {
        SHORTEST_STEP.min(LEAST_CHANGE / if self.travel > 0.0 { self.speed } else { FIRST_SPEED })
    }
}
