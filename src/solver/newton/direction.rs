//! The direction of a step: assembling the Jacobian when it is needed, and solving with it.

use super::norm::Norm;
use super::origin::origin_of;
use super::{Aim, Method, Problem, Scales, Workspace};
use crate::linalg::{Matrix, Precision};
use crate::solver::setback::Attempt;
use crate::solver::setup::Work;
use crate::solver::system::{Coupling, Equations};

/// The Jacobian is kept until the state has changed by this much, in cells or relative speed.
const MOST_DRIFT: f64 = 1e-2;
/// The relative accuracy of a linear solve follows the step's size, within these bounds.
const FORCING: (f64, f64) = (1e-3, 5e-2);
/// A larger step than this needs the present Jacobian.
const CHORD_REACH: f64 = 0.1;

impl<'a> Problem<'a> {
    /// The factor's estimate of J⁻¹ times the residual, if that will do for a step.
    pub(super) fn chord_step(&mut self, scales: &Scales) -> Attempt<Option<Vec<f64>>> {
        if !self.is_trusted || !self.space.linear.has_factor_for(&self.model) {
            return Ok(None);
        }
        let is_short = self.remaining_error(scales)? < CHORD_REACH;
        Ok(self.estimate.take_if(|_| is_short))
    }

    /// J⁻¹ times the residual, as accurately as Newton's method can use.
    pub(super) fn krylov_step(&mut self, aim: &Aim) -> Attempt<Vec<f64>> {
        let coupling = if aim.method == Method::Newton { Coupling::Full } else { Coupling::Lagged };
        let residual = self.equations()?.1.residual.clone();
        let known = self.estimate.take();
        let accuracy = |size: f64| size.max(0.3 * aim.tolerance / size).clamp(FORCING.0, FORCING.1);
        self.solve_linear(coupling, &residual, known, &aim.scales, accuracy)
    }

    /// J⁻¹ right to a relative accuracy, with the Jacobian of the very state.
    pub fn solve_exactly(
        &mut self,
        right: &[f64],
        scales: &Scales,
        accuracy: f64,
    ) -> Attempt<Vec<f64>> {
        self.matrix_age.take_if(|(_, drift)| *drift > 0.0);
        self.solve_linear(Coupling::Full, right, None, scales, |_| accuracy)
    }

    /// J⁻¹ right, to a relative accuracy that may depend on the solution's size.
    fn solve_linear(
        &mut self,
        coupling: Coupling,
        right: &[f64],
        known: Option<Vec<f64>>,
        scales: &Scales,
        accuracy: impl Fn(f64) -> f64,
    ) -> Attempt<Vec<f64>> {
        if !self.matrix_age.is_some_and(|(was, drift)| was == coupling && drift < MOST_DRIFT) {
            self.assemble(coupling)?;
        }
        let peak_force = self.equations()?.1.loads.peak_drive;
        let (layout, model, body) = (&self.space.layout, &self.model, &self.body);
        let aim = |estimate: &[f64]| {
            let norm = Norm::new((layout, model, body), scales, peak_force, estimate);
            (norm.weights(), accuracy(norm.size(estimate)))
        };
        self.space.linear.solve((layout, model), right, known, aim, &mut self.host.work)
    }

    /// The Jacobian, in a matrix of the caller's own.
    pub fn jacobian(&mut self) -> Attempt<Matrix> {
        self.assemble(Coupling::Full)?;
        self.matrix_age = None;
        let empty = Matrix::zeros(&self.space.layout.pattern)?;
        Ok(std::mem::replace(&mut self.space.linear.matrix, empty))
    }

    /// Weights under which the unknowns of a disturbance count alike.
    pub fn weights(&mut self, scales: &Scales) -> Attempt<Vec<f64>> {
        self.equations()?;
        Ok(self.norm(scales, &vec![0.0; self.space.layout.pattern.len()]).weights())
    }

    /// The map from x to J⁻¹ (J − other) x, by a factor in double precision.
    pub fn difference_operator<'b>(
        &'b mut self,
        other: &'b Matrix,
    ) -> Attempt<impl FnMut(&[f64], &mut [f64]) + use<'a, 'b>> {
        self.assemble(Coupling::Full)?;
        let mut product = vec![0.0; self.space.layout.pattern.len()];
        let Workspace { layout, linear, .. } = &mut self.space;
        let (model, work) = (&self.model, &mut self.host.work);
        linear.floor = Precision::Double;
        linear.factor(layout, model, work)?;
        let apply = move |x: &[f64], y: &mut [f64]| {
            linear.matrix.multiply(x, y, &model.workers);
            other.multiply(x, &mut product, &model.workers);
            y.iter_mut().zip(&product).for_each(|(y, other)| *y -= other);
            y.copy_from_slice(&linear.estimate(layout, model, y, work));
        };
        Ok(apply)
    }

    fn assemble(&mut self, coupling: Coupling) -> Attempt<()> {
        let by_load = if self.model.arc.is_some() { self.load_derivative()? } else { Vec::new() };
        self.equations()?;
        let Self { model, body, space, evaluation: Some(evaluation), .. } = self else {
            unreachable!("evaluated above")
        };
        let equations = Equations { model, layout: &space.layout, body, loads: &evaluation.loads };
        let matrix = &mut space.linear.matrix;
        Work::timed(&mut self.host.work.seconds_assembly, || {
            equations.assemble(evaluation, coupling, matrix)
        });
        if !by_load.is_empty() {
            let (sparse, border) = by_load.split_at(space.layout.pattern.sparse_len());
            matrix.right_mut(border.len() - 1).copy_from_slice(sparse);
            (0..)
                .zip(border)
                .for_each(|(k, &value)| *matrix.corner_mut(k, border.len() - 1) = value);
        }
        let origin =
            (coupling == Coupling::Full).then(|| origin_of(model, body, &mut evaluation.loads));
        space.linear.note_new_matrix(model, origin.flatten());
        self.matrix_age = Some((coupling, 0.0));
        Ok(())
    }

    /// The residual is linear in the load, so a difference is exact.
    fn load_derivative(&mut self) -> Attempt<Vec<f64>> {
        let mut loaded = self.body.clone();
        let change = 1e-4 * self.model.load_scale(&self.body);
        loaded.globals.load += change;
        let higher = self.space.evaluate(self.host, &self.model, &loaded)?.residual;
        let present = &self.equations()?.1.residual;
        Ok(higher
            .iter()
            .zip(present)
            .map(|(higher, present)| (higher - present) / change)
            .collect())
    }
}
