//! The edge length as a function of place.

use crate::error::{Error, Result};
use crate::fem::Point;
use crate::mesh::Mesh;
use crate::mesh::generate::{GENTLE_GROWTH, STEEPEST_GROWTH};
use nalgebra::{Matrix2, Vector2};
use spade::handles::{FixedVertexHandle, VertexHandle};
use spade::{DelaunayTriangulation, HasPosition, HierarchyHintGenerator, Point2, Triangulation};
use std::cell::{Cell, OnceCell};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The most that sizes may grow per unit of distance. It is above the mesher's steepest grading,
/// or else each remeshing would trim the scatter on one side only, and add cells.
pub(super) const MAX_GROWTH: f64 = 1.1 * STEEPEST_GROWTH;

/// A sample whose neighbours are all this many times coarser is the tip of a steep grading. It is
/// just above e^[`GENTLE_GROWTH`], so that the smooth minimum at a bend is no tip.
const TIP_RATIO: f64 = 1.45;

/// Sweeps of averaging that take out the scatter of a mesher's edges, which the next mesh would
/// otherwise copy and add to.
const SMOOTHING_SWEEPS: usize = 6;

/// So many steps from sample to sample cost about as much as a search from nowhere.
const SHORT_WALK: usize = 8;

/// The mean length of the edges at each vertex, in a form that remeshing reproduces.
///
/// On the boundary of a plane mesh only the sides count, and inside the sizes are smoothed.
pub(crate) fn vertex_sizes(mesh: &Mesh) -> Vec<f64> {
    let edges: Vec<[usize; 2]> = mesh.edge_ends().iter().map(|e| e.map(|v| v as usize)).collect();
    let mean = |value: &dyn Fn(usize, usize) -> f64| -> Vec<f64> {
        let mut sums = vec![(0.0, 0.0); mesh.vertex_count];
        for &[a, b] in &edges {
            let value = value(a, b);
            [a, b].iter().for_each(|&end| sums[end] = (sums[end].0 + value, sums[end].1 + 1.0));
        }
        sums.into_iter().map(|(sum, count)| sum / count).collect()
    };
    let on_boundary = if mesh.dim == 2 { side_sizes(mesh) } else { Vec::new() };
    let anchored = |mut sizes: Vec<f64>| {
        on_boundary.iter().for_each(|&(vertex, size)| sizes[vertex] = size);
        sizes
    };
    let lengths = anchored(mean(&|a, b| (mesh.points[a] - mesh.points[b]).norm()));
    (0..SMOOTHING_SWEEPS)
        .fold(lengths, |sizes, _| anchored(mean(&|a, b| 0.5 * (sizes[a] + sizes[b]))))
}

/// Each boundary vertex, with the size from which its sides would be cut again.
///
/// Graded sides form a geometric series. Where boundaries meet, the size often has a sharp
/// minimum that no side shows, so there it is extrapolated.
fn side_sizes(mesh: &Mesh) -> Vec<(usize, f64)> {
    let mut at_vertex = vec![[0; 2]; mesh.vertex_count];
    for (side, facet) in mesh.facets.iter().enumerate() {
        (0..2).for_each(|end| at_vertex[facet.nodes[end] as usize][end] = side);
    }
    let node = |side: usize, local: usize| mesh.facets[side].nodes[local] as usize;
    let length = |side: usize| {
        (0..2)
            .map(|end| (mesh.points[node(side, end)] - mesh.points[node(side, 2)]).norm())
            .sum::<f64>()
    };
    let size = |vertex: usize| {
        let sides = at_vertex[vertex];
        let [after, before] = sides.map(|side| &mesh.facets[side]);
        let is_corner = (after.boundary, after.patch) != (before.boundary, before.patch);
        let [a, b] = [0, 1].map(|end| {
            let (side, next) = (sides[end], at_vertex[node(sides[end], 1 - end)][end]);
            let growth = (length(next) / length(side)).ln().clamp(-MAX_GROWTH, MAX_GROWTH);
            length(side) * if is_corner { (-0.5 * growth).exp() } else { 1.0 }
        });
        (vertex, (a * b).sqrt())
    };
    (0..mesh.facets.len()).map(|side| size(node(side, 0))).collect()
}

/// Sizes on a triangulation of their own, since the mesh's may be tangled.
pub(super) struct SizeField {
    samples: DelaunayTriangulation<Sample, (), (), (), HierarchyHintGenerator<f64>>,
    origin: Point,
    extent: f64,
    last: Cell<Option<FixedVertexHandle>>,
}

struct Sample {
    /// In units of the extent.
    position: Point2<f64>,
    size: f64,
    wanted: f64,
    fit: OnceCell<Fit>,
}

/// How the sizes vary from a sample to its neighbours.
#[derive(Clone, Copy)]
struct Fit {
    slope: Vector2<f64>,
    least: f64,
    most: f64,
    is_tip: bool,
}

impl Fit {
    /// A least-squares slope, in which each neighbour weighs the same however far it is.
    fn new(size: f64, rises: impl Iterator<Item = (Vector2<f64>, f64)>) -> Self {
        let (mut spread, mut sum) = (Matrix2::zeros(), Vector2::zeros());
        let (mut least, mut most, mut is_tip) = (size, size, true);
        for (arm, rise) in rises {
            spread += arm * arm.transpose() / arm.norm_squared();
            sum += arm * rise / arm.norm_squared();
            (least, most) = (least.min(size + rise), most.max(size + rise));
            is_tip &= size + rise > TIP_RATIO * size;
        }
        Self { slope: spread.try_inverse().unwrap_or_default() * sum, least, most, is_tip }
    }
}

impl HasPosition for Sample {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.position
    }
}

impl SizeField {
    /// The greatest field of limited growth that is nowhere above either list of sizes at the
    /// vertices. It may grow steeply from the `wanted` ones, which follow a grading.
    pub fn new(mesh: &Mesh, wanted: &[f64], allowed: &[f64]) -> Result<Self> {
        let (origin, high) = mesh.bounds();
        let extent = (high - origin).max();
        let sample = |((point, &size), &wanted)| Sample {
            position: scaled(point, &origin, extent),
            size,
            wanted,
            fit: OnceCell::new(),
        };
        let samples = mesh.points.iter().zip(allowed).zip(wanted).map(sample).collect();
        let samples = DelaunayTriangulation::bulk_load(samples)
            .map_err(|_| Error::Mesh("A node of the mesh to be renewed is not finite.".into()))?;
        let mut field = Self { samples, origin, extent, last: Cell::new(None) };
        field.limit_growth(GENTLE_GROWTH);
        for vertex in field.samples.fixed_vertices() {
            let sample = field.samples.vertex_data_mut(vertex);
            sample.size = sample.size.min(sample.wanted);
        }
        field.limit_growth(MAX_GROWTH);
        Ok(field)
    }

    /// Linear about the nearest sample. Interpolation in triangles would fail along a boundary,
    /// where slivers and the outside of the hull lie between the samples.
    pub fn at(&self, point: &Point) -> f64 {
        let position = scaled(point, &self.origin, self.extent);
        let Some(nearest) = self.nearest(position) else { return self.extent };
        let Sample { position: centre, size, ref fit, .. } = *nearest.data();
        let offset = |to: Point2<f64>| Vector2::new(to.x - centre.x, to.y - centre.y);
        let rises = || {
            nearest
                .out_edges()
                .map(|edge| (offset(edge.to().position()), edge.to().data().size - size))
        };
        let Fit { slope, least, most, is_tip } = *fit.get_or_init(|| Fit::new(size, rises()));
        if is_tip {
            return (size + cone(rises(), offset(position))).min(most);
        }
        (size + slope.dot(&offset(position))).max(least).min(most)
    }

    /// A mesher's next point is mostly a few steps from its last.
    fn nearest(&self, position: Point2<f64>) -> Option<VertexHandle<'_, Sample>> {
        let distance = |it: &VertexHandle<Sample>| it.position().distance_2(position);
        let mut here = self.last.get().map(|it| self.samples.vertex(it));
        let walk = (0..SHORT_WALK).find_map(|_| {
            let (from, least) = (here?, distance(&here?));
            here = from.out_edges().map(|edge| edge.to()).find(|it| distance(it) < least);
            here.is_none().then_some(from)
        });
        let nearest = walk.or_else(|| self.samples.nearest_neighbor(position));
        self.last.set(nearest.map(|it| it.fix()));
        nearest
    }

    /// Dijkstra's method, from the smallest size up.
    fn limit_growth(&mut self, rate: f64) {
        let steep = self.samples.directed_edges().filter(|edge| {
            let rise = edge.to().data().size - edge.from().data().size;
            rise > 0.0 && rise * rise > (rate * self.extent).powi(2) * edge.length_2()
        });
        let entries =
            steep.map(|edge| Reverse((edge.from().data().size.to_bits(), edge.from().fix())));
        let mut front: BinaryHeap<_> = entries.collect();
        let mut lowered = Vec::new();
        while let Some(Reverse((_, vertex))) = front.pop() {
            for edge in self.samples.vertex(vertex).out_edges() {
                let growth = rate * self.extent * edge.length_2().sqrt();
                let size = edge.from().data().size + growth;
                if size < edge.to().data().size {
                    lowered.push((edge.to().fix(), size));
                }
            }
            for (neighbour, size) in lowered.drain(..) {
                self.samples.vertex_data_mut(neighbour).size = size;
                front.push(Reverse((size.to_bits(), neighbour)));
            }
        }
    }
}

/// The rise at an offset from a tip, given the rises at the ends of some arms. Sizes grow
/// there in every direction, and a plane through them would be level, so that a whole cell's
/// area would take the size of its finest corner.
fn cone(rises: impl Iterator<Item = (Vector2<f64>, f64)>, offset: Vector2<f64>) -> f64 {
    let (mut slopes, mut weights) = (0.0, f64::MIN_POSITIVE);
    for (arm, rise) in rises {
        // Short arms that point this way count most.
        let weight = (arm.dot(&offset) / arm.norm_squared()).max(0.0).powi(2);
        (slopes, weights) = (slopes + weight * rise / arm.norm(), weights + weight);
    }
    offset.norm() * slopes / weights
}

fn scaled(point: &Point, origin: &Point, extent: f64) -> Point2<f64> {
    let local = (point - origin) / extent;
    spade::mitigate_underflow(Point2::new(local.x, local.y))
}
