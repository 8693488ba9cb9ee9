//! Dual numbers with a batch of derivatives.
//!
//! Those of `num-dual` branch on whether each derivative is present, which keeps them out of
//! vector registers.

use super::batch::Slopes;
use super::real::{Number, Real};
use num_traits::{One, Zero};
use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul, MulAssign, Neg, Sub, SubAssign};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Dual {
    pub value: f64,
    pub slopes: Slopes,
}

impl Dual {
    /// The variable of the derivative in this lane.
    #[inline(always)]
    pub fn variable(value: f64, lane: usize) -> Self {
        let mut it = Self::from(value);
        it.slopes.0[lane] = 1.0;
        it
    }

    /// A function with this value and derivative at `self`.
    #[inline(always)]
    fn chain(self, value: f64, derivative: f64) -> Self {
        Self { value, slopes: self.slopes * derivative }
    }
}

impl Number for Dual {
    const ZERO: Self = Self { value: 0.0, slopes: Slopes::ZERO };

    #[inline(always)]
    fn sqrt(self) -> Self {
        let root = self.value.sqrt();
        self.chain(root, 0.5 / root)
    }

    #[inline(always)]
    fn recip(self) -> Self {
        let inverse = self.value.recip();
        self.chain(inverse, -inverse * inverse)
    }
}

impl Real for Dual {
    #[inline(always)]
    fn seed(&mut self, lane: usize, slope: f64) {
        self.slopes.0[lane] = slope;
    }

    #[inline(always)]
    fn value(self) -> f64 {
        self.value
    }
}

impl From<f64> for Dual {
    #[inline(always)]
    fn from(value: f64) -> Self {
        Self { value, slopes: Slopes::ZERO }
    }
}

impl Add for Dual {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { value: self.value + other.value, slopes: self.slopes + other.slopes }
    }
}

impl Add<f64> for Dual {
    type Output = Self;

    #[inline(always)]
    fn add(self, constant: f64) -> Self {
        Self { value: self.value + constant, slopes: self.slopes }
    }
}

impl Sub for Dual {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { value: self.value - other.value, slopes: self.slopes - other.slopes }
    }
}

impl Mul for Dual {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let slopes = self.slopes * other.value + other.slopes * self.value;
        Self { value: self.value * other.value, slopes }
    }
}

impl Mul<f64> for Dual {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        self.chain(self.value * factor, factor)
    }
}

impl Neg for Dual {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        self * -1.0
    }
}

impl AddAssign for Dual {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Dual {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl MulAssign for Dual {
    #[inline(always)]
    fn mul_assign(&mut self, other: Self) {
        *self = *self * other;
    }
}

impl Sum for Dual {
    #[inline(always)]
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Self::add)
    }
}

impl Zero for Dual {
    #[inline(always)]
    fn zero() -> Self {
        Self::ZERO
    }

    fn is_zero(&self) -> bool {
        *self == Self::ZERO
    }
}

impl One for Dual {
    #[inline(always)]
    fn one() -> Self {
        Self::from(1.0)
    }
}
