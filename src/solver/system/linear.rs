//! Solving with the Jacobian: GMRES, preconditioned by a factor of it that is seldom renewed.

use super::Layout;
use crate::Result;
use crate::linalg::{Gmres, LinearSolver as _, Matrix, Multifrontal, Precision};
use crate::solver::model::Model;
use crate::solver::newton::Origin;
use crate::solver::setback::{Attempt, Setback};
use crate::solver::setup::Work;
use std::sync::Arc;

/// By dimension, about how many products cost as much as a new factor saves.
const fn patience(dim: usize) -> usize {
    if dim == 2 { 5 } else { 10 }
}

/// With shorter time steps, single precision cannot hold kinematics and stress in one row.
const FASTEST_SINGLE_RATE: f64 = 1e3;
/// A factor serves for time steps that differ from its own by up to this share.
const RATE_MISMATCH: f64 = 0.05;
/// A solve that falls short is still a useful step if it reduces the error by this factor.
const USEFUL_REDUCTION: f64 = 0.1;
/// A factor that needed no more products than this in all is good by itself.
const FEW_PRODUCTS: usize = 3;

pub(crate) struct LinearSolver {
    pub matrix: Matrix,
    factors: Multifrontal,
    /// The solves since the factorisation. Each mends the preconditioner where it was wrong.
    lessons: Vec<Gmres>,
    age: Age,
    /// Where the matrix was assembled, and where the factor's was.
    origins: [Option<Origin>; 2],
    /// Of the time stage that the preconditioner is for.
    rate: f64,
    /// By how much each product of the last solve reduced the error.
    pub contraction: f64,
    /// The least precision that has not failed during this call.
    pub floor: Precision,
}

#[derive(Clone, Copy, PartialEq)]
enum Age {
    /// There is no factor, or it is not to be used.
    Void,
    /// Of the present matrix.
    Fresh,
    Serving,
    /// It was slow last time.
    Worn,
}

impl LinearSolver {
    pub fn new(layout: &Layout, model: &Model) -> Result<Self> {
        let mut factors = Multifrontal::default();
        factors.analyse(&layout.pattern, least_precision(model), model.memory_limit)?;
        Ok(Self {
            matrix: Matrix::zeros(&layout.pattern)?,
            factors,
            lessons: Vec::new(),
            age: Age::Void,
            origins: [None, None],
            rate: 0.0,
            contraction: 1.0,
            floor: Precision::Half,
        })
    }

    /// Takes the memory of the matrix and the factor now, and not page by page later.
    pub fn reserve(&mut self) {
        self.matrix.touch();
        self.factors.touch();
    }

    /// The next solve factors anew.
    pub fn discard_factor(&mut self) {
        self.age = Age::Void;
        self.lessons.clear();
    }

    /// Where the factor was made, if it has needed little help since.
    pub fn origin(&self) -> Option<&Origin> {
        self.origins[1].as_ref().filter(|_| self.age != Age::Void && self.learned() <= FEW_PRODUCTS)
    }

    /// Uses a discarded factor again, if it was made at `origin`.
    pub fn revive(&mut self, origin: &Origin) -> bool {
        let is_same = self.origins[1].as_ref().is_some_and(|own| Arc::ptr_eq(own, origin));
        if is_same {
            self.age = Age::Serving;
        }
        is_same
    }

    /// To be called when the matrix has been assembled again.
    pub fn note_new_matrix(&mut self, model: &Model, origin: Option<Origin>) {
        self.origins[0] = origin;
        if !self.has_factor_for(model) && model.dim() == 3 {
            self.lessons.clear();
            self.rate = model.rate();
        }
        // The surface alone costs next to nothing to factor.
        if model.has_flow && self.age != Age::Worn && self.has_factor_for(model) {
            self.age = Age::Serving;
        } else {
            self.discard_factor();
        }
    }

    /// Whether there is a factor, fit for about the model's time step.
    pub fn has_factor_for(&self, model: &Model) -> bool {
        self.age != Age::Void && (self.rate - model.rate()).abs() <= RATE_MISMATCH * model.rate()
    }

    pub fn factor(&mut self, layout: &Layout, model: &Model, work: &mut Work) -> Result<()> {
        let usual = least_precision(model);
        self.discard_factor();
        self.origins[1] = None;
        self.factors.analyse(&layout.pattern, self.floor.max(usual), model.memory_limit)?;
        let count = Work::timed(&mut work.seconds_factor, || {
            self.factors.factor(&layout.pattern, &self.matrix, &model.workers, &mut || Ok(()))
        })?;
        work.factorisations += f64::from(count);
        let precision = self.factors.precision();
        if count > 1 {
            self.floor = precision;
        }
        (self.age, self.rate) = (Age::Fresh, model.rate());
        self.origins[1] = self.origins[0].clone().filter(|_| precision == usual);
        Ok(())
    }

    /// The preconditioner's estimate of J⁻¹ right.
    pub fn estimate(
        &mut self,
        layout: &Layout,
        model: &Model,
        right: &[f64],
        work: &mut Work,
    ) -> Vec<f64> {
        let mut estimate = right.to_vec();
        work.back_substitutions += 1.0;
        Work::timed(&mut work.seconds_solve, || self.precondition(layout, model, &mut estimate));
        estimate
    }

    /// J⁻¹ right. `known` is the present estimate, if the caller has it. From an estimate, `aim`
    /// gives the weights of the unknowns and the relative error allowed.
    pub fn solve(
        &mut self,
        (layout, model): (&Layout, &Model),
        right: &[f64],
        mut known: Option<Vec<f64>>,
        aim: impl Fn(&[f64]) -> (Vec<f64>, f64),
        work: &mut Work,
    ) -> Attempt<Vec<f64>> {
        let (mut solution, patience) = (vec![0.0; right.len()], patience(model.dim()));
        loop {
            if self.age == Age::Void {
                self.factor(layout, model, work)?;
                known = None;
            }
            let mut estimate =
                known.take().unwrap_or_else(|| self.estimate(layout, model, right, work));
            if estimate.iter().all(|&value| value == 0.0) {
                return Ok(estimate);
            }
            let ((weights, tolerance), mut gmres) = (aim(&estimate), Gmres::default());
            let apply = |x: &[f64], y: &mut [f64]| {
                self.matrix.multiply(x, y, &model.workers);
                self.precondition(layout, model, y);
            };
            let outcome = Work::timed(&mut work.seconds_solve, || {
                gmres.solve(apply, &estimate, &weights, tolerance, 3 * patience, &mut solution)
            });
            gmres.check_memory()?;
            work.back_substitutions += outcome.products as f64;
            let precision = self.factors.precision();
            let is_last_resort = self.age == Age::Fresh && precision == Precision::Double;
            let enough = if is_last_resort { USEFUL_REDUCTION } else { tolerance };
            if outcome.reduction <= enough && solution.iter().all(|value| value.is_finite()) {
                self.contraction = outcome.reduction.powf((outcome.products as f64).recip());
                if outcome.products > patience || self.learned() > 4 * patience {
                    self.age = Age::Worn;
                }
                if !gmres.can_teach() {
                    return Ok(solution);
                }
                // This adds the solve's own residual, which gains as much as another product.
                gmres.improve(&mut estimate);
                self.lessons.push(gmres);
                return Ok(estimate);
            }
            if is_last_resort {
                return Err(Setback::Failed("the equations became singular".to_owned()));
            }
            if self.age == Age::Fresh {
                self.floor = precision.next();
            }
            self.age = Age::Void;
        }
    }

    fn precondition(&mut self, layout: &Layout, model: &Model, vector: &mut [f64]) {
        self.factors.solve(&layout.pattern, vector, &model.workers);
        self.lessons.iter_mut().for_each(|lesson| lesson.improve(vector));
    }

    fn learned(&self) -> usize {
        self.lessons.iter().map(Gmres::products).sum()
    }
}

/// In 3D a factor is so dear that it serves for far-off shapes, which outweighs 16-bit rounding.
fn least_precision(model: &Model) -> Precision {
    if !model.has_flow || model.rate() >= FASTEST_SINGLE_RATE {
        Precision::Double
    } else if model.dim() == 3 && model.stage.is_none() {
        Precision::Half
    } else {
        Precision::Single
    }
}
