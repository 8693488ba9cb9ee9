//! The conditions on one boundary node, from the boundaries that it touches.

use super::rule::{NodeRule, Tether};
use crate::fem::Point;
use crate::physics::problem::BoundaryKind::Inflow;
use crate::physics::problem::{Loads, Model, SLID, Skin};
use crate::space::Solution;

/// The spring against drift along the surface, relative to the rubber band.
const ANCHORING: f64 = 1e-2;
/// About the mass matrix over the viscous one at a node, for unit density and node spacing.
const LUMPED_MASS: f64 = 0.08;

impl NodeRule {
    pub fn new(
        model: &Model,
        skin: &Skin,
        loads: &Loads,
        solution: &Solution,
        slot: usize,
    ) -> Self {
        let it = &skin.nodes[slot];
        let (point, space) = (solution.points()[it.node], &solution.space);
        let mut supports = [None; 3];
        supports
            .iter_mut()
            .zip(&it.touches)
            .for_each(|(to, on)| *to = Some(on.support(model, &point)));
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
            band_offset,
            slack: if is_inner && solution.slack > 0.0 {
                solution.slack / model.tension
            } else {
                0.0
            },
        }
    }
}
