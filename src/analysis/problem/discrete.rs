//! A model, a solution that is on its way to solving it, and the residual there.

use crate::assembly::{Equations, Evaluation, Host, Layout, Sampler};
use crate::failure::{Attempt, Failure};
use crate::fem::Point;
use crate::mesh::MeshMotion;
use crate::physics::problem::BoundaryKind::FreeSurface;
use crate::physics::problem::{Loads, Model};
use crate::space::Solution;
use crate::work::Work;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Method {
    /// Newton's method on flow and shape together.
    Coupled,
    /// The flow on the present shape, then the shape under that flow's stress.
    Alternating,
    /// The flow on the present shape.
    FlowOnly,
}

/// What the caller counts as a change of order one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Magnitudes {
    pub length: f64,
    /// The speed's scale is the flow's own, but no less than this.
    pub least_speed: f64,
}

impl Magnitudes {
    pub fn stationary(model: &Model) -> Self {
        // The shape's round-off stirs a liquid at rest, by less than the default tolerance of this.
        Self { length: 1.0, least_speed: if model.has(FreeSurface) { 1e-6 } else { 1e-100 } }
    }
}

pub(super) struct Evaluated {
    pub loads: Loads,
    pub evaluation: Evaluation,
}

pub(super) struct Discrete<'a> {
    pub host: &'a mut dyn Host,
    pub model: Model,
    pub solution: Solution,
    pub layout: Layout,
    pub sampler: Sampler,
    pub motion: Option<MeshMotion>,
    /// Of the solution, under the model.
    pub evaluated: Option<Evaluated>,
    /// The last attempt at a step.
    pub trial: Option<(Solution, Evaluated)>,
    pub method: Method,
    pub scales: Magnitudes,
}

impl Discrete<'_> {
    /// The equations at the present solution, and their residual.
    pub fn equations(&mut self) -> Attempt<(Equations<'_>, &Evaluation)> {
        let evaluated = match self.evaluated.take() {
            Some(evaluated) => evaluated,
            None => self.evaluate(&self.solution.clone(), None)?,
        };
        let Evaluated { loads, evaluation } = self.evaluated.insert(evaluated);
        Ok((
            Equations { model: &self.model, layout: &self.layout, solution: &self.solution, loads },
            evaluation,
        ))
    }

    pub fn evaluate(
        &mut self,
        solution: &Solution,
        frames: Option<&[Point]>,
    ) -> Attempt<Evaluated> {
        let (model, layout) = (&self.model, &self.layout);
        let loads = self.sampler.sample(self.host, model, &layout.skin, solution)?;
        let equations = Equations { model, layout, solution, loads: &loads };
        let evaluation =
            Work::timed(&mut self.host.work().seconds_assembly, || equations.evaluate(frames));
        if evaluation.residual.iter().all(|value| value.is_finite()) {
            return Ok(Evaluated { loads, evaluation });
        }
        Err(Failure::Other("the forces overflowed".to_owned()))
    }
}
