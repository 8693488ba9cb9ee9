//! A new plane mesh inside the boundary of an old one.

mod chain;
mod limits;
mod sizes;
#[cfg(test)]
mod tests;

use super::generate::Rim;
use super::improve::improve;
use super::{Guides, Mesh};
use crate::error::{Error, Result};
use crate::fem::Point;
use sizes::SizeField;
pub(crate) use sizes::vertex_sizes;

/// New cells are better than this unless a curved side or a thin wedge spoils them.
const REPAIR_QUALITY: f64 = 0.4;

/// The mesher's inner edges are on average shorter than asked for by this factor.
const USUAL_SHORTFALL: f64 = 1.02;

/// A mesh is filled again if its inner edges miss their sizes by more than this share on average.
const SIZE_TOLERANCE: f64 = 0.01;

/// The most that the sizes are corrected by. A greater miss comes from the shape, not the mesher.
const MAX_CORRECTION: f64 = 1.05;

/// What becomes of the nodes of the free surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SurfaceNodes {
    /// They stay exactly where they are.
    Keep,
    /// They follow the sizes, the curvature and the thickness of necks. Contact points and the
    /// enclosed area are kept.
    Redistribute,
}

/// A mesh whose edges are about `sizes` long at the vertices of the old one.
///
/// Only the old boundary need be valid. Facets keep their boundary and their patch of `guides`.
pub(crate) fn remesh_planar(
    mesh: &Mesh,
    sizes: &[f64],
    guides: &Guides,
    free: &[bool],
    surface: SurfaceNodes,
) -> Result<Mesh> {
    let is_length = |size: &f64| size.is_normal() && *size > 0.0;
    if mesh.dim != 2 || sizes.len() != mesh.vertex_count || !sizes.iter().all(is_length) {
        return Err(Error::Internal(
            "Remeshing needs a plane mesh and a positive size at each vertex.".into(),
        ));
    }
    let loops = chain::loops(mesh, free);
    let field = SizeField::new(mesh, limits::limited(mesh, &loops, sizes, surface))?;
    let size = |point: &Point| field.at(point);
    let (mut rim, mut patches) = (Rim::default(), Vec::new());
    for chains in &loops {
        for chain in chains {
            let is_kept = chain.is_free && surface == SurfaceNodes::Keep;
            let nodes =
                if is_kept { chain.points.clone() } else { chain.divided(guides, &size)? };
            let cuts: Vec<f64> = (0..nodes.len()).step_by(2).map(|node| node as f64).collect();
            rim.extend(chain.facets[0].boundary, &cuts, |node| nodes[node as usize]);
            patches.resize(rim.vertices.len(), chain.facets[0].patch);
        }
        rim.close_loop();
    }
    let mut new = fill_true_to_size(&rim, &mesh.boundary_names, &size)?;
    new.facets.iter_mut().zip(patches).for_each(|(facet, patch)| facet.patch = patch);
    if new.min_quality() < REPAIR_QUALITY {
        new = improve(&new, guides, free, REPAIR_QUALITY);
    }
    new.if_valid()
}

/// A bias in the edge lengths, however slight, would add up from one mesh to the next.
fn fill_true_to_size(rim: &Rim, names: &[String], size: &dyn Fn(&Point) -> f64) -> Result<Mesh> {
    let trial = rim.mesh(names, &|point| USUAL_SHORTFALL * size(point))?;
    let inner = trial.points.iter().zip(vertex_sizes(&trial)).skip(rim.vertices.len());
    let shortfalls: Vec<f64> = inner.map(|(point, reached)| (size(point) / reached).ln()).collect();
    let shortfall = shortfalls.iter().sum::<f64>() / shortfalls.len().max(1) as f64;
    if shortfall.abs() <= SIZE_TOLERANCE {
        return Ok(trial);
    }
    let factor = USUAL_SHORTFALL * shortfall.exp().clamp(MAX_CORRECTION.recip(), MAX_CORRECTION);
    rim.mesh(names, &|point| factor * size(point))
}
