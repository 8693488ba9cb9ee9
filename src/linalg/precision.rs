//! How many digits a factor keeps.

/// Of the stored factors. Single precision halves memory and time, and serves to precondition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Precision {
    /// Found in single precision, and mostly kept in 16 bits. A solve is good to about 1 %.
    Bfloat16,
    Single,
    Double,
}

impl Precision {
    /// The least whose factors are still good when their entries have grown by this much.
    /// In plane Stokes flow they reach about an eighth of the number of unknowns, harmlessly.
    pub fn for_growth(growth: f64, unknowns: usize) -> Self {
        if growth <= 1e3 {
            Self::Bfloat16
        } else if growth <= f64::max(1e4, 0.5 * unknowns as f64) {
            Self::Single
        } else {
            Self::Double
        }
    }

    pub fn next(self) -> Self {
        if self == Self::Bfloat16 { Self::Single } else { Self::Double }
    }
}
