//! A mesh with its unknowns, and a search that holds several.

use super::Parsed;
use super::container::{Reader, Writer, require};
use crate::mesh::{Facet, Mesh};
use crate::solver::body::{Body, Globals, Reference};
use crate::solver::search::{Search, Watch};

/// A facet's nodes, cell, boundary and patch.
const FACET_SIZE: usize = 9;

pub(super) fn write(to: &mut Writer, prefix: &str, body: &Body) {
    let (name, mesh) = (|part: &str| format!("{prefix}/{part}"), &body.mesh);
    to.points(&name("points"), &mesh.points);
    to.indices(&name("cells"), mesh.connectivity.iter().copied());
    let facet = |it: &Facet| it.nodes.into_iter().chain([it.cell, it.boundary, it.patch]);
    to.indices(&name("facets"), mesh.facets.iter().flat_map(facet));
    to.points(&name("reference"), &body.reference.points);
    to.numbers(&name("sizes"), body.reference.sizes.iter().copied());
    to.points(&name("velocity"), &body.velocity);
    to.numbers(&name("pressure"), body.pressure.iter().copied());
    to.points(&name("slid"), &body.slid);
    to.points(&name("mesh_velocity"), &body.mesh_velocity);
    to.number(&name("offset"), body.globals.offset);
    to.number(&name("source"), body.globals.source);
    to.points(&name("hold"), &[body.globals.hold]);
    to.points(&name("spin"), &[body.globals.spin]);
    to.number(&name("load"), body.globals.load);
    to.number(&name("lag"), body.lag);
    to.number(&name("slack"), body.slack);
    to.number(&name("is_split"), body.is_split);
}

/// What all bodies of one checkpoint have in common.
pub(super) struct Outline<'a> {
    pub dim: usize,
    pub boundary_names: &'a [String],
    /// Whether a facet's patch is one that the guides allow.
    pub has_patch: &'a dyn Fn(&Facet) -> bool,
}

pub(super) fn read(from: &Reader, prefix: &str, outline: &Outline) -> Parsed<Body> {
    let name = |part: &str| format!("{prefix}/{part}");
    let (pressure, facets) = (from.numbers(&name("pressure"))?, from.indices(&name("facets"))?);
    let facet = |&[a, b, c, d, e, f, cell, boundary, patch]: &[u32; FACET_SIZE]| Facet {
        nodes: [a, b, c, d, e, f],
        cell,
        boundary,
        patch,
    };
    let mesh = Mesh {
        dim: outline.dim,
        points: from.points(&name("points"))?,
        vertex_count: pressure.len(),
        connectivity: from.indices(&name("cells"))?,
        facets: facets.as_chunks().0.iter().map(facet).collect(),
        boundary_names: outline.boundary_names.to_vec(),
    };
    let nodal = |part: &str| from.counted_points(&name(part), mesh.points.len());
    let reference = Mesh { points: nodal("reference")?, ..mesh.clone() };
    for mesh in [&mesh, &reference] {
        mesh.validate().map_err(|error| {
            format!("it is damaged. {}", error.to_string().trim_end_matches('.'))
        })?;
    }
    require(&name("cells"), mesh.body_count() == 1)?;
    require(&name("facets"), mesh.facets.iter().all(outline.has_patch))?;
    let sizes = from.counted_numbers(&name("sizes"), mesh.vertex_count)?;
    require(&name("sizes"), sizes.iter().all(|&size| size > 0.0))?;
    Ok(Body {
        reference: Reference::new(&reference, sizes),
        velocity: nodal("velocity")?,
        pressure,
        slid: nodal("slid")?,
        mesh_velocity: nodal("mesh_velocity")?,
        globals: Globals {
            offset: from.number(&name("offset"))?,
            source: from.number(&name("source"))?,
            hold: from.point(&name("hold"))?,
            spin: from.point(&name("spin"))?,
            load: from.number(&name("load"))?,
        },
        lag: from.number(&name("lag"))?,
        slack: from.number(&name("slack"))?,
        is_split: from.flag(&name("is_split"))?,
        mesh,
    })
}

pub(super) fn write_search(to: &mut Writer, search: &Search) {
    write(to, "search/origin", &search.origin);
    if let Some((share, body)) = &search.carried {
        to.number("search/carried", *share);
        write(to, "search/carried", body);
    }
    to.number("search/share", search.share);
    to.number("search/stride", search.stride);
    to.number("search/damping", search.damping);
    to.number("search/is_cold", search.is_cold);
    to.number("search/is_released", search.is_released);
    to.number("search/may_polish", search.may_polish);
    to.number("search/steps", search.watch.steps);
    to.number("search/least_size", search.watch.least_size);
    to.number("search/strikes", search.watch.strikes);
    to.number("search/fingerprint", search.fingerprint);
}

pub(super) fn read_search(from: &Reader, outline: &Outline) -> Parsed<Search> {
    let share = |name| from.number_within(name, 0.0, 1.0);
    let carried =
        || Ok::<_, String>((share("search/carried")?, read(from, "search/carried", outline)?));
    Ok(Search {
        origin: read(from, "search/origin", outline)?,
        carried: from.has("search/carried").then(carried).transpose()?,
        share: share("search/share")?,
        stride: share("search/stride")?,
        damping: from.number_within("search/damping", 1e-3, 1.0)?,
        is_cold: from.flag("search/is_cold")?,
        is_released: from.flag("search/is_released")?,
        may_polish: from.flag("search/may_polish")?,
        watch: Watch {
            steps: from.count("search/steps")?,
            least_size: from.number("search/least_size")?,
            strikes: from.count("search/strikes")?,
        },
        fingerprint: from.number("search/fingerprint")?,
    })
}
