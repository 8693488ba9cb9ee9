//! Gathering the values of a facet or a node, and choosing the terms that apply to it.

use super::Equations;
use super::layout::{BoundaryNode, Column, Touch, Unknown};
use crate::fem::quadrature::rule;
use crate::fem::{Geometry, Point};
use crate::mesh::{Facet, Foot, Mesh};
use crate::physics::node::{NodeRule, Support, Tether};
use crate::physics::scalar::{Real, Vector, lift, scaled, variation};
use crate::physics::surface::contact_line::rim_nodes;
use crate::physics::surface::{
    FACET_NODES, FacetResidual, FacetValues, contact_line, load, tension, wall,
};
use crate::solver::model::Model;
use crate::solver::setup::BoundaryKind::{FreeSurface, Inflow, Outflow, Wall};
use nalgebra::Matrix3;

/// The spring against drift along the surface, relative to the rubber band.
const ANCHORING: f64 = 1e-2;
/// About the mass matrix over the viscous one at a node, for unit density and size.
const LUMPED_MASS: f64 = 0.02;

/// A facet with unit tension in liquid at rest.
pub(crate) fn facet_values(mesh: &Mesh, facet: &Facet, geometry: Geometry) -> FacetValues<f64> {
    let zeros = [Point::zeros(); FACET_NODES];
    let mut position = zeros;
    position
        .iter_mut()
        .zip(mesh.facet_nodes(facet))
        .for_each(|(to, &node)| *to = mesh.points[node as usize]);
    FacetValues {
        dim: mesh.dim,
        is_axisymmetric: geometry == Geometry::Axisymmetric,
        position,
        velocity: zeros,
        mesh_velocity: zeros,
        pressure: [0.0; 3],
        tension: [1.0; FACET_NODES],
    }
}

impl Touch {
    pub fn foot(&self, model: &Model, point: &Point) -> Foot {
        let unguided =
            || Foot { distance: 0.0, normal: self.normal.normalize(), curvature: Matrix3::zeros() };
        model.guides.nearest(self.patch, point).unwrap_or_else(unguided)
    }
}

impl Equations<'_> {
    /// `vary` makes a number from the value of an unknown.
    pub(super) fn facet<S: Real>(
        &self,
        facet: &Facet,
        vary: impl Fn(f64, Column) -> S,
    ) -> FacetValues<S> {
        let (body, zeros) = (self.body, [Vector::zeros(); FACET_NODES]);
        let nodes = body.mesh.facet_nodes(facet);
        let mut values = FacetValues {
            dim: body.mesh.dim,
            is_axisymmetric: self.model.geometry == Geometry::Axisymmetric,
            position: zeros,
            velocity: zeros,
            mesh_velocity: zeros,
            pressure: [S::zero(); 3],
            tension: [S::zero(); FACET_NODES],
        };
        for (a, slot) in self.layout.facet_slots(nodes).enumerate() {
            let node = nodes[a] as usize;
            let vector = |field: &[Point], kind| {
                Vector::from_fn(|component, _| {
                    vary(field[node][component], Column { node, kind, component })
                })
            };
            values.position[a] = vector(&body.mesh.points, Unknown::Position);
            values.velocity[a] = vector(&body.velocity, Unknown::Velocity);
            values.tension[a] = self.loads.tension[slot].at(&values.position[a]);
            if a < values.dim {
                let column = Column { node, kind: Unknown::Pressure, component: 0 };
                values.pressure[a] = vary(body.pressure[node], column);
            }
            if let Some(stage) = &self.model.stage {
                values.mesh_velocity[a] =
                    scaled(&(values.position[a] - lift(&stage.points[node])), stage.rate);
            }
        }
        values
    }

    /// All terms of the facet with this place in the layout.
    pub(super) fn add_facet_terms<S: Real>(
        &self,
        index: usize,
        values: &FacetValues<S>,
        residual: &mut FacetResidual<S>,
    ) {
        let facet = &self.layout.facets[index].facet;
        let boundary = &self.model.boundaries[facet.boundary as usize];
        if boundary.kind == FreeSurface {
            self.add_stresses(index, values, residual);
            return self.add_mesh_terms(index, values, residual);
        }
        let mut wall_velocity = [Vector::zeros(); FACET_NODES];
        for (a, slot) in self.layout.facet_slots(self.body.mesh.facet_nodes(facet)).enumerate() {
            wall_velocity[a] = lift(&self.given_velocity(facet.boundary as usize, slot));
        }
        let first = index * rule(values.dim - 1).len();
        for (k, point) in values.quadrature().enumerate() {
            match boundary.kind {
                Wall => wall::add_friction(
                    values,
                    &point,
                    &point.interpolate(&wall_velocity),
                    boundary.slip_length,
                    residual,
                ),
                Inflow => load::add_flux(&point, &point.interpolate(&wall_velocity), residual),
                _ => {
                    load::add_flux(&point, &point.interpolate(&values.velocity), residual);
                    wall::add_outlet(values, &point, &self.loads.excess[first + k], residual);
                    if boundary.is_reservoir {
                        wall::add_entrance(values, &point, self.model.density, residual);
                    }
                }
            }
        }
    }

    /// Tension, pressure and traction on a free facet, and the flux that moves it.
    fn add_stresses<S: Real>(
        &self,
        index: usize,
        values: &FacetValues<S>,
        residual: &mut FacetResidual<S>,
    ) {
        // Only on a line does the tension have points of its own.
        if values.dim == 2 {
            tension::add(values, residual);
        }
        let first = index * rule(values.dim - 1).len();
        for (k, point) in (first..).zip(values.quadrature()) {
            if values.dim == 3 {
                tension::add_at(values, &point, residual);
            }
            load::add_pressure(values, &point, &self.loads.excess[k], residual);
            if let Some(traction) = self.loads.traction.get(k * values.dim..(k + 1) * values.dim) {
                load::add_traction(&point, traction, residual);
            }
            if self.model.stage.is_some() {
                load::add_flux(&point, &point.interpolate(&values.mesh_velocity), residual);
            }
        }
        for &(end, ..) in self.layout.facets[index].rims.iter().filter(|_| values.dim == 2) {
            contact_line::complete_end(values, end, residual);
        }
    }

    /// The same without derivatives, for the results.
    pub fn stresses_on(&self, index: usize) -> FacetResidual<f64> {
        let mut residual = FacetResidual::default();
        self.add_stresses(
            index,
            &self.facet(&self.layout.facets[index].facet, |value, _| value),
            &mut residual,
        );
        residual
    }

    /// The rubber band, and what acts at a free facet's contact lines.
    fn add_mesh_terms<S: Real>(
        &self,
        index: usize,
        values: &FacetValues<S>,
        residual: &mut FacetResidual<S>,
    ) {
        let (active, mesh) = (&self.layout.facets[index], &self.body.mesh);
        let nodes = mesh.facet_nodes(&active.facet);
        if let Some(band) = &active.band {
            band.add(values, residual);
        }
        for &(rim, boundary, patch) in &active.rims {
            let Some(wetting) = self.model.boundaries[boundary].wetting else { continue };
            let mut normals = [Vector::zeros(); 3];
            for (normal, &a) in normals.iter_mut().zip(rim_nodes(mesh.dim, rim)) {
                if let Some(foot) =
                    self.model.guides.nearest(patch, &mesh.points[nodes[a] as usize])
                {
                    *normal =
                        Support { foot, is_outlet: false }.normal(&variation(&values.position[a]));
                }
            }
            contact_line::add(values, rim, &normals[..2 * mesh.dim - 3], wetting, residual);
        }
        let needs_stress = self.needs_stress(&active.facet);
        for point in
            values.quadrature().take(if needs_stress.contains(&true) { usize::MAX } else { 0 })
        {
            point.distribute(&load::viscous_normal_stress(values, &point), |a, force| {
                if needs_stress[a] {
                    residual.sums[a].shape += force;
                }
            });
        }
    }

    /// Whether a facet's terms depend on the velocity of the liquid.
    pub(super) fn reads_velocity(&self, facet: &Facet) -> bool {
        !self.model.free[facet.boundary as usize] || self.needs_stress(facet).contains(&true)
    }

    /// By node of a free facet, whether the viscous stress must come from the velocity's slope.
    fn needs_stress(&self, facet: &Facet) -> [bool; FACET_NODES] {
        let slots = self.layout.facet_slots(self.body.mesh.facet_nodes(facet));
        let mut needs_stress = [false; FACET_NODES];
        for (needs, slot) in needs_stress.iter_mut().zip(slots) {
            let it = &self.layout.nodes[slot];
            *needs = self.model.has_flow && self.layout.moves[it.node] && !self.reads_stress(it);
        }
        needs_stress
    }

    /// Whether the momentum residual at a surface node holds no unknown shear of a boundary.
    fn reads_stress(&self, node: &BoundaryNode) -> bool {
        let shears = |on: &Touch| {
            let boundary = &self.model.boundaries[on.boundary];
            boundary.sticks() || boundary.kind == Outflow
        };
        !node.touches.iter().any(shears)
    }

    fn given_velocity(&self, boundary: usize, slot: usize) -> Point {
        self.loads.velocity[boundary].get(slot).copied().unwrap_or_default()
    }

    pub(super) fn node_rule(&self, slot: usize) -> NodeRule {
        let (model, body, it) = (self.model, self.body, &self.layout.nodes[slot]);
        let point = body.mesh.points[it.node];
        let mut supports = [None; 3];
        for (support, on) in supports.iter_mut().zip(&it.touches) {
            let is_outlet = model.boundaries[on.boundary].kind == Outflow;
            *support = Some(Support { foot: on.foot(model, &point), is_outlet });
        }
        // Where sticking boundaries meet, a wall overrules an inflow, and the slower the faster.
        let fixed_velocity = (it
            .touches
            .iter()
            .map(|on| (on.boundary, &model.boundaries[on.boundary])))
        .filter(|(_, boundary)| boundary.sticks())
        .map(|(index, boundary)| (boundary.kind == Inflow, self.given_velocity(index, slot)))
        .min_by(|a, b| a.0.cmp(&b.0).then(a.1.norm().total_cmp(&b.1.norm())))
        .map(|(_, velocity)| velocity);
        let measure = it.size.powi(model.dim() as i32 - 1);
        let stiffness = it.ring * measure / it.size;
        let (base, slid, anchoring, band_offset) = match &model.stage {
            Some(stage) => {
                let base = stage.points[it.node];
                (base, point - base, stage.anchoring * ANCHORING, stage.band_offset[it.node])
            }
            None => (body.reference.points[it.node], body.slid[it.node], ANCHORING, Point::zeros()),
        };
        let anchoring = if self.layout.can_drift { anchoring * measure } else { 0.0 };
        let is_ring =
            model.geometry == Geometry::Axisymmetric && !it.touches.is_empty() && point.x > 0.0;
        let rate = model.stage.as_ref().map_or(0.0, |stage| stage.scaling_rate);
        let by_inertia = 1.0 + LUMPED_MASS * model.density * rate * it.size.powi(2);
        NodeRule {
            supports,
            fixed_velocity,
            is_on_surface: it.is_on_surface,
            reads_stress: self.reads_stress(it),
            size: it.size,
            ring: it.ring,
            line_radius: is_ring.then_some(point.x),
            stiffness,
            hardening: [by_inertia, 1.0 + rate * it.size * by_inertia],
            motion: Tether { displacement: point - base, strength: model.rate() },
            slide: Tether {
                displacement: slid,
                strength: stiffness * (1.0 + model.rate() * by_inertia),
            },
            anchor: Tether { displacement: point - base, strength: anchoring },
            band_offset,
            slack: if it.node < body.mesh.vertex_count { 0.0 } else { body.slack },
        }
    }
}
