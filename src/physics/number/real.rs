//! What a term may do with a number, and vectors of such numbers.

use crate::fem::Point;
use nalgebra::Vector3;
use num_traits::{One, Zero};
use std::fmt::Debug;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul, MulAssign, Neg, Sub, SubAssign};

/// The arithmetic that all kinds of number have.
pub(crate) trait Number:
    Copy
    + From<f64>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Mul<f64, Output = Self>
    + Neg<Output = Self>
    + AddAssign
    + SubAssign
{
    const ZERO: Self;

    fn recip(self) -> Self;
    fn sqrt(self) -> Self;
}

/// A number that has one value to branch on: `f64` or a dual number.
pub(crate) trait Real:
    Number + Add<f64, Output = Self> + MulAssign + Sum + Zero + One + PartialEq + Debug + 'static
{
    fn value(self) -> f64;
    /// Sets the derivative in one lane, if this kind of number has any.
    fn seed(&mut self, lane: usize, slope: f64);

    #[inline]
    fn abs(self) -> Self {
        self * self.value().signum()
    }
}

impl Number for f64 {
    const ZERO: Self = 0.0;

    #[inline(always)]
    fn sqrt(self) -> Self {
        f64::sqrt(self)
    }

    #[inline(always)]
    fn recip(self) -> Self {
        1.0 / self
    }
}

impl Real for f64 {
    #[inline(always)]
    fn seed(&mut self, _: usize, _: f64) {}

    #[inline(always)]
    fn value(self) -> f64 {
        self
    }
}

pub(crate) type Vector<S> = Vector3<S>;

/// A constant vector.
#[inline]
pub(crate) fn lift<S: Real>(point: &Point) -> Vector<S> {
    point.map(S::from)
}

/// The vector times a constant.
#[inline]
pub(crate) fn scaled<S: Real>(vector: &Vector<S>, factor: f64) -> Vector<S> {
    vector.map(|component| component * factor)
}

#[inline]
pub(crate) fn length<S: Real>(vector: &Vector<S>) -> S {
    vector.dot(vector).sqrt()
}

#[inline]
pub(crate) fn unit<S: Real>(vector: &Vector<S>) -> Vector<S> {
    vector * length(vector).recip()
}

/// The derivatives of a vector, with zero for its value.
#[inline]
pub(crate) fn variation<S: Real>(vector: &Vector<S>) -> Vector<S> {
    vector.map(|component| component + -component.value())
}

/// A host's field near the point where it was evaluated.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sample {
    pub value: f64,
    pub gradient: Point,
}

impl Sample {
    pub fn constant(value: f64) -> Self {
        Self { value, gradient: Point::zeros() }
    }

    /// The value, with the derivatives that it gets from those of its point.
    #[inline]
    pub fn at<S: Real>(&self, position: &Vector<S>) -> S {
        let change = variation(position);
        change.x * self.gradient.x
            + change.y * self.gradient.y
            + change.z * self.gradient.z
            + self.value
    }

    /// This field plus a multiple of another.
    pub fn plus(self, factor: f64, other: &Self) -> Self {
        Self {
            value: self.value + factor * other.value,
            gradient: self.gradient + factor * other.gradient,
        }
    }
}
