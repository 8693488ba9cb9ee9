//! Checks of a solution by balances that its equations do not impose.
//!
//! Three things act on the discrete liquid that nature lacks: the multipliers that hold a rigid
//! motion, the rubber band, and the source that sets the pressure's level. A state is right only
//! if none of them carries more than the mesh's error.

use super::doubts::{guessed_wall, throttled_entrance, unresolved_surface};
use super::problem::Problem;
use crate::Error;
use crate::assembly::{Equations, Evaluation};
use crate::failure::Attempt;
use crate::fem::Point;
use crate::physics::number::Sample;
use crate::physics::problem::BoundaryKind::Wall;
use crate::physics::problem::{
    CENTROID_FORCE, Coefficient, LOAD, LineLaw, Model, Motion, SOURCE, VELOCITY,
};
use nalgebra::Matrix3;

/// On an uneven mesh, a flow seems to push the drop by up to a third of this times h² U.
const FLOW_NOISE: f64 = 3.0;
/// An error in the unknowns makes a force up to this many times as large.
const FORCE_PER_ERROR: f64 = 100.0;
/// A direction is neutral if a shift by the liquid's size changes the force by less than this share.
const LEAST_STIFFNESS: f64 = 0.1;
/// A hidden force or flux of more than this share of the true ones is worth a warning.
const NOTABLE_SHARE: f64 = 1e-2;

/// In the solver's units.
#[derive(Clone, Debug, Default)]
pub(crate) struct Balance {
    /// The net force that the centroid's multiplier cancels.
    pub force: Point,
    /// Whether that is more than the mesh's error could be, and likewise for the torque.
    pub is_pushed: bool,
    pub is_turned: bool,
    /// Whether the force is within that error, but may still be a true one.
    pub is_doubtful: bool,
    /// A drop that is held more stiffly than this is held by more than the mesh's error.
    least_stiffness: f64,
    /// The force that the borders and bends of a wall may seem to exert.
    wall_noise: f64,
    /// The net force of the rubber band and the flux of the source, relative to the true ones.
    band_share: f64,
    source_share: f64,
    doubts: Vec<String>,
}

/// The power of the applied forces under a rigid motion.
#[derive(Default)]
struct Applied {
    net: f64,
    /// The sum of the magnitudes of the parts that quadrature cannot get exactly.
    gross: f64,
}

impl Problem<'_> {
    /// `error` is that of the unknowns.
    pub fn balance(&mut self, error: f64) -> Attempt<Balance> {
        let (equations, evaluation) = self.equations()?;
        let Equations { model, solution, layout, .. } = equations;
        let (size, speed) = (layout.skin.size_range()[1], solution.peak(VELOCITY));
        let round_off = FORCE_PER_ERROR * (error + 100.0 * model.units.resolution());
        let (mut it, band) = (Balance::default(), band_forces(&equations, evaluation));
        let wall_noise = equations
            .loads
            .lines
            .values()
            .filter(|_| model.dim() == 3)
            .map(line_noise)
            .fold(0.0, f64::max);
        it.wall_noise = wall_noise;
        let doubt = |applied: &Applied| {
            round_off + wall_noise + size.powi(4) * applied.gross + FLOW_NOISE * size * size * speed
        };
        for motion in &model.rigid.held {
            let applied = applied(&equations, motion);
            // Only walls can take up what is applied, and they show in the multiplier.
            let force = match model.has(Wall) {
                true => {
                    let of_band = band
                        .iter()
                        .map(|(point, force)| force.dot(&model.rigid.velocity(motion, point)));
                    held_force(&equations, motion) - of_band.sum::<f64>()
                }
                false => applied.net,
            };
            // A turning motion follows a curved wall only as well as the mesh does.
            let noise = round_off + size.powi(4) * motion.turn.norm();
            let is_applied = applied.net.abs() > noise + size.powi(4) * applied.gross;
            it.force += force * motion.shift;
            it.least_stiffness = it.least_stiffness.max(NOTABLE_SHARE).max(doubt(&applied) / size);
            it.is_pushed |= force.abs() > noise + doubt(&applied);
            it.is_doubtful |= force.abs()
                > noise
                    + NOTABLE_SHARE
                        * if is_applied {
                            applied.net.abs()
                        } else {
                            speed + applied.gross + size.powi(4) * model.tension
                        };
        }
        for &turn in model.rigid.axes.iter().filter(|_| model.has_flow) {
            let applied = applied(&equations, &Motion { shift: Point::zeros(), turn });
            it.is_turned |= applied.net.abs() > doubt(&applied) + size * size * applied.gross;
        }
        let mut net: Point = band.iter().map(|(_, force)| force).sum();
        if model.is_axisymmetric() {
            net.x = 0.0;
        }
        let area = solution.area(model.geometry, |_| true);
        // The true forces are those of the stress on one half of the boundary.
        let stress = model.tension + speed / model.response_time();
        it.band_share = net.norm() / (0.5 * area * stress.max(NOTABLE_SHARE));
        if model.stage.is_none() && speed > round_off {
            it.source_share =
                solution.global(SOURCE).abs() * solution.volume(model.geometry) / (speed * area);
        }
        it.doubts.extend(unresolved_surface(&equations, evaluation));
        it.doubts.extend(throttled_entrance(&equations));
        it.doubts.extend(guessed_wall(&equations));
        Ok(it)
    }

    /// Those of the held directions that the Jacobian does not find neutral: a shift along them
    /// changes the force that holds the drop.
    pub fn resisted_directions(&mut self, balance: &Balance) -> Attempt<Vec<Point>> {
        let (model, unknowns) = (self.model(), &self.layout().unknowns);
        let Some(first) = unknowns.block(CENTROID_FORCE).and_then(|it| it.first(0)) else {
            return Ok(Vec::new());
        };
        let (len, volume) = (unknowns.len(), self.solution().volume(model.geometry));
        let (held, mut stiffness) = (model.rigid.held.clone(), Matrix3::zeros());
        for (k, motion) in held.iter().enumerate() {
            let right: Vec<f64> =
                (0..len).map(|row| if row == first + k { volume } else { 0.0 }).collect();
            let response = self.solve_linear(&right, NOTABLE_SHARE.powi(2))?;
            stiffness += self.layout().unknowns.part(&response, CENTROID_FORCE, 0)
                * motion.shift.transpose();
        }
        let least = if balance.is_pushed {
            LEAST_STIFFNESS * self.solution().peak(CENTROID_FORCE)
        } else {
            balance.least_stiffness / volume
        };
        let Some(eigen) = stiffness.tr_mul(&stiffness).try_symmetric_eigen(f64::EPSILON, 1000)
        else {
            return Ok(Vec::new());
        };
        Ok((0..3)
            .filter(|&k| eigen.eigenvalues[k] > least * least)
            .map(|k| eigen.eigenvectors.column(k).into())
            .collect())
    }
}

impl Balance {
    fn force_in_host_units(&self, model: &Model) -> f64 {
        self.force.norm() * model.units.pressure() * model.units.area(model.geometry)
    }

    /// Refuses a state that only stands still because it is held.
    pub fn check(&self, model: &Model) -> crate::Result<()> {
        if self.is_pushed {
            return Err(carried_away(model, self.force.norm()));
        }
        if self.is_turned {
            let message = "A net torque would spin the drop ever faster, since no wall resists it.";
            return Err(Error::NoConvergence(message.to_owned()));
        }
        Ok(())
    }

    pub fn held_warning(&self, model: &Model) -> Option<String> {
        (self.is_doubtful && self.force.norm() > self.wall_noise).then(|| {
            format!(
                "A force of {:.3e} holds the drop in place. The mesh is too coarse to tell it from \
                 its own error; if it stays on a finer one, the drop drifts and has no state of rest.",
                self.force_in_host_units(model)
            )
        })
    }

    /// What a user should doubt in a stationary state that has passed.
    pub fn warnings(&self, model: &Model) -> Vec<String> {
        let shares = [
            (self.band_share, "forces on the liquid"),
            (self.source_share, "flows through the boundary"),
        ];
        let unbalanced = shares.into_iter().filter(|it| it.0 > NOTABLE_SHARE).map(|(share, what)| {
            format!("The {what} fail to balance by {:.1} %. Use smaller cells, or set \"accuracy\".", 100.0 * share)
        });
        self.held_warning(model).into_iter().chain(unbalanced).chain(self.doubts.clone()).collect()
    }
}

pub(super) fn carried_away(model: &Model, force: f64) -> Error {
    let advice = match model.has(Wall) {
        true => {
            "To keep it in place, pin its contact line or give that hysteresis. To let it slide, set \"travel\" to 1 or follow it in time."
        }
        false => "To let it move, follow it in time with inertia.",
    };
    Error::NoConvergence(format!(
        "A net force of {:.3e} would carry the drop away: no place was found where it vanishes. {advice}",
        force * model.units.pressure() * model.units.area(model.geometry)
    ))
}

/// A line in 3D feels the sides of a border only to second order, and a curved wall to fourth.
fn line_noise(law: &LineLaw) -> f64 {
    let jump = law.border.half_falls[0].abs().min(1.0) * f64::from(law.is_near_border());
    law.tension.value
        * law.size.powi(2)
        * (jump + law.size.powi(2) * law.foot.curvature.norm().min(1.0))
}

/// At each surface node, the force along the surface that the rubber band overrules.
fn band_forces(equations: &Equations, evaluation: &Evaluation) -> Vec<(Point, Point)> {
    let (skin, numbering) = (&equations.layout.skin, equations.solution.space.nodes());
    // The ends of a plane surface take their share of their side's forces.
    let mut shares = vec![1.0; skin.nodes.len()];
    for &index in skin.surface().iter().filter(|_| equations.model.dim() == 2) {
        for (slot, [s, ..]) in
            skin.slots(numbering.facet_nodes(index)).zip(&numbering.facet.element.nodes).skip(2)
        {
            shares[slot] -= skin.rims[index]
                .iter()
                .map(|rim| if rim.number == 0 { 1.0 - s } else { *s })
                .sum::<f64>();
        }
    }
    let of_node = |slot: usize, node: usize| {
        let (sums, rule) = (&evaluation.sums[slot], equations.node_rule(slot));
        let flow = if rule.reads_stress {
            rule.along(&sums.normal, &sums.momentum)
        } else {
            Point::zeros()
        };
        (
            equations.solution.points()[node],
            shares[slot] * rule.along(&sums.normal, &sums.shape) + flow,
        )
    };
    skin.moving().map(|(slot, it)| of_node(slot, it.node)).collect()
}

/// The power of the force that the centroid's multiplier cancels.
fn held_force(equations: &Equations, motion: &Motion) -> f64 {
    let Equations { model, solution, layout, .. } = equations;
    let force: Point = model
        .rigid
        .held
        .iter()
        .zip(solution.values(CENTROID_FORCE))
        .map(|(it, &size)| it.shift * size)
        .sum();
    let points = layout
        .skin
        .surface()
        .iter()
        .flat_map(|&index| solution.facet_points(index, model.geometry));
    points
        .map(|at| {
            force.dot(&(at.position - model.rigid.centre))
                * at.area.dot(&model.rigid.velocity(motion, &at.position))
        })
        .sum()
}

fn applied(equations: &Equations, motion: &Motion) -> Applied {
    let Equations { model, solution, layout, loads } = *equations;
    let (dim, load, mut it) = (model.dim(), solution.global(LOAD), Applied::default());
    let velocity = |point: &Point| model.rigid.velocity(motion, point);
    let points = (0..solution.space.mesh.cell_count())
        .flat_map(|index| solution.cell_points(index, model.geometry));
    for (force, (_, point, volume)) in
        loads.coefficient(Coefficient::Force).chunks_exact(dim).zip(points)
    {
        let power = load
            * loads.force_share
            * volume
            * crate::fem::point_from(force).dot(&velocity(&point));
        (it.net, it.gross) = (it.net + power, it.gross + power.abs());
    }
    let points = layout
        .skin
        .surface()
        .iter()
        .flat_map(|&index| solution.facet_points(index, model.geometry));
    let pressure = |[loaded, fixed]: &[Sample; 2]| load * loaded.value + fixed.value;
    let head = |point: &Point| load * model.share * model.weight.0.dot(point);
    let mut level = None;
    for (k, (at, excess)) in points.zip(&loads.excess).enumerate() {
        // Gravity's part is exact, and a constant pressure has no net force.
        let rest = pressure(excess) - head(&at.position);
        let (rest, flux) =
            (rest - *level.get_or_insert(rest), at.area.dot(&velocity(&at.position)));
        let traction = Point::from_fn(|i, _| {
            loads.traction.get(dim * k + i).filter(|_| i < dim).map_or(0.0, |it| it.value)
        });
        let pull = at.area.norm() * traction.dot(&velocity(&at.position));
        it.net += (rest + head(&(at.position - model.rigid.centre))) * flux + pull;
        it.gross += (rest * flux).abs() + pull.abs();
    }
    it
}
