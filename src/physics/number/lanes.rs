//! What a term in a cell computes with: a batch of cells, with or without one derivative.

use super::batch::Batch;
use super::real::Number;
use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};

pub(crate) trait Lanes: Number {
    /// From an input and its change along the direction of the derivative.
    fn read(values: &[Batch], changes: &[Batch], slot: usize) -> Self;
    /// The value, or the derivative if there is one.
    fn result(self) -> Batch;
}

impl Lanes for Batch {
    #[inline(always)]
    fn read(values: &[Batch], _: &[Batch], slot: usize) -> Self {
        values[slot]
    }

    #[inline(always)]
    fn result(self) -> Batch {
        self
    }
}

/// A dual number in each cell of a batch.
#[derive(Clone, Copy)]
pub(crate) struct Tangent {
    value: Batch,
    slope: Batch,
}

impl Lanes for Tangent {
    #[inline(always)]
    fn read(values: &[Batch], changes: &[Batch], slot: usize) -> Self {
        Self { value: values[slot], slope: changes[slot] }
    }

    #[inline(always)]
    fn result(self) -> Batch {
        self.slope
    }
}

impl Number for Tangent {
    const ZERO: Self = Self { value: Batch::ZERO, slope: Batch::ZERO };

    #[inline(always)]
    fn recip(self) -> Self {
        let value = self.value.recip();
        Self { value, slope: -(self.slope * value * value) }
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        let value = self.value.sqrt();
        Self { value, slope: self.slope * value.recip() * 0.5 }
    }
}

impl From<f64> for Tangent {
    #[inline(always)]
    fn from(value: f64) -> Self {
        Self { value: value.into(), slope: Batch::ZERO }
    }
}

impl Add for Tangent {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { value: self.value + other.value, slope: self.slope + other.slope }
    }
}

impl Sub for Tangent {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { value: self.value - other.value, slope: self.slope - other.slope }
    }
}

impl Mul for Tangent {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let slope = self.slope * other.value + self.value * other.slope;
        Self { value: self.value * other.value, slope }
    }
}

impl Mul<f64> for Tangent {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        Self { value: self.value * factor, slope: self.slope * factor }
    }
}

impl Neg for Tangent {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        self * -1.0
    }
}

impl AddAssign for Tangent {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Tangent {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}
