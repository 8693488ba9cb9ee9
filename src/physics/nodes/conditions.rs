//! The conditions on one boundary node, from the boundaries that it touches.

use super::rule::{NodeRule, Tether};
use crate::fem::Point;
use crate::physics::problem::BoundaryKind::{Inflow, Outflow};
use crate::physics::problem::{Loads, Model, SLID, Skin, Stage, Support};
use crate::space::Solution;

/// The spring against drift along the surface, relative to the rubber band.
const ANCHORING: f64 = 1e-2;
/// About the mass matrix over the viscous one at a node, for unit density and node spacing.
const LUMPED_MASS: f64 = 0.08;

impl<'a> NodeRule<'a> {
    pub fn new(
        model: &Model,
        skin: &Skin,
        loads: &'a Loads,
        solution: &Solution,
        slot: usize,
    ) -> Self {
        let it = &skin.nodes[slot];
        let (point, space) = (solution.points()[it.node], &solution.space);
        let mut supports = [None; 3];
        for (to, on) in supports.iter_mut().zip(&it.touches) {
            let law = it.is_on_surface.then(|| loads.lines.get(&(slot, on.patch))).flatten();
            let is_outlet = model.boundaries[on.boundary].kind == Outflow;
            *to = Some(law.map_or_else(
                || on.support(model, &point),
                |law| Support { foot: law.foot, is_outlet },
            ));
        }
        let is_line = it.is_on_surface && !it.touches.is_empty();
        let law =
            is_line.then(|| loads.laws(slot).map(|it| it.1).find(|it| !it.is_plain())).flatten();
        // Where sticking boundaries meet, a wall overrules an inflow, and the slower the faster.
        let sticking =
            it.touches.iter().map(|on| on.boundary).filter(|&on| model.boundaries[on].sticks());
        let fixed_velocity = sticking
            .map(|on| (model.boundaries[on].kind == Inflow, loads.given_velocity(on, slot)))
            .min_by(|a, b| a.0.cmp(&b.0).then(a.1.norm().total_cmp(&b.1.norm())))
            .map(|(_, velocity)| velocity);

        let stage = model.stage.as_ref();
        let moved = stage.map_or_else(Point::zeros, |stage| point - stage.base.points()[it.node]);
        let (strayed, slid, anchoring, band_offset) = match stage.and_then(|it| it.ties.as_ref()) {
            Some(ties) => (moved, moved, ties.anchoring, ties.band_offset[slot]),
            None => (
                point - space.reference[it.node],
                solution.vectors(SLID)[it.node],
                1.0,
                Point::zeros(),
            ),
        };
        // Over a wall that moves, a stationary line has slid without end.
        let slid = match (law.map(|it| it.wall_velocity).filter(|it| it.norm() > 0.0), stage) {
            (Some(velocity), Some(Stage { rate, ties: Some(_), .. })) => slid - velocity / *rate,
            (Some(velocity), _) => velocity.normalize() * -1.0,
            (None, _) => slid,
        };
        let measure = it.size.powi(model.dim() as i32 - 1);
        let (stiffness, spacing) = (it.ring * measure / it.size, it.size / space.order as f64);
        let rate = stage.map_or(0.0, |stage| stage.scaling_rate);
        // In time the spring is a drag. Without one, the band would tear a node off a kink at once.
        // Pseudo-time has no offset for the band, so a short step needs the drag everywhere.
        let drag = match stage.map(|it| &it.ties) {
            Some(Some(ties)) => it.kink * ties.anchoring * measure,
            _ => (f64::from(skin.can_drift) + it.kink) * rate * measure,
        };
        let spring = ANCHORING * f64::from(skin.can_drift) * anchoring * measure;
        let strayed = strayed.lerp(&moved, drag / (drag + spring).max(f64::MIN_POSITIVE));
        let by_inertia = 1.0 + LUMPED_MASS * model.density * rate * spacing * spacing;
        let is_inner = it.node >= space.mesh.vertex_count;
        let is_ring = model.is_axisymmetric() && !it.touches.is_empty() && point.x > 0.0;
        Self {
            supports,
            fixed_velocity,
            is_on_surface: it.is_on_surface,
            reads_stress: it.reads_stress(model),
            size: it.size,
            ring: it.ring,
            line_radius: is_ring.then_some(point.x),
            stiffness,
            hardening: [by_inertia, 1.0 + rate * it.size * by_inertia],
            motion: Tether { displacement: moved, strength: model.rate() },
            slide: Tether {
                displacement: slid,
                strength: stiffness * (1.0 + model.rate() * by_inertia),
            },
            anchor: Tether { displacement: strayed, strength: spring + drag },
            law,
            band_offset,
            slack: if is_inner && solution.slack > 0.0 {
                solution.slack / model.tension
            } else {
                0.0
            },
        }
    }
}
