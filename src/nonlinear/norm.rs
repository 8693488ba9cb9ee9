//! The size of a change, with each kind of unknown relative to a scale of its own.

use std::sync::Arc;

pub(crate) struct Norm {
    /// By unknown.
    pub kinds: Arc<[u8]>,
    /// By kind.
    pub scales: Vec<Scale>,
    /// No error is less than this, as the system knows by other means.
    pub least_error: f64,
    /// Round-off may cause a change of this size.
    pub noise: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    pub count: usize,
    /// What the tolerance is relative to.
    pub accuracy: f64,
    /// The change over which the system stays about linear. It is infinite for a multiplier.
    pub linearity: f64,
}

impl Norm {
    /// The largest relative change; infinite if any is not a number.
    pub fn size(&self, change: &[f64]) -> f64 {
        let inverses: Vec<f64> = self.scales.iter().map(|it| it.accuracy.recip()).collect();
        let (mut size, mut is_finite) = (0.0, true);
        for (&kind, value) in self.kinds.iter().zip(change) {
            let part = value.abs() * inverses[usize::from(kind)];
            is_finite &= value.is_finite();
            if part > size {
                size = part;
            }
        }
        if is_finite { size } else { f64::INFINITY }
    }

    /// The root mean square of each kind that can make the system nonlinear: the level function
    /// that damping lowers. A few unknowns at a singular corner hardly sway it.
    pub fn level(&self, change: &[f64]) -> f64 {
        let weights = self.by_kind(|it| it.linearity);
        let squares = self
            .kinds
            .iter()
            .zip(change)
            .map(|(&kind, it)| (it * weights[usize::from(kind)]).powi(2));
        squares.sum::<f64>().sqrt()
    }

    /// Weights under which each kind counts by its root mean square.
    pub fn weights(&self) -> Vec<f64> {
        let weights = self.by_kind(|it| it.accuracy);
        self.kinds.iter().map(|&kind| weights[usize::from(kind)]).collect()
    }

    fn by_kind(&self, scale: impl Fn(&Scale) -> f64) -> Vec<f64> {
        self.scales.iter().map(|it| (scale(it) * (it.count as f64).sqrt()).recip()).collect()
    }
}
