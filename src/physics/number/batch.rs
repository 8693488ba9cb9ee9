//! Eight numbers side by side, which the compiler turns into vector instructions.

use super::real::Number;
use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};

/// The lanes of a batch: one register of the widest processors.
pub(crate) const LANES: usize = 8;

/// One quantity in several cells, or its derivatives in several directions. Lanes never mix.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Batch<Alignment = CacheLine>(pub [f64; LANES], [Alignment; 0]);

#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(align(64))]
pub(crate) struct CacheLine;

/// For the derivatives of a dual number, whose size an alignment would double.
pub(crate) type Slopes = Batch<()>;

impl<A: Copy> Batch<A> {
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

impl<A: Copy> Number for Batch<A> {
    const ZERO: Self = Self([0.0; LANES], []);

    #[inline(always)]
    fn recip(self) -> Self {
        Self::from(1.0).zip(self, |one, value| one / value)
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        self.zip(self, |value, _| value.sqrt())
    }
}

impl<A: Copy> From<f64> for Batch<A> {
    #[inline(always)]
    fn from(value: f64) -> Self {
        Self([value; LANES], [])
    }
}

impl<A: Copy> Add for Batch<A> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.zip(other, f64::add)
    }
}

impl<A: Copy> Sub for Batch<A> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.zip(other, f64::sub)
    }
}

impl<A: Copy> Mul for Batch<A> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        self.zip(other, f64::mul)
    }
}

impl<A: Copy> Mul<f64> for Batch<A> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        self * Self::from(factor)
    }
}

impl<A: Copy> Neg for Batch<A> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        self * -1.0
    }
}

impl<A: Copy> AddAssign for Batch<A> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl<A: Copy> SubAssign for Batch<A> {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}
