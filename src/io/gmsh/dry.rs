//! The triangles of a file that bound no liquid, as the dry parts of the walls that they adjoin.

use super::contents::Contents;
use crate::Result;
use crate::fem::Point;
use crate::mesh::{DryForm, DryPart, Mesh, components};
use std::collections::BTreeSet;

/// A six-node triangle as four flat ones.
const QUARTERS: [usize; 12] = [0, 3, 5, 3, 1, 4, 5, 4, 2, 3, 4, 5];

/// Each has the wetted facets of its boundary too. Only one that turns out to be a wall is used.
pub(super) fn dry_walls(
    contents: &Contents,
    mesh: &Mesh,
    node_map: &[u32],
) -> Result<Vec<DryPart>> {
    let (elements, mut dry) = (&contents.elements[2], Vec::new());
    let is_wet = |node: usize| (node_map[node] as usize) < mesh.points.len();
    for numbers in elements.nodes.chunks(elements.nodes_each.max(1)) {
        let nodes =
            numbers.iter().map(|&it| contents.find_node(it)).collect::<Result<Vec<usize>>>()?;
        dry.extend((!nodes.iter().all(|&it| is_wet(it))).then_some(nodes));
    }
    if dry.is_empty() {
        return Ok(Vec::new());
    }
    let pieces = components(
        contents.nodes.len(),
        dry.iter().flat_map(|it| [[it[0], it[1]], [it[0], it[2]]]),
    );
    let flat = |points: Vec<Point>| {
        if points.len() == 6 { QUARTERS.map(|it| points[it]).to_vec() } else { points }
    };
    let of_boundary = |boundary: u32| {
        let facets = || mesh.facets.iter().filter(|it| it.boundary == boundary);
        let own: BTreeSet<u32> = facets().flat_map(|it| it.nodes).collect();
        let touched: BTreeSet<usize> = dry
            .iter()
            .filter(|it| it[..3].iter().filter(|&&node| own.contains(&node_map[node])).count() == 2)
            .map(|it| pieces[it[0]])
            .collect();
        let beyond = dry.iter().filter(|it| touched.contains(&pieces[it[0]]));
        let beyond =
            beyond.flat_map(|it| flat(it.iter().map(|&node| contents.nodes[node].1).collect()));
        let wetted = facets().flat_map(|it| {
            flat(
                it.nodes[..elements.nodes_each]
                    .iter()
                    .map(|&node| mesh.points[node as usize])
                    .collect(),
            )
        });
        (!touched.is_empty()).then(|| DryPart {
            boundary,
            form: DryForm::Triangles,
            points: beyond.chain(wetted).collect(),
        })
    };
    Ok((0..mesh.boundary_names.len() as u32).filter_map(of_boundary).collect())
}
