//! The kinds of guide, and choosing the simplest that fits a piece of boundary.

use super::Foot;
use super::quadric::Quadric;
use super::relief::Relief;
use super::sheet::Sheet;
use crate::fem::Point;
use crate::fem::basis::edges;
use crate::mesh::measures::bounds_of;
use crate::mesh::spline::{Place, Spline};
use crate::mesh::{Border, Facet, Mesh};
use nalgebra::Matrix3;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// Nodes lie on a shape within this share of their extent, which admits single precision.
const FIT_TOLERANCE: f64 = 3e-7;

/// The least cosine between the normals of a facet and of the shape fitted to it.
const LEAST_ALIGNMENT: f64 = 0.8;

/// A quadric whose gradient varies by more than this has a crease or a tip: two planes, say.
const MAX_GRADIENT_RATIO: f64 = 1e3;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Shape {
    /// Nothing is known between or beyond the nodes, so they stay where they are.
    Unknown,
    Plane {
        origin: Point,
        normal: Point,
    },
    Quadric(Quadric),
    /// With the liquid on its left, and continued by its osculating circles.
    Spline(Spline),
    /// Only within a call.
    Relief(Relief),
    /// Only while a solid is meshed anew.
    Sheet(Arc<Sheet>),
}

impl Shape {
    /// A plane wall with the liquid on its left.
    pub fn through(points: Vec<Point>) -> Self {
        match points[..] {
            [origin, end] => {
                Self::Plane { origin, normal: (end - origin).cross(&Point::z()).normalize() }
            }
            _ => Spline::through(points).map_or(Self::Unknown, Self::Spline),
        }
    }

    pub fn nearest(&self, point: &Point) -> Option<Foot> {
        match self {
            Self::Unknown => None,
            Self::Plane { origin, normal } => Some(Foot {
                distance: normal.dot(&(point - origin)),
                normal: *normal,
                curvature: Matrix3::zeros(),
            }),
            Self::Relief(relief) => relief.nearest(point),
            Self::Sheet(sheet) => Some(sheet.nearest(point)),
            Self::Quadric(quadric) => Some(quadric.nearest(point)),
            Self::Spline(spline) => {
                Some(osculating_circle(spline, spline.nearest(point)).nearest(point))
            }
        }
    }
}

fn osculating_circle(spline: &Spline, place: Place) -> Quadric {
    let [origin, velocity, acceleration] = spline.evaluate(place.segment, place.t);
    let normal = velocity.cross(&Point::z()).normalize();
    let curvature = -normal.dot(&acceleration) / velocity.norm_squared();
    let hessian = Matrix3::from_diagonal(&Point::new(curvature, curvature, 0.0));
    Quadric { origin, constant: 0.0, slope: normal, hessian }
}

/// A connected set of facets.
pub(super) struct Piece<'a> {
    mesh: &'a Mesh,
    facets: Vec<&'a Facet>,
    /// How many nodes of each facet are on the true shape: only the corners, if all are straight.
    nodes_on_shape: usize,
    /// Those nodes, once each.
    points: Vec<Point>,
    tolerance: f64,
}

impl<'a> Piece<'a> {
    pub fn new(mesh: &'a Mesh, facets: &[usize]) -> Self {
        let facets: Vec<&Facet> = facets.iter().map(|&facet| &mesh.facets[facet]).collect();
        let points_among = |count: usize| -> Vec<Point> {
            let nodes: BTreeSet<&u32> = facets.iter().flat_map(|f| &f.nodes[..count]).collect();
            nodes.into_iter().map(|&node| mesh.points[node as usize]).collect()
        };
        let (low, high) = bounds_of(&points_among(mesh.dim));
        let round_off = 16.0 * f64::EPSILON * low.amax().max(high.amax());
        let tolerance = FIT_TOLERANCE * (high - low).norm() + round_off;
        let is_straight = |facet: &&Facet| {
            let point = |local: usize| mesh.points[facet.nodes[local] as usize];
            edges(mesh.dim - 1).iter().enumerate().all(|(edge, &[a, b])| {
                let chord = point(b) - point(a);
                (point(mesh.dim + edge) - point(a)).cross(&chord).norm() <= tolerance * chord.norm()
            })
        };
        let nodes_on_shape =
            if facets.iter().all(is_straight) { mesh.dim } else { 3 * (mesh.dim - 1) };
        let points = points_among(nodes_on_shape);
        Self { mesh, facets, nodes_on_shape, points, tolerance }
    }

    /// The plane, the circle or sphere, or the quadric that the nodes lie on.
    pub fn exact_shape(&self) -> Option<Shape> {
        self.plane().or_else(|| self.quadric(true)).or_else(|| self.quadric(false))
    }

    /// In 2D, the border's own spline or else one through the nodes. There is no such guide in 3D.
    pub fn free_form_shape(&self, border: &Border) -> Shape {
        if self.mesh.dim == 3 {
            return Shape::Unknown;
        }
        let mut by_start: BTreeMap<u32, &Facet> =
            self.facets.iter().map(|&facet| (facet.nodes[0], facet)).collect();
        let ends: BTreeSet<u32> = self.facets.iter().map(|facet| facet.nodes[1]).collect();
        let open_start = by_start.keys().find(|start| !ends.contains(start));
        let mut chain = vec![*open_start.unwrap_or(&self.facets[0].nodes[0])];
        let mut facets = Vec::new();
        while let Some(facet) = by_start.remove(&chain[chain.len() - 1]) {
            chain.extend(facet.nodes[1..self.nodes_on_shape].iter().rev());
            facets.push(facet);
        }
        let points = chain.iter().map(|&node| self.mesh.points[node as usize]).collect();
        let spline = border.spline_along(self.mesh, &facets).or_else(|| Spline::through(points));
        spline.map_or(Shape::Unknown, Shape::Spline)
    }

    fn plane(&self) -> Option<Shape> {
        let area: Point = self.facets.iter().map(|facet| self.mesh.facet_normal(facet, 0)).sum();
        let (origin, axis) = (self.points[0], area.iamax());
        let misfit = |normal: &Point| {
            self.points.iter().map(|point| normal.dot(&(point - origin)).abs()).fold(0.0, f64::max)
        };
        let (oblique, aligned) = (area.try_normalize(0.0)?, Point::ith(axis, area[axis].signum()));
        let is_aligned = misfit(&aligned) <= 4.0 * misfit(&oblique) + 1e-8 * self.tolerance;
        let normal = if is_aligned { aligned } else { oblique };
        (misfit(&normal) <= self.tolerance).then_some(Shape::Plane { origin, normal })
    }

    fn quadric(&self, is_round: bool) -> Option<Shape> {
        let mut quadric = Quadric::fit(&self.points, self.mesh.dim, is_round)?;
        let alignment = |quadric: &Quadric, facet: &Facet| {
            let gradient = quadric.gradient(&self.mesh.points[facet.nodes[0] as usize]);
            gradient.normalize().dot(&self.mesh.facet_normal(facet, 0).normalize())
        };
        if alignment(&quadric, self.facets[0]) < 0.0 {
            quadric.turn_inside_out();
        }
        let slopes = self.points.iter().map(|point| quadric.gradient(point).norm());
        let least_slope = slopes.fold(0.0, f64::max) / MAX_GRADIENT_RATIO;
        let holds = |point: &Point| {
            let slope = quadric.gradient(point).norm();
            slope > least_slope && quadric.value(point).abs() <= self.tolerance * slope
        };
        let fits = self.points.iter().all(holds)
            && self.facets.iter().all(|facet| alignment(&quadric, facet) > LEAST_ALIGNMENT);
        fits.then_some(Shape::Quadric(quadric))
    }
}
