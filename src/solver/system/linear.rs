//! Solving with the Jacobian: GMRES, preconditioned by a factor of it that is seldom renewed.

use super::Layout;
use crate::linalg::{Factors, Gmres, Matrix, Precision};
use crate::solver::model::Model;
use crate::solver::setback::{Attempt, Setback};
use crate::solver::setup::Work;
use crate::{Error, Result};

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

pub(crate) struct LinearSolver {
    pub matrix: Matrix,
    factors: Option<Factors>,
    gmres: Gmres,
    age: Age,
    /// Of the time stage that the factor was made for.
    factor_rate: f64,
    /// By how much each product of the last solve reduced the error.
    pub contraction: f64,
    /// Whether single precision has failed during this call.
    pub needs_double: bool,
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
        check_memory(
            layout,
            model,
            if model.has_flow { Precision::Single } else { Precision::Double },
        )?;
        let matrix = Matrix::zeros(&layout.pattern);
        Ok(Self {
            matrix,
            factors: None,
            gmres: Gmres::default(),
            age: Age::Void,
            factor_rate: 0.0,
            contraction: 1.0,
            needs_double: false,
        })
    }

    /// The next solve factors anew.
    pub fn discard_factor(&mut self) {
        self.age = Age::Void;
    }

    /// To be called when the matrix has been assembled again.
    pub fn note_new_matrix(&mut self, model: &Model) {
        self.age = match self.age {
            // The surface alone costs next to nothing to factor.
            _ if !model.has_flow => Age::Void,
            _ if model.dim() == 2 && !self.has_factor_for(model) => Age::Void,
            Age::Fresh | Age::Serving => Age::Serving,
            _ => Age::Void,
        };
    }

    /// Whether there is a factor, made for about the model's time step.
    pub fn has_factor_for(&self, model: &Model) -> bool {
        let rates = [self.factor_rate, model.rate()];
        self.age != Age::Void && (rates[0] - rates[1]).abs() <= RATE_MISMATCH * rates[1]
    }

    /// Takes the memory of the matrix and the factor now, and not page by page later.
    pub fn reserve(&mut self, layout: &Layout) {
        self.matrix.clear();
        self.factors
            .get_or_insert_with(|| Factors::new(&layout.pattern, Precision::Single))
            .clear();
    }

    pub fn factor(&mut self, layout: &Layout, model: &Model, work: &mut Work) -> Result<()> {
        let is_single = model.has_flow && !self.needs_double && model.rate() < FASTEST_SINGLE_RATE;
        let precision = if is_single { Precision::Single } else { Precision::Double };
        check_memory(layout, model, precision)?;
        self.factors.take_if(|factors| factors.precision() != precision);
        Work::timed(&mut work.seconds_factor, || {
            let factors =
                self.factors.get_or_insert_with(|| Factors::new(&layout.pattern, precision));
            factors.factor(&layout.pattern, &self.matrix, &model.workers);
        });
        work.factorisations += 1.0;
        (self.age, self.factor_rate) = (Age::Fresh, model.rate());
        Ok(())
    }

    /// The factor's estimate of J⁻¹ right.
    pub fn estimate(
        &mut self,
        layout: &Layout,
        model: &Model,
        right: &[f64],
        work: &mut Work,
    ) -> Vec<f64> {
        let mut estimate = right.to_vec();
        if let Some(factors) = &mut self.factors {
            work.back_substitutions += 1.0;
            Work::timed(&mut work.seconds_solve, || {
                factors.solve(&layout.pattern, &mut estimate, &model.workers)
            });
        }
        estimate
    }

    /// J⁻¹ right. `known` is the present factor's estimate, if the caller has it. From an estimate,
    /// `aim` gives the weights of the unknowns and the relative error allowed.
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
            let estimate =
                known.take().unwrap_or_else(|| self.estimate(layout, model, right, work));
            if estimate.iter().all(|&value| value == 0.0) {
                return Ok(estimate);
            }
            let (weights, tolerance) = aim(&estimate);
            let Self { matrix, factors: Some(factors), gmres, .. } = self else {
                unreachable!("factored above")
            };
            let apply = |x: &[f64], y: &mut [f64]| {
                matrix.multiply(x, y, &model.workers);
                factors.solve(&layout.pattern, y, &model.workers);
            };
            let outcome = Work::timed(&mut work.seconds_solve, || {
                gmres.solve(apply, &estimate, &weights, tolerance, 3 * patience, &mut solution)
            });
            work.back_substitutions += outcome.products as f64;
            let is_last_resort = self.age == Age::Fresh && factors.precision() == Precision::Double;
            let is_finite = solution.iter().all(|value| value.is_finite());
            if is_finite
                && outcome.reduction <= if is_last_resort { USEFUL_REDUCTION } else { tolerance }
            {
                self.contraction = outcome.reduction.powf((outcome.products as f64).recip());
                if outcome.products > patience {
                    self.age = Age::Worn;
                }
                return Ok(solution);
            }
            if is_last_resort {
                return Err(Setback::Failed("the equations became singular".to_owned()));
            }
            self.needs_double |= self.age == Age::Fresh;
            self.age = Age::Void;
        }
    }
}

fn check_memory(layout: &Layout, model: &Model, precision: Precision) -> Result<()> {
    let needed = layout.pattern.peak_bytes(precision) as f64;
    if needed <= model.memory_limit {
        return Ok(());
    }
    Err(Error::Limit(format!(
        "Solving for {} unknowns needs about {needed:.3e} bytes, but \"memory_limit\" is {:.3e}. \
         Use larger cells or a symmetry plane, or raise the limit.",
        layout.pattern.len(),
        model.memory_limit
    )))
}
