//! All that drives the liquid, evaluated on the present shape.

use super::layout::Layout;
use super::probe::{CellProbe, Probe};
use super::split::Splitter;
use crate::Error;
use crate::fem::mapping::{area_normal, interpolate, interpolate_scalar};
use crate::fem::quadrature::rule;
use crate::fem::{Point, point_from};
use crate::linalg::largest;
use crate::mesh::{Facet, Mesh};
use crate::physics::scalar::Sample;
use crate::solver::body::Body;
use crate::solver::model::Model;
use crate::solver::setback::Attempt;
use crate::solver::setup::BoundaryKind::{Inflow, Wall};
use crate::solver::setup::{Field, Host, Source};
use std::collections::BTreeMap;
use std::sync::Arc;

/// The largest share of a wall's speed that may point through it, as on a roughly meshed roller.
const MOST_LEAK: f64 = 1e-2;

/// With the load and the ramp applied. A list is empty where there is no such load.
#[derive(Clone, Default)]
pub(crate) struct Loads {
    /// At the quadrature points of the cells, interleaved, and yet to be multiplied by the scale.
    pub force: Arc<Vec<f64>>,
    pub force_scale: f64,
    /// The largest component of the force before any split.
    pub peak_force: f64,
    /// The largest force, traction or uneven tension, whose round-off stirs the liquid.
    pub peak_drive: f64,
    /// At the nodes: the potential that was split off the force.
    pub split_potential: Vec<f64>,
    /// At the quadrature points of free facets and outlets: the pressure jump less P.
    pub excess: Vec<Sample>,
    /// At the quadrature points of free facets, one sample a component.
    pub traction: Vec<Sample>,
    /// At the boundary nodes.
    pub tension: Vec<Sample>,
    /// By boundary, at the boundary nodes.
    pub velocity: Vec<Vec<Point>>,
}

/// Remembers the host's answers within one call into the library.
#[derive(Default)]
pub(crate) struct Sampler {
    probes: BTreeMap<Source, Probe>,
    force: CellProbe,
    splitter: Option<Splitter>,
}

impl Sampler {
    /// The host may answer differently from now on.
    pub fn forget(&mut self) {
        self.probes.clear();
        self.force.forget();
    }

    pub fn sample(
        &mut self,
        host: &mut Host,
        model: &Model,
        layout: &Layout,
        body: &Body,
    ) -> Attempt<Loads> {
        let mut loads = Loads::default();
        let split_gradient = self.sample_force(host, model, layout, body, &mut loads)?;
        self.sample_surface(host, model, layout, body, &split_gradient, &mut loads)?;
        self.sample_tension(host, model, layout, &body.mesh, &mut loads)?;
        let uneven = loads.tension.iter().filter(|it| it.gradient != Point::zeros());
        let stresses = loads.traction.iter().chain(uneven).map(|it| 0.1 * it.value.abs());
        loads.peak_drive = stresses.fold(loads.peak_force, f64::max);
        for boundary in 0..model.boundaries.len() {
            loads.velocity.push(self.sample_velocity(host, model, layout, &body.mesh, boundary)?);
        }
        if model.needs_gauge && model.has(Inflow) {
            check_balance(model, layout, &body.mesh, &loads)?;
        }
        Ok(loads)
    }

    fn samples(
        &mut self,
        host: &mut Host,
        field: Field,
        model: &Model,
        points: &[Point],
    ) -> Attempt<Vec<Sample>> {
        let source = Source::Field(field);
        self.probes.entry(source).or_default().samples(host, source, model, points)
    }

    /// Returns the nodal gradient of the potential that was split off, if any.
    fn sample_force(
        &mut self,
        host: &mut Host,
        model: &Model,
        layout: &Layout,
        body: &Body,
        loads: &mut Loads,
    ) -> Attempt<Vec<Point>> {
        let (source, mesh) = (Source::Field(Field::Force), &body.mesh);
        if !host.has(source) {
            return Ok(Vec::new());
        }
        loads.force = self.force.values(host, source, model, mesh)?;
        loads.force_scale = model.share * body.globals.load;
        loads.peak_force = loads.force_scale.abs() * largest(&loads.force);
        if !body.is_split {
            return Ok(Vec::new());
        }
        let splitter = match &mut self.splitter {
            Some(splitter) => splitter,
            none => none.insert(Splitter::new(body, layout)?),
        };
        let mut force: Vec<f64> = loads.force.iter().map(|it| loads.force_scale * it).collect();
        let (potential, gradient) = splitter.split(model, mesh, &mut force, &mut host.work)?;
        (loads.force, loads.force_scale, loads.split_potential) = (force.into(), 1.0, potential);
        Ok(gradient)
    }

    fn sample_surface(
        &mut self,
        host: &mut Host,
        model: &Model,
        layout: &Layout,
        body: &Body,
        split_gradient: &[Point],
        loads: &mut Loads,
    ) -> Attempt<()> {
        let (mesh, rule) = (&body.mesh, rule(model.dim() - 1));
        let facets = &layout.facets[..layout.surface_count + layout.outlet_count];
        let places = || facets.iter().flat_map(|it| rule.iter().map(|at| (&it.facet, &at.basis)));
        let points: Vec<Point> = places()
            .map(|(facet, basis)| interpolate(&mesh.points, mesh.facet_nodes(facet), basis))
            .collect();
        let on_surface = &points[..layout.surface_count * rule.len()];
        let potential = self.samples(host, Field::Potential, model, &points)?;
        let gas = self.samples(host, Field::SurfacePressure, model, on_surface)?;
        let traction = self.samples(host, Field::Traction, model, on_surface)?;
        loads.traction =
            traction.iter().map(|it| Sample::default().plus(model.share, it)).collect();

        let (globals, (weight, level)) = (&body.globals, model.weight);
        let load = model.share * globals.load;
        let outlets =
            outlet_centres(model, mesh, facets[layout.surface_count..].iter().map(|it| &it.facet));
        for (k, ((facet, basis), point)) in places().zip(&points).enumerate() {
            let linear = |gradient: Point, zero: &Point| Sample {
                value: gradient.dot(&(point - zero)),
                gradient,
            };
            let mut excess = Sample::constant(globals.offset - load * level)
                .plus(load, &linear(weight, &Point::zeros()))
                .plus(-1.0, &linear(globals.hold, &model.rigid.centre))
                .plus(-load, &potential.get(k).copied().unwrap_or_default())
                .plus(-model.share, &gas.get(k).copied().unwrap_or_default());
            if !split_gradient.is_empty() {
                let nodes = mesh.facet_nodes(facet);
                excess.value -= interpolate_scalar(&loads.split_potential, nodes, basis);
                excess.gradient -= interpolate(split_gradient, nodes, basis);
            }
            if k >= on_surface.len() {
                let boundary = facet.boundary as usize;
                excess = excess.plus(-load, &linear(weight, &outlets[boundary]));
                excess.value -= model.share * model.boundaries[boundary].pressure;
            }
            loads.excess.push(excess);
        }
        Ok(())
    }

    fn sample_tension(
        &mut self,
        host: &mut Host,
        model: &Model,
        layout: &Layout,
        mesh: &Mesh,
        loads: &mut Loads,
    ) -> Attempt<()> {
        let slots = || (0..layout.nodes.len()).filter(|&slot| layout.nodes[slot].is_on_surface);
        let points: Vec<Point> = slots().map(|slot| mesh.points[layout.nodes[slot].node]).collect();
        loads.tension = vec![Sample::constant(1.0); layout.nodes.len()];
        for (slot, tension) in slots().zip(self.samples(host, Field::Tension, model, &points)?) {
            loads.tension[slot] = Sample::constant(1.0 - model.share).plus(model.share, &tension);
        }
        Ok(())
    }

    fn sample_velocity(
        &mut self,
        host: &mut Host,
        model: &Model,
        layout: &Layout,
        mesh: &Mesh,
        index: usize,
    ) -> Attempt<Vec<Point>> {
        let boundary = &model.boundaries[index];
        if !boundary.is_driven {
            return Ok(Vec::new());
        }
        let touch = |slot: usize| {
            Some((slot, *layout.nodes[slot].touches.iter().find(|on| on.boundary == index)?))
        };
        let touches: Vec<_> = (0..layout.nodes.len()).filter_map(touch).collect();
        let points: Vec<Point> =
            touches.iter().map(|&(slot, _)| mesh.points[layout.nodes[slot].node]).collect();
        let source = Source::Velocity(index);
        let values =
            self.probes.entry(source).or_default().values(host, source, model, points.clone())?;
        let given: Vec<Point> =
            values.chunks_exact(mesh.dim).map(|it| point_from(it) + boundary.velocity).collect();
        let peak = given.iter().map(Point::norm).fold(0.0, f64::max);
        let mut velocity = vec![Point::zeros(); layout.nodes.len()];
        for (((slot, touch), point), mut given) in touches.into_iter().zip(&points).zip(given) {
            if boundary.kind == Wall {
                let normal = touch.foot(model, point).normal;
                if given.dot(&normal).abs() > MOST_LEAK * peak {
                    return Err(Error::Argument(format!(
                        "The velocity of wall \"{}\" points through it at {}. A wall moves only \
                         along itself; make it an inflow to let liquid pass.",
                        mesh.boundary_names[index],
                        model.units.place(point, mesh.dim)
                    ))
                    .into());
                }
                given -= normal * given.dot(&normal);
            }
            velocity[slot] = model.share * given;
        }
        Ok(velocity)
    }
}

/// By boundary, the centre of an outlet, where its pressure has the given value.
fn outlet_centres<'a>(
    model: &Model,
    mesh: &Mesh,
    outlets: impl Iterator<Item = &'a Facet>,
) -> Vec<Point> {
    let mut sums = vec![(Point::zeros(), f64::MIN_POSITIVE); model.boundaries.len()];
    for facet in outlets {
        for at in rule(mesh.dim - 1) {
            let nodes = mesh.facet_nodes(facet);
            let point = interpolate(&mesh.points, nodes, &at.basis);
            let area = at.weight
                * area_normal(&mesh.points, nodes, &at.basis).norm()
                * model.geometry.ring(&point);
            let (moment, total) = &mut sums[facet.boundary as usize];
            *moment += area * point;
            *total += area;
        }
    }
    sums.into_iter().map(|(moment, total)| moment / total).collect()
}

/// Refuses inflows whose sum has nowhere to go.
fn check_balance(model: &Model, layout: &Layout, mesh: &Mesh, loads: &Loads) -> Attempt<()> {
    let (mut net, mut gross) = (0.0, 0.0);
    for facet in
        mesh.facets.iter().filter(|it| model.boundaries[it.boundary as usize].kind == Inflow)
    {
        let (nodes, velocity) = (mesh.facet_nodes(facet), &loads.velocity[facet.boundary as usize]);
        for at in rule(mesh.dim - 1).iter().filter(|_| !velocity.is_empty()) {
            let given: Point = layout
                .facet_slots(nodes)
                .zip(at.basis.value)
                .map(|(slot, value)| velocity[slot] * value)
                .sum();
            let ring = model.geometry.ring(&interpolate(&mesh.points, nodes, &at.basis));
            let area = at.weight * ring * area_normal(&mesh.points, nodes, &at.basis);
            net += area.dot(&given);
            gross += area.norm() * given.norm();
        }
    }
    if net.abs() <= MOST_LEAK * gross {
        return Ok(());
    }
    let rate = -net / model.share * model.units.speed() * model.units.area(model.geometry);
    Err(Error::Argument(format!(
        "The inflows add up to a flow rate of {rate:.4e}, which has nowhere to go. Make a boundary \
         an outflow, balance the inflows, or let a free surface take it up in time."
    ))
    .into())
}
