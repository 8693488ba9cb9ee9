//! Frontal Delaunay refinement (Rebay's method).
//!
//! Each new point makes an ideal triangle with a side of the finished region, so the triangles
//! grow inward from the boundary as a nearly regular lattice.

use super::triangulation::{OUTSIDE, Point2, Triangulation, next, previous};
use crate::Result;
use crate::mesh::build::check_growing_count;
use std::collections::VecDeque;

/// The largest circumradius of a finished triangle, in cell sizes. The ideal is 0.577.
const LARGEST_RADIUS: f64 = 0.75;

/// The least distance of a new point from a vertex, in cell sizes.
const VERTEX_CLEARANCE: f64 = 0.6;

/// The least distance of a new point from a boundary side, in lengths of that side.
const SIDE_CLEARANCE: f64 = 0.3;

struct Front<'a> {
    mesh: &'a mut Triangulation,
    wanted_size: &'a dyn Fn(&Point2) -> f64,
    /// How fast cells may grow away from boundary sides that are shorter than the wanted size.
    growth: f64,
    /// By vertex.
    sizes: Vec<f64>,
    /// By triangle.
    is_finished: Vec<bool>,
}

/// Adds inner vertices to a constrained Delaunay triangulation until its cells have their size.
pub(super) fn refine(
    mesh: &mut Triangulation,
    wanted_size: &dyn Fn(&Point2) -> f64,
    growth: f64,
) -> Result<()> {
    let mut sizes = vec![0.0; mesh.points.len()];
    for side in (0..mesh.starts.len()).filter(|&side| mesh.twins[side] == OUTSIDE) {
        let [a, b, _] = mesh.corners(side);
        for end in [side, next(side)] {
            sizes[mesh.starts[end]] += 0.5 * (b - a).norm();
        }
    }
    let mut front = Front { mesh, wanted_size, growth, sizes, is_finished: Vec::new() };
    let mut pending: VecDeque<usize> = (0..front.mesh.starts.len() / 3).collect();
    front.is_finished = pending.iter().map(|&triangle| front.is_small(triangle)).collect();
    while let Some(triangle) = pending.pop_front() {
        for changed in front.advance(triangle) {
            let twins = front.mesh.twins[3 * changed..][..3].iter().filter(|&&t| t != OUTSIDE);
            let nearby = twins.map(|twin| twin / 3).chain([changed]);
            pending.extend(nearby.filter(|&other| !front.is_finished[other]));
        }
        check_growing_count(front.is_finished.len())?;
    }
    Ok(())
}

impl Front<'_> {
    /// Works on a triangle if it is at the front. Gives the triangles that changed.
    fn advance(&mut self, triangle: usize) -> Vec<usize> {
        let is_front = |&side: &usize| {
            self.mesh.twins[side] == OUTSIDE || self.is_finished[self.mesh.twins[side] / 3]
        };
        let mut sides = (3 * triangle..3 * triangle + 3).filter(is_front).peekable();
        if self.is_finished[triangle] || sides.peek().is_none() {
            return Vec::new();
        }
        let Some((host, point, size)) = sides.find_map(|side| self.propose(side)) else {
            self.is_finished[triangle] = true;
            return vec![triangle];
        };
        let around = self.mesh.insert(host, point);
        self.sizes.push(size);
        self.is_finished.extend([false; 2]);
        for &triangle in &around {
            self.is_finished[triangle] = self.is_small(triangle);
        }
        around
    }

    fn is_small(&self, triangle: usize) -> bool {
        let corners = self.mesh.corners(3 * triangle);
        let sum: f64 = self.mesh.starts[3 * triangle..][..3].iter().map(|&v| self.sizes[v]).sum();
        let size = (self.wanted_size)(&(corners.iter().sum::<Point2>() / 3.0)).min(sum / 3.0);
        circumcircle(corners).1 < LARGEST_RADIUS * size
    }

    /// The apex of the ideal triangle on a side, if there is room for it: the triangle that
    /// holds it, its position and its size.
    fn propose(&self, side: usize) -> Option<(usize, Point2, f64)> {
        let corners @ [a, b, _] = self.mesh.corners(side);
        let (middle, half) = (0.5 * (a + b), 0.5 * (b - a).norm());
        let inward = Point2::new(a.y - b.y, b.x - a.x).normalize();
        let ends = [side, next(side)].map(|end| self.mesh.starts[end]);
        let leg = self.size_at(&(middle + half * inward), ends).min(4.0 * half);
        let ideal = (leg * leg - half * half).max(half * half).sqrt();
        // Up to the circumcentre, no vertex is nearer than the ends of the side.
        let room = (circumcircle(corners).0 - middle).dot(&inward);
        let point = middle + ideal.min(room.max(half)) * inward;
        let cavity = self.cavity(side / 3, &point);
        let sides = || cavity.iter().flat_map(|triangle| 3 * triangle..3 * triangle + 3);
        let size = self.size_at(&point, sides().map(|side| self.mesh.starts[side]));
        let has_room = |side: usize| {
            let [a, b, _] = self.mesh.corners(side);
            let along = ((point - a).dot(&(b - a)) / (b - a).norm_squared()).clamp(0.0, 1.0);
            (point - a).norm() > VERTEX_CLEARANCE * size.min(self.sizes[self.mesh.starts[side]])
                && (self.mesh.twins[side] != OUTSIDE
                    || (point - a.lerp(&b, along)).norm() > SIDE_CLEARANCE * (b - a).norm())
        };
        let depth = |triangle: usize| {
            let [a, b, c] = self.mesh.corners(3 * triangle).map(|corner| corner - point);
            a.perp(&b).min(b.perp(&c)).min(c.perp(&a))
        };
        let host = cavity.iter().copied().max_by(|&s, &t| depth(s).total_cmp(&depth(t)))?;
        // A point on an inner side may be outside both its triangles by round-off.
        (depth(host) > -1e-9 * size * size && sides().all(has_room)).then_some((host, point, size))
    }

    fn size_at(&self, point: &Point2, near: impl IntoIterator<Item = usize>) -> f64 {
        let limit = |v: usize| self.sizes[v] + self.growth * (self.mesh.points[v] - point).norm();
        near.into_iter().map(limit).fold((self.wanted_size)(point), f64::min)
    }

    /// The triangles, connected to a first, whose circumcircles hold a point.
    fn cavity(&self, first: usize, point: &Point2) -> Vec<usize> {
        let holds = |triangle: usize| {
            let (centre, radius) = circumcircle(self.mesh.corners(3 * triangle));
            (point - centre).norm() < radius
        };
        if !holds(first) {
            return Vec::new();
        }
        let (mut cavity, mut exits) = (vec![first], vec![3 * first, 3 * first + 1, 3 * first + 2]);
        while let Some(side) = exits.pop() {
            let entry = self.mesh.twins[side];
            if entry != OUTSIDE && holds(entry / 3) && !cavity.contains(&(entry / 3)) {
                cavity.push(entry / 3);
                exits.extend([next(entry), previous(entry)]);
            }
        }
        cavity
    }
}

fn circumcircle([a, b, c]: [Point2; 3]) -> (Point2, f64) {
    let (u, v) = (b - a, c - a);
    let turned = (v * u.norm_squared() - u * v.norm_squared()) / (2.0 * u.perp(&v));
    (a + Point2::new(turned.y, -turned.x), turned.norm())
}
