//! Evaluating all that drives the liquid on the present shape.

use super::host::Host;
use super::probe::{CellProbe, Probe};
use super::split::Splitter;
use super::wall_fields::WallFields;
use crate::Error;
use crate::failure::Attempt;
use crate::fem::{Point, Rule, point_from};
use crate::linalg::largest;
use crate::physics::boundaries::entrance_allowances;
use crate::physics::number::Sample;
use crate::physics::problem::BoundaryKind::{Inflow, Outflow, Wall};
use crate::physics::problem::{
    Coefficient, Field, LOAD, Loads, Model, Skin, Source, TRAVEL, WallField,
};
use crate::space::Solution;
use std::collections::BTreeMap;
use std::sync::Arc;

/// The largest share of a wall's speed that may point through it, as on a roughly meshed roller.
const MOST_LEAK: f64 = 1e-2;

/// Remembers the host's answers within one call into the library.
#[derive(Default)]
pub(crate) struct Sampler {
    probes: BTreeMap<Source, Probe>,
    force: CellProbe,
    splitter: Option<Splitter>,
}

/// One sampling under way.
struct Sampling<'a> {
    sampler: &'a mut Sampler,
    host: &'a mut dyn Host,
    model: &'a Model,
    skin: &'a Skin,
    solution: &'a Solution,
    loads: Loads,
}

impl Sampler {
    /// The host may answer differently from now on.
    pub fn forget(&mut self) {
        self.probes.clear();
        self.force.forget();
    }

    pub fn sample(
        &mut self,
        host: &mut dyn Host,
        model: &Model,
        skin: &Skin,
        solution: &Solution,
    ) -> Attempt<Loads> {
        let mut it =
            Sampling { sampler: self, host, model, skin, solution, loads: Loads::default() };
        let split_gradient = it.force()?;
        it.spacing();
        it.surface(&split_gradient)?;
        it.tension()?;
        for boundary in 0..model.boundaries.len() {
            let velocity = it.velocity(boundary)?;
            it.loads.velocity.push(velocity);
        }
        let mut walls = WallFields { host: it.host, model };
        it.loads.lines = walls.line_laws(skin, solution, &it.loads)?;
        it.loads.slip_lengths = walls.slip_lengths(solution)?;
        if model.density > 0.0 && model.has(Outflow) {
            it.loads.entrance_allowance = entrance_allowances(model, solution);
        }
        if model.needs_gauge && model.has(Inflow) {
            it.check_inflows()?;
        }
        let mut loads = it.loads;
        let uneven = loads.tension.iter().filter(|it| it.gradient != Point::zeros());
        let stresses = loads.traction.iter().chain(uneven).map(|it| 0.1 * it.value.abs());
        loads.peak_drive = stresses.fold(loads.peak_force, f64::max);
        Ok(loads)
    }
}

impl Sampling<'_> {
    fn samples(&mut self, field: Field, points: &[Point]) -> Attempt<Vec<Sample>> {
        let source = Source::Field(field);
        self.sampler
            .probes
            .entry(source)
            .or_default()
            .samples(self.host, source, self.model, points)
    }

    fn spacing(&mut self) {
        let space = &self.solution.space;
        if self.model.density == 0.0 || !self.model.has_flow {
            return;
        }
        let points = space.nodes().cell.at(Rule::Full).len();
        let of_cell = |cell: &[u32]| {
            let sum: f64 = cell[..=space.dim()].iter().map(|&it| space.sizes[it as usize]).sum();
            std::iter::repeat_n(sum / ((space.dim() + 1) * space.order) as f64, points)
        };
        self.loads.in_cells[Coefficient::Spacing as usize] =
            Arc::new(space.mesh.cells().flat_map(of_cell).collect());
    }

    /// Returns the nodal gradient of the potential that was split off, if any.
    fn force(&mut self) -> Attempt<Vec<Point>> {
        let (source, Self { model, solution, .. }) = (Source::Field(Field::Force), &*self);
        let (model, solution) = (*model, *solution);
        if !self.host.has(source) || !model.has_flow {
            return Ok(Vec::new());
        }
        let force = self.sampler.force.values(self.host, source, model, solution)?;
        self.loads.force_share = model.share;
        self.loads.peak_force = (model.share * solution.global(LOAD)).abs() * largest(&force);
        self.loads.in_cells[Coefficient::Force as usize] = force;
        if !solution.is_split {
            return Ok(Vec::new());
        }
        let splitter = match self.sampler.splitter.take() {
            Some(splitter) => splitter,
            None => Splitter::new(model, solution)?,
        };
        Ok(self.sampler.splitter.insert(splitter).split(
            self.host,
            model,
            solution,
            &mut self.loads,
        )?)
    }

    fn surface(&mut self, split_gradient: &[Point]) -> Attempt<()> {
        let Self { model, skin, solution, .. } = *self;
        let places = || {
            let of_facet = |&index: &usize| {
                let boundary = solution.space.mesh.facets[index].boundary as usize;
                solution.facet_points(index, model.geometry).map(move |at| (boundary, at))
            };
            skin.loaded.iter().flat_map(of_facet)
        };
        let places: Vec<_> = places().collect();
        let points: Vec<Point> = places.iter().map(|(_, at)| at.position).collect();
        let on_surface = &points[..places.partition_point(|it| model.free[it.0])];
        let potential = self.samples(Field::Potential, &points)?;
        let gas = self.samples(Field::SurfacePressure, on_surface)?;
        let traction = self.samples(Field::Traction, on_surface)?;
        self.loads.traction =
            traction.iter().map(|it| Sample::default().plus(model.share, it)).collect();

        // An outlet's pressure has the given value at its centre.
        let mut centres = vec![(Point::zeros(), 0.0); model.boundaries.len()];
        for (boundary, at) in &places[on_surface.len()..] {
            centres[*boundary].0 += at.area.norm() * at.position;
            centres[*boundary].1 += at.area.norm();
        }
        let (weight, level) = model.weight;
        for (k, (boundary, at)) in places.iter().enumerate() {
            let given = |samples: &[Sample]| samples.get(k).copied().unwrap_or_default();
            let (mut head, mut fixed) =
                (Sample::constant(-level), Sample::default().plus(-1.0, &given(&gas)));
            if model.boundaries[*boundary].kind == Outflow {
                head.value += weight.dot(&centres[*boundary].0) / centres[*boundary].1;
                fixed.value -= model.boundaries[*boundary].pressure;
            } else {
                head =
                    head.plus(1.0, &Sample { value: weight.dot(&at.position), gradient: weight });
            }
            let mut excess = [head.plus(-1.0, &given(&potential)), fixed]
                .map(|it| Sample::default().plus(model.share, &it));
            if !split_gradient.is_empty() {
                excess[0].value -= at.shape.scalar(&self.loads.split_potential, at.nodes);
                excess[0].gradient -= at.shape.vector(split_gradient, at.nodes);
            }
            self.loads.excess.push(excess);
        }
        Ok(())
    }

    fn tension(&mut self) -> Attempt<()> {
        let Self { model, skin, solution, .. } = *self;
        if !self.host.has(Source::Field(Field::Tension)) {
            return Ok(());
        }
        let slots = || (0..skin.nodes.len()).filter(|&slot| skin.nodes[slot].is_on_surface);
        let points: Vec<Point> =
            slots().map(|slot| solution.points()[skin.nodes[slot].node]).collect();
        self.loads.tension = vec![Sample::default(); skin.nodes.len()];
        for (slot, tension) in slots().zip(self.samples(Field::Tension, &points)?) {
            self.loads.tension[slot] =
                Sample::constant((1.0 - model.share) * model.tension).plus(model.share, &tension);
        }
        Ok(())
    }

    fn velocity(&mut self, index: usize) -> Attempt<Vec<Point>> {
        let Self { model, skin, solution, .. } = *self;
        let boundary = &model.boundaries[index];
        if !boundary.is_driven {
            return Ok(Vec::new());
        }
        let touch = |slot: usize| {
            Some((slot, *skin.nodes[slot].touches.iter().find(|on| on.boundary == index)?))
        };
        let touches: Vec<_> = (0..skin.nodes.len()).filter_map(touch).collect();
        let points: Vec<Point> =
            touches.iter().map(|&(slot, _)| solution.points()[skin.nodes[slot].node]).collect();
        let source = Source::Velocity(index);
        let values = self.sampler.probes.entry(source).or_default().values(
            self.host,
            source,
            model,
            points.clone(),
        )?;
        let mut given: Vec<Point> =
            values.chunks_exact(model.dim()).map(|it| point_from(it) + boundary.velocity).collect();
        for (axis, field) in WallField::VELOCITY.into_iter().enumerate() {
            let parts = WallFields { host: self.host, model }.checked(index, field, &points)?;
            given.iter_mut().zip(parts.into_iter().flatten()).for_each(|(to, it)| to[axis] += it);
        }
        let peak = given.iter().map(Point::norm).fold(0.0, f64::max);
        let mut velocity = vec![Point::zeros(); skin.nodes.len()];
        for (((slot, touch), point), mut given) in touches.into_iter().zip(&points).zip(given) {
            if boundary.kind == Wall {
                let normal = touch.support(model, point).foot.normal;
                if given.dot(&normal).abs() > MOST_LEAK * peak {
                    return Err(Error::Argument(format!(
                        "The velocity of wall \"{}\" points through it at {}. A wall moves only \
                         along itself; make it an inflow to let liquid pass.",
                        solution.space.mesh.boundary_names[index],
                        model.units.place(point, model.dim())
                    ))
                    .into());
                }
                given -= normal * given.dot(&normal);
            }
            let travel = solution.vectors(TRAVEL)[0];
            velocity[slot] = model.share * (given - travel);
        }
        Ok(velocity)
    }

    /// Refuses inflows whose sum has nowhere to go.
    fn check_inflows(&self) -> Attempt<()> {
        let Self { model, skin, solution, loads, .. } = self;
        let (mut net, mut gross) = (0.0, 0.0);
        for index in solution.facets(|boundary| model.boundaries[boundary].kind == Inflow) {
            let boundary = solution.space.mesh.facets[index].boundary as usize;
            for at in solution.facet_points(index, model.geometry) {
                let parts = skin.slots(at.nodes).zip(at.shape.value);
                let given: Point =
                    parts.map(|(slot, it)| loads.given_velocity(boundary, slot) * it).sum();
                net += at.area.dot(&given);
                gross += at.area.norm() * given.norm();
            }
        }
        if net.abs() <= MOST_LEAK * gross {
            return Ok(());
        }
        let rate = -net / model.share * model.units.speed() * model.units.area(model.geometry);
        Err(Error::Argument(format!(
            "The inflows add up to a flow rate of {rate:.4e}, which has nowhere to go. Make a \
             boundary an outflow, balance the inflows, or let a free surface take it up in time."
        ))
        .into())
    }
}
