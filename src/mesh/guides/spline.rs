//! A plane guide of any smooth shape: a cubic spline, continued by its osculating circles.

use super::Foot;
use super::quadric::Quadric;
use crate::fem::Point;
use nalgebra::Matrix3;

/// Each sweep at least halves the error in the slopes, so these reach round-off.
const SLOPE_SWEEPS: usize = 54;

/// Bounds Newton's search for a foot, which starts from the nearest chord.
const MAX_STEPS: usize = 30;

/// A cubic Hermite curve in its chord length, with the liquid on its left.
///
/// It is closed if its last point is its first.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::mesh) struct Spline {
    points: Vec<Point>,
    slopes: Vec<Point>,
}

impl Spline {
    /// Needs two or more points, each different from the one before, and a slope for each.
    pub fn new(points: Vec<Point>, slopes: Vec<Point>) -> Option<Self> {
        let is_valid = points.len() >= 2
            && points.windows(2).all(|pair| (pair[1] - pair[0]).norm().is_normal())
            && slopes.iter().all(|slope| slope.norm().is_normal());
        is_valid.then_some(Self { points, slopes })
    }

    /// The interpolant with continuous curvature.
    pub fn through(points: Vec<Point>) -> Option<Self> {
        let last = points.len() - 1;
        let is_closed = points[0] == points[last];
        let mut slopes = vec![Point::zeros(); last + 1];
        slopes[0] = end_slope(points.iter());
        slopes[last] = -end_slope(points.iter().rev());
        for _ in 0..SLOPE_SWEEPS {
            for knot in usize::from(!is_closed)..last {
                let previous = (knot + last - 1) % last;
                let (before, after) =
                    (points[knot] - points[previous], points[knot + 1] - points[knot]);
                let (h, k) = (before.norm(), after.norm());
                let behind = k * (3.0 * before / h - slopes[previous]);
                slopes[knot] =
                    (behind + h * (3.0 * after / k - slopes[knot + 1])) / (2.0 * (h + k));
            }
            if is_closed {
                slopes[last] = slopes[0];
            }
        }
        Self::new(points, slopes)
    }

    /// Each point with its slope.
    pub fn knots(&self) -> impl Iterator<Item = (&Point, &Point)> {
        self.points.iter().zip(&self.slopes)
    }

    /// The summed length of the chords, and the curve as a function of it.
    pub fn by_chord_length(&self) -> (f64, impl Fn(f64) -> Point) {
        let mut arcs = vec![0.0];
        for (segment, ends) in self.points.windows(2).enumerate() {
            arcs.push(arcs[segment] + (ends[1] - ends[0]).norm());
        }
        let last = arcs.len() - 1;
        (arcs[last], move |arc: f64| {
            let segment = arcs[1..last].partition_point(|&knot| knot <= arc);
            self.evaluate(segment, (arc - arcs[segment]) / (arcs[segment + 1] - arcs[segment]))[0]
        })
    }

    pub fn nearest(&self, point: &Point) -> Foot {
        let count = self.points.len() - 1;
        let is_closed = self.points[0] == self.points[count];
        let (mut segment, mut t) = self.nearest_chord(point);
        for _ in 0..MAX_STEPS {
            let [position, velocity, acceleration] = self.evaluate(segment, t);
            let square = velocity.norm_squared();
            let rate = (square - (point - position).dot(&acceleration)).max(0.1 * square);
            let step = (point - position).dot(&velocity) / rate;
            if t == 1.0 && step > 0.0 && (is_closed || segment + 1 < count) {
                (segment, t) = ((segment + 1) % count, 0.0);
            } else if t == 0.0 && step < 0.0 && (is_closed || segment > 0) {
                (segment, t) = ((segment + count - 1) % count, 1.0);
            } else {
                let next = (t + step).clamp(0.0, 1.0);
                if (next - std::mem::replace(&mut t, next)).abs() < 1e-9 {
                    break;
                }
            }
        }
        self.osculating_circle(segment, t).nearest(point)
    }

    fn nearest_chord(&self, point: &Point) -> (usize, f64) {
        let (mut best, mut least) = ((0, 0.0), f64::INFINITY);
        for (segment, ends) in self.points.windows(2).enumerate() {
            let (chord, offset) = ((ends[1] - ends[0]).xy(), (point - ends[0]).xy());
            let t = (offset.dot(&chord) / chord.norm_squared()).clamp(0.0, 1.0);
            let square = (offset - t * chord).norm_squared();
            if square < least {
                (best, least) = ((segment, t), square);
            }
        }
        best
    }

    /// The position and its first two derivatives at `t` in [0, 1].
    fn evaluate(&self, segment: usize, t: f64) -> [Point; 3] {
        let chord = self.points[segment + 1] - self.points[segment];
        let [start, end] = [segment, segment + 1].map(|knot| self.slopes[knot] * chord.norm());
        let (square, cube) = (3.0 * chord - 2.0 * start - end, start + end - 2.0 * chord);
        [
            self.points[segment] + t * (start + t * (square + t * cube)),
            start + t * (2.0 * square + 3.0 * t * cube),
            2.0 * square + 6.0 * t * cube,
        ]
    }

    fn osculating_circle(&self, segment: usize, t: f64) -> Quadric {
        let [origin, velocity, acceleration] = self.evaluate(segment, t);
        let normal = velocity.cross(&Point::z()).normalize();
        let curvature = -normal.dot(&acceleration) / velocity.norm_squared();
        let hessian = Matrix3::from_diagonal(&Point::new(curvature, curvature, 0.0));
        Quadric { origin, constant: 0.0, slope: normal, hessian }
    }
}

/// The slope at the first point of the polynomial through the first five, in chord length.
fn end_slope<'a>(points: impl Iterator<Item = &'a Point>) -> Point {
    let mut differences: Vec<Point> = points.take(5).copied().collect();
    let mut lengths = vec![0.0];
    for (index, pair) in differences.windows(2).enumerate() {
        lengths.push(lengths[index] + (pair[1] - pair[0]).norm());
    }
    let (mut slope, mut product) = (Point::zeros(), 1.0);
    for order in 1..lengths.len() {
        for k in (order..lengths.len()).rev() {
            differences[k] =
                (differences[k] - differences[k - 1]) / (lengths[k] - lengths[k - order]);
        }
        slope += product * differences[order];
        product *= -lengths[order];
    }
    slope
}
