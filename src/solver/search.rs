//! The course of a search for a stationary state: when to go on, and how to retreat.
//!
//! The whole load is tried first. If that fails, it is ramped up from an undriven drop, in
//! strides that double after a quick success and halve after a failure.

use super::body::Body;
use super::newton::Step;

/// So many full steps in a row without progress end an attempt.
const PATIENCE: f64 = 4.0;
/// The ramp gives up when a stride is below this share of the load carried...
const FINEST_STRIDE: f64 = 4e-3;
/// ...or of the whole load.
const LEAST_STRIDE: f64 = 1e-6;
/// An attempt of no more steps than this was easy.
const EASY_STEPS: u32 = 4;

#[derive(Clone, Debug)]
pub(crate) struct Search {
    /// Where it began.
    pub origin: Body,
    /// The last state reached, and the share of the load that it carries.
    pub carried: Option<(f64, Body)>,
    /// The share of the load in the present attempt.
    pub share: f64,
    /// Zero until the load is ramped.
    pub stride: f64,
    /// Of the host's step size; lowered when the alternating method diverges.
    pub damping: f64,
    /// Whether the flow is yet to be found.
    pub is_cold: bool,
    /// Whether the centroid has been let go.
    pub is_released: bool,
    /// False once freeing the mid-side nodes has failed.
    pub may_polish: bool,
    pub watch: Watch,
    /// Of the residual after the last step. It differs if the host's fields have changed since.
    pub fingerprint: f64,
}

/// The progress of one attempt.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Watch {
    pub steps: u32,
    pub least_size: f64,
    pub strikes: u32,
}

impl Watch {
    pub const FRESH: Self = Self { steps: 0, least_size: f64::MAX, strikes: 0 };

    /// Whether steps of at most this `damping` have stopped shrinking.
    pub fn sees_stall(&mut self, step: &Step, damping: f64) -> bool {
        self.steps += 1;
        let shrinks = step.size < self.least_size * (1.0 - 0.2 * step.share);
        // A small share of a long way, as up a capillary, is progress too.
        let is_substantial = step.share > 0.02 * damping || step.share * step.size > 0.1 * damping;
        if shrinks && is_substantial {
            (self.least_size, self.strikes) = (step.size, 0);
        } else if !step.has_calmed {
            self.strikes += 1;
        }
        f64::from(self.strikes) * damping >= PATIENCE
    }
}

impl Search {
    pub fn new(origin: Body) -> Self {
        Self {
            is_cold: origin.max_speed() == 0.0,
            origin,
            carried: None,
            share: 1.0,
            stride: 0.0,
            damping: 1.0,
            is_released: false,
            may_polish: true,
            watch: Watch::FRESH,
            fingerprint: 0.0,
        }
    }

    /// For a search that starts from a guess at the answer, and falls back on `origin`.
    pub fn guessed(origin: Body) -> Self {
        Self { is_cold: false, ..Self::new(origin) }
    }

    pub fn share_carried(&self) -> f64 {
        self.carried.as_ref().map_or(0.0, |(share, _)| *share)
    }

    /// Moves on from a state that carries the present share.
    pub fn raise_load(&mut self, reached: &Body) {
        if self.watch.steps <= EASY_STEPS && self.share > 0.0 {
            self.stride *= 2.0;
        }
        self.carried = Some((self.share, reached.clone()));
        self.is_cold = self.share == 0.0;
        self.stride = self.stride.min(1.0 - self.share);
        self.share = if self.share + self.stride > 1.0 - LEAST_STRIDE {
            1.0
        } else {
            self.share + self.stride
        };
    }

    /// After a failure: the body to try a lighter load on, unless there is none.
    pub fn lower_load(&mut self) -> Option<Body> {
        if self.stride == 0.0 {
            (self.share, self.stride, self.carried, self.is_cold) = (0.0, 0.5, None, false);
            let mut body = self.origin.clone();
            body.stop_flow();
            body.slack = 0.0;
            return Some(body);
        }
        let (carried, body) = self.carried.as_ref()?;
        self.stride *= 0.5;
        (self.share, self.is_cold) = (carried + self.stride, *carried == 0.0);
        (self.stride >= (FINEST_STRIDE * carried).max(LEAST_STRIDE)).then(|| body.clone())
    }
}
