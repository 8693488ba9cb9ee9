//! Necks and near contacts of the free surface.

use super::tiles::Tiled;
use crate::fem::Point;
use crate::mesh::Mesh;
use crate::mesh::components::components;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The way round the boundary is at least this many times a gap's width. For a cap of 5° it is
/// 46 times the height, and a way along the edges of triangles is up to a quarter longer.
const LEAST_DETOUR: f64 = 60.0;

/// A gap leaves the free surface within acos of this of its normal.
const LEAST_FACING_COSINE: f64 = 0.7;

/// Facets are not compared if their normals agree to this cosine: they cannot face each other.
const MOST_NORMAL_COSINE: f64 = 0.3;

/// The sides of a neck in 3D have normals opposed to this cosine.
const LEAST_NECK_COSINE: f64 = 0.8;

/// A narrow place between the free surface and another part of the boundary.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Gap {
    pub width: f64,
    /// Halfway across.
    pub place: Point,
    /// A neck or film, as against a gap of gas.
    pub through_liquid: bool,
    pub to_free_surface: bool,
}

/// A straight way from a point of the free surface to a facet that faces it.
#[derive(Clone, Copy)]
struct Span<'a> {
    facets: [&'a Tiled<'a>; 2],
    ends: [Point; 2],
    gap: Gap,
}

/// The least distance from the free surface to a part of the boundary that faces it and is far
/// away along the boundary. So the wedge at a contact line is no gap.
///
/// In 3D the way round a neck is as short as the neck is thin, so there the size of the mesh
/// stands for it.
pub(crate) fn narrowest_gap(mesh: &Mesh, free: &[bool]) -> Option<Gap> {
    let facets = Tiled::all(mesh, free);
    let paths = Paths::new(mesh);
    let (low, high) = mesh.bounds();
    let widest_neck = 2.0 * (high - low).norm() / LEAST_DETOUR;
    let may_be_neck = |from: &Tiled, to: &Tiled| {
        mesh.dim == 3 && to.is_free && from.normal.dot(&to.normal) < -LEAST_NECK_COSINE
    };
    // Most pairs are ruled out by this compact list of enclosing balls alone.
    let ball =
        |facet: &Tiled| (0.5 * (facet.low + facet.high), 0.5 * (facet.high - facet.low).norm());
    let balls: Vec<(Point, f64)> = facets.iter().map(ball).collect();
    let widest_gap = (paths.longest_of_all() / LEAST_DETOUR).max(widest_neck);
    let mut spans = Vec::new();
    for from in facets.iter().filter(|facet| facet.is_free) {
        // Through the gas, through the liquid and across a neck, only the nearest facet matters.
        let mut nearest: [Option<Span>; 3] = [None; 3];
        let (centre, radius) = ball(from);
        let is_near = |(other, reach): &(Point, f64)| {
            (other - centre).norm_squared() < (widest_gap + radius + reach).powi(2)
        };
        let near = facets.iter().zip(&balls).filter(|(_, ball)| is_near(ball)).map(|(to, _)| to);
        for to in near.filter(|to| to.normal.dot(&from.normal) < MOST_NORMAL_COSINE) {
            let is_behind = (to.low + to.high - from.low - from.high).dot(&from.normal) < 0.0;
            let (kind, widest) = match paths.longest(from, to) / LEAST_DETOUR {
                widest if is_behind && may_be_neck(from, to) => (2, widest.max(widest_neck)),
                widest => (usize::from(is_behind), widest),
            };
            let widest = nearest[kind].map_or(widest, |span| span.gap.width.min(widest));
            if from.separation_squared(to) < widest * widest && !from.adjoins(to, mesh.dim) {
                nearest[kind] = shortest_span(from, to, widest).or(nearest[kind]);
            }
        }
        spans.extend(nearest.into_iter().flatten());
    }
    spans.sort_by(|a, b| a.gap.width.total_cmp(&b.gap.width));
    let is_neck = |&Span { facets: [from, to], gap, .. }: &Span| {
        may_be_neck(from, to) && gap.through_liquid && gap.width < widest_neck
    };
    let is_gap = |span: &&Span| {
        is_neck(span)
            || (!is_in_wedge(span, &spans, &facets, mesh.dim) && paths.is_detour(mesh, span))
    };
    spans.iter().find(is_gap).map(|span| span.gap)
}

/// Whether the way between a surface and a wall narrows further from here, as it does all the way
/// to a contact line with a small angle. `spans` are in order of width.
fn is_in_wedge(span: &Span, spans: &[Span], facets: &[Tiled], dim: usize) -> bool {
    let [from, to] = span.facets;
    let is_beside =
        |other: &Tiled| other.is_free && !std::ptr::eq(other, from) && other.adjoins(from, dim);
    let faces_from =
        |wall: &Tiled| !wall.is_free && wall.normal.dot(&from.normal) < -LEAST_NECK_COSINE;
    let ends_on_wall =
        |other: &Tiled| facets.iter().any(|wall| faces_from(wall) && wall.adjoins(other, dim));
    let mut narrower = spans.iter().take_while(|it| it.gap.width < (1.0 - 1e-6) * span.gap.width);
    !to.is_free
        && span.gap.through_liquid
        && (narrower.any(|it| faces_from(it.facets[1]) && is_beside(it.facets[0]))
            || facets.iter().any(|it| is_beside(it) && ends_on_wall(it)))
}

/// The shortest span, if shorter than `widest`, from the corners of one facet's tiles to another.
fn shortest_span<'a>(from: &'a Tiled, to: &'a Tiled, mut widest: f64) -> Option<Span<'a>> {
    let mut shortest = None;
    let mut starts: Vec<&Point> = Vec::with_capacity(6);
    for start in from.tiles.iter().flat_map(|tile| &tile.corners) {
        if starts.contains(&start) {
            continue;
        }
        starts.push(start);
        for tile in &to.tiles {
            let end = tile.nearest(start);
            let (width, rise) = ((end - start).norm(), (end - start).dot(&from.normal));
            let faces =
                rise.abs() >= LEAST_FACING_COSINE * width && tile.height(start) * rise >= 0.0;
            if faces && width < widest {
                let place = 0.5 * (start + end);
                let gap =
                    Gap { width, place, through_liquid: rise < 0.0, to_free_surface: to.is_free };
                shortest = Some(Span { facets: [from, to], ends: [*start, end], gap });
                widest = width;
            }
        }
    }
    shortest
}

/// Distances along the edges of the boundary.
struct Paths {
    /// Each edge in both directions, sorted, with its length.
    links: Vec<(u32, u32, f64)>,
    /// By vertex, where its links start.
    starts: Vec<usize>,
    /// By vertex, the lowest vertex that it is connected with, and the distance to that one.
    roots: Vec<usize>,
    root_distances: Vec<f64>,
    longest_link: f64,
}

impl Paths {
    fn new(mesh: &Mesh) -> Self {
        let mut links = Vec::new();
        for facet in &mesh.facets {
            for corner in 0..mesh.dim {
                let [a, b] = [corner, (corner + 1) % mesh.dim].map(|k| facet.nodes[k]);
                links.push((a, b, (mesh.points[a as usize] - mesh.points[b as usize]).norm()));
            }
        }
        links.sort_unstable_by_key(|link| (link.0, link.1));
        let start_of = |vertex| links.partition_point(|link| (link.0 as usize) < vertex);
        let starts = (0..=mesh.vertex_count).map(start_of).collect();
        let roots =
            components(mesh.vertex_count, links.iter().map(|l| [l.0, l.1].map(|v| v as usize)));
        let longest_link = links.iter().map(|link| link.2).fold(0.0, f64::max);
        let mut paths = Self { links, starts, roots, root_distances: Vec::new(), longest_link };
        let seeds = paths.links.iter().map(|link| (paths.roots[link.0 as usize] as u32, 0.0));
        paths.root_distances = paths.spread(seeds, |_, _| false);
        paths
    }

    /// An upper bound on the way between any points of two facets.
    #[inline]
    fn longest(&self, from: &Tiled, to: &Tiled) -> f64 {
        let [a, b] = [from, to].map(|tiled| tiled.facet.nodes[0] as usize);
        let by_root = self.root_distances[a] + self.root_distances[b] + 2.0 * self.longest_link;
        if self.roots[a] == self.roots[b] { by_root } else { f64::INFINITY }
    }

    /// An upper bound on [`Self::longest`].
    fn longest_of_all(&self) -> f64 {
        let vertices = || self.links.iter().map(|link| link.0 as usize);
        let farthest = vertices().map(|vertex| self.root_distances[vertex]).fold(0.0, f64::max);
        let is_connected =
            vertices().filter(|&v| self.roots[v] == v).all(|v| v == self.links[0].0 as usize);
        if is_connected { 2.0 * (farthest + self.longest_link) } else { f64::INFINITY }
    }

    fn is_detour(&self, mesh: &Mesh, span: &Span) -> bool {
        let (limit, [from, to]) = (LEAST_DETOUR * span.gap.width, span.facets);
        let leg = |vertex: u32, end: usize| (mesh.points[vertex as usize] - span.ends[end]).norm();
        let mut is_near = false;
        self.spread(from.vertices(mesh.dim).iter().map(|&v| (v, leg(v, 0))), |vertex, distance| {
            is_near = to.vertices(mesh.dim).contains(&vertex) && distance + leg(vertex, 1) < limit;
            is_near || distance >= limit
        });
        !is_near
    }

    /// Dijkstra's distances from some vertices, until `stop` accepts a vertex and its distance.
    fn spread(
        &self,
        seeds: impl Iterator<Item = (u32, f64)>,
        mut stop: impl FnMut(u32, f64) -> bool,
    ) -> Vec<f64> {
        let mut distances = vec![f64::INFINITY; self.roots.len()];
        // Positive numbers sort as their bits do.
        let mut front: BinaryHeap<_> = seeds.map(|(v, d)| Reverse((d.to_bits(), v))).collect();
        while let Some(Reverse((bits, vertex))) = front.pop() {
            let (distance, index) = (f64::from_bits(bits), vertex as usize);
            if distance < distances[index] {
                distances[index] = distance;
                if stop(vertex, distance) {
                    break;
                }
                let links = self.links[self.starts[index]..self.starts[index + 1]].iter();
                let onward = links.filter(|link| distances[link.1 as usize] == f64::INFINITY);
                front.extend(onward.map(|link| Reverse(((distance + link.2).to_bits(), link.1))));
            }
        }
        distances
    }
}
