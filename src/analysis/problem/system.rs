//! The discrete equations as Newton's method sees them.

use super::discrete::{Discrete, Evaluated, Method};
use crate::Result;
use crate::assembly::{Coupling, Equations};
use crate::failure::Attempt;
use crate::linalg::{Matrix, Precision};
use crate::nonlinear::{Costs, Linearisation, Norm, System, Trial};
use crate::physics::problem::Model;
use crate::work::Work;

/// The frames of the surface's rows are renewed once the surface has turned by this angle.
const MOST_TURN: f64 = 0.05;
/// With shorter time steps, single precision cannot hold kinematics and stress in one row.
const FASTEST_SINGLE_RATE: f64 = 1e3;

pub(super) fn costs(model: &Model) -> Costs {
    let is_dear = model.dim() == 3;
    let precision = if !model.has_flow || model.rate() >= FASTEST_SINGLE_RATE {
        Precision::Double
    } else if is_dear && model.stage.is_none() {
        // Such a factor serves for far-off shapes, which outweighs its rounding.
        Precision::Bfloat16
    } else {
        Precision::Single
    };
    // The surface alone costs next to nothing to factor.
    let patience = if model.has_flow { 5 * (model.dim() - 1) } else { 0 };
    Costs {
        precision,
        patience,
        shift: model.rate(),
        is_dear,
        workers: model.workers,
        memory_limit: model.memory_limit,
    }
}

impl System for Discrete<'_> {
    fn residual(&mut self) -> Attempt<&[f64]> {
        Ok(&self.equations()?.1.residual)
    }

    fn jacobian(&mut self, matrix: &mut Matrix) -> Attempt<Linearisation> {
        self.equations()?;
        let Self {
            model, layout, solution, evaluated: Some(Evaluated { loads, evaluation }), ..
        } = self
        else {
            unreachable!("evaluated above")
        };
        let (equations, has_new_rows) =
            (Equations { model, layout, solution, loads }, evaluation.turn > MOST_TURN);
        let coupling =
            if self.method == Method::Coupled { Coupling::Full } else { Coupling::Lagged };
        Work::timed(&mut self.host.work().seconds_assembly, || {
            if has_new_rows {
                equations.close(evaluation, None);
            }
            equations.assemble(evaluation, coupling, matrix);
        });
        Ok(Linearisation {
            origin: self.origin().filter(|_| coupling == Coupling::Full),
            has_new_rows,
        })
    }

    fn norm(&self, change: &[f64]) -> Norm {
        self.norm_for(change)
    }

    fn longest_share(&self, correction: &[f64]) -> f64 {
        if self.method == Method::FlowOnly { 1.0 } else { self.safe_share(correction) }
    }

    fn attempt(&mut self, correction: &[f64], share: f64) -> Attempt<Trial> {
        let (flow, shape) = match self.method {
            Method::Coupled => (share, share),
            Method::Alternating => (1.0, share),
            Method::FlowOnly => (share, 0.0),
        };
        self.trial = None;
        let (next, drift) = self.displaced(correction, -flow, -shape)?;
        let before = self
            .evaluated
            .as_ref()
            .map(|it| (it.evaluation.frames.clone(), it.evaluation.sliding.clone()));
        let evaluated = self.evaluate(&next, before.as_ref().map(|it| &it.0[..]))?;
        let is_smooth = before.is_none_or(|it| it.1 == evaluated.evaluation.sliding);
        let residual = evaluated.evaluation.residual.clone();
        // Nodes that tension places are held so weakly that the least drift matters.
        let drift = drift * (1.0 + next.slack);
        self.trial = Some((next, evaluated));
        Ok(Trial { residual, drift, is_smooth })
    }

    fn accept(&mut self) {
        if let Some((solution, evaluated)) = self.trial.take() {
            (self.solution, self.evaluated) = (solution, Some(evaluated));
        }
    }

    fn costs(&self) -> Costs {
        costs(&self.model)
    }

    fn work(&mut self) -> &mut Work {
        self.host.work()
    }

    fn poll(&mut self) -> Result<()> {
        self.host.poll()
    }
}
