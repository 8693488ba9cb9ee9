//! The free surface passing into the dry part of a wall, which the mesh does not show.

use crate::fem::Point;
use crate::mesh::components::components;
use crate::mesh::measures::bounds_of;
use crate::mesh::{Facet, Guides, Mesh};
use std::collections::BTreeSet;

/// A node is behind a guide if deeper than this share of the wall's extent. The wall's own nodes
/// fit their guide some ten times better.
const LEAST_DEPTH: f64 = 3e-6;

/// A node of the free surface behind the continuation of one of the `walls` that it wets.
///
/// The continuation is believed everywhere if it is a plane or quadric with all other fixed
/// boundaries on its wet side. Otherwise, as at a convex step, only next to the contact line.
pub(crate) fn find_wall_breach(
    mesh: &Mesh,
    free: &[bool],
    walls: &[bool],
    guides: &Guides,
) -> Option<Point> {
    let (surface, fixed): (Vec<&Facet>, Vec<&Facet>) =
        mesh.facets.iter().partition(|facet| free[facet.boundary as usize]);
    let links = surface.iter().flat_map(|facet| facet.nodes[..mesh.dim].windows(2));
    let labels = components(mesh.vertex_count, links.map(|pair| [0, 1].map(|k| pair[k] as usize)));
    let is_free = mesh.free_nodes(free);
    let vertices = |facet: &Facet| facet.nodes.into_iter().take(mesh.dim).map(|v| v as usize);
    let mut contacts = BTreeSet::new();
    for facet in fixed.iter().filter(|facet| walls[facet.boundary as usize]) {
        contacts.extend(vertices(facet).filter(|&v| is_free[v]).map(|v| (facet.patch, v)));
    }
    let contacts: Vec<(u32, usize)> = contacts.into_iter().collect();
    contacts.chunk_by(|a, b| a.0 == b.0).find_map(|line| {
        let patch = line[0].0;
        let (own, others): (Vec<&Facet>, Vec<&Facet>) =
            fixed.iter().partition(|facet| facet.patch == patch);
        let wall_nodes = nodes_of(mesh, own.into_iter());
        let wall: Vec<Point> = wall_nodes.iter().map(|&node| mesh.points[node]).collect();
        let (low, high) = bounds_of(&wall);
        let least_depth = LEAST_DEPTH * (high - low).norm() + 64.0 * f64::EPSILON * low.amax();
        let is_behind = |node: &usize| {
            let foot = guides.nearest(patch, &mesh.points[*node]);
            foot.is_some_and(|foot| foot.distance > least_depth)
                && wall_nodes.binary_search(node).is_err()
        };
        let is_unbounded =
            guides.is_exact(patch) && !nodes_of(mesh, others.into_iter()).iter().any(is_behind);
        let wetting: BTreeSet<usize> = line.iter().map(|&(_, vertex)| labels[vertex]).collect();
        let is_tested = |facet: &&Facet| match is_unbounded {
            true => wetting.contains(&labels[facet.nodes[0] as usize]),
            false => vertices(facet).any(|vertex| line.binary_search(&(patch, vertex)).is_ok()),
        };
        let tested = nodes_of(mesh, surface.iter().copied().filter(is_tested));
        tested.into_iter().find(is_behind).map(|node| mesh.points[node])
    })
}

/// The nodes of some facets, in order and once each.
fn nodes_of<'a>(mesh: &Mesh, facets: impl Iterator<Item = &'a Facet>) -> Vec<usize> {
    let mut nodes: Vec<usize> =
        facets.flat_map(|facet| mesh.facet_nodes(facet)).map(|&node| node as usize).collect();
    nodes.sort_unstable();
    nodes.dedup();
    nodes
}
