//! Curved triangles as a guide, so that a new mesh can be laid on an old one's boundary.

use super::Foot;
use crate::fem::Point;
use crate::fem::basis::{Basis, edges};
use crate::fem::mapping::{interpolate, tangents};
use crate::mesh::tree::Tree;
use crate::mesh::{Facet, Mesh};
use nalgebra::{Matrix2, Matrix3, Vector2};

/// The Gauss–Newton method gains two digits a step near a facet, and an error along it hardly counts.
const STEPS: usize = 3;
const NODES: [u32; 6] = [0, 1, 2, 3, 4, 5];

#[derive(Debug, PartialEq)]
pub(super) struct Sheet {
    triangles: Vec<[Point; 6]>,
    tree: Tree,
}

impl Sheet {
    pub fn new<'a>(mesh: &Mesh, facets: impl Iterator<Item = &'a Facet>) -> Self {
        let triangles: Vec<_> =
            facets.map(|it| it.nodes.map(|node| mesh.points[node as usize])).collect();
        let hull = |nodes: &[Point; 6]| {
            let controls = edges(2)
                .iter()
                .zip(3..)
                .map(|(&[a, b], middle)| 2.0 * nodes[middle] - 0.5 * (nodes[a] + nodes[b]));
            nodes[..3].iter().copied().chain(controls).collect::<Vec<_>>()
        };
        Self { tree: Tree::of_hulls(triangles.iter().map(hull)), triangles }
    }

    /// Beyond its rim, the sheet goes on along its tangent planes.
    pub fn nearest(&self, point: &Point) -> Foot {
        let mut best = (f64::INFINITY, Point::zeros(), Point::z());
        self.tree.visit_nearest(point, |index| {
            let (foot, normal) = nearest_on(&self.triangles[index], point);
            let square = (point - foot).norm_squared();
            if square < best.0 {
                best = (square, foot, normal);
            }
            best.0
        });
        let normal = best.2.normalize();
        Foot { distance: normal.dot(&(point - best.1)), normal, curvature: Matrix3::zeros() }
    }
}

/// The nearest point of a triangle, and the area normal there.
fn nearest_on(nodes: &[Point; 6], point: &Point) -> (Point, Point) {
    let at = |xi: &Vector2<f64>| {
        let basis = Basis::at(2, [xi.x, xi.y, 0.0]);
        let slopes = tangents(nodes, &NODES, &basis);
        (interpolate(nodes, &NODES, &basis), [0, 1].map(|k| Point::from(slopes.column(k))))
    };
    let mut xi = Vector2::repeat(1.0 / 3.0);
    let (mut foot, mut slopes) = at(&xi);
    for _ in 0..STEPS {
        let metric = Matrix2::from_fn(|i, j| slopes[i].dot(&slopes[j]));
        let miss = Vector2::from_fn(|k, _| slopes[k].dot(&(point - foot)));
        xi = (xi + metric.try_inverse().unwrap_or_default() * miss).map(|it| it.max(0.0));
        xi /= xi.sum().max(1.0);
        (foot, slopes) = at(&xi);
    }
    (foot, slopes[0].cross(&slopes[1]))
}
