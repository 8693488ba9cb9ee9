//! Solving with the Jacobian: GMRES, preconditioned by a factor of it that is seldom renewed.

use super::system::{Costs, Origin, System};
use crate::Result;
use crate::failure::{Attempt, Failure};
use crate::linalg::{Gmres, LinearSolver, Matrix, Pattern, Precision};
use crate::work::Work;
use std::sync::Arc;
use std::time::Instant;

/// A factor serves for shifts that differ from its own by up to this share.
const SHIFT_MISMATCH: f64 = 0.05;
/// A solve that falls short is still a useful step if it reduces the error by this factor.
const USEFUL_REDUCTION: f64 = 0.1;
/// A factor that needed no more products than this in all is good by itself.
const FEW_PRODUCTS: usize = 3;
/// The products of one solve with a new factor, however cheap that is.
const LEAST_PRODUCTS: usize = 15;

pub(crate) struct Inverse {
    pub matrix: Matrix,
    pattern: Arc<Pattern>,
    solver: Box<dyn LinearSolver>,
    /// The Krylov subspaces of the solves since the factorisation. Each corrects the
    /// preconditioner where that was wrong.
    recycled: Vec<Gmres>,
    age: Age,
    /// Whether the factor is of the present matrix.
    pub(super) is_fresh: bool,
    /// Where the matrix was assembled, and where the factor's was.
    origins: [Option<Origin>; 2],
    /// Of the matrix that the preconditioner is for.
    shift: f64,
    /// By how much each product of the last solve reduced the error.
    pub(super) contraction: f64,
    /// The least precision that has not failed during this call.
    pub floor: Precision,
}

#[derive(Clone, Copy, PartialEq)]
enum Age {
    /// There is no factor, or it is not to be used.
    Void,

    Serving,
    /// It was slow last time.
    Worn,
}

/// J⁻¹ b, and the preconditioner's estimate of it.
pub(super) struct Solved {
    pub solution: Vec<f64>,
    /// `None` if that is the solution itself.
    pub estimate: Option<Vec<f64>>,
}

impl Inverse {
    pub fn new(
        pattern: Arc<Pattern>,
        mut solver: Box<dyn LinearSolver>,
        costs: &Costs,
    ) -> Result<Self> {
        solver.analyse(&pattern, costs.precision, costs.memory_limit)?;
        Ok(Self {
            matrix: Matrix::zeros(&pattern)?,
            pattern,
            solver,
            recycled: Vec::new(),
            age: Age::Void,
            is_fresh: false,
            origins: [None, None],
            shift: 0.0,
            contraction: 1.0,
            floor: Precision::Bfloat16,
        })
    }

    /// Takes the memory of the matrix and the factor now, and not page by page later.
    pub fn touch(&mut self) {
        self.matrix.touch();
        self.solver.touch();
    }

    /// The next solve factors anew.
    pub fn discard_factor(&mut self) {
        self.age = Age::Void;
        self.recycled.clear();
    }

    /// Where the factor was made, if it has needed little help since.
    pub(super) fn origin(&self) -> Option<&Origin> {
        self.origins[1]
            .as_ref()
            .filter(|_| self.age != Age::Void && self.products() <= FEW_PRODUCTS)
    }

    /// Uses a discarded factor again, if it was made at `origin`.
    pub fn revive(&mut self, origin: &Origin) -> bool {
        let is_same = self.origins[1].as_ref().is_some_and(|own| Arc::ptr_eq(own, origin));
        if is_same {
            (self.age, self.is_fresh) = (Age::Serving, false);
        }
        is_same
    }

    /// To be called when the matrix has been assembled again.
    pub fn note_new_matrix(&mut self, costs: &Costs, origin: Option<Origin>) {
        (self.origins[0], self.is_fresh) = (origin, false);
        if !self.has_factor_for(costs) && costs.is_dear {
            self.recycled.clear();
            self.shift = costs.shift;
        }
        if costs.patience > 0 && self.age != Age::Worn && self.has_factor_for(costs) {
            self.age = Age::Serving;
        } else {
            self.discard_factor();
        }
    }

    pub(super) fn has_factor_for(&self, costs: &Costs) -> bool {
        self.age != Age::Void && (self.shift - costs.shift).abs() <= SHIFT_MISMATCH * costs.shift
    }

    pub fn factor(&mut self, system: &mut dyn System) -> Result<()> {
        let (costs, started) = (system.costs(), Instant::now());
        self.discard_factor();
        self.origins[1] = None;
        self.solver.analyse(&self.pattern, self.floor.max(costs.precision), costs.memory_limit)?;
        let count = self
            .solver
            .factor(&self.pattern, &self.matrix, &costs.workers, &mut || system.poll())?;
        system.work().seconds_factor += started.elapsed().as_secs_f64();
        system.work().factorisations += f64::from(count);
        (self.age, self.is_fresh, self.shift) = (Age::Serving, true, costs.shift);
        if self.solver.precision() == costs.precision {
            self.origins[1] = self.origins[0].clone();
        } else {
            self.floor = self.solver.precision();
        }
        Ok(())
    }

    /// Replaces b by the preconditioner's estimate of J⁻¹ b.
    pub fn estimate(&mut self, system: &mut dyn System, vector: &mut [f64]) {
        let (costs, work) = (system.costs(), system.work());
        work.back_substitutions += 1.0;
        Work::timed(&mut work.seconds_solve, || self.precondition(&costs, vector));
    }

    /// J⁻¹ right. `known` is the present estimate, if the caller has it. `accuracy` gives the
    /// relative error allowed, from the solution's size.
    pub(super) fn solve(
        &mut self,
        system: &mut dyn System,
        right: &[f64],
        mut known: Option<Vec<f64>>,
        accuracy: impl Fn(f64) -> f64,
    ) -> Attempt<Solved> {
        let (costs, mut solution) = (system.costs(), vec![0.0; right.len()]);
        loop {
            if self.age == Age::Void {
                self.factor(system)?;
                known = None;
            }
            let mut estimate = known.take().unwrap_or_else(|| {
                let mut estimate = right.to_vec();
                self.estimate(system, &mut estimate);
                estimate
            });
            if estimate.iter().all(|&value| value == 0.0) {
                return Ok(Solved { solution: estimate, estimate: None });
            }
            let (norm, mut gmres) = (system.norm(&estimate), Gmres::default());
            let (tolerance, most) =
                (accuracy(norm.size(&estimate)), LEAST_PRODUCTS.max(3 * costs.patience));
            let (started, mut stop) = (Instant::now(), Ok(()));
            let apply = |x: &[f64], y: &mut [f64]| {
                self.matrix.multiply(x, y, &costs.workers);
                self.precondition(&costs, y);
                stop = system.poll();
                if stop.is_err() {
                    y.fill(f64::NAN);
                }
            };
            let outcome =
                gmres.solve(apply, &estimate, &norm.weights(), tolerance, most, &mut solution);
            system.work().seconds_solve += started.elapsed().as_secs_f64();
            system.work().back_substitutions += outcome.products as f64;
            stop?;
            gmres.check_memory()?;

            let is_last_resort = self.is_fresh && self.solver.precision() == Precision::Double;
            let enough = if is_last_resort { USEFUL_REDUCTION } else { tolerance };
            if outcome.reduction <= enough && solution.iter().all(|value| value.is_finite()) {
                self.contraction = outcome.reduction.powf((outcome.products as f64).recip());
                if outcome.products > costs.patience || self.products() > 4 * costs.patience {
                    self.age = Age::Worn;
                }
                if !gmres.can_teach() {
                    return Ok(Solved { solution, estimate: Some(estimate) });
                }
                // This adds the solve's own residual, which gains as much as another product.
                gmres.improve(&mut estimate);
                self.recycled.push(gmres);
                return Ok(Solved { solution: estimate, estimate: None });
            }
            if is_last_resort {
                return Err(Failure::Other("the equations became singular".to_owned()));
            }
            if self.is_fresh {
                self.floor = self.solver.precision().next();
            }
            self.age = Age::Void;
        }
    }

    fn precondition(&mut self, costs: &Costs, vector: &mut [f64]) {
        self.solver.solve(&self.pattern, vector, &costs.workers);
        self.recycled.iter_mut().for_each(|subspace| subspace.improve(vector));
    }

    fn products(&self) -> usize {
        self.recycled.iter().map(Gmres::products).sum()
    }
}
