//! Straight triangles with their neighbours, and the local changes that improve them.

use nalgebra::Vector2;

pub(super) type Point2 = Vector2<f64>;

/// The twin of a side on the boundary.
pub(super) const OUTSIDE: usize = usize::MAX;

/// A sharper corner is better filled by one triangle than by two slivers.
pub(super) const WEDGE_ANGLE: f64 = 0.9;

/// Smoothing may spoil triangles down to this quality, if that evens out the edges.
const GOOD_QUALITY: f64 = 0.9;

/// Side `3t + k` of triangle `t` runs counter-clockwise from its corner `k`.
pub(super) struct Triangulation {
    pub points: Vec<Point2>,
    /// The points up to this one are on the boundary.
    pub fixed_count: usize,
    /// The vertex at which each side starts.
    pub starts: Vec<usize>,
    /// The same side in the neighbouring triangle.
    pub twins: Vec<usize>,
}

pub(super) fn next(side: usize) -> usize {
    if side % 3 == 2 { side - 2 } else { side + 1 }
}

pub(super) fn previous(side: usize) -> usize {
    next(next(side))
}

/// 1 for an equilateral triangle, 0 for a flat one, and negative for a clockwise one.
fn quality([a, b, c]: [Point2; 3]) -> f64 {
    let squares = (b - a).norm_squared() + (c - b).norm_squared() + (a - c).norm_squared();
    12.0_f64.sqrt() * (b - a).perp(&(c - a)) / squares
}

impl Triangulation {
    /// The start and the end of a side, and the corner opposite.
    pub fn corners(&self, side: usize) -> [Point2; 3] {
        [side, next(side), previous(side)].map(|side| self.points[self.starts[side]])
    }

    /// Splits a triangle into three at a point. Gives their sides opposite the point.
    pub fn split(&mut self, triangle: usize, point: Point2) -> [usize; 3] {
        let old = [0, 1, 2].map(|k| (self.starts[3 * triangle + k], self.twins[3 * triangle + k]));
        let bases = [3 * triangle, self.starts.len(), self.starts.len() + 3];
        self.starts.extend([0; 6]);
        self.twins.extend([OUTSIDE; 6]);
        for (k, base) in bases.into_iter().enumerate() {
            let corners = [old[k].0, old[(k + 1) % 3].0, self.points.len()];
            self.starts[base..base + 3].copy_from_slice(&corners);
            self.link(base, old[k].1);
            self.link(base + 1, bases[(k + 1) % 3] + 2);
        }
        self.points.push(point);
        bases
    }

    /// Turns a side into the other diagonal of its two triangles. The side, and the one after its
    /// twin, are then the two that face the corner that was opposite it.
    fn flip(&mut self, side: usize) {
        let twin = self.twins[side];
        let [before, twin_before] = [previous(side), previous(twin)];
        let [outer, twin_outer] = [self.twins[before], self.twins[twin_before]];
        self.starts[side] = self.starts[twin_before];
        self.starts[twin] = self.starts[before];
        self.link(side, twin_outer);
        self.link(twin, outer);
        self.link(before, twin_before);
    }

    fn link(&mut self, side: usize, twin: usize) {
        self.twins[side] = twin;
        if twin != OUTSIDE {
            self.twins[twin] = side;
        }
    }

    /// The worse quality of the two triangles at an inner side, before and after a flip.
    fn flip_qualities(&self, side: usize) -> (f64, f64) {
        let ([a, b, c], [_, _, d]) = (self.corners(side), self.corners(self.twins[side]));
        (quality([a, b, c]).min(quality([b, a, d])), quality([d, b, c]).min(quality([c, a, d])))
    }

    /// Whether the angles opposite a side add up to clearly more than π.
    fn breaks_delaunay(&self, side: usize) -> bool {
        if self.twins[side] == OUTSIDE {
            return false;
        }
        let angle = |[a, b, c]: [Point2; 3]| ((a - c).perp(&(b - c)), (a - c).dot(&(b - c)));
        let ((sin, cos), (other_sin, other_cos)) =
            (angle(self.corners(side)), angle(self.corners(self.twins[side])));
        let (first, second) = (sin * other_cos, cos * other_sin);
        first + second < -1e-10 * (sin.abs() + cos.abs()) * (other_sin.abs() + other_cos.abs())
    }

    /// Inserts a point of a triangle by Lawson's flips. Gives the triangles around it.
    pub fn insert(&mut self, triangle: usize, point: Point2) -> Vec<usize> {
        let (mut pending, mut around) = (self.split(triangle, point).to_vec(), Vec::new());
        while let Some(side) = pending.pop() {
            if self.breaks_delaunay(side) {
                pending.extend([side, next(self.twins[side])]);
                self.flip(side);
            } else {
                around.push(side / 3);
            }
        }
        around
    }

    /// Divides each triangle with two sides on the boundary, where Taylor–Hood elements would
    /// leave the pressure poorly determined. The tip of a wedge stays whole.
    pub fn remove_ears(&mut self) {
        for side in 0..self.starts.len() {
            if self.twins[next(side)] != OUTSIDE || self.twins[previous(side)] != OUTSIDE {
                continue;
            }
            let [a, b, c] = self.corners(side);
            if self.twins[side] == OUTSIDE {
                self.split(side / 3, (a + b + c) / 3.0);
                continue;
            }
            if (a - c).angle(&(b - c)) < WEDGE_ANGLE {
                continue;
            }
            let (before, after) = self.flip_qualities(side);
            if after > 0.5 * before && !self.flip_makes_ear(side) {
                self.flip(side);
            } else {
                let base = self.split(side / 3, 0.5 * (a + b))[side % 3];
                self.flip(base);
            }
        }
    }

    fn flip_makes_ear(&self, side: usize) -> bool {
        let twin = self.twins[side];
        let pairs = [[next(side), previous(twin)], [previous(side), next(twin)]];
        pairs.iter().any(|pair| pair.iter().all(|&outer| self.twins[outer] == OUTSIDE))
    }

    /// Flips each side whose worse triangle gains by it.
    pub fn flip_for_quality(&mut self) {
        for side in 0..self.starts.len() {
            if self.twins[side] < side && !self.flip_makes_ear(side) {
                let (before, after) = self.flip_qualities(side);
                if after > before {
                    self.flip(side);
                }
            }
        }
    }

    /// Moves each inner vertex toward the mean of its neighbours or, failing that, toward the
    /// best place for its worst triangle.
    pub fn smooth(&mut self) {
        let mut leaving = vec![0; self.points.len()];
        self.starts.iter().enumerate().for_each(|(side, &vertex)| leaving[vertex] = side);
        let mut ring = Vec::new();
        for vertex in self.fixed_count..self.points.len() {
            let turn =
                |&side: &usize| Some(self.twins[previous(side)]).filter(|&s| s != leaving[vertex]);
            ring.clear();
            ring.extend(
                std::iter::successors(Some(leaving[vertex]), turn).map(|s| self.corners(s)),
            );
            let worst = |at: Point2| {
                let each = ring.iter().map(|&[_, b, c]| (quality([at, b, c]), b, c));
                each.fold((f64::MAX, at, at), |x, y| if y.0 < x.0 { y } else { x })
            };
            let here = self.points[vertex];
            let (least, b, c) = worst(here);
            let mean = ring.iter().map(|corners| corners[1]).sum::<Point2>() / ring.len() as f64;
            let apex = 0.5 * (b + c) + 0.75_f64.sqrt() * Point2::new(b.y - c.y, c.x - b.x);
            let trials = [mean, here.lerp(&apex, 0.3), here.lerp(&apex, 0.1)];
            if let Some(better) =
                trials.into_iter().find(|&at| worst(at).0 > least.min(GOOD_QUALITY))
            {
                self.points[vertex] = better;
            }
        }
    }
}
