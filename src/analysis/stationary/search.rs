//! What a search for a stationary state remembers from one iteration to the next.

use crate::fem::Point;
use crate::nonlinear::{Homotopy, PseudoTime, StallDetector};
use crate::physics::problem::VELOCITY;
use crate::space::Solution;

#[derive(Clone, Copy, Debug)]
pub(crate) struct SolveOptions {
    pub tolerance: f64,
    pub step_size: f64,
    pub is_alternating: bool,
    pub max_iterations: u32,
    /// Whether to look for signs of an unresolved flow. An estimate of the error is better.
    pub doubts_flow: bool,
}

/// How the last solve went.
#[derive(Clone, Debug, Default)]
pub(crate) struct Report {
    pub iterations: u32,
    pub residual: f64,
    pub load_carried: f64,
    /// The directions in which the drop finds its own place, and is not held.
    pub released: Vec<Point>,
}

#[derive(Clone, Debug)]
pub(crate) enum Phase {
    /// Newton's method from a start that should be near the answer. A failure here decides nothing.
    Shortcut,
    Newton,
    /// Implicit steps, and then Newton's method from where they have settled.
    PseudoTime(PseudoTime),
    /// In all the driving at once.
    Homotopy(Homotopy<Solution>),
    /// After any of these, from the state that it reached: Newton's method with slack.
    Slackening(Solution),
    /// Likewise, in a frame of another speed.
    Travelling(Solution),
}

#[derive(Clone, Debug)]
pub(crate) struct Search {
    /// Where it began.
    pub origin: Solution,
    pub phase: Phase,
    /// Of the present run of Newton's method.
    pub detector: StallDetector,
    /// Of the host's step size; lowered when the alternating method diverges.
    pub damping: f64,
    /// Whether the flow is yet to be found.
    pub is_cold: bool,
    /// Whether the slack has been chosen.
    pub has_slack: bool,
    /// Whether pinned lines may roll.
    pub rolls: bool,
    /// The net force that made it release the drop.
    pub net_force: f64,
    /// How each method has ended, for the message if all fail. A checkpoint does not keep them.
    pub observations: Vec<String>,
}

impl Search {
    /// Newton's method is to go on from `start`, and to fall back on `origin`.
    pub fn new(mut origin: Solution, start: &Solution, is_guess: bool) -> Self {
        origin.slack = 0.0;
        Self {
            origin,
            phase: if is_guess || start.slack > 0.0 { Phase::Shortcut } else { Phase::Newton },
            detector: StallDetector::default(),
            damping: 1.0,
            is_cold: !is_guess && start.peak(VELOCITY) == 0.0,
            has_slack: false,
            rolls: false,
            net_force: 0.0,
            observations: Vec::new(),
        }
    }

    /// The part of the driving that the present attempt has.
    pub fn share(&self) -> f64 {
        if let Phase::Homotopy(homotopy) = &self.phase { homotopy.parameter } else { 1.0 }
    }

    pub fn share_carried(&self) -> f64 {
        match &self.phase {
            Phase::Homotopy(homotopy) => homotopy.way_come(),
            Phase::Slackening(..) | Phase::Travelling(..) => 1.0,
            _ => 0.0,
        }
    }
}
