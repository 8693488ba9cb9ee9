//! Moving the surface, letting the interior follow, and refusing shapes that are not valid.

use super::discrete::Discrete;
use super::solving::Problem;
use crate::failure::{Attempt, Failure};
use crate::fem::Point;
use crate::fem::basis::edges;
use crate::mesh::{Mesh, MeshMotion, cell_quality, find_crossing, find_wall_breach};
use crate::physics::problem::{MESH_VELOCITY, SLID, VELOCITY};
use crate::space::{FieldId, POSITION, Solution};
use std::time::Instant;

/// The most that one step may stretch or turn a piece of the surface, lest it fold over.
const MOST_STRAIN: f64 = 0.6;
/// The farthest that one step may move a node, relative to the liquid's extent. A longer step
/// may leap to another branch of states.
const MOST_TRAVEL: f64 = 0.15;
/// A ring of contact that shrinks below the size of a side does not find its way back.
const MOST_RING_LOSS: f64 = 0.35;
/// The interior stands still until the surface has moved this far, in cells. The Jacobian then
/// misses none of its motion, and the host is asked only about the outermost cells.
const MOST_LAG: f64 = 2e-3;
/// The lag changes a result by that share of its error, which goes as the cube of the cell size.
/// This bound on their product keeps two ways to one state within about 1e-9.
const MOST_LAG_ERROR: f64 = 5e-8;
/// In a time stage the first guess has moved the interior, and only a poor one needs more.
const MOST_LAG_IN_TIME: f64 = 0.1;
/// The fewest cells whose rating repays starting a thread.
const CELLS_PER_THREAD: usize = 2500;
/// A step may not leave the worst cell with less than this share of its reference quality.
/// The equations on a nearly flat cell are too ill-conditioned to lead back.
const LEAST_QUALITY: f64 = 0.05;

impl Discrete<'_> {
    /// The share of a correction for which the shape's linearisation can be trusted.
    pub fn safe_share(&self, correction: &[f64]) -> f64 {
        let (skin, solution) = (&self.layout.skin, &self.solution);
        let (numbering, points) = (solution.space.nodes(), solution.points());
        let shift = |node: usize| -self.layout.unknowns.part(correction, POSITION, node);
        let (extent, mut excess) = (solution.extent(), 1.0_f64);
        for (slot, it) in skin.moving() {
            excess = excess.max(shift(it.node).amax() / (MOST_TRAVEL * extent));
            if !it.touches.is_empty() {
                excess = excess.max(self.overshoot(slot, &shift(it.node)));
            }
            if self.model.is_axisymmetric() && !it.touches.is_empty() && points[it.node].x > 0.0 {
                excess = excess.max(-shift(it.node).x / (MOST_RING_LOSS * points[it.node].x));
            }
        }
        for nodes in skin.surface().iter().map(|&index| numbering.facet_nodes(index)) {
            for edge in 0..edges(solution.dim() - 1).len() {
                let line = numbering.facet.element.edge_nodes(edge).map(|a| nodes[a] as usize);
                for (end, inner) in line
                    .clone()
                    .take(2)
                    .flat_map(|end| line.clone().skip(2).map(move |it| (end, it)))
                {
                    let length = (points[end] - points[inner]).norm();
                    excess =
                        excess.max((shift(end) - shift(inner)).norm() / (MOST_STRAIN * length));
                }
            }
        }
        excess.recip()
    }

    /// The solution after multiples of a change, and that change in cells or relative speed.
    pub fn displaced(&mut self, change: &[f64], flow: f64, shape: f64) -> Attempt<(Solution, f64)> {
        let (unknowns, mut next) = (&self.layout.unknowns, self.solution.clone());
        unknowns.add(change, |field| if field == POSITION { shape } else { flow }, &mut next);
        let peaks = unknowns.blocks.iter().zip(unknowns.peaks(change));
        let speed = peaks.filter(|it| it.0.field == VELOCITY).map(|it| it.1).sum::<f64>();
        let drift = flow.abs() * speed / next.peak(VELOCITY).max(f64::MIN_POSITIVE);
        let travel = self.settle(&mut next, true)?;
        Ok((next, drift.max(travel)))
    }

    /// Completes a solution whose surface has moved from the present one. Returns how far, in cells.
    fn settle(&mut self, next: &mut Solution, keeps_flow_in_place: bool) -> Attempt<f64> {
        let (started, mut travel) = (Instant::now(), 0.0_f64);
        self.sample_shapes_toward(next)?;
        for (slot, it) in self.layout.skin.moving() {
            let point = &mut next.vectors_mut(POSITION)[it.node];
            if !it.touches.is_empty() {
                *point = self.slide(slot, it, &self.solution.points()[it.node], *point);
            }
            let shift = *point - self.solution.points()[it.node];
            next.vectors_mut(SLID)[it.node] += shift;
            travel = travel.max(shift.norm() / it.size);
        }
        if !next.values(POSITION).iter().all(|it| it.is_finite()) {
            return Err(Failure::stalled());
        }
        next.lag += travel;
        let follows = next.lag > self.most_lag();
        if follows {
            self.follow_surface(next, keeps_flow_in_place)?;
        }
        let outcome = if travel > 0.0 || follows { self.check_shape(next) } else { Ok(()) };
        self.host.work().seconds_mesh += started.elapsed().as_secs_f64();
        for it in self
            .layout
            .skin
            .nodes
            .iter()
            .filter(|it| self.model.has_flow && it.is_still(&self.model))
        {
            next.vectors_mut(VELOCITY)[it.node] = Point::zeros();
        }
        self.layout.subjects.iter().for_each(|it| it.follow_shape(&self.model, next));
        outcome.map(|()| travel)
    }

    fn most_lag(&self) -> f64 {
        // The cells of a higher degree must be the more regular to keep their order.
        let regularity = 0.1_f64.powi(self.solution.space.order as i32 - 2);
        if self.model.stage.as_ref().is_some_and(|it| it.ties.is_some()) {
            return MOST_LAG_IN_TIME * regularity;
        }
        regularity * MOST_LAG.min(MOST_LAG_ERROR / self.layout.skin.size_range()[1].powi(3))
    }

    fn follow_surface(&mut self, next: &mut Solution, keeps_flow_in_place: bool) -> Attempt<()> {
        let (model, space) = (&self.model, &self.solution.space);
        let motion = self
            .motion
            .get_or_insert_with(|| MeshMotion::new(&space.mesh, &model.free, &model.guides));
        let (mut shifts, mut quadratic) =
            (next.points().to_vec(), space.to_quadratic(next.points()));
        motion.extend(&space.mesh, &model.guides, &mut quadratic)?;
        space.follow_quadratic(&quadratic, model.walls(), next.vectors_mut(POSITION));
        next.lag = 0.0;
        if keeps_flow_in_place {
            shifts.iter_mut().zip(next.points()).for_each(|(shift, point)| *shift = point - *shift);
            let blocks = self.layout.unknowns.blocks.iter().filter(|block| block.is_bulk);
            let fields: Vec<FieldId> = blocks.map(|block| block.field).collect();
            self.solution.add_change_along(&shifts, &fields, next);
        }
        Ok(())
    }

    /// While the interior stands still, only the outermost cells change.
    fn least_quality_of_moved(&self, mesh: &Mesh, has_followed: bool) -> f64 {
        let outermost = &self.layout.moving_cells.cells;
        let count = if has_followed { mesh.cell_count() } else { outermost.len() };
        let quality = |k: usize| {
            cell_quality(
                &mesh.points,
                mesh.cell(if has_followed { k } else { outermost[k] as usize }),
            )
        };
        self.model
            .workers
            .limited(count, CELLS_PER_THREAD)
            .map(count, quality)
            .into_iter()
            .fold(1.0, f64::min)
    }

    fn check_shape(&mut self, solution: &Solution) -> Attempt<()> {
        let buried = self.find_buried_node(solution)?;
        let (model, mesh) = (&self.model, solution.mesh());
        let fail = |what: &str, point: Point| {
            Err(Failure::Other(format!(
                "the surface would {what} near {}",
                model.units.place(&point, mesh.dim)
            )))
        };
        let walls = self.impassable_walls(solution);
        if let Some(point) =
            buried.or_else(|| find_wall_breach(&mesh, &model.free, &walls, &model.guides))
        {
            return Err(Failure::EntersWall(model.units.place(&point, mesh.dim)));
        }
        let quality = self.least_quality_of_moved(&mesh, solution.lag == 0.0);
        if quality <= LEAST_QUALITY * solution.space.quality
            || solution.space.has_folded_cell(solution.points())
        {
            return Err(Failure::Distorted);
        }
        if let Some(point) = find_crossing(&mesh, &model.free) {
            return fail("cross itself or another boundary", point);
        }
        match solution.points().iter().find(|point| model.is_axisymmetric() && point.x < 0.0) {
            Some(point) => fail("cross the axis", *point),
            None => Ok(()),
        }
    }
}

impl Problem<'_> {
    /// Moves the surface nodes by `shift` and lets `edit` change the fields, as a first guess.
    pub fn predict(
        &mut self,
        shift: impl Fn(usize) -> Point,
        edit: impl FnOnce(&mut Solution),
    ) -> Attempt<()> {
        let mut next = self.solution().clone();
        let points = next.vectors_mut(POSITION);
        self.layout().skin.moving().for_each(|(_, it)| points[it.node] += shift(it.node));
        edit(&mut next);
        self.system.settle(&mut next, false)?;
        Ok(self.change(|_, solution| *solution = next)?)
    }

    /// Lets the interior follow the surface now, with the flow left in place.
    pub fn catch_up(&mut self) -> Attempt<()> {
        let mut next = self.solution().clone();
        next.lag = f64::INFINITY;
        self.system.settle(&mut next, true)?;
        Ok(self.change(|_, solution| *solution = next)?)
    }

    /// Records the nodes' velocity in the stage just solved.
    pub fn note_mesh_velocity(&mut self) {
        let Discrete { model, solution, .. } = &mut self.system;
        if let Some(stage) = &model.stage {
            let pairs = solution.values(POSITION).iter().zip(stage.base.values(POSITION));
            let velocity: Vec<f64> = pairs.map(|(now, base)| stage.rate * (now - base)).collect();
            solution.values_mut(MESH_VELOCITY).copy_from_slice(&velocity);
        }
    }

    /// Brings the volume to its target by a tiny shift of the surface along its normal. Returns
    /// the relative error that it had. The residual stays that of the stage, whose forces balance.
    pub fn restore_volume(&mut self) -> f64 {
        let Discrete { model, solution, layout, .. } = &mut self.system;
        let Some(target) = model.volume else { return 0.0 };
        let (normals, first) =
            (solution.area_normals(|it| model.free[it]), solution.volume(model.geometry));
        let (mut volume, mut area) = (first, solution.area(model.geometry, |it| model.free[it]));
        for _ in 0..4 {
            let (before, distance) = (volume, (target - volume) / area);
            if (target - volume).abs() <= 1e-14 * target {
                break;
            }
            let points = solution.vectors_mut(POSITION);
            for it in layout.skin.nodes.iter().filter(|it| it.touches.is_empty()) {
                points[it.node] += distance * normals[it.node].normalize();
            }
            volume = solution.volume(model.geometry);
            area = ((volume - before) / distance).clamp(0.3 * area, 3.0 * area);
        }
        (first / target - 1.0).abs()
    }
}
