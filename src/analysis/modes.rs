//! The growth rates of small disturbances of a stationary state.
//!
//! The Jacobian of a time stage is J + rate·M, so a disturbance that grows as exp(σt) obeys
//! (J + σM) x = 0. Arnoldi's method on (J + shift·M)⁻¹ M finds the σ near each shift.

use super::problem::{Magnitudes, Problem};
use super::rigid;
use crate::fem::Point;
use crate::linalg::{Eigenpair, ModeSearch};
use crate::physics::problem::BoundaryKind::Wall;
use crate::physics::problem::{Model, Stage, Ties, VELOCITY};
use crate::space::POSITION;
use crate::{Error, Result};

/// The first shift, relative to the slowest rates to expect. It is no round number.
const SHIFT: f64 = 0.731;
/// A drop is so thick that this many times a film's rate leaves its first shift as it is.
const FILM_MARGIN: f64 = 100.0;
/// The square of a wave number that is above those of the first few modes.
const LONG_WAVES: f64 = 40.0;
/// A shift along a wall is neutral if its rate is below this, in inverse response times.
const NEUTRAL_RATE: f64 = 2e-3;
/// On coarse facets the rubber band may drive the nodes round a drop, which would pass for an
/// unstable mode. The rates are the same with a tie from a sixth of this to three times it.
const ANCHORING: f64 = 30.0;

/// The real and the imaginary part of a disturbance at every node of the quadratic mesh, in the host's units.
#[derive(Clone, Debug)]
pub(crate) struct Mode {
    /// Along the surface's normal.
    pub displacement: [Vec<f64>; 2],
    /// Interleaved.
    pub velocity: [Vec<f64>; 2],
}

impl Mode {
    /// Scaled and turned so that the largest displacement, or if none then velocity, is 1 + 0i.
    fn normalised(mut displacement: [Vec<f64>; 2], mut velocity: [Vec<f64>; 2]) -> Self {
        let peak = |[real, imag]: &[Vec<f64>; 2]| {
            let values = real.iter().copied().zip(imag.iter().copied());
            values
                .filter(|&it| it != (0.0, 0.0))
                .max_by(|a, b| a.0.hypot(a.1).total_cmp(&b.0.hypot(b.1)))
        };
        let (a, b) = peak(&displacement).or_else(|| peak(&velocity)).unwrap_or((1.0, 0.0));
        let square = a * a + b * b;
        for [real, imag] in [&mut displacement, &mut velocity] {
            for (x, y) in real.iter_mut().zip(imag) {
                (*x, *y) = ((*x * a + *y * b) / square, (*y * a - *x * b) / square);
            }
        }
        Self { displacement, velocity }
    }
}

/// A generous bound on |σ| for the modes that are damped less than this, in a flow of this speed.
fn fastest_mode(model: &Model, speed: f64, damping: f64) -> f64 {
    let (density, weight) = (model.density, model.weight.0.norm());
    // Viscosity damps a wave at k²/ρ or more, and the flow's strain may make up for that.
    let square = LONG_WAVES + density * (damping.max(0.0) + speed);
    let wave_number = square.sqrt();
    let restoring = weight + model.tension * square;
    let surface = (restoring / wave_number).min((restoring * wave_number / density).sqrt());
    2.0 * (surface + speed * wave_number)
}

impl Problem<'_> {
    /// Up to `count` growth rates in the host's unit, least stable first, each with its mode. The
    /// drop has found its own place along the `released` directions.
    pub fn modes(&mut self, count: usize, released: &[Point]) -> Result<Vec<([f64; 2], Mode)>> {
        if self.model().density == 0.0 && self.layout().skin.moving().next().is_none() {
            return Ok(Vec::new());
        }
        // A free drop's rigid motions are held. A shift along a wall mixes with the other modes
        // through friction, so it is found, and then left out.
        let mut rigid = rigid::unopposed(self.model(), self.solution());
        released.iter().for_each(|direction| rigid.release(direction));
        let sliding =
            if self.model().has(Wall) { std::mem::take(&mut rigid.held) } else { Vec::new() };
        let shifts: Vec<Point> = sliding.iter().map(|motion| motion.shift).collect();
        let ties = Some(Ties { anchoring: ANCHORING, band_offset: self.band_offset()? });
        self.change(|model, solution| {
            model.stage = Some(Stage::new(0.0, solution.clone(), ties));
            model.rigid = rigid;
        })?;
        let mut pairs = self.search(count + shifts.len())?;
        let (response, unit) = (self.model().response_time(), self.model().units.time());
        pairs.retain(|it| {
            it.real.hypot(it.imag) * response > NEUTRAL_RATE || !self.is_shift(it, &shifts)
        });
        Ok(pairs
            .iter()
            .take(count)
            .map(|it| ([it.real / unit, it.imag / unit], self.mode(it)))
            .collect())
    }

    fn search(&mut self, count: usize) -> Result<Vec<Eigenpair>> {
        let (stationary, response) = (self.jacobian()?, self.model().response_time());
        // A circle's modes come in twos, and a sphere has seven of degree three.
        let block = if self.model().dim() == 2 { 2 } else { 7 };
        let slowest = self.model().viscous_time().max(1.0).recip().min(self.film_rate());
        let (mut search, mut reach) = (ModeSearch::new(count, block, SHIFT * slowest), 0.0);
        while let Some(shift) = search.next_shift(reach) {
            self.change(|model, _| model.stage.iter_mut().for_each(|it| it.rate = shift))?;
            let weights =
                self.weights(Magnitudes { length: 1.0, least_speed: shift.max(response.recip()) })?;
            let mut difference = self.difference_operator(&stationary)?;
            let apply = move |x: &[f64], y: &mut [f64]| {
                difference(x, y).map(|()| y.iter_mut().for_each(|value| *value /= shift))
            };
            search.explore(apply, &weights)?.ok_or_else(|| {
                Error::NoConvergence("The growth rates did not converge. Ask for fewer.".to_owned())
            })?;
            let damping = search.pairs.last().map_or(0.0, |pair| -pair.real);
            reach = fastest_mode(self.model(), self.solution().peak(VELOCITY), damping);
        }
        Ok(search.pairs)
    }

    /// A little above the rate at which the longest wave would level, if the liquid were a thin film.
    /// From a shift far above the slowest rates, those could not be told apart.
    fn film_rate(&self) -> f64 {
        let (model, solution) = (self.model(), self.solution());
        let depth =
            solution.volume(model.geometry) / solution.area(model.geometry, |it| model.free[it]);
        let (low, high) = solution.space.mesh.bounds();
        let square = (std::f64::consts::PI / (high - low).amax()).powi(2);
        FILM_MARGIN * depth.powi(3) * square * (model.tension * square + model.weight.0.norm())
            / 3.0
    }

    /// Each moving node with its unit normal and its normal displacement.
    fn normal_displacements(&self, vector: &[f64]) -> Vec<(usize, Point, f64)> {
        let (layout, normals) =
            (self.layout(), self.solution().area_normals(|it| self.model().free[it]));
        let of_node = |node: usize| {
            let normal = normals[node].normalize();
            (node, normal, normal.dot(&layout.unknowns.part(vector, POSITION, node)))
        };
        layout.skin.moving().map(|(_, it)| of_node(it.node)).collect()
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

    fn mode(&self, pair: &Eigenpair) -> Mode {
        let (space, units) = (&self.solution().space, &self.model().units);
        let (parts, nodes) = ([&pair.vector_real, &pair.vector_imag], space.nodes().count);
        let displacement = parts.map(|part| {
            let mut values = vec![0.0; nodes];
            self.normal_displacements(part)
                .into_iter()
                .for_each(|(node, _, it)| values[node] = it * units.length);
            space.to_quadratic(&values)
        });
        let velocity = parts.map(|part| {
            let at = |node| self.layout().unknowns.part(part, VELOCITY, node) * units.speed();
            let values = space.to_quadratic(&(0..nodes).map(at).collect::<Vec<_>>());
            values.iter().flat_map(|it| it.iter().take(space.dim())).copied().collect()
        });
        Mode::normalised(displacement, velocity)
    }
}
