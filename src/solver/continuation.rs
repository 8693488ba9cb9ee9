//! Following a branch of stationary states by pseudo-arclength, up to its first fold.
//!
//! Length along the branch is the root mean square motion of the surface, together with the
//! change of load over the whole span asked for.

use super::body::Body;
use super::engine::{Engine, Run};
use super::model::{ArcCondition, Regime};
use super::newton::{Aim, Remeshing, Scales};
use super::setback::{Attempt, Setback};
use crate::{Error, Result};

const FIRST_STRIDE: f64 = 0.03;
/// Short enough to show the branch, and not to step over a pair of folds.
const LONGEST_STRIDE: f64 = 0.06;
const SHORTEST_STRIDE: f64 = 1e-7;
const MOST_CORRECTIONS: u32 = 10;
/// A fold is found when the load's slope has fallen to this share of that one stride before. The
/// load is then right to the square of it, and round-off cannot take the state to the far side.
const FOLD_SLOPE: f64 = 2e-4;

/// A state on the branch.
struct Station {
    body: Body,
    /// Of unit length, pointing onward.
    tangent: Vec<f64>,
    /// The tangent's load, over the signed span: positive before a fold.
    slope: f64,
}

impl Engine {
    /// Returns whether it stopped on a fold.
    pub fn follow(&mut self, end_load: f64) -> Result<bool> {
        if !end_load.is_finite() {
            return Err(Error::Argument(format!(
                "The end load must be finite, but is {end_load}."
            )));
        }
        if self.state.settings.is_alternating() {
            return Err(Error::Argument(
                "A branch can be followed only by Newton's method. Set \"method\" to MNS_METHOD_NEWTON.".to_owned(),
            ));
        }
        self.state.settings.refuse_accuracy("along a branch")?;
        let progress = self.progress.take();
        let outcome = self.solve();
        self.progress = progress;
        outcome?;
        self.run(Regime::Stationary, |run| {
            run.report()?;
            let span = end_load - run.state.settings.load;
            if span == 0.0 { Ok(false) } else { Branch { run, end_load, span }.follow() }
        })
    }
}

struct Branch<'r, 'a> {
    run: &'r mut Run<'a>,
    end_load: f64,
    span: f64,
}

impl Branch<'_, '_> {
    fn follow(&mut self) -> Result<bool> {
        // A drop that found its own place needs no hold.
        let is_released = self.run.state.report.is_released;
        self.run.problem.change(|model, _| model.rigid.is_released = is_released)?;
        let (mut here, mut stride) = (self.start()?, FIRST_STRIDE);
        for _ in 0..self.run.state.settings.max_iterations as u32 {
            let (next, is_fold) = match self.stride(&here, stride) {
                Ok(outcome) => outcome,
                Err(setback) => {
                    let setback = setback.recoverable()?;
                    stride *= 0.5;
                    if stride < SHORTEST_STRIDE {
                        return Err(self.lost(setback));
                    }
                    continue;
                }
            };
            self.publish()?;
            if is_fold || next.body.globals.load == self.end_load {
                return Ok(is_fold);
            }
            stride = LONGEST_STRIDE.min(1.5 * stride);
            here = if self.run.problem.remesh(Remeshing::IfUnresolved)? {
                self.start()?
            } else {
                next
            };
        }
        Err(self.lost(Setback::Failed("\"max_iterations\" strides were used up".to_owned())))
    }

    /// The problem's present body as a station, heading for the end load.
    fn start(&mut self) -> Attempt<Station> {
        let arc = self.fixed_load(self.run.problem.body().globals.load);
        self.run.problem.change(|model, _| model.arc = Some(arc))?;
        self.station()
    }

    /// The next state, which may be the fold or lie at the end load.
    fn stride(&mut self, from: &Station, stride: f64) -> Attempt<(Station, bool)> {
        let mut is_fold = false;
        let to_end = (self.end_load - from.body.globals.load) / (self.span * from.slope);
        let mut next = self.correct(from, stride.min(to_end))?;
        if next.slope < 0.0 {
            (next, is_fold) = (self.find_fold(from, (stride.min(to_end), next.slope))?, true);
        }
        let passes = (next.body.globals.load - self.end_load) / self.span >= 0.0;
        if passes || (to_end <= stride && !is_fold) {
            let arc = self.fixed_load(self.end_load);
            let end_load = self.end_load;
            if is_fold {
                return Err(Setback::stalled());
            }
            self.run.problem.change(|model, _| model.arc = Some(arc))?;
            self.converge()?;
            self.run.problem.change(|_, body| body.globals.load = end_load)?;
            next.body.clone_from(self.run.problem.body());
        }
        Ok((next, is_fold))
    }

    /// The secant method on the slope, kept within a bracket of (stride, slope) pairs.
    fn find_fold(&mut self, from: &Station, mut beyond: (f64, f64)) -> Attempt<Station> {
        let aim = FOLD_SLOPE * (from.slope - beyond.1);
        let (mut before, mut pair) = ((0.0, from.slope), [(0.0, from.slope), beyond]);
        for _ in 0..40 {
            let [(a, slope_a), (b, slope_b)] = pair;
            let secant = b + (aim - slope_b) * (b - a) / (slope_b - slope_a);
            let stride = if before.0 < secant && secant < beyond.0 {
                secant
            } else {
                0.5 * (before.0 + beyond.0)
            };
            let station = self.correct(from, stride)?;
            if (station.slope - aim).abs() < aim || beyond.0 - before.0 < SHORTEST_STRIDE {
                return Ok(station);
            }
            pair = [pair[1], (stride, station.slope)];
            *if station.slope > aim { &mut before } else { &mut beyond } = pair[1];
        }
        Err(Setback::stalled())
    }

    /// Steps along the tangent, then back to the branch at right angles to it.
    fn correct(&mut self, from: &Station, stride: f64) -> Attempt<Station> {
        let mut arc = self.fixed_load(from.body.globals.load + stride * from.slope * self.span);
        arc.load_weight *= from.slope;
        let (layout, dim) = (self.run.problem.layout(), from.body.mesh.dim);
        let count = layout.moving_nodes().count() as f64;
        for (_, it) in layout.moving_nodes() {
            let direction = layout.displacement(&from.tangent, it.node, dim);
            arc.nodes.push((
                it.node,
                direction / count,
                from.body.mesh.points[it.node] + stride * direction,
            ));
        }
        self.run.problem.change(|model, body| {
            model.arc = Some(arc);
            body.clone_from(&from.body);
        })?;
        self.run.problem.take(&from.tangent, stride, stride)?;
        self.converge()?;
        self.station()
    }

    fn converge(&mut self) -> Attempt<()> {
        let (problem, report) = (&mut self.run.problem, &mut self.run.state.report);
        let tolerance =
            self.run.state.settings.tolerance.max(100.0 * problem.model().units.resolution());
        let aim = Aim::newton(tolerance, Scales::stationary(problem.model()));
        let mut count = problem.converge(&aim, MOST_CORRECTIONS)?;
        if problem.split_if_lumped()? {
            count += problem.converge(&aim, MOST_CORRECTIONS)?;
        }
        report.iterations = report.iterations.saturating_add(count);
        Ok(())
    }

    /// The present body with its tangent, on the side that the arc condition faces.
    fn station(&mut self) -> Attempt<Station> {
        let problem = &mut self.run.problem;
        let mut right = vec![0.0; problem.layout().pattern.len()];
        let last = right.len() - 1;
        right[last] = 1.0;
        let scales = Scales::stationary(problem.model());
        let mut tangent = problem.solve_exactly(&right, &scales, 1e-7)?;
        let (layout, dim) = (problem.layout(), problem.model().dim());
        let squares: Vec<f64> = layout
            .moving_nodes()
            .map(|(_, it)| layout.displacement(&tangent, it.node, dim).norm_squared())
            .collect();
        let motion = squares.iter().sum::<f64>() / squares.len().max(1) as f64;
        let length = (motion + (tangent[last] / self.span).powi(2)).sqrt();
        tangent.iter_mut().for_each(|value| *value /= length);
        Ok(Station { body: problem.body().clone(), slope: tangent[last] / self.span, tangent })
    }

    fn fixed_load(&self, load: f64) -> ArcCondition {
        ArcCondition {
            nodes: Vec::new(),
            load_weight: self.span.recip(),
            load,
            load_span: self.span.abs(),
        }
    }

    fn publish(&mut self) -> Result<()> {
        self.run.check_balance()?;
        self.run.commit()?;
        let load = self.run.state.body.globals.load;
        self.run.state.settings.load = load;
        self.run.problem.host.log(|| format!("load {load:.8e}"));
        self.run.report()
    }

    fn lost(&self, setback: Setback) -> Error {
        let load = self.run.state.settings.load;
        setback.into_error(|cause| {
            format!("The branch could not be followed past load {load:.6e}, where {cause}.")
        })
    }
}
