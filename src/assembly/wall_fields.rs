//! A wall's keys by place: its constants, or the host's fields.

use super::host::Host;
use super::jumps::find_jumps;
use crate::Error;
use crate::failure::{Attempt, Failure};
use crate::fem::Point;
use crate::physics::number::Sample;
use crate::physics::problem::WallField::{self, *};
use crate::physics::problem::{LineBorder, LineLaw, Model, Source, Wetting};
use std::f64::consts::{PI, TAU};

/// A step in an angle is looked for at so many stops to each side of a node, up to this distance. That is
/// more than one iteration moves a line.
const STOPS: i32 = 32;
const REACH: f64 = 0.5;
/// So many rounds find a step to round-off. Its direction is found likewise, on a circle of this radius.
const ROUNDS: usize = 16;
const RADIUS: f64 = 1e-3;
const ROUND_OFF: f64 = 1e-9;

pub(super) struct WallFields<'a> {
    pub host: &'a mut dyn Host,
    pub model: &'a Model,
}

impl WallFields<'_> {
    /// `None` if the key is no field.
    fn raw(
        &mut self,
        boundary: usize,
        field: WallField,
        points: &[Point],
    ) -> Attempt<Option<Vec<f64>>> {
        let source = Source::Wall(boundary, field);
        self.host
            .has(source)
            .then(|| self.host.evaluate(source, self.model.time, points))
            .transpose()
    }

    /// The same where the liquid is, so that the values must be in the key's range.
    pub fn checked(
        &mut self,
        boundary: usize,
        field: WallField,
        points: &[Point],
    ) -> Attempt<Option<Vec<f64>>> {
        let values = self.raw(boundary, field, points)?;
        for (&value, point) in values.iter().flatten().zip(points) {
            let wanted = match field {
                ContactAngle | RecedingAngle | AdvancingAngle
                    if !(0.999..179.001).contains(&value.to_degrees()) =>
                {
                    if value > PI {
                        "in radians, and this looks like degrees"
                    } else {
                        "from 1° to 179°, in radians"
                    }
                }
                SlipLength if value <= 0.0 => "positive",
                LineFriction | CoxVoinov if value < 0.0 => "zero or positive",
                _ => continue,
            };
            let Model { units, .. } = self.model;
            return Err(Failure::Fatal(Error::Callback(format!(
                "The {} callback gave {} at {}, but its values must be {wanted}.",
                field.key(),
                value * field.unit(units),
                units.place(point, self.model.dim())
            ))));
        }
        Ok(values)
    }

    /// The receding and the advancing cosine, as far as the homotopy has brought them.
    pub fn cosines(
        &mut self,
        boundary: usize,
        points: &[Point],
        is_wet: bool,
    ) -> Attempt<Vec<[f64; 2]>> {
        let it = &self.model.boundaries[boundary];
        let Some(wetting) = it.wetting else { return Ok(vec![Wetting::PINNED; points.len()]) };
        let mut cosines = vec![wetting.cosines; points.len()];
        for (field, ways) in [(ContactAngle, 0..2), (RecedingAngle, 0..1), (AdvancingAngle, 1..2)] {
            let angles = if is_wet {
                self.checked(boundary, field, points)
            } else {
                self.raw(boundary, field, points)
            }?;
            for (to, angle) in cosines.iter_mut().zip(angles.into_iter().flatten()) {
                to[ways.clone()].fill(angle.clamp(0.0, PI).cos());
            }
        }
        if let Some(at) = cosines.iter().position(|it| is_wet && it[0] < it[1]) {
            return Err(Failure::Fatal(Error::Callback(format!(
                "At {} the receding angle exceeds the advancing one. They look swapped.",
                self.model.units.place(&points[at], self.model.dim())
            ))));
        }
        for pair in cosines.iter_mut().filter(|it| it[0] != Wetting::PINNED[0]) {
            let lack =
                (1.0 - self.model.share) * (wetting.first_cosine - 0.5 * (pair[0] + pair[1]));
            *pair = pair.map(|it| it + lack);
        }
        Ok(cosines)
    }

    /// Gives the laws at some points of one wall their cosines, with their gradients, and their
    /// dynamic parts.
    pub fn fill(&mut self, boundary: usize, points: &[Point], laws: &mut [LineLaw]) -> Attempt<()> {
        let (model, own) = (self.model, self.cosines(boundary, points, true)?);
        let (wall, step) = (&model.boundaries[boundary], model.units.resolution().sqrt());
        let wetting = wall.wetting.unwrap_or_default();
        let [friction, cox_voinov] =
            [LineFriction, CoxVoinov].map(|it| self.checked(boundary, it, points));
        let (friction, cox_voinov) = (friction?, cox_voinov?);
        for (k, law) in laws.iter_mut().enumerate() {
            law.cosines = own[k].map(Sample::constant);
            law.friction = friction.as_ref().map_or(wetting.friction, |it| it[k]);
            law.cox_voinov = 9.0 * cox_voinov.as_ref().map_or(wetting.cox_voinov, |it| it[k]);
        }
        if ![ContactAngle, RecedingAngle, AdvancingAngle]
            .iter()
            .any(|&it| self.host.has(Source::Wall(boundary, it)))
        {
            return Ok(());
        }
        for axis in 0..model.dim() {
            let [before, after] = [-step, step]
                .map(|by| points.iter().map(|it| it + Point::ith(axis, by)).collect::<Vec<_>>());
            let (before, after) =
                (self.cosines(boundary, &before, false)?, self.cosines(boundary, &after, false)?);
            for (k, way) in (0..laws.len()).flat_map(|k| [(k, 0), (k, 1)]) {
                // The lesser of two differences does not cross a step.
                let [left, right] = [own[k][way] - before[k][way], after[k][way] - own[k][way]];
                laws[k].cosines[way].gradient[axis] =
                    if left.abs() < right.abs() { left } else { right } / step;
            }
        }
        match self.find_steps(boundary, points, laws) {
            // The field need not be known where the line is not.
            Err(Failure::Refused(_)) => Ok(()),
            other => other,
        }
    }

    /// Gives each law the nearest step in the wall's angles, across its line or along it.
    fn find_steps(
        &mut self,
        boundary: usize,
        points: &[Point],
        laws: &mut [LineLaw],
    ) -> Attempt<()> {
        let (ways, known) = (self.model.dim() - 1, laws.to_vec());
        let axes = |k: usize| [known[k].outward, known[k].foot.normal.cross(&known[k].outward)];
        let on_wall = |k: usize, arm: Point| {
            let foot = &known[k].foot;
            points[k] + arm - 0.5 * arm.dot(&(foot.curvature * arm)) * foot.normal
        };
        let ray = |path: usize, at: f64| on_wall(path / ways, at * axes(path / ways)[path % ways]);
        let stops: Vec<f64> =
            (-STOPS..STOPS).map(|it| (f64::from(it) + 0.5) * REACH / f64::from(STOPS)).collect();
        let field = &mut |points: &[Point]| self.cosines(boundary, points, false);
        let mut jumps = find_jumps(field, (ways * laws.len(), &ray), &stops, ROUNDS)?;
        jumps.sort_by(|a, b| {
            (a.path / ways).cmp(&(b.path / ways)).then(a.ends[0].abs().total_cmp(&b.ends[0].abs()))
        });
        jumps.dedup_by_key(|it| it.path / ways);
        let arm = |k: usize| jumps[k].ends[0] * axes(jumps[k].path / ways)[jumps[k].path % ways];
        let turned = |k: usize, angle: f64| {
            let [first, second] = axes(jumps[k].path / ways);
            first * angle.cos() + second * angle.sin()
        };
        let circle = |k: usize, angle: f64| {
            on_wall(jumps[k].path / ways, arm(k) + RADIUS * turned(k, angle))
        };
        let angles: Vec<f64> = (0..=8).map(|k| 0.1 + TAU * f64::from(k) / 8.0).collect();
        let crossings = find_jumps(field, (jumps.len() * (ways - 1), &circle), &angles, ROUNDS)?;
        for (k, jump) in jumps.iter().enumerate() {
            let (node, along) = (jump.path / ways, axes(jump.path / ways)[jump.path % ways]);
            let mut own = crossings.iter().filter(|it| it.path == k);
            // A ray may graze the step, and the circle crosses it squarely.
            let (direction, jump) =
                own.next().zip(own.next()).map_or((along, jump), |(first, second)| {
                    let chord = turned(k, first.ends[0]) - turned(k, second.ends[0]);
                    let across = chord.cross(&known[node].foot.normal).normalize();
                    (across * across.dot(&turned(k, first.ends[0] + 0.5 * PI)).signum(), first)
                });
            let half_falls = [0, 1].map(|way| 0.5 * (jump.values[0][way] - jump.values[1][way]));
            let distance = -direction.dot(&arm(k));
            // Round-off may put a node that is on the step on its other side.
            if distance.abs() < ROUND_OFF {
                laws[node]
                    .cosines
                    .iter_mut()
                    .zip(jump.values[usize::from(distance > 0.0)])
                    .for_each(|(to, it)| to.value = it);
            }
            laws[node].border = LineBorder {
                distance,
                direction,
                half_falls,
                side: if distance > 0.0 { 1.0 } else { -1.0 },
                is_joint: false,
            };
        }
        Ok(())
    }
}
