//! A mesh with its fields.

use super::Parsed;
use super::container::{Reader, Writer, damaged, require};
use crate::mesh::{Facet, Mesh};
use crate::physics::problem::FIELDS;
use crate::space::{POSITION, Solution, Space, highest_order};
use std::sync::Arc;

/// A facet's nodes, cell, boundary and patch.
const FACET_SIZE: usize = 9;

pub(super) fn write(to: &mut Writer, prefix: &str, solution: &Solution) {
    let (name, space) = (|part: &str| format!("{prefix}/{part}"), &solution.space);
    to.indices(&name("cells"), space.mesh.connectivity.iter().copied());
    let facet = |it: &Facet| it.nodes.into_iter().chain([it.cell, it.boundary, it.patch]);
    to.indices(&name("facets"), space.mesh.facets.iter().flat_map(facet));
    to.points(&name("reference"), &space.mesh.points);
    to.numbers(&name("sizes"), space.sizes.iter().copied());
    if space.order > 2 {
        to.number(&name("order"), space.order as f64);
        to.points(&name("reference_nodes"), &space.reference);
    }
    for field in solution.ids() {
        to.numbers(&name(solution.spec(field).name), solution.values(field).iter().copied());
    }
    to.number(&name("lag"), solution.lag);
    to.number(&name("slack"), solution.slack);
    to.number(&name("is_split"), solution.is_split);
}

/// What all solutions of one checkpoint have in common.
pub(super) struct Outline<'a> {
    pub dim: usize,
    pub boundary_names: &'a [String],
    /// Whether a facet's patch is one that the guides allow.
    pub has_patch: &'a dyn Fn(&Facet) -> bool,
}

/// A field that the file lacks is zero.
pub(super) fn read(from: &Reader, prefix: &str, outline: &Outline) -> Parsed<Solution> {
    let name = |part: &str| format!("{prefix}/{part}");
    let mut solution = Solution::new(Arc::new(read_space(from, &name, outline)?), FIELDS.into());
    for field in solution.ids() {
        let entry = name(solution.spec(field).name);
        if from.has(&entry) || field == POSITION {
            let values = from.counted_numbers(&entry, solution.values(field).len())?;
            solution.values_mut(field).copy_from_slice(&values);
        }
    }
    validate(&solution.mesh())?;
    let is_flat = outline.dim == 3 || solution.points().iter().all(|point| point.z == 0.0);
    require(&name("points"), is_flat && !solution.space.has_folded_cell(solution.points()))?;
    solution.lag = from.number(&name("lag"))?;
    solution.slack = from.number(&name("slack"))?;
    solution.is_split = from.flag(&name("is_split"))?;
    Ok(solution)
}

fn read_space(from: &Reader, name: &dyn Fn(&str) -> String, outline: &Outline) -> Parsed<Space> {
    let (sizes, facets) = (from.numbers(&name("sizes"))?, from.indices(&name("facets"))?);
    require(&name("sizes"), sizes.iter().all(|&size| size > 0.0))?;
    let facet = |&[a, b, c, d, e, f, cell, boundary, patch]: &[u32; FACET_SIZE]| Facet {
        nodes: [a, b, c, d, e, f],
        cell,
        boundary,
        patch,
    };
    let mesh = Mesh {
        dim: outline.dim,
        points: from.points(&name("reference"))?,
        vertex_count: sizes.len(),
        connectivity: from.indices(&name("cells"))?,
        facets: facets.as_chunks().0.iter().map(facet).collect(),
        boundary_names: outline.boundary_names.to_vec(),
    };
    validate(&mesh)?;
    require(&name("cells"), mesh.body_count() == 1)?;
    require(&name("facets"), mesh.facets.iter().all(outline.has_patch))?;
    if !from.has(&name("order")) {
        return Ok(Space::new(mesh, 2, sizes));
    }
    let order = from.number_within(&name("order"), 3.0, highest_order(outline.dim) as f64)?;
    let mut space = Space::new(mesh, order as usize, sizes);
    space.reference = from.counted_points(&name("reference_nodes"), space.reference.len())?;
    if space.has_folded_cell(&space.reference) {
        Err(damaged(&name("reference_nodes")))
    } else {
        Ok(space)
    }
}

fn validate(mesh: &Mesh) -> Parsed<()> {
    mesh.validate()
        .map_err(|error| format!("it is damaged. {}", error.to_string().trim_end_matches('.')))
}
