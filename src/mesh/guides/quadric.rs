//! Guides of second degree: circles and other conics, spheres, cylinders, cones and their kin.

use super::Foot;
use crate::fem::Point;
use crate::mesh::measures::bounds_of;
use nalgebra::{DMatrix, Matrix3};

/// The fit is unique if its second least singular value is above this share of the largest.
const LEAST_SEPARATION: f64 = 1e-7;

/// Bounds the iterations of the singular value decomposition and of the search for a foot.
const MAX_STEPS: usize = 400;

/// The zeros of f = c + g·r + ½ r·Hr with r = x − origin. The liquid is where f < 0.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Quadric {
    pub origin: Point,
    pub constant: f64,
    pub slope: Point,
    pub hessian: Matrix3<f64>,
}

impl Quadric {
    /// The algebraic least-squares fit, if the points determine one; a circle or sphere if round.
    pub fn fit(points: &[Point], dim: usize, is_round: bool) -> Option<Self> {
        let (low, high) = bounds_of(points);
        let (origin, size) = (0.5 * (low + high), 0.5 * (high - low).norm());
        let dyad = |i: usize, j: usize| Point::ith(i, 1.0) * Point::ith(j, 1.0).transpose();
        let hessians: Vec<Matrix3<f64>> = if is_round {
            vec![(0..dim).map(|i| dyad(i, i)).sum()]
        } else {
            (0..dim).flat_map(|i| (0..=i).map(move |j| dyad(i, j) + dyad(j, i))).collect()
        };
        let terms = 1 + dim + hessians.len();
        // Any few points lie on some general quadric, which would say nothing about the wall.
        if points.len() < if is_round { terms - 1 } else { terms + 1 } {
            return None;
        }
        let design = DMatrix::from_fn(points.len().max(terms), terms, |row, term| {
            let Some(r) = points.get(row).map(|point| (point - origin) / size) else { return 0.0 };
            match term {
                0 => 1.0,
                _ if term <= dim => r[term - 1],
                _ => 0.5 * r.dot(&(hessians[term - dim - 1] * r)),
            }
        });
        if !design.iter().all(|entry| entry.is_finite()) {
            return None;
        }
        let svd = design.try_svd(false, true, f64::EPSILON, MAX_STEPS)?;
        let is_unique = svd.singular_values[terms - 2] > LEAST_SEPARATION * svd.singular_values[0];
        let weights: Vec<f64> = svd.v_t?.row(terms - 1).iter().copied().collect();
        let hessian: Matrix3<f64> =
            hessians.iter().zip(&weights[dim + 1..]).map(|(term, &weight)| term * weight).sum();
        let slope = Point::from_fn(|k, _| if k < dim { weights[k + 1] } else { 0.0 });
        let constant = weights[0] * size;
        is_unique.then_some(Self { origin, constant, slope, hessian: hessian / size })
    }

    pub fn turn_inside_out(&mut self) {
        (self.constant, self.slope, self.hessian) = (-self.constant, -self.slope, -self.hessian);
    }

    pub fn value(&self, point: &Point) -> f64 {
        self.value_at_offset(&(point - self.origin))
    }

    pub fn gradient(&self, point: &Point) -> Point {
        self.slope + self.hessian * (point - self.origin)
    }

    fn value_at_offset(&self, r: &Point) -> f64 {
        self.constant + r.dot(&(self.slope + 0.5 * self.hessian * r))
    }

    /// The nearest point y solves y + t∇f(y) = x and f(y) = 0 with I + tH positive definite.
    /// On that interval f(y(t)) falls monotonically, so Newton's method can be bracketed.
    pub fn nearest(&self, point: &Point) -> Foot {
        let offset = point - self.origin;
        let (mut t, mut low, mut high) = (0.0, f64::NEG_INFINITY, f64::INFINITY);
        let (mut foot, mut gradient) = (offset, self.gradient(point));
        let mut is_last = false;
        for _ in 0..MAX_STEPS {
            let mut next = f64::NAN;
            let mut is_too_low = t < 0.0;
            if let Some(factor) = (Matrix3::identity() + t * self.hessian).cholesky() {
                foot = factor.solve(&(offset - t * self.slope));
                gradient = self.slope + self.hessian * foot;
                let value = self.value_at_offset(&foot);
                next = t + value / gradient.dot(&factor.solve(&gradient));
                if is_last || next == t || !next.is_finite() {
                    break;
                }
                is_too_low = value > 0.0;
                // One more step squares this, which is round-off.
                is_last = (next - t).abs() * self.hessian.amax() < 1e-9;
            }
            *(if is_too_low { &mut low } else { &mut high }) = t;
            t = if is_last || (low < next && next < high) { next } else { 0.5 * (low + high) };
        }
        // At the very centre every direction is as near, and no step was taken.
        let Some(normal) = gradient.try_normalize(0.0) else {
            let axis = self.hessian.diagonal().iamax();
            let (value, bend) = (self.value(point), self.hessian[(axis, axis)]);
            let distance = (2.0 * value / bend).abs().sqrt().copysign(value);
            return Foot { distance, normal: Point::ith(axis, 1.0), curvature: Matrix3::zeros() };
        };
        let along = Matrix3::identity() - normal * normal.transpose();
        let shape_operator = along * self.hessian * along / gradient.norm();
        let distance = normal.dot(&(offset - foot));
        let spreading = (Matrix3::identity() + distance * shape_operator).try_inverse();
        Foot { distance, normal, curvature: shape_operator * spreading.unwrap_or_default() }
    }
}
