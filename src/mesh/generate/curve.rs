//! A smooth curve through points, measured by its arc length.

use crate::fem::Point;
use crate::fem::quadrature::rule;
use crate::mesh::spline::Spline;

/// The stations between two given points, at which length and curvature are tabulated.
const STATIONS: usize = 8;

/// From one station to the next the speed hardly varies, so this many steps reach round-off.
const NEWTON_STEPS: usize = 3;

/// The angle through which one side may turn. More would fold the cell on a concave side.
const WIDEST_TURN: f64 = 0.6;

/// How fast sides grow away from a bend. It is slow, so that the next side turns little more.
const BEND_GROWTH: f64 = 0.2;

/// A cubic spline. Its parameter counts the given points.
pub(super) struct Curve {
    /// Each point with its slope in the chord length.
    knots: Vec<(Point, Point)>,
    /// By station.
    arcs: Vec<f64>,
    /// By station, the longest side that follows the bends nearby.
    longest_sides: Vec<f64>,
}

impl Curve {
    /// `None` if the curve stands still at a point, as where it turns back on itself.
    pub fn through(points: Vec<Point>) -> Option<Self> {
        let knots = Spline::through(points)?.knots().map(|(at, slope)| (*at, *slope)).collect();
        let mut curve = Self { knots, arcs: vec![0.0], longest_sides: Vec::new() };
        let last = (curve.knots.len() - 1) * STATIONS;
        for station in 0..last {
            let step = curve.arc_between(parameter(station), parameter(station + 1));
            curve.arcs.push(curve.arcs[station] + step);
        }
        let mut sides: Vec<f64> = (0..=last).map(|at| curve.longest_side_at(at)).collect();
        let forward = (0..last).map(|station| (station, station + 1));
        for (from, to) in forward.clone().chain(forward.rev().map(|(a, b)| (b, a))) {
            let distance = (curve.arcs[to] - curve.arcs[from]).abs();
            sides[to] = sides[to].min(sides[from] + BEND_GROWTH * distance);
        }
        Some(Self { longest_sides: sides, ..curve })
    }

    pub fn length(&self) -> f64 {
        self.arcs[self.arcs.len() - 1]
    }

    pub fn at(&self, arc: f64) -> Point {
        let (station, share) = self.station(arc);
        let (start, end) = (parameter(station), parameter(station + 1));
        let mut t = start + share * (end - start);
        for _ in 0..NEWTON_STEPS {
            let excess = self.arcs[station] + self.arc_between(start, t) - arc;
            t = (t - excess / self.evaluate(t)[1].norm()).max(start).min(end);
        }
        self.evaluate(t)[0]
    }

    /// The longest side that can follow the curve here.
    pub fn longest_side(&self, arc: f64) -> f64 {
        let (station, share) = self.station(arc);
        (1.0 - share) * self.longest_sides[station] + share * self.longest_sides[station + 1]
    }

    /// The station before an arc length, and the share of the way to the next.
    fn station(&self, arc: f64) -> (usize, f64) {
        let station = self.arcs[1..self.arcs.len() - 1].partition_point(|&other| other <= arc);
        (station, (arc - self.arcs[station]) / (self.arcs[station + 1] - self.arcs[station]))
    }

    fn longest_side_at(&self, station: usize) -> f64 {
        let [_, velocity, acceleration] = self.evaluate(parameter(station));
        let radius = velocity.norm().powi(3) / velocity.cross(&acceleration).norm();
        (WIDEST_TURN * radius).min(self.length())
    }

    fn arc_between(&self, start: f64, end: f64) -> f64 {
        let speed = |share: f64| self.evaluate(start + share * (end - start))[1].norm();
        (end - start) * rule(1).iter().map(|at| at.weight * speed(at.basis.linear[1])).sum::<f64>()
    }

    /// The position and two derivatives, by de Casteljau's construction.
    fn evaluate(&self, t: f64) -> [Point; 3] {
        let segment = (t as usize).min(self.knots.len() - 2);
        let [(start, leaving), (end, arriving)] = [self.knots[segment], self.knots[segment + 1]];
        let reach = (end - start).norm() / 3.0;
        let mix = |a: Point, b: Point| a + (b - a) * (t - segment as f64);
        let [first, second] = [start + reach * leaving, end - reach * arriving];
        let [a, b, c] = [mix(start, first), mix(first, second), mix(second, end)];
        [mix(mix(a, b), mix(b, c)), 3.0 * mix(b - a, c - b), 6.0 * ((c - b) - (b - a))]
    }
}

fn parameter(station: usize) -> f64 {
    station as f64 / STATIONS as f64
}
