//! Moving the surface, letting the interior follow, and refusing shapes that are not valid.

use super::Problem;
use super::norm::peaks;
use crate::fem::Point;
use crate::fem::basis::{Basis, edges};
use crate::linalg::vectorised;
use crate::mesh::{MeshMotion, cell_quality, find_crossing, find_wall_breach};
use crate::physics::bulk::CellPoint;
use crate::solver::body::Body;
use crate::solver::setback::{Attempt, Setback};
use crate::solver::setup::BoundaryKind::Wall;
use crate::solver::setup::Work;
use crate::solver::system::{Layout, by_dimension, gather};

/// The most that one step may stretch or turn a piece of the surface.
const MOST_STRAIN: f64 = 0.6;
/// The farthest that one step may move a node, relative to the liquid's extent.
const MOST_TRAVEL: f64 = 0.15;
/// The interior stands still until the surface has moved this far, in cells. Newton's method is
/// then exact, and the host is asked only about the outermost cells.
const MOST_LAG: f64 = 2e-3;
/// The lag changes a result by that share of its error, which goes as the cube of the cell size.
/// This bound on their product keeps two ways to one state within about 1e-9.
const MOST_LAG_ERROR: f64 = 5e-8;
/// In a time stage the first guess has moved the interior, and only a poor one needs more.
const MOST_LAG_IN_TIME: f64 = 0.1;
/// The fewest cells whose rating repays starting a thread.
const CELLS_PER_THREAD: usize = 2500;
/// A step may not leave the worst cell with less than this share of its reference quality.
const LEAST_QUALITY: f64 = 0.05;

impl Problem<'_> {
    /// The share of a step for which its linearisation can be trusted.
    pub(super) fn safe_share(&self, step: &[f64]) -> f64 {
        let (layout, mesh) = (&self.space.layout, &self.body.mesh);
        let shift = |node: u32| match layout.moves[node as usize] {
            true => layout.displacement(step, node as usize, mesh.dim),
            false => Point::zeros(),
        };
        let (low, high) = mesh.bounds();
        let mut excess = peaks(&layout.kinds, step)[2] / (MOST_TRAVEL * (high - low).norm());
        for nodes in layout.surface().iter().map(|active| &active.facet.nodes) {
            for (ends, &middle) in edges(mesh.dim - 1).iter().zip(&nodes[mesh.dim..]) {
                for end in ends.map(|end| nodes[end]) {
                    let length = (mesh.points[end as usize] - mesh.points[middle as usize]).norm();
                    excess =
                        excess.max((shift(end) - shift(middle)).norm() / (MOST_STRAIN * length));
                }
            }
        }
        excess.max(1.0).recip()
    }

    /// The body after a step, and the step's size in cells or relative speed.
    pub(super) fn displaced(
        &mut self,
        step: &[f64],
        flow_share: f64,
        shape_share: f64,
    ) -> Attempt<(Body, f64)> {
        let (layout, model, dim) = (&self.space.layout, &self.model, self.model.dim());
        let mut next = self.body.clone();
        model.change_globals(
            &mut next.globals,
            step[layout.pattern.sparse_len()..].iter().map(|it| flow_share * it),
        );
        let mut drift = 0.0;
        if model.has_flow {
            for (node, velocity) in next.velocity.iter_mut().enumerate() {
                *velocity += flow_share * layout.velocity(step, node, dim);
            }
            for (vertex, pressure) in next.pressure.iter_mut().enumerate() {
                *pressure += flow_share * step[layout.first_unknown(vertex) + dim];
            }
            drift = flow_share * peaks(&layout.kinds, step)[0]
                / next.max_speed().max(f64::MIN_POSITIVE);
        }
        for (_, it) in layout.moving_nodes() {
            next.mesh.points[it.node] += shape_share * layout.displacement(step, it.node, dim);
        }
        drift = drift.max(self.settle(&mut next, true)?);
        Ok((next, drift))
    }

    /// Moves the surface nodes by `shift` and lets `edit` change the flow, as a first guess.
    pub fn predict(
        &mut self,
        shift: impl Fn(usize) -> Point,
        edit: impl FnOnce(&mut Body),
    ) -> Attempt<()> {
        let mut next = self.body.clone();
        self.space
            .layout
            .moving_nodes()
            .for_each(|(_, it)| next.mesh.points[it.node] += shift(it.node));
        edit(&mut next);
        self.settle(&mut next, false)?;
        Ok(self.change(|_, body| *body = next)?)
    }

    /// Records the nodes' velocity in the stage just solved.
    pub fn note_mesh_velocity(&mut self) {
        if let Some(stage) = &self.model.stage {
            let velocity = |(point, base): (&Point, &Point)| stage.rate * (point - base);
            self.body.mesh_velocity =
                self.body.mesh.points.iter().zip(&stage.points).map(velocity).collect();
        }
    }

    /// Brings the volume to its target by a tiny shift of the surface along its normal.
    pub fn restore_volume(&mut self) {
        let Some(target) = self.model.volume else { return };
        let (mesh, geometry) = (&mut self.body.mesh, self.model.geometry);
        let is_free = |facet: &crate::mesh::Facet| self.model.free[facet.boundary as usize];
        let normals = mesh.area_normals(is_free);
        let mut area: f64 = mesh
            .facets
            .iter()
            .filter(|it| is_free(it))
            .map(|it| mesh.facet_area(it, geometry))
            .sum();
        let mut volume = mesh.enclosed_moments(geometry).0;
        for _ in 0..4 {
            let (before, distance) = (volume, (target - volume) / area);
            if (target - volume).abs() <= 1e-14 * target {
                break;
            }
            for it in self.space.layout.nodes.iter().filter(|it| it.touches.is_empty()) {
                mesh.points[it.node] += distance * normals[it.node].normalize();
            }
            volume = mesh.enclosed_moments(geometry).0;
            area = ((volume - before) / distance).clamp(0.3 * area, 3.0 * area);
        }
    }

    /// Completes a body whose surface has moved from the present one. Returns how far, in cells.
    fn settle(&mut self, next: &mut Body, keeps_flow_in_place: bool) -> Attempt<f64> {
        let (layout, model, present) = (&self.space.layout, &self.model, &self.body);
        let mut travel = 0.0_f64;
        for (_, it) in layout.moving_nodes() {
            let point = &mut next.mesh.points[it.node];
            if !it.touches.is_empty() {
                let patches: Vec<u32> = it.touches.iter().map(|on| on.patch).collect();
                *point = model.guides.project_on_all(&patches, point);
            }
            let shift = *point - present.mesh.points[it.node];
            next.slid[it.node] += shift;
            travel = travel.max(shift.norm() / it.size);
        }
        next.lag += travel;
        let mut seconds = 0.0;
        let outcome = Work::timed(&mut seconds, || {
            if next.lag > self.most_lag() {
                self.follow_surface(next, keeps_flow_in_place)?;
            }
            if travel == 0.0 { Ok(()) } else { self.check_shape(next) }
        });
        self.host.work.seconds_mesh += seconds;
        for it in self.space.layout.nodes.iter().filter(|it| it.is_still(&self.model)) {
            next.velocity[it.node] = Point::zeros();
        }
        outcome.map(|()| travel)
    }

    fn most_lag(&self) -> f64 {
        if self.model.stage.is_some() {
            return MOST_LAG_IN_TIME;
        }
        let size = self.space.layout.moving_nodes().map(|(_, it)| it.size).fold(0.0, f64::max);
        MOST_LAG.min(MOST_LAG_ERROR / size.powi(3))
    }

    fn follow_surface(&mut self, next: &mut Body, keeps_flow_in_place: bool) -> Attempt<()> {
        let (model, present) = (&self.model, &self.body);
        let motion = self.space.motion.get_or_insert_with(|| {
            MeshMotion::new(&present.reference_mesh(), &model.free, &model.guides)
        });
        let mut shifts = next.mesh.points.clone();
        motion.extend(&present.mesh, &model.guides, &mut next.mesh.points)?;
        next.lag = 0.0;
        if keeps_flow_in_place && model.has_flow {
            shifts
                .iter_mut()
                .zip(&next.mesh.points)
                .for_each(|(shift, point)| *shift = point - *shift);
            by_dimension!(model.dim(), present.add_change_along(&shifts, next));
        }
        Ok(())
    }

    /// While the interior stands still, only the outermost cells change.
    fn least_quality_of_moved(&self, body: &Body) -> f64 {
        let Layout { cell_order, moving_cells, .. } = &self.space.layout;
        let count = if body.lag == 0.0 { cell_order.len() } else { moving_cells.len() };
        let quality = |k: usize| {
            let cell = if body.lag == 0.0 { k } else { moving_cells[k] as usize };
            cell_quality(&body.mesh.points, body.mesh.cell(cell))
        };
        let workers = self.model.workers.limited(count, CELLS_PER_THREAD);
        workers.map(count, quality).into_iter().fold(1.0, f64::min)
    }

    fn check_shape(&self, body: &Body) -> Attempt<()> {
        let (model, mesh) = (&self.model, &body.mesh);
        let fail = |what: &str, point: Point| {
            Err(Setback::Failed(format!(
                "the surface would {what} near {}",
                model.units.place(&point, mesh.dim)
            )))
        };
        let walls: Vec<bool> =
            model.boundaries.iter().map(|it| it.kind == Wall && !it.is_sharp).collect();
        if !mesh.points.iter().all(|point| point.iter().all(|x| x.is_finite())) {
            return Err(Setback::stalled());
        }
        if let Some(point) = find_wall_breach(mesh, &model.free, &walls, &model.guides) {
            return fail(
                "enter a wall (it cannot roll onto one; but if the wall ends at a pinned line, set \
                 its \"sharp_edge\")",
                point,
            );
        }
        if self.least_quality_of_moved(body) <= LEAST_QUALITY * body.reference.quality {
            return Err(Setback::Distorted);
        }
        if let Some(point) = find_crossing(mesh, &model.free) {
            return fail("cross itself or another boundary", point);
        }
        match mesh.points.iter().find(|point| model.fluid().is_axisymmetric && point.x < 0.0) {
            Some(point) => fail("cross the axis", *point),
            None => Ok(()),
        }
    }
}

impl Body {
    /// Adds shift·∇ of this flow to that of `next`, so that the flow stays where it is in space
    /// while the nodes move through it.
    fn add_change_along<const D: usize, const N: usize>(&self, shifts: &[Point], next: &mut Self) {
        let mut changes = vec![(Point::zeros(), 0.0, 0.0); shifts.len()];
        vectorised(
            #[inline(always)]
            || {
                for cell in self.mesh.cells() {
                    let (position, velocity) =
                        (gather::<D, N>(&self.mesh.points, cell), gather(&self.velocity, cell));
                    let pressure = std::array::from_fn(|k| self.pressure[cell[k.min(D)] as usize]);
                    // The gradient is nearly linear, so the corners give it on the edges too.
                    let (mut gradients, mut slopes) = ([[[0.0; D]; D]; 4], [[0.0; D]; 4]);
                    for corner in 0..=D {
                        let point = CellPoint::from_basis(&position, &Basis::at_nodes(D)[corner]);
                        gradients[corner] = point.gradient(&velocity);
                        slopes[corner] = point.linear_gradient(&pressure);
                    }
                    for a in 0..N {
                        let [one, other] = if a <= D { [a, a] } else { edges(D)[a - D - 1] };
                        let shift = &shifts[cell[a] as usize];
                        let (of_velocity, of_pressure, count) = &mut changes[cell[a] as usize];
                        for j in 0..D {
                            for i in 0..D {
                                of_velocity[i] += 0.5
                                    * (gradients[one][i][j] + gradients[other][i][j])
                                    * shift[j];
                            }
                            *of_pressure += slopes[one][j] * shift[j];
                        }
                        *count += 1.0;
                    }
                }
            },
        );
        for (node, (of_velocity, of_pressure, count)) in changes.into_iter().enumerate() {
            next.velocity[node] += of_velocity / count;
            if let Some(pressure) = next.pressure.get_mut(node) {
                *pressure += of_pressure / count;
            }
        }
    }
}
