//! The global unknowns, each with the condition that determines it.

use super::elements::facet_values;
use super::jacobian::NodeJacobian;
use super::{Equations, Evaluation};
use crate::fem::Point;
use crate::linalg::Matrix;
use crate::physics::surface::{FacetResidual, contact_line};
use crate::solver::body::Globals;
use crate::solver::model::Model;

/// The stiffness with which a released hold still damps Newton's step, where nothing else does.
const RELEASED_STIFFNESS: f64 = 1e-3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Global {
    /// p₀, by the volume.
    Offset,
    /// The uniform source, by a zero mean of the unknown pressure.
    Source,
    /// A uniform force along a direction, by the centroid.
    Hold(Point),
    /// A torque about an axis, by a zero angular momentum.
    Spin(Point),
    /// The load, by the arc length along a branch.
    Load,
}

impl Model {
    /// In the order of the matrix's border.
    pub fn globals(&self) -> Vec<Global> {
        let mut globals = Vec::new();
        globals.extend(self.volume.map(|_| Global::Offset));
        globals.extend((self.has_flow && self.needs_gauge).then_some(Global::Source));
        globals.extend(self.rigid.holds.iter().map(|&direction| Global::Hold(direction)));
        globals.extend(self.rigid.spins.iter().map(|&axis| Global::Spin(axis)));
        globals.extend(self.arc.as_ref().map(|_| Global::Load));
        globals
    }

    /// Adds a change of the border's unknowns.
    pub fn change_globals(&self, values: &mut Globals, changes: impl Iterator<Item = f64>) {
        for (global, change) in self.globals().into_iter().zip(changes) {
            match global {
                Global::Offset => values.offset += change,
                Global::Source => values.source += change,
                Global::Hold(_) if self.rigid.is_released => {}
                Global::Hold(direction) => values.hold += change * direction,
                Global::Spin(axis) => values.spin += change * axis,
                Global::Load => values.load += change,
            }
        }
    }
}

impl Equations<'_> {
    pub(super) fn add_border_residual(&self, it: &mut Evaluation) {
        let (model, body, pattern) = (self.model, self.body, &self.layout.pattern);
        let (volume, moment) = body.mesh.enclosed_moments(model.geometry);
        for (k, global) in model.globals().into_iter().enumerate() {
            let condition = match global {
                Global::Offset => {
                    let target = model.volume.unwrap_or(volume);
                    it.volume_error = (volume / target - 1.0).abs();
                    volume - target
                }
                Global::Source => {
                    let mut mean = 0.0;
                    for (vertex, pressure) in body.pressure.iter().enumerate() {
                        let unknown = self.layout.first_unknown(vertex) + model.dim();
                        it.residual[unknown] += body.globals.source * it.volumes[unknown];
                        mean += pressure * it.volumes[unknown];
                    }
                    let split = self.loads.split_potential.iter().enumerate();
                    let volume = |node| it.volumes[self.layout.first_unknown(node)];
                    mean - split.map(|(node, potential)| potential * volume(node)).sum::<f64>()
                }
                Global::Hold(_) if model.rigid.is_released => 0.0,
                Global::Hold(direction) => direction.dot(&(moment - volume * model.rigid.centre)),
                Global::Spin(axis) => {
                    let torque = body.globals.spin.dot(&axis);
                    let mut angular_momentum = 0.0;
                    self.for_each_lever(
                        &it.volumes,
                        &axis,
                        |unknown, node, i, lever, is_inside| {
                            angular_momentum += lever * body.velocity[node][i];
                            it.residual[unknown] += if is_inside { torque * lever } else { 0.0 };
                        },
                    );
                    angular_momentum
                }
                Global::Load => model.arc.as_ref().map_or(0.0, |arc| {
                    let along = |(node, direction, start): &(usize, Point, Point)| {
                        direction.dot(&(body.mesh.points[*node] - start))
                    };
                    arc.nodes.iter().map(along).sum::<f64>()
                        + arc.load_weight * (body.globals.load - arc.load)
                }),
            };
            it.residual[pattern.sparse_len() + k] = condition;
        }
    }

    /// The load's column is left to the caller, who can evaluate at another load.
    pub(super) fn add_border_jacobian(
        &self,
        it: &Evaluation,
        closures: &[NodeJacobian],
        matrix: &mut Matrix,
    ) {
        let (model, layout, dim) = (self.model, self.layout, self.model.dim());
        let write = |line: &mut [f64], node: usize, values: Point| {
            line[layout.position_unknown(node, dim)..][..dim]
                .copy_from_slice(&values.as_slice()[..dim]);
        };
        for (k, global) in model.globals().into_iter().enumerate() {
            // A pressure s(x) loads a node by −∫ φ s n dA, which is also ∂/∂x of −∫ s dV.
            let mut couple = |sign: f64, field: &dyn Fn(&Point) -> f64| {
                let (areas, forces) = (self.weighted_areas(field), self.pressure_forces(field));
                for (slot, node) in layout.moving_nodes() {
                    write(matrix.bottom_mut(k), node.node, areas[slot]);
                    write(
                        matrix.right_mut(k),
                        node.node,
                        closures[slot].by_surface_force() * (-sign * forces[slot]),
                    );
                }
            };
            match global {
                Global::Offset => couple(1.0, &|_| 1.0),
                Global::Hold(direction) => {
                    couple(-1.0, &|point| direction.dot(&(point - model.rigid.centre)));
                    if model.rigid.is_released {
                        *matrix.corner_mut(k, k) = -RELEASED_STIFFNESS.recip();
                    }
                }
                Global::Source => {
                    for vertex in 0..self.body.mesh.vertex_count {
                        let unknown = layout.first_unknown(vertex) + dim;
                        matrix.right_mut(k)[unknown] = it.volumes[unknown];
                        matrix.bottom_mut(k)[unknown] = it.volumes[unknown];
                    }
                    let (areas, pressure) =
                        (self.weighted_areas(&|_| 1.0), self.body.mesh.raise(&self.body.pressure));
                    for (slot, node) in layout.moving_nodes() {
                        let split = self.loads.split_potential.get(node.node).unwrap_or(&0.0);
                        write(
                            matrix.bottom_mut(k),
                            node.node,
                            areas[slot] * (pressure[node.node] - split),
                        );
                    }
                }
                Global::Spin(axis) => {
                    self.for_each_lever(&it.volumes, &axis, |unknown, _, _, lever, is_inside| {
                        matrix.bottom_mut(k)[unknown] = lever;
                        matrix.right_mut(k)[unknown] = if is_inside { lever } else { 0.0 };
                    })
                }
                Global::Load => {
                    for (node, direction, _) in model.arc.iter().flat_map(|arc| &arc.nodes) {
                        write(matrix.bottom_mut(k), *node, *direction);
                    }
                }
            }
        }
    }

    /// [`Self::weighted_areas`] with the test functions that the ends of a plane surface have.
    fn pressure_forces(&self, field: &dyn Fn(&Point) -> f64) -> Vec<Point> {
        let mut forces = self.weighted_areas(field);
        for active in self.layout.surface().iter().filter(|_| self.model.dim() == 2) {
            let slot = |a: usize| self.layout.slot(active.facet.nodes[a]);
            for &(end, ..) in &active.rims {
                let (Some(at_end), Some(middle)) = (slot(end), slot(2)) else { continue };
                let side = facet_values(&self.body.mesh, &active.facet, self.model.geometry);
                let mut residual = FacetResidual::default();
                residual.sums[2].shape = forces[middle];
                contact_line::complete_end(&side, end, &mut residual);
                forces[at_end] += residual.sums[end].shape;
            }
        }
        forces
    }

    /// By boundary node, ∫ φ field n dA over the free surface.
    fn weighted_areas(&self, field: &dyn Fn(&Point) -> f64) -> Vec<Point> {
        let mesh = &self.body.mesh;
        let mut areas = vec![Point::zeros(); self.layout.nodes.len()];
        for active in self.layout.surface() {
            for point in facet_values(mesh, &active.facet, self.model.geometry).quadrature() {
                point.distribute(&(point.normal * field(&point.position)), |a, area| {
                    if let Some(slot) = self.layout.slot(active.facet.nodes[a]) {
                        areas[slot] += area;
                    }
                });
            }
        }
        areas
    }

    /// Visits each velocity unknown with its node, its component, that component of the volume
    /// times a turn about the axis, and whether the node is inside, where a torque may act.
    fn for_each_lever(
        &self,
        volumes: &[f64],
        axis: &Point,
        mut visit: impl FnMut(usize, usize, usize, f64, bool),
    ) {
        for (node, point) in self.body.mesh.points.iter().enumerate() {
            let first = self.layout.first_unknown(node);
            let lever = volumes[first] * axis.cross(&(point - self.model.rigid.centre));
            let is_inside = self.layout.slot(node as u32).is_none();
            (0..self.model.dim()).for_each(|i| visit(first + i, node, i, lever[i], is_inside));
        }
    }
}
