//! The edge lengths that the bends and necks of a solid's surface allow.

use crate::fem::basis::edges;
use crate::mesh::{Guides, Mesh};
use std::collections::BTreeSet;

/// The angle by which an edge of the free surface may turn.
const MOST_TURN: f64 = 0.45;
/// A bend asks for no less than this share of the wanted size, since it may be a crease or the singular
/// bend at a contact line. A neck may ask for the second.
const LEAST_AT_BEND: f64 = 0.5;
const LEAST_AT_NECK: f64 = 0.01;
/// The most that sizes grow per unit of distance.
const MOST_GROWTH: f64 = 0.5;

/// What remeshing must know of each boundary.
#[derive(Clone, Copy)]
pub(crate) struct Sides<'a> {
    pub free: &'a [bool],
    /// Whether a contact line stays where it is on it.
    pub pins: &'a [bool],
    pub mirrors: &'a [bool],
}

/// By vertex. The free facets of `mesh` have patches of `guides`.
pub(super) fn allowed_sizes(
    mesh: &Mesh,
    wanted: &[f64],
    guides: &Guides,
    sides: Sides,
    refines: bool,
) -> Vec<f64> {
    let bounding = mesh
        .facets
        .iter()
        .filter(|it| sides.free[it.boundary as usize] || sides.mirrors[it.boundary as usize]);
    let bounding: BTreeSet<u32> = bounding.map(|it| it.patch).collect();
    let mut sizes = wanted.to_vec();
    for facet in mesh.facets.iter().filter(|it| sides.free[it.boundary as usize]) {
        for (ends, local) in edges(2).iter().zip(3..) {
            let ends = ends.map(|end| facet.nodes[end] as usize);
            let [start, end, middle] =
                [ends[0], ends[1], facet.nodes[local] as usize].map(|it| mesh.points[it]);
            let length = (end - start).norm();
            let radius = length / (2.0 * (middle - start).angle(&(end - middle)));
            // A thread ends two radii below its surface, and the liquid under a crease does not.
            let is_neck = || {
                let beyond = middle - 2.5 * radius * mesh.facet_normal(facet, local).normalize();
                let mut feet = bounding.iter().filter_map(|&patch| guides.nearest(patch, &beyond));
                feet.any(|it| it.distance > -0.8 * radius)
            };
            for vertex in ends {
                let mut size = (MOST_TURN * radius).max(if refines { 0.0 } else { length });
                if size < LEAST_AT_BEND * wanted[vertex] {
                    size = size.max(
                        wanted[vertex] * if is_neck() { LEAST_AT_NECK } else { LEAST_AT_BEND },
                    );
                }
                sizes[vertex] = sizes[vertex].min(size);
            }
        }
    }
    let (all, mut has_changed) = (mesh.edge_ends(), true);
    while std::mem::take(&mut has_changed) {
        for [a, b] in
            all.iter().flat_map(|&[a, b]| [[a, b], [b, a]]).map(|it| it.map(|end| end as usize))
        {
            let most = sizes[a] + MOST_GROWTH * (mesh.points[a] - mesh.points[b]).norm();
            if sizes[a] < wanted[a] && most < sizes[b] {
                (sizes[b], has_changed) = (most, true);
            }
        }
    }
    sizes
}
