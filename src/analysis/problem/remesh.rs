//! Replacing a distorted mesh, and carrying the fields over.

use super::solving::Problem;
use crate::fem::Point;
use crate::fem::basis::edges;
use crate::mesh::{Mesh, Sides, SurfaceNodes, remesh_planar, remesh_solid};
use crate::physics::nodes::keep_proportions;
use crate::physics::problem::BoundaryKind::{FreeSurface, Symmetry};
use crate::physics::problem::{Boundary, REST};
use crate::space::Space;
use crate::{Error, Result};
use std::time::Instant;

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

/// A surface rolls onto a wall at this slope...
const ROLLING_SLOPE: f64 = 0.05;
/// ...or at this one, if a step has failed...
const BLOCKED_SLOPE: f64 = 0.2;
/// ...but only below this share of the slope that its advancing angle gives it.
const SHARE_OF_SLOPE: f64 = 0.3;

/// When to remesh.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Remeshing {
    /// On the way to a stationary state, whose intermediate shapes need not be resolved.
    IfDistorted,
    /// Also when the surface has stretched too far.
    IfStretched,
    /// Also when it has become too coarse for its bends.
    IfUnresolved,
    Now,
}

/// Whether a mesh that began as that of `space` has become distorted.
pub(crate) fn is_worn(space: &Space, mesh: &Mesh) -> bool {
    mesh.min_quality() < GOOD_QUALITY.min(WORN_SHARE * space.quality)
}

impl Problem<'_> {
    /// Returns whether the nodes or their reference have changed.
    pub fn remesh(&mut self, when: Remeshing) -> Result<bool> {
        // Newton's method is near its end once the interior stands still, and is left to finish.
        if when == Remeshing::IfDistorted && self.solution().lag != 0.0 {
            return Ok(false);
        }
        let (mesh, space) = (self.solution().mesh(), &self.solution().space);
        let is_due = when == Remeshing::Now || is_worn(space, &mesh);
        if !is_due && when == Remeshing::IfDistorted {
            return Ok(false);
        }
        // The number of cells stays about the same when the volume changes.
        let growth = (mesh.measure() / space.mesh.measure()).powf(1.0 / mesh.dim as f64);
        let sizes: Vec<f64> = space.sizes.iter().map(|size| size * growth).collect();
        let (is_stretched, is_bent) = self.surface_wear(&mesh, &sizes);
        if !(is_due || is_stretched || (is_bent && when == Remeshing::IfUnresolved)) {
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
        self.remesh_within(self.solution().mesh(), sizes, surface)
    }

    /// Moves each plane contact point past the sides which have lain down on its
    /// wall. The liquid rolls there: its line could not keep up, and its angle has reached 180°.
    pub fn roll(&mut self, when: Remeshing) -> Result<bool> {
        let slope = if when == Remeshing::Now { BLOCKED_SLOPE } else { ROLLING_SLOPE };
        let (model, solution) = (self.model(), self.solution());
        // A line that is meant to lie that flat is left alone.
        let of_wall = |(it, is_impassable): (&Boundary, bool)| match it.wetting {
            _ if !is_impassable => 0.0,
            Some(it) => slope.min(SHARE_OF_SLOPE * (-it.cosines[1]).min(1.0).acos()),
            None => slope,
        };
        let slopes: Vec<f64> = model
            .boundaries
            .iter()
            .zip(self.system.impassable_walls(solution))
            .map(of_wall)
            .collect();
        if model.dim() != 2 || slopes.iter().all(|&it| it == 0.0) {
            return Ok(false);
        }
        let mut mesh = solution.mesh();
        let moves = mesh.roll(&model.free, &slopes, &model.guides);
        if moves.is_empty() {
            return Ok(false);
        }
        // The finest cells go with the line.
        let mut sizes = solution.space.sizes.clone();
        moves.into_iter().for_each(|[from, to]| sizes.swap(from, to));
        self.remesh_within(mesh, &sizes, SurfaceNodes::Redistribute).map(|()| true)
    }

    /// Renews a plane mesh if a contact point has gone well past a joint of its wall, or nearly back to
    /// one. If the state `is_settled`, any way past a joint counts.
    pub fn relay(&mut self, is_settled: bool) -> Result<bool> {
        let (model, solution) = (self.model(), self.solution());
        if model.dim() != 2 || !model.can_catch_line() {
            return Ok(false);
        }
        let (mut mesh, mut sizes) = (solution.mesh(), solution.space.sizes.clone());
        if !mesh.relay(&mut sizes, &model.guides, &model.free, &|it| model.is_wall(it), is_settled)
        {
            return Ok(false);
        }
        self.remesh_within(mesh, &sizes, SurfaceNodes::Redistribute).map(|()| true)
    }

    /// `old` has the vertices of the present mesh, and the boundary that the new one is to have.
    fn remesh_within(&mut self, old: Mesh, sizes: &[f64], surface: SurfaceNodes) -> Result<()> {
        let (solution, model, started) = (self.solution(), self.model(), Instant::now());
        let new = match model.dim() {
            2 => remesh_planar(
                &old,
                sizes,
                &model.guides,
                &model.free,
                surface,
                solution.space.order,
            ),
            _ => {
                let of =
                    |is: fn(&Boundary) -> bool| model.boundaries.iter().map(is).collect::<Vec<_>>();
                let pins = &of(|it| it.kind != FreeSurface && it.wetting.is_none());
                let sides =
                    Sides { free: &model.free, pins, mirrors: &of(|it| it.kind == Symmetry) };
                remesh_solid(
                    &old,
                    sizes,
                    &model.guides,
                    sides,
                    surface == SurfaceNodes::Redistribute,
                )
            }
        };
        let least = old.min_quality().clamp(0.0, GOOD_QUALITY);
        let mut mesh = match new {
            Ok(mesh) if mesh.min_quality() > 0.5 * least => mesh,
            Ok(_) | Err(Error::Mesh(_)) if least > 0.0 => old,
            Ok(_) | Err(Error::Mesh(_)) => solution.mesh(),
            Err(error) => return Err(error),
        };
        model.guides.name_facets(&mut mesh);
        let mut next = solution.transferred(mesh, sizes, model.walls(), &model.workers);
        next.clear(REST);
        if surface == SurfaceNodes::Keep {
            next.slack = solution.slack;
            if model.dim() == 2 {
                keep_proportions(solution, &mut next, &model.free);
            }
        }
        let (cells, quality) = (next.space.mesh.cell_count(), next.space.quality);
        self.host()
            .log(&|| format!("a new mesh of {cells} cells, the worst of quality {quality:.2}"));
        self.host().work().seconds_mesh += started.elapsed().as_secs_f64();
        self.host().work().remeshings += 1.0;
        self.change(|model, solution| {
            (model.stage, *solution) = (None, next);
            model.arclength.iter_mut().for_each(|it| it.nodes.clear());
        })
    }

    /// Whether some edge of the surface is too stretched, and whether one is too bent.
    fn surface_wear(&self, mesh: &Mesh, sizes: &[f64]) -> (bool, bool) {
        let (space, mut is_stretched, mut is_bent) = (&self.solution().space, false, false);
        let most_turn = MOST_TURN * if space.order > 2 || mesh.dim == 3 { 2.0 } else { 1.0 };
        for facet in self.layout().skin.surface().iter().map(|&it| &mesh.facets[it]) {
            for (&[a, b], middle) in edges(mesh.dim - 1).iter().zip(mesh.dim..) {
                let nodes = [a, b, middle].map(|local| facet.nodes[local] as usize);
                let (length, turn) = length_and_turn(&mesh.points, nodes);
                let (first_length, first_turn) = length_and_turn(&space.mesh.points, nodes);
                let wanted = sizes[nodes[0]].max(sizes[nodes[1]]);
                is_stretched |= (length / first_length).max(first_length / length) > MOST_STRETCH;
                is_stretched |= length > first_length.max(MOST_EXCESS * wanted);
                is_bent |= turn > most_turn.max(1.5 * first_turn);
            }
        }
        (is_stretched, is_bent)
    }
}

fn length_and_turn(points: &[Point], nodes: [usize; 3]) -> (f64, f64) {
    let [start, end, middle] = nodes.map(|node| points[node]);
    ((end - start).norm(), 2.0 * (middle - start).angle(&(end - middle)))
}
