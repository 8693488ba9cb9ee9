//! Replacing a distorted mesh, and carrying the fields over.

use super::Problem;
use crate::Result;
use crate::fem::Point;
use crate::fem::basis::Basis;
use crate::fem::mapping::interpolate;
use crate::mesh::{Facet, Locator, Mesh, SurfaceNodes, improve_tetrahedra, remesh_planar};
use crate::solver::body::{Body, Reference};
use crate::solver::setup::Work;

/// A mesh is distorted once its worst cell has lost all but this share of its quality...
const WORN_SHARE: f64 = 0.4;
/// ...unless that cell is still this good.
const GOOD_QUALITY: f64 = 0.3;
/// Surface sides are placed anew once they have grown or shrunk by this factor...
const MOST_STRETCH: f64 = 2.0;
/// ...or, over several meshes, to this many times the size wanted...
const MOST_EXCESS: f64 = 2.5;
/// ...or turn by this angle and by half as much again as they did at first.
const MOST_TURN: f64 = 0.45;

/// When to remesh.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Remeshing {
    /// On the way to a stationary state, whose intermediate shapes need not be resolved.
    IfDistorted,
    /// Also when the surface has become too coarse for its shape.
    IfUnresolved,
    Now,
}

impl Reference {
    /// Whether a mesh that began as this one has become distorted.
    pub fn is_worn(&self, mesh: &Mesh) -> bool {
        mesh.min_quality() < GOOD_QUALITY.min(WORN_SHARE * self.quality)
    }
}

impl Problem<'_> {
    /// Returns whether the nodes or their reference have changed.
    pub fn remesh(&mut self, when: Remeshing) -> Result<bool> {
        let (body, reference) = (&self.body, &self.body.reference);
        // Newton's method is near its end once the interior stands still, and is left to finish.
        let may_wear = body.lag == 0.0 || when == Remeshing::IfUnresolved;
        let is_due = when == Remeshing::Now || (may_wear && reference.is_worn(&body.mesh));
        if !is_due && when == Remeshing::IfDistorted {
            return Ok(false);
        }
        // The number of cells stays about the same when the volume changes.
        let growth = (body.mesh.measure() / body.reference_mesh().measure())
            .powf(1.0 / body.mesh.dim as f64);
        let sizes: Vec<f64> = reference.sizes.iter().map(|size| size * growth).collect();
        let (is_stretched, is_bent) = self.surface_wear(&sizes);
        if !(is_due || is_stretched || is_bent) {
            return Ok(false);
        }
        let is_new_surface = is_stretched || when == Remeshing::IfUnresolved;
        self.remesh_to(
            &sizes,
            if is_new_surface { SurfaceNodes::Redistribute } else { SurfaceNodes::Keep },
        )?;
        Ok(true)
    }

    /// `sizes` are the wanted edge lengths at the present vertices. If no better mesh is found,
    /// the present one becomes the reference, which may let it deform further.
    pub fn remesh_to(&mut self, sizes: &[f64], surface: SurfaceNodes) -> Result<()> {
        let (body, model) = (&self.body, &self.model);
        let mut next = Work::timed(&mut self.host.work.seconds_mesh, || {
            let mesh = match model.dim() {
                2 => remesh_planar(&body.mesh, sizes, &model.guides, &model.free, surface, 2),
                _ => improve_tetrahedra(&body.mesh, &model.guides, &model.free),
            };
            let least_quality = 0.5 * body.mesh.min_quality().min(GOOD_QUALITY);
            let mesh = mesh.ok().filter(|mesh| mesh.min_quality() > least_quality);
            transfer(body, mesh.unwrap_or_else(|| body.mesh.clone()), sizes)
        });
        self.host.work.remeshings += 1.0;
        self.change(|model, body| {
            next.slack = if surface == SurfaceNodes::Keep { body.slack } else { 0.0 };
            (model.stage, *body) = (None, next);
            model.arc.iter_mut().for_each(|arc| arc.nodes.clear());
        })
    }

    /// Whether some side of a plane surface is too stretched, and whether one is too bent.
    fn surface_wear(&self, sizes: &[f64]) -> (bool, bool) {
        let (mut is_stretched, mut is_bent) = (false, false);
        for active in self.space.layout.surface().iter().filter(|_| self.model.dim() == 2) {
            let (length, turn) = length_and_turn(&self.body.mesh.points, &active.facet);
            let (first_length, first_turn) =
                length_and_turn(&self.body.reference.points, &active.facet);
            is_stretched |= (length / first_length).max(first_length / length) > MOST_STRETCH;
            let wanted = active.facet.nodes[..2].iter().map(|&end| sizes[end as usize]);
            is_stretched |= length > first_length.max(MOST_EXCESS * wanted.fold(0.0, f64::max));
            is_bent |= turn > MOST_TURN.max(1.5 * first_turn);
        }
        (is_stretched, is_bent)
    }
}

fn length_and_turn(points: &[Point], side: &Facet) -> (f64, f64) {
    let [start, end, middle] = [0, 1, 2].map(|k| points[side.nodes[k] as usize]);
    ((end - start).norm(), 2.0 * (middle - start).angle(&(end - middle)))
}

/// The same flow on another mesh of the same shape. `sizes` are given at the old vertices.
pub(crate) fn transfer(old: &Body, mesh: Mesh, sizes: &[f64]) -> Body {
    let locator = Locator::new(&old.mesh);
    let places: Vec<_> = (mesh.points.iter().map(|point| locator.nearest(&old.mesh, point)))
        .map(|place| (old.mesh.cell(place.cell), place.xi))
        .collect();
    let quadratic = |field: &[Point]| -> Vec<Point> {
        places
            .iter()
            .map(|&(cell, xi)| interpolate(field, cell, &Basis::at(mesh.dim, xi)))
            .collect()
    };
    let linear = |field: &dyn Fn(usize) -> f64| -> Vec<f64> {
        let value = |&(cell, xi): &(&[u32], [f64; 3])| {
            let shares = Basis::at(mesh.dim, xi).linear;
            (0..=mesh.dim).map(|corner| shares[corner] * field(cell[corner] as usize)).sum()
        };
        places[..mesh.vertex_count].iter().map(value).collect()
    };
    // In logarithms, so that a size stays positive a little outside the old mesh.
    let sizes = linear(&|vertex| sizes[vertex].ln()).into_iter().map(f64::exp).collect();
    Body {
        reference: Reference::new(&mesh, sizes),
        velocity: quadratic(&old.velocity),
        pressure: linear(&|vertex| old.pressure[vertex]),
        slid: quadratic(&old.slid),
        mesh_velocity: quadratic(&old.mesh_velocity),
        globals: old.globals,
        lag: 0.0,
        slack: 0.0,
        is_split: old.is_split,
        mesh,
    }
}
