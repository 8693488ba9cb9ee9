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
use chain::Chain;
pub(crate) use sizes::vertex_sizes;
use sizes::{MAX_GROWTH, SizeField};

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
/// The higher the `degree` of the elements that it is for, the further its sides may turn.
pub(crate) fn remesh_planar(
    mesh: &Mesh,
    sizes: &[f64],
    guides: &Guides,
    free: &[bool],
    surface: SurfaceNodes,
    degree: usize,
) -> Result<Mesh> {
    let is_length = |size: &f64| size.is_normal() && *size > 0.0;
    if mesh.dim != 2 || sizes.len() != mesh.vertex_count || !sizes.iter().all(is_length) {
        return Err(Error::Internal(
            "Remeshing needs a plane mesh and a positive size at each vertex.".into(),
        ));
    }
    let loops = chain::loops(mesh, free);
    let remesh = |attempt: Attempt| {
        let wanted = limits::wanted(&loops, sizes, attempt);
        let field =
            SizeField::new(mesh, &wanted, &limits::allowed(mesh, &loops, guides, attempt, degree))?;
        let new = mesh_inside(&loops, &mesh.boundary_names, guides, &|at| field.at(at), attempt)?;
        let is_poor = new.min_quality() < REPAIR_QUALITY;
        if is_poor { improve(&new, guides, free, REPAIR_QUALITY).if_valid() } else { Ok(new) }
    };
    let first = Attempt {
        keeps_surface: surface == SurfaceNodes::Keep,
        keeps_walls: false,
        turn_share: 1.0,
    };
    let fallbacks = match surface {
        SurfaceNodes::Keep => vec![Attempt { keeps_walls: true, ..first }],
        SurfaceNodes::Redistribute => {
            [0.5, 0.25].map(|turn_share| Attempt { turn_share, ..first }).to_vec()
        }
    };
    first_to_fit(remesh(first), fallbacks.into_iter().map(remesh))
}

/// The first outcome that is not a misfit of the shape, or else the first misfit. Any other error
/// would not be cured by another attempt, and must not be hidden by one.
fn first_to_fit<T>(first: Result<T>, mut others: impl Iterator<Item = Result<T>>) -> Result<T> {
    let is_misfit = |outcome: &Result<T>| matches!(outcome, Err(Error::Mesh(_)));
    if is_misfit(&first) { others.find(|next| !is_misfit(next)).unwrap_or(first) } else { first }
}

/// How the boundary is divided. Where a film is thinner than its sides bulge, it takes flatter
/// sides, or else the wall's old nodes, which have moved with those of the surface.
#[derive(Clone, Copy)]
struct Attempt {
    keeps_surface: bool,
    keeps_walls: bool,
    /// Of the usual angle by which a side may turn.
    turn_share: f64,
}

impl Attempt {
    fn keeps(self, chain: &Chain) -> bool {
        if chain.is_free { self.keeps_surface } else { self.keeps_walls }
    }
}

/// A mesh whose curved cells are yet to be checked.
fn mesh_inside(
    loops: &[Vec<Chain>],
    names: &[String],
    guides: &Guides,
    size: &dyn Fn(&Point) -> f64,
    attempt: Attempt,
) -> Result<Mesh> {
    let (mut rim, mut patches) = (Rim::graded(MAX_GROWTH), Vec::new());
    for chains in loops {
        for chain in chains {
            let nodes = if attempt.keeps(chain) {
                chain.points.clone()
            } else {
                chain.divided(guides, size)?
            };
            let cuts: Vec<f64> = (0..nodes.len()).step_by(2).map(|node| node as f64).collect();
            rim.extend(chain.facets[0].boundary, &cuts, |node| nodes[node as usize]);
            patches.resize(rim.vertices.len(), (chain.facets[0].boundary, chain.facets[0].patch));
        }
        rim.close_loop();
    }
    let mut mesh = fill_true_to_size(&rim, names, size)?;
    // A wall that is dry keeps its name and its number.
    mesh.boundary_names = names.to_vec();
    mesh.facets.iter_mut().zip(patches).for_each(|(facet, it)| (facet.boundary, facet.patch) = it);
    Ok(mesh)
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
