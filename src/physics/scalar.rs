//! Numbers that may carry derivatives, so that a term is written once for value and Jacobian.

use crate::fem::Point;
use nalgebra::Vector3;
use num_dual::DualNum;

/// `f64` or a dual number.
pub(crate) trait Real: DualNum<f64> + Copy {}

impl<S: DualNum<f64> + Copy> Real for S {}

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
    vector.map(|component| component - component.re())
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
