//! The sizes that the shape of the boundary allows.

use super::Attempt;
use super::chain::Chain;
use crate::fem::Point;
use crate::mesh::{Facet, Guides, Mesh};

/// The angle by which a side of the free surface may turn, for degrees 2, 3 and 4. A parabola then
/// misses the curvature of a circle by about 1 %, and a cubic by less. Beyond the last angle, the
/// quadratic cell on a concave side would be close to folding.
const MAX_SURFACE_TURNS: [f64; 3] = [0.25, 0.45, 0.6];

/// A wall's shape is in its guide, so its sides need only leave their cells valid.
const MAX_WALL_TURN: f64 = 0.5;

/// No cusp or film asks for sides below this share of the mesh's extent, which bounds their count.
const LEAST_SIZE: f64 = 1e-4;

/// A boundary that turns by more than this, as at an outlet, does not go on as one wall.
const MOST_BEND: f64 = 1.4;

/// How far a ray runs through the liquid, and what it meets.
type Hit<'a> = (f64, &'a Chain);

/// The wanted `sizes` at the vertices, made to suit the sides that are kept.
pub(super) fn wanted(loops: &[Vec<Chain>], sizes: &[f64], attempt: Attempt) -> Vec<f64> {
    let mut sizes = sizes.to_vec();
    for chain in loops.iter().flatten().filter(|chain| attempt.keeps(chain)) {
        let length = |side: usize| (chain.points[2 * side + 2] - chain.points[2 * side]).norm();
        let last = chain.facets.len() - 1;
        for (side, facet) in chain.facets.iter().enumerate() {
            let neighbours = [side.saturating_sub(1), last.min(side + 1)];
            for (&vertex, beside) in facet.nodes.iter().zip(neighbours) {
                sizes[vertex as usize] = 0.5 * (length(side) + length(beside));
            }
        }
    }
    sizes
}

/// The largest sizes at the vertices that suit the bends and necks of the chains to be divided.
pub(super) fn allowed(
    mesh: &Mesh,
    loops: &[Vec<Chain>],
    guides: &Guides,
    attempt: Attempt,
    degree: usize,
) -> Vec<f64> {
    let (low, high) = mesh.bounds();
    let extent = (high - low).norm();
    let mut sizes = vec![extent; mesh.vertex_count];
    let surface_turn = MAX_SURFACE_TURNS[degree.clamp(2, 4) - 2];
    let mut limit = |facet: &Facet, size: f64| {
        for &vertex in &facet.nodes[..2] {
            sizes[vertex as usize] = sizes[vertex as usize].min(size.max(LEAST_SIZE * extent));
        }
    };
    for chain in loops.iter().flatten().filter(|chain| !attempt.keeps(chain)) {
        let turn = if chain.is_free { surface_turn } else { MAX_WALL_TURN.max(surface_turn) };
        // A wall's last side may span a joint, which is no bend of its own.
        let points: Vec<Point> =
            chain.points.iter().map(|it| guides.project(chain.facets[0].patch, it)).collect();
        for (side, facet) in chain.facets.iter().enumerate() {
            let around = (2 * side).saturating_sub(1)..chain.points.len().min(2 * side + 4);
            let radii = points[around].windows(3).map(radius);
            limit(facet, attempt.turn_share * turn * radii.fold(f64::INFINITY, f64::min));
        }
        if chain.is_free {
            necks(chain, loops).for_each(|(facet, size)| limit(facet, size));
        }
    }
    sizes
}

/// The radius of the circle through three points.
fn radius(points: &[Point]) -> f64 {
    let (before, after) = (points[1] - points[0], points[2] - points[1]);
    0.5 * (before + after).norm() / before.normalize().cross(&after.normalize()).norm()
}

/// For each facet the size that puts a cell across a film on a wall or a thread on the axis, and
/// two across a free neck. The wedges at the ends are left out: they thin down to nothing.
fn necks<'a>(chain: &'a Chain, loops: &'a [Vec<Chain>]) -> impl Iterator<Item = (&'a Facet, f64)> {
    let hits: Vec<_> = chain.points.windows(3).step_by(2).map(|s| opposite(s, loops)).collect();
    let start = wedge_length(chain, loops, chain.points[0], hits.iter());
    let end = hits.len()
        - wedge_length(chain, loops, chain.points[chain.points.len() - 1], hits.iter().rev());
    (start..end).filter_map(move |side| {
        let (distance, other) = hits[side]?;
        Some((&chain.facets[side], if other.is_free { 0.5 * distance } else { distance }))
    })
}

/// For how many sides from its tip the liquid thickens between a chain and the one it meets there.
fn wedge_length<'a>(
    chain: &Chain,
    loops: &[Vec<Chain>],
    tip: Point,
    hits: impl Iterator<Item = &'a Option<Hit<'a>>>,
) -> usize {
    let mut thickness = 0.0;
    let widens = |&(distance, other): &Hit| {
        let last = other.points.len() - 1;
        // The wedge goes on over a bend of its wall.
        let meets = [[0, 1], [last, last - 1]].map(|it| it.map(|k| other.points[k])).iter().any(
            |[end, next]| {
                let spans = |it: &Chain| {
                    !it.is_free
                        && [tip, *end]
                            .iter()
                            .all(|at| [it.points.first(), it.points.last()].contains(&Some(at)))
                };
                *end == tip
                    || ((end - tip).angle(&(next - end)) < MOST_BEND
                        && loops.iter().flatten().any(spans))
            },
        );
        meets
            && !std::ptr::eq(other, chain)
            && distance > std::mem::replace(&mut thickness, distance)
    };
    hits.map_while(|hit| *hit).take_while(widens).count()
}

/// The hit of the inward normal at the middle of a side.
fn opposite<'a>(side: &[Point], loops: &'a [Vec<Chain>]) -> Option<Hit<'a>> {
    let (origin, tangent) = (side[1].xy(), (side[2] - side[0]).xy().normalize());
    let mut nearest: Option<Hit> = None;
    for chain in loops.iter().flatten() {
        for ends in chain.points.windows(2) {
            let [a, b] = [0, 1].map(|end| ends[end].xy() - origin);
            let (from, to) = (tangent.dot(&a), tangent.dot(&b));
            // Only what runs the other way has the liquid on this side of it.
            if from >= 0.0 && to <= 0.0 && from > to {
                let distance = tangent.perp(&a.lerp(&b, from / (from - to)));
                if distance > 0.0 && nearest.is_none_or(|hit| distance < hit.0) {
                    nearest = Some((distance, chain));
                }
            }
        }
    }
    nearest
}
