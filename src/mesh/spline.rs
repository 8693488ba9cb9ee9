//! Plane cubic splines, and the nearest place on one.

use super::tree::Tree;
use crate::fem::Point;

/// Each sweep at least halves the error in the slopes, so these reach round-off.
const SLOPE_SWEEPS: usize = 54;

/// Bounds Newton's search for a foot, which starts from the nearest of a segment's samples.
const MAX_STEPS: usize = 30;

/// The intervals at which a segment is sampled. Along a cubic the distance has at most three minima.
const SAMPLES: usize = 8;

/// A chain of cubic Hermite segments in chord length. It is closed if its last point is its first.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Spline {
    points: Vec<Point>,
    /// By segment, at its start and its end.
    slopes: Vec<[Point; 2]>,
    tree: Tree,
}

/// A place on a spline, and its distance from the point that was asked about.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    pub segment: usize,
    /// From 0 to 1 along the segment.
    pub t: f64,
    pub distance: f64,
}

impl Spline {
    /// Needs two or more points, each different from the one before, and a slope for each.
    pub fn new(points: Vec<Point>, slopes: &[Point]) -> Option<Self> {
        Self::of_segments(points, slopes.windows(2).map(|pair| [pair[0], pair[1]]).collect())
    }

    /// As [`Self::new`], with each segment's own slopes, so that it may have kinks.
    pub fn of_segments(points: Vec<Point>, slopes: Vec<[Point; 2]>) -> Option<Self> {
        let is_valid = points.len() >= 2
            && points.len() == slopes.len() + 1
            && points.windows(2).all(|pair| (pair[1] - pair[0]).norm().is_normal())
            && slopes.as_flattened().iter().all(|slope| slope.norm().is_normal());
        is_valid.then(|| Self { tree: Tree::of_hulls(hulls(&points, &slopes)), points, slopes })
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
        Self::new(points, &slopes)
    }

    /// From x, y, dx/ds and dy/ds at each knot.
    pub fn from_knot_numbers(numbers: &[f64]) -> Option<Self> {
        let (knots, []) = numbers.as_chunks::<4>() else { return None };
        let pairs = |k: usize| knots.iter().map(move |knot| Point::new(knot[k], knot[k + 1], 0.0));
        Self::new(pairs(0).collect(), &pairs(2).collect::<Vec<_>>())
    }

    /// The inverse of [`Self::from_knot_numbers`], if the spline has no kink.
    pub fn knot_numbers(&self) -> Vec<f64> {
        self.knots().flat_map(|(at, slope)| [at.x, at.y, slope.x, slope.y]).collect()
    }

    /// Each point with its slope; at a kink, the slope onward.
    pub fn knots(&self) -> impl Iterator<Item = (&Point, &Point)> {
        let onward = self.slopes.iter().map(|ends| &ends[0]);
        self.points.iter().zip(onward.chain(self.slopes.last().map(|ends| &ends[1])))
    }

    pub fn points(&self) -> &[Point] {
        &self.points
    }

    pub fn slopes(&self) -> &[[Point; 2]] {
        &self.slopes
    }

    pub fn has_kink(&self) -> bool {
        self.slopes.windows(2).any(|pair| pair[0][1] != pair[1][0])
    }

    pub fn is_closed(&self) -> bool {
        self.points.first() == self.points.last()
    }

    /// The Bézier points, in whose hull the spline lies.
    pub fn control_points(&self) -> impl Iterator<Item = Point> {
        hulls(&self.points, &self.slopes).flatten()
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

    /// The nearest place of all.
    pub fn nearest(&self, point: &Point) -> Place {
        let mut best = Place { segment: 0, t: 0.0, distance: f64::INFINITY };
        self.tree.visit_nearest(point, |segment| {
            let place = self.nearest_within(segment, [0.0, 1.0], point);
            if place.distance < best.distance {
                best = place;
            }
            best.distance.powi(2)
        });
        best
    }

    /// The nearest place of one segment, between two values of its parameter.
    pub fn nearest_within(&self, segment: usize, [low, high]: [f64; 2], point: &Point) -> Place {
        let place =
            |t: f64| Place { segment, t, distance: (self.evaluate(segment, t)[0] - point).norm() };
        let samples = (1..=SAMPLES).map(|k| place(low + (high - low) * k as f64 / SAMPLES as f64));
        let start = samples.fold(place(low), Place::nearer);
        let mut t = start.t;
        for _ in 0..MAX_STEPS {
            let next = (t + self.newton_step(segment, t, point)).max(low).min(high);
            // The next step would be the square of this one, which is round-off.
            if (next - std::mem::replace(&mut t, next)).abs() < 1e-9 {
                break;
            }
        }
        place(t)
    }

    /// The foot of a point that is reached from `start` without leaving the spline, and so is on
    /// the same stretch of it.
    pub fn foot_from(&self, start: Place, point: &Point) -> Point {
        let (count, Place { mut segment, mut t, .. }) = (self.slopes.len(), start);
        for _ in 0..MAX_STEPS {
            let step = self.newton_step(segment, t, point);
            if t == 1.0 && step > 0.0 && (self.is_closed() || segment + 1 < count) {
                (segment, t) = ((segment + 1) % count, 0.0);
            } else if t == 0.0 && step < 0.0 && (self.is_closed() || segment > 0) {
                (segment, t) = ((segment + count - 1) % count, 1.0);
            } else {
                let next = (t + step).clamp(0.0, 1.0);
                if (next - std::mem::replace(&mut t, next)).abs() < 1e-9 {
                    break;
                }
            }
        }
        self.evaluate(segment, t)[0]
    }

    fn newton_step(&self, segment: usize, t: f64, point: &Point) -> f64 {
        let [position, velocity, acceleration] = self.evaluate(segment, t);
        let square = velocity.norm_squared();
        let rate = (square - (point - position).dot(&acceleration)).max(0.1 * square);
        (point - position).dot(&velocity) / rate
    }

    /// The position and its first two derivatives at `t` in [0, 1].
    pub fn evaluate(&self, segment: usize, t: f64) -> [Point; 3] {
        let chord = self.points[segment + 1] - self.points[segment];
        let [start, end] = self.slopes[segment].map(|slope| slope * chord.norm());
        let (square, cube) = (3.0 * chord - 2.0 * start - end, start + end - 2.0 * chord);
        [
            self.points[segment] + t * (start + t * (square + t * cube)),
            start + t * (2.0 * square + 3.0 * t * cube),
            2.0 * square + 6.0 * t * cube,
        ]
    }
}

impl Place {
    pub fn nearer(self, other: Self) -> Self {
        if other.distance < self.distance { other } else { self }
    }
}

/// The Bézier points of each segment.
fn hulls(points: &[Point], slopes: &[[Point; 2]]) -> impl Iterator<Item = [Point; 4]> {
    points.windows(2).zip(slopes).map(|(ends, [leaving, arriving])| {
        let reach = (ends[1] - ends[0]).norm() / 3.0;
        [ends[0], ends[0] + reach * leaving, ends[1] - reach * arriving, ends[1]]
    })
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
