//! The growth rates of small disturbances of a stationary state.
//!
//! The Jacobian of a time stage is J + rate·M, so a disturbance that grows as exp(σt) obeys
//! (J + σM) x = 0. Arnoldi's method on (J + shift·M)⁻¹ M finds the σ near each shift.

use super::engine::{Engine, Run};
use super::model::{Model, Regime, Stage};
use super::newton::Scales;
use super::results::Mode;
use super::rigid::RigidMotions;
use super::setup::BoundaryKind::Wall;
use crate::fem::Point;
use crate::linalg::{Eigenpair, ModeSearch};
use crate::{Error, Result};

const MOST_RATES: usize = 100;
/// The first shift, relative to the slowest rates to expect. It is no round number.
const SHIFT: f64 = 0.731;
/// The square of a wave number that is above those of the first few modes.
const LONG_WAVES: f64 = 40.0;
/// A shift along a wall is neutral if its rate is below this, in inverse response times.
const NEUTRAL_RATE: f64 = 2e-3;
/// On coarse facets the rubber band may drive the nodes round a drop, which would pass for an
/// unstable mode. The rates are the same with a tie from a sixth of this to three times it.
const ANCHORING: f64 = 30.0;

impl Engine {
    /// The real and imaginary parts, least stable first.
    pub fn growth_rates(&mut self, count: usize) -> Result<Vec<[f64; 2]>> {
        if !(1..=MOST_RATES).contains(&count) {
            return Err(Error::Argument(format!(
                "From 1 to {MOST_RATES} growth rates can be found, not {count}."
            )));
        }
        self.solve_if_stale()?;
        self.run(Regime::Transient, |run| run.growth_rates(count))
    }
}

/// A generous bound on |σ| for the modes that are damped less than this, in a flow of this speed.
fn fastest_mode(model: &Model, speed: f64, damping: f64) -> f64 {
    let (density, weight) = (model.density, model.weight.0.norm());
    // Viscosity damps a wave at k²/ρ or more, and the flow's strain may make up for that.
    let square = LONG_WAVES + density * (damping.max(0.0) + speed);
    let wave_number = square.sqrt();
    let restoring = weight + square;
    let surface = (restoring / wave_number).min((restoring * wave_number / density).sqrt());
    2.0 * (surface + speed * wave_number)
}

impl Run<'_> {
    fn growth_rates(&mut self, count: usize) -> Result<Vec<[f64; 2]>> {
        let problem = &mut self.problem;
        let (band_offset, response) = (problem.band_offset()?, problem.model().response_time());
        // A free drop's rigid motions are held. A shift along a wall mixes with the other modes
        // through friction, so it is found, and then left out.
        let mut rigid = RigidMotions::unopposed(problem.model(), &problem.body().mesh);
        let shifts =
            if problem.model().has(Wall) { std::mem::take(&mut rigid.holds) } else { Vec::new() };
        problem.change(|model, body| {
            let (points, velocity) = (body.mesh.points.clone(), body.velocity.clone());
            model.stage = Some(Stage {
                rate: 0.0,
                points,
                velocity,
                anchoring: ANCHORING,
                scaling_rate: 0.0,
                band_offset,
            });
            model.rigid = rigid;
        })?;
        let stationary = problem.jacobian()?;
        // A circle's modes come in twos, and a sphere has seven of degree three.
        let block = if problem.model().dim() == 2 { 2 } else { 7 };
        let slowest = problem.model().viscous_time().max(1.0).recip();
        let mut search = ModeSearch::new(count + shifts.len(), block, SHIFT * slowest);
        let mut reach = 0.0;
        while let Some(shift) = search.next_shift(reach) {
            problem.change(|model, _| model.stage.iter_mut().for_each(|it| it.rate = shift))?;
            let scales = Scales { length: 1.0, least_speed: shift.max(response.recip()) };
            let weights = problem.weights(&scales)?;
            let mut difference = problem.difference_operator(&stationary)?;
            let apply = move |x: &[f64], y: &mut [f64]| {
                difference(x, y);
                y.iter_mut().for_each(|value| *value /= shift);
                Ok(())
            };
            search.explore(apply, &weights)?.ok_or_else(|| {
                Error::NoConvergence(format!(
                    "The {count} growth rates did not converge. Ask for fewer."
                ))
            })?;
            let damping = search.pairs.last().map_or(0.0, |pair| -pair.real);
            reach = fastest_mode(problem.model(), problem.body().max_speed(), damping);
        }
        let mut pairs = search.pairs;
        pairs.retain(|pair| {
            pair.real.hypot(pair.imag) * response > NEUTRAL_RATE || !self.is_shift(pair, &shifts)
        });
        if pairs.len() < count {
            return Err(Error::Argument(format!(
                "{count} growth rates were asked for, but this state has only {}. Creeping flow \
                 has one for each way that its free surface can move.",
                pairs.len()
            )));
        }
        self.state.modes = pairs[..count].iter().map(|pair| self.mode(pair)).collect();
        let unit = self.state.units.time();
        Ok(pairs[..count].iter().map(|pair| [pair.real / unit, pair.imag / unit]).collect())
    }

    /// Each moving node with its unit normal and its normal displacement.
    fn normal_displacements(&self, vector: &[f64]) -> Vec<(usize, Point, f64)> {
        let (layout, model) = (self.problem.layout(), self.problem.model());
        let normals =
            self.problem.body().mesh.area_normals(|facet| model.free[facet.boundary as usize]);
        let of_node = |node: usize| {
            let normal = normals[node].normalize();
            (node, normal, normal.dot(&layout.displacement(vector, node, model.dim())))
        };
        layout.moving_nodes().map(|(_, it)| of_node(it.node)).collect()
    }

    /// Whether a mode is mostly a shift of the whole drop in these directions.
    fn is_shift(&self, pair: &Eigenpair, directions: &[Point]) -> bool {
        let parts =
            [&pair.vector_real, &pair.vector_imag].map(|part| self.normal_displacements(part));
        let square: f64 = parts.iter().flatten().map(|(_, _, it)| it * it).sum();
        let explained = |part: &Vec<(usize, Point, f64)>, direction: &Point| {
            let overlap: f64 = part.iter().map(|(_, normal, it)| normal.dot(direction) * it).sum();
            overlap * overlap
                / part.iter().map(|(_, normal, _)| normal.dot(direction).powi(2)).sum::<f64>()
        };
        parts.iter().flat_map(|part| directions.iter().map(|it| explained(part, it))).sum::<f64>()
            > 0.8 * square
    }

    /// In the host's units, scaled so that the largest displacement, or else speed, is 1.
    fn mode(&self, pair: &Eigenpair) -> Mode {
        let (layout, units) = (self.problem.layout(), &self.state.units);
        let (nodes, dim) = (self.problem.body().mesh.points.len(), self.problem.model().dim());
        let parts = [&pair.vector_real, &pair.vector_imag];
        let displacement = parts.map(|part| {
            let mut values = vec![0.0; nodes];
            self.normal_displacements(part)
                .into_iter()
                .for_each(|(node, _, it)| values[node] = it * units.length);
            values
        });
        let velocity = parts.map(|part| {
            let components =
                |node| layout.velocity(part, node, dim).data.0[0].into_iter().take(dim);
            (0..nodes).flat_map(components).map(|it| it * units.speed()).collect()
        });
        Mode::normalised(displacement, velocity)
    }
}
