//! Eight numbers side by side, which the compiler turns into vector instructions.

use super::real::Number;
use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};

/// The lanes of a batch: one register of the widest processors.
pub(crate) const LANES: usize = 8;

/// One quantity in several cells, or its derivatives in several directions. Lanes never mix.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Batch(pub [f64; LANES]);

impl Batch {
    #[inline(always)]
    pub fn is_zero(&self) -> bool {
        self.0.iter().fold(0, |bits, it| bits | it.to_bits()) << 1 == 0
    }

    #[inline(always)]
    fn zip(mut self, other: Self, operation: impl Fn(f64, f64) -> f64) -> Self {
        // This keeps the loop vectoriser off the loops around, where it would gather lanes.
        std::hint::black_box(());
        for lane in 0..LANES {
            self.0[lane] = operation(self.0[lane], other.0[lane]);
        }
        self
    }
}

impl Number for Batch {
    const ZERO: Self = Self([0.0; LANES]);

    #[inline(always)]
    fn recip(self) -> Self {
        Self::from(1.0).zip(self, |one, value| one / value)
    }
}

impl From<f64> for Batch {
    #[inline(always)]
    fn from(value: f64) -> Self {
        Self([value; LANES])
    }
}

impl Add for Batch {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.zip(other, f64::add)
    }
}

impl Sub for Batch {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.zip(other, f64::sub)
    }
}

impl Mul for Batch {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        self.zip(other, f64::mul)
    }
}

impl Mul<f64> for Batch {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        self * Self::from(factor)
    }
}

impl Neg for Batch {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        self * -1.0
    }
}

impl AddAssign for Batch {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Batch {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}
