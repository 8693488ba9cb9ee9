//! The generalised minimal residual method, without restarts.

use super::allocation::Purpose;
use super::vector::{add_scaled, apply_weighted, dot, normalise, project_out};
use crate::{Error, Result};

/// A new direction smaller than this share of its product is round-off.
const BREAKDOWN: f64 = 8.0 * f64::EPSILON;

/// With less progress in the last step, what a solve teaches is nearly singular.
const LEAST_COSINE: f64 = 0.5;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Convergence {
    pub products: usize,
    /// The weighted residual over the weighted right side. Infinite if that side is not finite.
    pub reduction: f64,
}

/// The Krylov space of the last solve.
#[derive(Default)]
pub(crate) struct Gmres {
    basis: Vec<Vec<f64>>,
    /// The rotated Hessenberg matrix, packed by columns.
    triangle: Vec<f64>,
    /// Cosine and sine.
    rotations: Vec<(f64, f64)>,
    /// The rotated right side, of unit length. Its last entry is the residual.
    target: Vec<f64>,
    weights: Vec<f64>,
    /// Room for two vectors of coefficients.
    scratch: Vec<f64>,
    /// The denial of memory that ended the last solve.
    denial: Option<Error>,
}

impl Gmres {
    /// Minimises ‖weights ∘ (rhs − A x)‖ from x = 0, until it has fallen by `tolerance`.
    ///
    /// A product that is not finite ends the solve with the best x so far. So does a denial of
    /// memory, which [`Self::check_memory`] then reports.
    pub fn solve(
        &mut self,
        mut apply: impl FnMut(&[f64], &mut [f64]),
        rhs: &[f64],
        weights: &[f64],
        tolerance: f64,
        max_products: usize,
        x: &mut [f64],
    ) -> Convergence {
        let Some(length) = self.start(rhs, weights) else {
            x.fill(0.0);
            return Convergence { products: 0, reduction: 1.0 };
        };
        if length == 0.0 || !length.is_finite() {
            x.fill(0.0);
            let reduction = if length == 0.0 { 0.0 } else { f64::INFINITY };
            return Convergence { products: 0, reduction };
        }
        let mut products = 0;
        while products < max_products
            && self.reduction() > tolerance
            && self.make_room(products + 1, rhs.len())
        {
            products += 1;
            if !self.extend(&mut apply, weights, x) {
                break;
            }
        }
        let reduction = self.reduction();
        self.combine(x);
        x.iter_mut().zip(weights).for_each(|(x, w)| *x *= length / w);
        Convergence { products, reduction }
    }

    /// Fails if the last solve stopped short because the system denied it memory.
    pub fn check_memory(&self) -> Result<()> {
        self.denial.clone().map_or(Ok(()), Err)
    }

    /// The dimension of the space.
    pub fn products(&self) -> usize {
        self.rotations.len()
    }

    /// Whether [`Self::improve`] is a safe preconditioner.
    pub fn can_teach(&self) -> bool {
        self.rotations.last().is_some_and(|(cos, _)| cos.abs() > LEAST_COSINE)
    }

    /// Multiplies by the inverse of A as far as the last solve has seen it, and by one elsewhere:
    /// the part A x that the space can fit is replaced by x.
    pub fn improve(&mut self, vector: &mut [f64]) {
        let count = self.products();
        vector.iter_mut().zip(&self.weights).for_each(|(v, w)| *v *= w);
        self.scratch.clear();
        self.scratch.extend(self.basis[..=count].iter().map(|direction| dot(direction, vector)));
        for (i, (cos, sin)) in self.rotations.iter().enumerate() {
            let (a, b) = (self.scratch[i], self.scratch[i + 1]);
            (self.scratch[i], self.scratch[i + 1]) = (cos * a + sin * b, cos * b - sin * a);
        }
        self.scratch[count] = 0.0;
        self.scratch.extend_from_within(..);
        let (fitted, solution) = self.scratch.split_at_mut(count + 1);
        for (i, (cos, sin)) in self.rotations.iter().enumerate().rev() {
            let (a, b) = (fitted[i], fitted[i + 1]);
            (fitted[i], fitted[i + 1]) = (cos * a - sin * b, cos * b + sin * a);
        }
        back_substitute(&self.triangle, &mut solution[..count]);
        for (k, direction) in self.basis[..=count].iter().enumerate() {
            add_scaled(vector, solution[k] - fitted[k], direction);
        }
        vector.iter_mut().zip(&self.weights).for_each(|(v, w)| *v /= w);
    }

    /// The weighted length of the right side, if there is memory for it.
    fn start(&mut self, rhs: &[f64], weights: &[f64]) -> Option<f64> {
        self.denial = None;
        self.triangle.clear();
        self.rotations.clear();
        self.target.clear();
        self.target.push(1.0);
        self.make_room(0, rhs.len()).then_some(())?;
        weights.clone_into(&mut self.weights);
        let first = &mut self.basis[0];
        first.iter_mut().zip(rhs).zip(weights).for_each(|((v, b), w)| *v = b * w);
        Some(normalise(first))
    }

    /// False if the system denies the memory for this vector of the basis.
    fn make_room(&mut self, index: usize, len: usize) -> bool {
        if self.basis.get(index).is_none_or(|vector| vector.len() != len) {
            self.basis.truncate(index);
            match Purpose::new("the Krylov basis", len).zeros(len) {
                Ok(vector) => self.basis.push(vector),
                Err(error) => self.denial = Some(error),
            }
        }
        self.denial.is_none()
    }

    fn reduction(&self) -> f64 {
        self.target[self.rotations.len()].abs()
    }

    /// One Arnoldi step. False if no further one can help.
    fn extend(
        &mut self,
        apply: &mut dyn FnMut(&[f64], &mut [f64]),
        weights: &[f64],
        scratch: &mut [f64],
    ) -> bool {
        let step = self.rotations.len();
        let (known, rest) = self.basis.split_at_mut(step + 1);
        let next = &mut rest[0];
        apply_weighted(apply, weights, &known[step], scratch, next);

        let start = self.triangle.len();
        self.triangle.resize(start + step + 1, 0.0);
        let column = &mut self.triangle[start..];
        project_out(known, next, column);
        let below = normalise(next);
        let noise = BREAKDOWN * column.iter().fold(below, |norm, h| norm.hypot(*h));
        for (i, (cos, sin)) in self.rotations.iter().enumerate() {
            let (a, b) = (column[i], column[i + 1]);
            (column[i], column[i + 1]) = (cos * a + sin * b, cos * b - sin * a);
        }
        let diagonal = column[step].hypot(below);
        if !diagonal.is_finite() || diagonal <= noise {
            return false;
        }
        let (cos, sin) = (column[step] / diagonal, below / diagonal);
        column[step] = diagonal;
        self.rotations.push((cos, sin));
        self.target.push(-sin * self.target[step]);
        self.target[step] *= cos;
        below > noise
    }

    fn combine(&mut self, x: &mut [f64]) {
        let coefficients = &mut self.target[..self.rotations.len()];
        back_substitute(&self.triangle, coefficients);
        x.fill(0.0);
        coefficients
            .iter()
            .zip(&self.basis)
            .for_each(|(&it, direction)| add_scaled(x, it, direction));
    }
}

/// Solves with an upper triangle that is packed by columns.
fn back_substitute(triangle: &[f64], values: &mut [f64]) {
    for step in (0..values.len()).rev() {
        let column = &triangle[step * (step + 1) / 2..][..=step];
        values[step] /= column[step];
        let known = values[step];
        values[..step].iter_mut().zip(column).for_each(|(value, entry)| *value -= known * entry);
    }
}
