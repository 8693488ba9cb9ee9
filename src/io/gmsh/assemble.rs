//! From a file's nodes, elements and groups to a mesh with named boundaries.

use super::contents::{Contents, Elements};
use super::dry::dry_walls;
use crate::fem::Point;
use crate::linalg::ensure_memory;
use crate::mesh::{DryPart, FacetIndex, Mesh, UNNAMED, check_cell_count, check_name};
use crate::{Error, Result};
use std::collections::{BTreeMap, BTreeSet};

/// The depth in z, relative to its width, up to which a mesh of triangles is plane.
const FLATNESS: f64 = 1e-7;

/// The most physical groups that one curve or surface may be in.
const MAX_GROUPS: usize = 64;

pub(super) fn assemble(mut contents: Contents) -> Result<(Mesh, Vec<DryPart>)> {
    let dim = dimension(&contents)?;
    check_cell_count(contents.elements[dim].owners.len() as f64)?;
    // Nodes that no cell uses are sorted and copied too.
    ensure_memory(2 * size_of_val(&contents.nodes[..]), "the file's nodes")?;
    contents.nodes.sort_by_key(|node| node.0);
    if let Some(pair) = contents.nodes.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        return Err(Error::Mesh(format!("Node {} is defined twice.", pair[0].0)));
    }
    let elements = &contents.elements[dim];
    let nodes = distinct_cells(elements).into_iter().flatten();
    let cells = nodes.map(|&number| Ok(contents.find_node(number)? as i64));
    let cells = cells.collect::<Result<Vec<_>>>()?;
    if dim == 2 {
        check_plane(
            &cells.iter().map(|&node| contents.nodes[node as usize].1).collect::<Vec<_>>(),
        )?;
    }
    let coordinates: Vec<f64> =
        contents.nodes.iter().flat_map(|node| &node.1.as_slice()[..dim]).copied().collect();
    let (mut mesh, node_map) = Mesh::from_cells(dim, &coordinates, elements.nodes_each, &cells)
        .map_err(|cause| match cause {
            Error::Limit(_) | Error::Internal(_) => cause,
            _ => Error::Mesh(format!("{cause} (Numbers count from 0, in the file's order.)")),
        })?;
    let groups = boundary_groups(&contents, &mesh, &node_map)?;
    name_boundaries(&mut mesh, groups)?;
    let dry = if dim == 3 { dry_walls(&contents, &mesh, &node_map)? } else { Vec::new() };
    Ok((mesh, dry))
}

fn dimension(contents: &Contents) -> Result<usize> {
    let found = match contents.elements.iter().rposition(|list| !list.owners.is_empty()) {
        Some(dim @ 2..) => return Ok(dim),
        Some(1) => "It has boundary lines but no triangles",
        _ => "It has no triangles or tetrahedra",
    };
    Err(Error::Mesh(format!(
        "{found}. Gmsh saves only elements in physical groups: add a Physical Surface for the \
         liquid (in 3D, a Physical Volume), and mesh with -2 (or -3)."
    )))
}

/// Version 2 lists a cell again for each further group that it is in.
fn distinct_cells(elements: &Elements) -> Vec<&[u64]> {
    let cells = elements.nodes.chunks_exact(elements.nodes_each);
    if elements.owners.iter().all(|&owner| owner == elements.owners[0]) {
        return cells.collect();
    }
    let mut seen = BTreeSet::new();
    cells.filter(|&cell| seen.insert(cell)).collect()
}

fn check_plane(points: &[Point]) -> Result<()> {
    let (low, high) = points.iter().fold((points[0], points[0]), |(l, h), p| (l.inf(p), h.sup(p)));
    if high.z - low.z <= FLATNESS * (high - low).max() {
        return Ok(());
    }
    Err(Error::Mesh(format!(
        "It has no tetrahedra, and its triangles reach from z = {:?} to {:?}. Draw a 2D model in \
         the xy plane. For a 3D one, add a Physical Volume for the liquid and mesh with -3.",
        low.z, high.z
    )))
}

/// The facets of each name. Groups inside the liquid or away from it have none, and are left out.
fn boundary_groups(
    contents: &Contents,
    mesh: &Mesh,
    node_map: &[u32],
) -> Result<BTreeMap<String, BTreeSet<usize>>> {
    let (dim, index) = (mesh.dim - 1, FacetIndex::new(mesh));
    let elements = &contents.elements[dim];
    let mut by_number = BTreeMap::<u64, Vec<usize>>::new();
    for (nodes, &owner) in elements.nodes.chunks(elements.nodes_each.max(1)).zip(&elements.owners) {
        let corners = nodes[..=dim].iter().map(|&n| Ok(node_map[contents.find_node(n)?]));
        let Some(facet) = index.find(corners.collect::<Result<Vec<_>>>()?) else { continue };
        let groups = contents.groups.get(&(dim, owner)).map_or(&[][..], Vec::as_slice);
        if groups.len() > MAX_GROUPS {
            return Err(Error::Limit(format!(
                "Entity {owner} is in more than the limit of {MAX_GROUPS} physical groups."
            )));
        }
        groups.iter().for_each(|&group| by_number.entry(group).or_default().push(facet));
    }
    let mut by_name = BTreeMap::<String, BTreeSet<usize>>::new();
    for (number, facets) in by_number {
        let name =
            contents.names.get(&(dim, number)).cloned().unwrap_or_else(|| number.to_string());
        check_name(&name)?;
        by_name.entry(name).or_default().extend(facets);
    }
    Ok(by_name)
}

/// A group that lies within a larger one takes its facets from it. Other overlaps are ambiguous.
fn name_boundaries(mesh: &mut Mesh, groups: BTreeMap<String, BTreeSet<usize>>) -> Result<()> {
    let mut names: Vec<&str> = groups.keys().map(String::as_str).collect();
    let unnamed = names.iter().position(|&name| name == UNNAMED).unwrap_or(names.len());
    names.push(UNNAMED);
    let sets: Vec<_> = groups.values().collect();
    let mut order: Vec<usize> = (0..sets.len()).collect();
    order.sort_by_key(|&group| std::cmp::Reverse(sets[group].len()));
    let mut owners: Vec<Option<usize>> = vec![None; mesh.facets.len()];
    for group in order {
        let rivals: BTreeSet<usize> = sets[group].iter().filter_map(|&f| owners[f]).collect();
        let contains =
            |rival: usize| sets[group] != sets[rival] && sets[group].is_subset(sets[rival]);
        if let Some(rival) = rivals.into_iter().find(|&rival| !contains(rival)) {
            return Err(Error::Mesh(format!(
                "The physical groups \"{}\" and \"{}\" share a part of the boundary, so it is not \
                 clear which applies there. Put each part in one group.",
                names[rival], names[group]
            )));
        }
        sets[group].iter().for_each(|&facet| owners[facet] = Some(group));
    }
    let boundaries: Vec<u32> = owners.iter().map(|owner| owner.unwrap_or(unnamed) as u32).collect();
    mesh.set_boundaries(&names, &boundaries);
    Ok(())
}
