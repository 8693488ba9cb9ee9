//! Following a branch of stationary states by pseudo-arclength, up to its first fold.
//!
//! Length along the branch is the root mean square motion of the surface, together with the
//! change of load over the whole span asked for.

use super::problem::{Magnitudes, Problem, Remeshing};
use super::stationary::{Report, SolveOptions};
use crate::failure::{Attempt, Failure};
use crate::nonlinear::Stride;
use crate::physics::problem::{Arclength, LOAD};
use crate::space::{POSITION, Solution};
use crate::{Error, Result};

/// The longest is short enough to show the branch, and not to step over a pair of folds.
const STRIDES: (f64, f64) = (1e-7, 0.06);
/// A point that needs more of Newton's steps than this is too far from its prediction to trust.
const MOST_CORRECTIONS: u32 = 10;
/// A fold is found when the load's slope has fallen to this share of that one stride before. The
/// load is then right to the square of it, and round-off cannot take the state to the far side.
const FOLD_SLOPE: f64 = 2e-4;
/// Of the tangent, whose load must be known to much less than that slope.
const TANGENT_ACCURACY: f64 = 1e-7;

/// A state on the branch.
struct Station {
    solution: Solution,
    /// Of unit length, pointing onward.
    tangent: Vec<f64>,
    /// The tangent's load, over the signed span: positive before a fold.
    slope: f64,
}

impl Station {
    fn load(&self) -> f64 {
        self.solution.global(LOAD)
    }
}

pub(crate) struct Branch<'p, 'a> {
    problem: &'p mut Problem<'a>,
    options: SolveOptions,
    report: Report,
    end_load: f64,
    span: f64,
}

impl<'p, 'a> Branch<'p, 'a> {
    /// From the problem's stationary state, which `report` is about.
    pub fn new(
        problem: &'p mut Problem<'a>,
        end_load: f64,
        options: SolveOptions,
        report: Report,
    ) -> Self {
        let span = end_load - problem.solution().global(LOAD);
        Self { problem, options, report, end_load, span }
    }

    /// Shows `publish` each state. Returns whether it stopped on a fold.
    pub fn follow(
        &mut self,
        mut publish: impl FnMut(&mut Problem, &Report) -> Result<()>,
    ) -> Result<bool> {
        self.problem.change(|model, solution| {
            self.report.released.iter().for_each(|direction| model.rigid.release(direction));
            solution.slack = 0.0;
        })?;
        // With no load, nothing has yet pushed the drop against what holds it.
        let balance = self.problem.balance(self.report.residual)?;
        let resisted = self
            .problem
            .resisted_directions(&balance)
            .or_else(|it| it.recoverable().map(|_| Vec::new()))?;
        self.problem.change(|model, _| resisted.iter().for_each(|it| model.rigid.release(it)))?;
        self.report.released.extend(resisted);
        let (mut here, mut stride) = (self.start()?, Stride(0.5 * STRIDES.1));
        for _ in 0..self.options.max_iterations {
            let (next, is_fold) = match self.stride(&here, stride.0) {
                Ok(outcome) => outcome,
                Err(failure) => match failure.recoverable()? {
                    _ if stride.fail(STRIDES.0) => continue,
                    failure => return Err(lost(&here, failure)),
                },
            };
            publish(self.problem, &self.report)?;
            if is_fold || next.load() == self.end_load {
                return Ok(is_fold);
            }
            stride.succeed(0, STRIDES.1);
            here = if self.problem.remesh(Remeshing::IfUnresolved)? { self.start()? } else { next };
        }
        Err(lost(&here, Failure::Other("\"max_iterations\" strides were used up".to_owned())))
    }

    /// The problem's present solution as a station, heading for the end load.
    fn start(&mut self) -> Attempt<Station> {
        let condition = self.fixed_load(self.problem.solution().global(LOAD));
        self.problem.change(|model, _| model.arclength = Some(condition))?;
        self.station()
    }

    /// The next state, which may be the fold or lie at the end load.
    fn stride(&mut self, from: &Station, stride: f64) -> Attempt<(Station, bool)> {
        let to_end = (self.end_load - from.load()) / (self.span * from.slope);
        let mut next = self.correct(from, stride.min(to_end))?;
        let is_fold = next.slope < 0.0;
        if is_fold {
            next = self.find_fold(from, (stride.min(to_end), next.slope))?;
        }
        let passes = (next.load() - self.end_load) / self.span >= 0.0;
        if passes && is_fold {
            return Err(Failure::stalled());
        }
        if passes || (to_end <= stride && !is_fold) {
            let (condition, end_load) = (self.fixed_load(self.end_load), self.end_load);
            self.problem.change(|model, _| model.arclength = Some(condition))?;
            self.converge()?;
            self.problem.change(|_, solution| solution.set_global(LOAD, end_load))?;
            next.solution.clone_from(self.problem.solution());
        }
        Ok((next, is_fold))
    }

    /// The secant method on the slope, kept within a bracket of (stride, slope) pairs.
    fn find_fold(&mut self, from: &Station, mut beyond: (f64, f64)) -> Attempt<Station> {
        let aim = FOLD_SLOPE * (from.slope - beyond.1);
        let (mut before, mut pair) = ((0.0, from.slope), [(0.0, from.slope), beyond]);
        for _ in 0..4 * MOST_CORRECTIONS {
            let [(a, slope_a), (b, slope_b)] = pair;
            let secant = b + (aim - slope_b) * (b - a) / (slope_b - slope_a);
            let stride = if before.0 < secant && secant < beyond.0 {
                secant
            } else {
                0.5 * (before.0 + beyond.0)
            };
            let station = self.correct(from, stride)?;
            if (station.slope - aim).abs() < aim || beyond.0 - before.0 < STRIDES.0 {
                return Ok(station);
            }
            pair = [pair[1], (stride, station.slope)];
            *if station.slope > aim { &mut before } else { &mut beyond } = pair[1];
        }
        Err(Failure::stalled())
    }

    /// Steps along the tangent, then back to the branch at right angles to it.
    fn correct(&mut self, from: &Station, stride: f64) -> Attempt<Station> {
        let mut condition = self.fixed_load(from.load() + stride * from.slope * self.span);
        condition.load_weight *= from.slope;
        let layout = self.problem.layout();
        let count = layout.skin.moving().count() as f64;
        for (_, it) in layout.skin.moving() {
            let direction = layout.unknowns.part(&from.tangent, POSITION, it.node);
            condition.nodes.push((
                it.node,
                direction / count,
                from.solution.points()[it.node] + stride * direction,
            ));
        }
        self.problem.change(|model, solution| {
            (model.arclength, *solution) = (Some(condition), from.solution.clone())
        })?;
        self.problem.displace(&from.tangent, stride)?;
        self.converge()?;
        self.station()
    }

    fn converge(&mut self) -> Attempt<()> {
        let tolerance = self.options.tolerance.max(100.0 * self.problem.model().units.resolution());
        loop {
            let (steps, residual) = self.problem.converge(
                |it| Magnitudes::stationary(it.model()),
                tolerance,
                MOST_CORRECTIONS,
            )?;
            (self.report.iterations, self.report.residual) =
                (self.report.iterations.saturating_add(steps), residual);
            if !self.problem.split_if_lumped()? {
                return Ok(());
            }
        }
    }

    /// The present solution with its tangent, on the side that the condition faces.
    fn station(&mut self) -> Attempt<Station> {
        let unknowns = &self.problem.layout().unknowns;
        let row = unknowns.block(LOAD).and_then(|it| it.first(0)).expect("the load is unknown");
        let right: Vec<f64> = (0..unknowns.len()).map(|it| f64::from(it == row)).collect();
        let mut tangent = self.problem.solve_linear(&right, TANGENT_ACCURACY)?;
        let layout = self.problem.layout();
        let squares = layout
            .skin
            .moving()
            .map(|(_, it)| layout.unknowns.part(&tangent, POSITION, it.node).norm_squared());
        let motion = squares.sum::<f64>() / layout.skin.moving().count().max(1) as f64;
        let length = (motion + (tangent[row] / self.span).powi(2)).sqrt();
        tangent.iter_mut().for_each(|value| *value /= length);
        Ok(Station {
            solution: self.problem.solution().clone(),
            slope: tangent[row] / self.span,
            tangent,
        })
    }

    fn fixed_load(&self, load: f64) -> Arclength {
        Arclength {
            nodes: Vec::new(),
            load_weight: self.span.recip(),
            load,
            load_span: self.span.abs(),
        }
    }
}

fn lost(last: &Station, failure: Failure) -> Error {
    failure.into_error(|cause| {
        format!("The branch could not be followed past load {:.6e}, where {cause}.", last.load())
    })
}
