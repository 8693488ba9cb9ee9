//! The step controller: the length of the next step, and how well it is solved.

use crate::physics::problem::Model;

/// A step's difference from a first-order one may be this many times "time_tolerance". The
/// error of the second-order result over one response time is then about that tolerance.
const ERROR_ALLOWANCE: f64 = 5.0;
/// Newton's tolerance relative to "time_tolerance": for a velocity that only moves the surface,
/// and for one that inertia remembers or the host will see.
const NEWTON_SHARE: (f64, f64) = (1.0, 0.05);
/// In a step of the host's, it is also below this share of the step's square in response times.
const NEWTON_SHARE_OF_SQUARE: f64 = 1e-3;
/// The first step, in response times and relative to "time_tolerance". It is short, since no
/// earlier step tells how fast the motion is.
const FIRST_STEP: f64 = 10.0;
/// The bounds on the ratio of one step to the last, since an estimate holds only near its own step.
const STEP_RATIO: (f64, f64) = (0.2, 3.0);
/// A step that could grow by less than this stays as it is, so that its factor serves again.
const LEAST_GROWTH: f64 = 1.2;
/// Slower motion is not told from round-off.
const LEAST_SPEED: f64 = 1e-7;

/// What the host asks of one call. Times are in its unit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TimeOptions {
    pub start: f64,
    pub end: f64,
    pub tolerance: f64,
    /// Zero for no bound.
    pub longest_step: f64,
    /// If not, the call is one step, which is divided only if it fails.
    pub controls_error: bool,
}

/// What a run remembers from step to step, in the solver's units.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StepControl {
    /// The length to try next.
    pub step: f64,
    /// The largest typical speed so far. Errors count relative to it, so that a small
    /// disturbance is followed as well as a large one.
    pub speed: f64,
    /// The width at which a neck or gap counts as closed.
    pub closed_gap: f64,
}

impl StepControl {
    pub(super) fn new(model: &Model, options: &TimeOptions, closed_gap: f64) -> Self {
        Self {
            step: FIRST_STEP * options.tolerance * model.response_time(),
            speed: LEAST_SPEED,
            closed_gap,
        }
    }

    /// Restates it after the unit of speed has been divided by `factor`.
    pub fn rescale(&mut self, factor: f64) {
        (self.step, self.speed) = (self.step / factor, self.speed * factor);
    }

    /// The next step's length, and the host's time at its end.
    pub(super) fn next_step(&self, model: &Model, options: &TimeOptions, time: f64) -> (f64, f64) {
        let (unit, left) = (model.units.time(), options.end - time);
        let is_capped = options.controls_error && options.longest_step > 0.0;
        let wanted =
            (self.step * unit).min(if is_capped { options.longest_step } else { f64::INFINITY });
        if left <= wanted * (1.0 + 1e-9) {
            return (left / unit, options.end);
        }
        let duration = wanted.min(0.5 * left).max(4.0 * f64::EPSILON * time.abs()).min(left);
        (duration / unit, time + duration)
    }

    /// After a step of this `length`, which could have been `ratio` times as long.
    pub(super) fn accept(&mut self, length: f64, ratio: f64, speed: f64) {
        // A step cut short by the end time says nothing against a longer one.
        let is_cut = length < self.step && ratio >= 1.0;
        (self.step, self.speed) =
            ((ratio * length).max(if is_cut { self.step } else { 0.0 }), speed);
    }
}

impl TimeOptions {
    /// An error over that allowed.
    pub(super) fn excess(&self, error: f64) -> f64 {
        if self.controls_error { error / (ERROR_ALLOWANCE * self.tolerance) } else { 0.0 }
    }

    /// Of the next step to one with this excess.
    pub(super) fn ratio(excess: f64, has_failed: bool) -> f64 {
        let ratio =
            (0.9 / excess.sqrt()).clamp(STEP_RATIO.0, if has_failed { 1.0 } else { STEP_RATIO.1 });
        if (1.0..LEAST_GROWTH).contains(&ratio) { 1.0 } else { ratio }
    }

    pub(super) fn newton_tolerance(&self, model: &Model, length: f64, end_time: f64) -> f64 {
        let is_passing = model.density == 0.0 && end_time < self.end;
        let tolerance =
            (self.tolerance * if is_passing { NEWTON_SHARE.0 } else { NEWTON_SHARE.1 }).max(1e-11);
        let by_step = NEWTON_SHARE_OF_SQUARE * (length / model.response_time()).powi(2);
        if self.controls_error { tolerance } else { by_step.max(1e-3 * tolerance).min(tolerance) }
    }
}

#[cfg(test)]
mod tests {
    use super::TimeOptions;

    #[test]
    fn one_freak_estimate_changes_the_step_only_moderately() {
        assert!((2.0..10.0).contains(&TimeOptions::ratio(0.0, false)));
        assert!((0.1..0.5).contains(&TimeOptions::ratio(1e12, true)));
    }
}
