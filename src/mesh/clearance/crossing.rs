//! Intersections of the free surface with the boundary.

use super::tiles::{Tile, Tiled};
use crate::fem::Point;
use crate::mesh::Mesh;

/// Tiles overlap by this share of their size, so that round-off lets nothing pass between them.
const OVERLAP: f64 = 1e-9;

/// Adjoining facets whose tiles all lean less than acos of this from one direction form a graph
/// over a plane, which cannot cross itself.
const LEAST_GRAPH_COSINE: f64 = 0.5;

/// A place where the free surface crosses itself or another boundary facet.
pub(crate) fn find_crossing(mesh: &Mesh, free: &[bool]) -> Option<Point> {
    let facets = Tiled::all(mesh, free);
    let extent = |axis: usize| {
        let low = facets.iter().map(|facet| facet.low[axis]).fold(f64::INFINITY, f64::min);
        facets.iter().map(|facet| facet.high[axis] - low).fold(0.0, f64::max)
    };
    let axis = Point::from_fn(|axis, _| extent(axis)).imax();
    let mut sorted: Vec<&Tiled> = facets.iter().collect();
    sorted.sort_by(|a, b| a.low[axis].total_cmp(&b.low[axis]));
    sorted.iter().enumerate().find_map(|(index, first)| {
        let abreast = sorted[index + 1..].iter().take_while(|b| b.low[axis] <= first.high[axis]);
        abreast
            .filter(|second| first.is_free || second.is_free)
            .filter(|second| first.separation_squared(second) == 0.0)
            .find_map(|second| facet_crossing(first, second, mesh.dim))
    })
}

fn facet_crossing(first: &Tiled, second: &Tiled, dim: usize) -> Option<Point> {
    let is_level = |tile: &Tile| tile.normal.dot(&first.normal) > LEAST_GRAPH_COSINE;
    if first.adjoins(second, dim) && first.tiles.iter().chain(&second.tiles).all(is_level) {
        return None;
    }
    let mut pairs = first.tiles.iter().flat_map(|a| second.tiles.iter().map(move |b| (a, b)));
    pairs.find_map(|(a, b)| piercing(a, b).or_else(|| piercing(b, a)))
}

/// Where an edge of `needle` passes through `tile`, other than at a corner that they share.
fn piercing(needle: &Tile, tile: &Tile) -> Option<Point> {
    needle.edges().find_map(|[a, b]| {
        let (start, end) = (tile.height(a), tile.height(b));
        let straddles = (start > 0.0) != (end > 0.0) || (start < 0.0) != (end < 0.0);
        if !straddles || tile.corners.contains(a) || tile.corners.contains(b) {
            return None;
        }
        let place = a + (b - a) * (start / (start - end));
        (tile.depth(&place) >= -OVERLAP).then_some(place)
    })
}
