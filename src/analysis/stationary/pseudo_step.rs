//! One implicit Euler step in pseudo-time.

use crate::analysis::problem::{Magnitudes, Problem};
use crate::failure::{Attempt, Failure};
use crate::nonlinear::PseudoTime;
use crate::physics::problem::{Stage, VELOCITY};
use crate::space::Solution;

/// A step is solved to this share of its motion, in at most so many iterations.
const TOLERANCE: f64 = 3e-2;
const MOST_ITERATIONS: u32 = 10;
/// A smaller motion need not be known that well.
const LEAST_MOTION: f64 = 1e-3;
/// The rate at which the volume reaches its target. It is well below that of a drop's slowest mode, so
/// that a line is not pushed over a border which would hold it.
const VOLUME_RATE: f64 = 0.2;
/// No drop or block is longer than this, in the solver's unit.
const COMPACT_EXTENT: f64 = 3.0;

impl Problem<'_> {
    /// Takes a step, or else shortens the next. Returns the change, or `None` if there is none.
    pub(super) fn pseudo_step(
        &mut self,
        time: &mut PseudoTime,
        origin: &Solution,
    ) -> Attempt<Option<f64>> {
        let (start, model) = (self.solution().clone(), self.model());
        let response = if model.has_flow { model.response_time() } else { 1.0 };
        let rate = (time.step.0 * response).recip();
        let stage = Stage::new(rate, start.clone(), None);
        // The volume relaxes to its target as well, or no step would be short.
        let (target, present) = (model.volume, start.volume(model.geometry));
        let volume =
            target.map(|it| it * (present / it).powf((1.0 + time.step.0 * VOLUME_RATE).recip()));
        self.change(|model, _| (model.stage, model.volume) = (Some(stage), volume))?;
        let scales = |it: &Problem| {
            let length = it.change_since(&start).clamp(LEAST_MOTION, 1.0);
            Magnitudes { length, least_speed: length * rate.min(response.recip()) }
        };
        let (outcome, change) =
            (self.converge(scales, TOLERANCE, MOST_ITERATIONS), self.change_since(&start));
        self.change(|model, _| (model.stage, model.volume) = (None, target))?;
        // A slender liquid may have to go as far as it was long, and one that is filled as far as it will be.
        let growth = target.map_or(1.0, |it| it / origin.volume(self.model().geometry)).cbrt();
        let size = (origin.extent() / COMPACT_EXTENT).max(growth).max(1.0);
        match outcome {
            Ok((steps, _)) if time.advance(change / size, self.strain_since(&start), steps) => {
                Ok(Some(change))
            }
            Ok(_) => Err(Failure::Other("the liquid did not settle in time".to_owned())),
            Err(failure) => match failure.recoverable()? {
                _ if time.retreat() => Ok(self.restart_from(&start).map(|()| None)?),
                // A line that leaps past a joint outruns its mesh in any step, so it gets a new one.
                _ if self.relay(false)? && time.advance(change / size, 0.0, MOST_ITERATIONS) => {
                    Ok(Some(change))
                }
                failure => Err(failure),
            },
        }
    }

    /// The largest relative change of a cell's volume, which in a film is that of its thickness.
    /// Without flow there is no front to smear, and the cells do not count.
    fn strain_since(&self, start: &Solution) -> f64 {
        let (now, nodes) = (self.solution(), self.solution().space.nodes());
        let middle = nodes.cell.element.shape([1.0 / (now.dim() + 1) as f64; 3]);
        let strain = |&cell: &u32| {
            let [before, after] = [start, now].map(|it| {
                middle
                    .jacobian(now.dim(), it.points(), nodes.cell_nodes(cell as usize))
                    .determinant()
            });
            (after / before).ln().abs()
        };
        let cells = self.layout().moving_cells.cells.iter().filter(|_| self.model().has_flow);
        cells.map(strain).fold(0.0, f64::max)
    }

    /// The farthest that the surface has moved along its normal. With inertia, a
    /// change of the velocity counts by the way that it makes in a tenth of a response time.
    fn change_since(&self, start: &Solution) -> f64 {
        let (now, model, moving) = (self.solution(), self.model(), self.layout().skin.moving());
        let shift = |node: usize| now.points()[node] - start.points()[node];

        let normals = now.area_normals(|it| model.free[it]);
        let across = moving.map(|(_, it)| normals[it.node].normalize().dot(&shift(it.node)).abs());
        let pairs = now.vectors(VELOCITY).iter().zip(start.vectors(VELOCITY));
        let gain = pairs.map(|(now, start)| (now - start).norm_squared()).sum::<f64>()
            / now.points().len() as f64;
        across.fold(gain.sqrt() * model.viscous_time().min(0.1 * model.response_time()), f64::max)
    }
}
