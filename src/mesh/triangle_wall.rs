//! A wall given by triangles, as a function that is zero on it and positive on the liquid's side.
//!
//! The triangles may be wound either way. Where they meet at a slight angle they stand for a curved
//! surface, and are bulged toward it as in Phong tessellation.

use super::tree::Tree;
use super::{Facet, Mesh};
use crate::fem::Point;
use std::collections::BTreeMap;

/// Triangles whose normals have a larger cosine than this, that of 25°, meet smoothly.
const SMOOTH: f64 = 0.906;
/// Corners are one vertex if they round to the same multiple of this, in units of the liquid's size.
const WELD: f64 = 1e-6;
/// A vertex's normal is taken from no more triangles than this, such as those of a fan.
const MOST_AROUND: usize = 64;

#[derive(Debug)]
pub(crate) struct TriangleWall {
    triangles: Vec<Triangle>,
    tree: Tree,
}

#[derive(Clone, Copy, Debug)]
struct Triangle {
    corners: [Point; 3],
    /// Toward the liquid: its own, and the surface's at each corner.
    normal: Point,
    corner_normals: [Point; 3],
}

impl TriangleWall {
    /// From three `corners` for each triangle, and the `wetted` facets of a mesh, which show the liquid's
    /// side. `None` if no triangle has an area.
    pub fn new<'a>(
        corners: &[Point],
        mesh: &Mesh,
        wetted: impl Iterator<Item = &'a Facet>,
    ) -> Option<Self> {
        let (mut numbers, mut triangles, mut vertices) = (BTreeMap::new(), Vec::new(), Vec::new());
        for &corners in corners.as_chunks::<3>().0 {
            let own = corners.map(|it| {
                let next = numbers.len();
                *numbers
                    .entry([it.x, it.y, it.z].map(|x| (x / WELD).round() as i64))
                    .or_insert(next)
            });
            let normal =
                (corners[1] - corners[0]).cross(&(corners[2] - corners[0])).try_normalize(0.0);
            if let Some(normal) = normal.filter(|_| (0..3).all(|k| own[k] != own[(k + 1) % 3])) {
                triangles.push(Triangle { corners, normal, corner_normals: [normal; 3] });
                vertices.push(own);
            }
        }
        triangles.first()?;
        let mut it =
            Self { tree: Tree::of_hulls(triangles.iter().map(|it| it.corners)), triangles };
        let pieces = it.wind_alike(&vertices);
        // A piece that is not wet faces the side that the liquid is on.
        let (mut votes, centre) =
            (BTreeMap::<usize, f64>::new(), mesh.centroid(crate::fem::Geometry::ThreeD));
        for facet in wetted {
            let index = it.nearest(&mesh.points[facet.nodes[3] as usize]).0;
            *votes.entry(pieces[index]).or_default() -=
                it.triangles[index].normal.dot(&mesh.facet_normal(facet, 3));
        }
        let mut facing = BTreeMap::<usize, (f64, f64)>::new();
        for (triangle, &piece) in it.triangles.iter().zip(&pieces) {
            let arm = centre - triangle.nearest(&centre).0;
            let best = facing.entry(piece).or_insert((f64::MAX, 0.0));
            let rank = arm.norm() - WELD * triangle.normal.dot(&arm).abs();
            *best = if rank < best.0 { (rank, triangle.normal.dot(&arm)) } else { *best };
        }
        for (triangle, piece) in it.triangles.iter_mut().zip(&pieces) {
            triangle.normal *= votes.get(piece).unwrap_or(&facing[piece].1).signum();
        }
        it.smooth_normals(&vertices, numbers.len());
        Some(it)
    }

    /// Turns the normals so that neighbours agree. Returns each triangle's connected piece.
    fn wind_alike(&mut self, vertices: &[[usize; 3]]) -> Vec<usize> {
        let edges =
            |index: usize| (0..3).map(move |k| [vertices[index][k], vertices[index][(k + 1) % 3]]);
        let mut by_edge = BTreeMap::<[usize; 2], Vec<(usize, bool)>>::new();
        for (index, [a, b]) in
            (0..vertices.len()).flat_map(|index| edges(index).map(move |it| (index, it)))
        {
            by_edge.entry([a.min(b), a.max(b)]).or_default().push((index, a < b));
        }
        let mut pieces = vec![usize::MAX; vertices.len()];
        for first in 0..vertices.len() {
            let mut pending = vec![(first, false)];
            while let Some((index, is_turned)) = pending.pop() {
                if pieces[index] != usize::MAX {
                    continue;
                }
                pieces[index] = first;
                self.triangles[index].normal *= if is_turned { -1.0 } else { 1.0 };
                for [a, b] in edges(index) {
                    if let [one, other] = by_edge[&[a.min(b), a.max(b)]][..] {
                        pending.push((one.0 + other.0 - index, is_turned ^ (one.1 == other.1)));
                    }
                }
            }
        }
        pieces
    }

    /// A large triangle outweighs small ones, or a fillet would bulge the flat face beside it.
    fn smooth_normals(&mut self, vertices: &[[usize; 3]], count: usize) {
        let mut around = vec![Vec::new(); count];
        for (it, own) in self.triangles.iter().zip(vertices) {
            for (k, &vertex) in own.iter().enumerate() {
                let arms = [1, 2].map(|step| it.corners[(k + step) % 3] - it.corners[k]);
                around[vertex].push((
                    it.normal,
                    arms[0].angle(&arms[1]) * arms[0].cross(&arms[1]).norm_squared(),
                ));
            }
        }
        for (it, own) in self.triangles.iter_mut().zip(vertices) {
            it.corner_normals = own.map(|vertex| {
                let near = around[vertex]
                    .iter()
                    .take(MOST_AROUND)
                    .filter(|other| other.0.dot(&it.normal) > SMOOTH);
                near.map(|(normal, weight)| normal * *weight)
                    .sum::<Point>()
                    .try_normalize(0.0)
                    .unwrap_or(it.normal)
            });
        }
    }

    /// The nearest triangle, its nearest point, and the corners' shares of that. Of those that share
    /// that point, the one that faces the given point knows its side.
    fn nearest(&self, point: &Point) -> (usize, Point, [f64; 3]) {
        let (mut best, mut least, mut range) = ((0, *point, [0.0; 3]), f64::MAX, f64::MAX);
        self.tree.visit_nearest(point, |index| {
            let (foot, shares) = self.triangles[index].nearest(point);
            let distance = (point - foot).norm();
            let rank = distance - 1e-4 * self.triangles[index].normal.dot(&(point - foot)).abs();
            if rank < least {
                (best, least) = ((index, foot, shares), rank);
            }
            range = range.min((1.001 * distance).powi(2));
            range
        });
        best
    }

    /// About the distance from the wall. Beyond its rim, the wall goes on along its tangent planes.
    pub fn height(&self, point: &Point) -> f64 {
        let (index, foot, shares) = self.nearest(point);
        let Triangle { corners, normal, corner_normals } = &self.triangles[index];
        let bulge: f64 =
            (0..3).map(|k| shares[k] * corner_normals[k].dot(&(corners[k] - foot))).sum();
        normal.dot(&(point - foot)) - 0.5 * bulge
    }
}

impl Triangle {
    fn nearest(&self, point: &Point) -> (Point, [f64; 3]) {
        let at = |k: usize| self.corners[k % 3];
        let areas =
            [0, 1, 2].map(|k| (at(k + 1) - point).cross(&(at(k + 2) - point)).dot(&self.normal));
        let mut shares = areas.map(|it| it / areas.iter().sum::<f64>());
        let place = |shares: &[f64; 3]| (0..3).map(|k| shares[k] * at(k)).sum::<Point>();
        if !shares.iter().all(|&it| it >= 0.0) {
            let on_edge = |k: usize| {
                let (edge, mut shares) = (at(k + 1) - at(k), [0.0; 3]);
                let along = (edge.dot(&(point - at(k))) / edge.norm_squared()).clamp(0.0, 1.0);
                (shares[k], shares[(k + 1) % 3]) = (1.0 - along, along);
                ((place(&shares) - point).norm_squared(), shares)
            };
            shares =
                (0..3).map(on_edge).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(shares, |it| it.1);
        }
        (place(&shares), shares)
    }
}
