//! The boundary as loops of smooth chains, and dividing a chain anew.

use crate::error::{Error, Result};
use crate::fem::Point;
use crate::mesh::build::place;
use crate::mesh::generate::divide;
use crate::mesh::guides::SHARP_ANGLE;
use crate::mesh::spline::Spline;
use crate::mesh::{Facet, Guides, Mesh};
use std::f64::consts::PI;

/// Each step gains two digits or more, both in centring a node and in restoring the area.
const CORRECTION_STEPS: usize = 4;

/// Restoring the area moves nodes by at most this share of their side. More would only be asked
/// for where the old surface was not resolved at all.
const MAX_AREA_SHIFT: f64 = 0.05;

/// Consecutive facets of one boundary and patch, with no corner between them.
pub(super) struct Chain {
    pub facets: Vec<Facet>,
    /// The vertices and the middle nodes in turn, from end to end.
    pub points: Vec<Point>,
    pub is_free: bool,
}

/// The chains of each closed loop of the boundary, in order.
pub(super) fn loops(mesh: &Mesh, free: &[bool]) -> Vec<Vec<Chain>> {
    let mut leaving: Vec<Option<Facet>> = vec![None; mesh.vertex_count];
    mesh.facets.iter().for_each(|facet| leaving[facet.nodes[0] as usize] = Some(*facet));
    let is_free = |facet: &Facet| free[facet.boundary as usize];
    let continues = |a: &Facet, b: &Facet| {
        let is_smooth = || mesh.facet_normal(a, 1).angle(&mesh.facet_normal(b, 0)) < SHARP_ANGLE;
        a.boundary == b.boundary && if is_free(a) { is_smooth() } else { a.patch == b.patch }
    };
    let chain = |facets: &[Facet]| {
        let onward = facets.iter().flat_map(|facet| [facet.nodes[2], facet.nodes[1]]);
        let nodes = [facets[0].nodes[0]].into_iter().chain(onward);
        let points = nodes.map(|node| mesh.points[node as usize]).collect();
        Chain { facets: facets.to_vec(), points, is_free: is_free(&facets[0]) }
    };
    let mut loops = Vec::new();
    for first in &mesh.facets {
        let (mut facets, mut vertex) = (Vec::new(), first.nodes[0]);
        while let Some(facet) = leaving[vertex as usize].take() {
            facets.push(facet);
            vertex = facet.nodes[1];
        }
        if !facets.is_empty() {
            let corner = facets.windows(2).position(|pair| !continues(&pair[0], &pair[1]));
            facets.rotate_left(corner.map_or(0, |before| before + 1));
            let mut runs: Vec<&[Facet]> = facets.chunk_by(continues).collect();
            // A chain that ends where it starts is taken to be smooth there.
            if runs.len() == 1 && !continues(&facets[facets.len() - 1], &facets[0]) {
                runs = facets.chunks(facets.len().div_ceil(2)).collect();
            }
            loops.push(runs.into_iter().map(chain).collect());
        }
    }
    loops
}

impl Chain {
    /// New vertices and middle nodes in turn, between the same ends, in sides of about `size`.
    pub fn divided(&self, guides: &Guides, size: &dyn Fn(&Point) -> f64) -> Result<Vec<Point>> {
        let (first, last) = (self.points[0], self.points[self.points.len() - 1]);
        let spline = Spline::through(self.points.clone()).ok_or_else(|| {
            let place = place(2, &first);
            Error::Mesh(format!("A side of the boundary from {place} has collapsed to a point."))
        })?;
        let (length, curve) = spline.by_chord_length();
        let guided = |arc: f64| guides.project(self.facets[0].patch, &curve(arc));
        let least = if first == last { 3 } else { 1 + usize::from(self.is_free) };
        let cuts = divide(length, least, |arc| size(&curve(arc)))?;
        let mut nodes = vec![first];
        for ends in cuts.windows(2) {
            let start = nodes[nodes.len() - 1];
            let end = if ends[1] == length { last } else { guided(ends[1]) };
            let mut arc = 0.5 * (ends[0] + ends[1]);
            for _ in 0..CORRECTION_STEPS {
                let middle = guided(arc);
                arc += 0.5 * ((end - middle).norm() - (middle - start).norm());
            }
            nodes.extend([guided(arc), end]);
        }
        if self.is_free {
            restore_area(&mut nodes, swept_area(&self.points));
        }
        Ok(nodes)
    }
}

/// The area that a ray from the first node sweeps. A parabola adds 4/3 of its nodes' triangle.
fn swept_area(nodes: &[Point]) -> f64 {
    let area = |a: Point, b: Point, c: Point| 0.5 * (b - a).xy().perp(&(c - a).xy());
    let of_side = |s: &[Point]| area(nodes[0], s[0], s[2]) + 4.0 / 3.0 * area(s[0], s[1], s[2]);
    nodes.windows(3).step_by(2).map(of_side).sum()
}

/// Makes up for the error of interpolation by a shift along the normal. It is smooth, so that
/// the curvature is not disturbed, and fades toward fixed ends and short sides.
fn restore_area(nodes: &mut [Point], area: f64) {
    let last = nodes.len() - 1;
    let is_closed = nodes[0] == nodes[last];
    let direction = |node: usize| {
        let (before, after) = (nodes[(node + last - 1) % last], nodes[node % last + 1]);
        let fade = (PI * node.min(last - node) as f64 / last as f64).sin();
        (after - before).cross(&Point::z()) * if is_closed { 1.0 } else { fade }
    };
    let directions: Vec<Point> = (0..=last).map(direction).collect();
    let shifted = |by: f64| -> Vec<Point> {
        nodes.iter().zip(&directions).map(|(node, direction)| node + by * direction).collect()
    };
    let area_at = |by: f64| swept_area(&shifted(by));
    let rate = (area_at(MAX_AREA_SHIFT) - area_at(-MAX_AREA_SHIFT)) / (2.0 * MAX_AREA_SHIFT);
    let shift = (0..CORRECTION_STEPS).fold(0.0, |by, _| by + (area - area_at(by)) / rate);
    if shift.abs() <= MAX_AREA_SHIFT {
        nodes.copy_from_slice(&shifted(shift));
    }
}
