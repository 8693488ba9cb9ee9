//! Newton's method, damped by Deuflhard's natural monotonicity test.
//!
//! A step along −J⁻¹F(x) is shortened until the next correction with the same J, the *simplified*
//! one, is smaller. That measures progress by the error, whatever the scales of the equations.

use super::inverse::{Inverse, Solved};
use super::system::{Origin, System};
use crate::failure::{Attempt, Failure};

/// A step that must be shortened by more than this leads nowhere.
const LEAST_SHARE: f64 = 1.0 / 40.0;
/// The Jacobian is kept until it has drifted by this much, or while one more step will do.
const MOST_DRIFT: f64 = 1e-2;
/// The relative accuracy of a linear solve follows the step's size, within these bounds. More
/// would be lost in the nonlinearity, and less would spoil the test of the step.
const FORCING: (f64, f64) = (1e-3, 5e-2);
/// The factor alone gives the steps, as in the chord method, while they are smaller than this and
/// each shrinks by as much.
const CHORD_CONTRACTION: f64 = 0.1;

#[derive(Clone, Copy, Debug)]
pub(crate) struct NewtonOptions {
    pub tolerance: f64,
    /// The most of a step to take.
    pub damping: f64,
    /// False if the matrix is only a part of the Jacobian, whose steps need not lower the error.
    pub is_whole: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Iteration {
    /// Of the whole step, by its largest part and by the level function.
    pub size: f64,
    pub level: f64,
    /// The part of it that was taken.
    pub share: f64,
    /// An estimate of the size of the next step.
    pub residual: f64,
    /// Whether the step is within what round-off may cause.
    pub is_noise: bool,
    /// Whether distorted cells cut it short.
    pub was_distorting: bool,
    /// Whether it crossed no kink.
    pub is_smooth: bool,
}

pub(crate) struct Newton {
    pub inverse: Inverse,
    /// The preconditioner's estimate of J⁻¹F.
    estimate: Option<Vec<f64>>,
    /// Of the Jacobian since it was assembled. `None` if there is none.
    drift: Option<f64>,
    /// Whether the factor alone has lately given good steps.
    pub is_trusted: bool,
}

impl Newton {
    pub fn new(inverse: Inverse) -> Self {
        Self { inverse, estimate: None, drift: None, is_trusted: false }
    }

    /// To be called when the system or its state has changed.
    pub fn forget(&mut self) {
        (self.estimate, self.drift) = (None, None);
    }

    /// To be called when only the matrix is to be another.
    pub fn forget_matrix(&mut self) {
        self.drift = None;
    }

    /// Where the factor was made, if it is good enough to keep.
    pub fn origin(&self) -> Option<Origin> {
        self.inverse.origin().filter(|_| self.is_trusted).cloned()
    }

    /// One step toward the solution.
    pub fn iterate(
        &mut self,
        system: &mut dyn System,
        options: &NewtonOptions,
    ) -> Attempt<Iteration> {
        system.poll()?;
        let may_chord = std::mem::take(&mut self.is_trusted) && options.is_whole;
        if may_chord
            && self.inverse.has_factor_for(&system.costs())
            && self.error(system)? < CHORD_CONTRACTION
        {
            let solution = self.estimate.clone().unwrap_or_default();
            match self.step(system, &Solved { solution, estimate: None }, options, 1.0) {
                Ok(None) => {}
                Ok(Some(it)) => {
                    self.is_trusted =
                        it.residual <= options.tolerance.max(CHORD_CONTRACTION * it.size);
                    return Ok(it);
                }
                Err(failure) => drop(failure.recoverable()?),
            }
        }
        if !self.drift.is_some_and(|drift| drift < MOST_DRIFT) {
            self.assemble(system)?;
        }
        let accuracy =
            |size: f64| size.max(0.3 * options.tolerance / size).clamp(FORCING.0, FORCING.1);
        let residual = system.residual()?.to_vec();
        let solved = self.inverse.solve(system, &residual, self.estimate.take(), accuracy)?;
        let Some(it) = self.step(system, &solved, options, LEAST_SHARE)? else {
            self.inverse.discard_factor();
            self.drift.take_if(|drift| *drift > 0.0);
            return self.iterate(system, options);
        };
        // A whole step leaves half the error that the Jacobian's drift would cause in the next.
        let by_drift = 2.0 * it.residual / it.size;
        if it.share == 1.0 && options.is_whole && by_drift * it.residual < options.tolerance {
            self.drift = self.drift.map(|drift| drift.min(0.5 * MOST_DRIFT));
        }
        let contraction = self.inverse.contraction.max(it.residual / it.size);
        self.is_trusted =
            options.is_whole && system.costs().patience > 0 && contraction < CHORD_CONTRACTION;
        Ok(it)
    }

    /// J⁻¹ right to a relative accuracy, with the Jacobian of the very state.
    pub fn solve(
        &mut self,
        system: &mut dyn System,
        right: &[f64],
        accuracy: f64,
    ) -> Attempt<Vec<f64>> {
        if self.drift != Some(0.0) {
            self.assemble(system)?;
        }
        self.estimate = None;
        Ok(self.inverse.solve(system, right, None, |_| accuracy)?.solution)
    }

    pub fn assemble(&mut self, system: &mut dyn System) -> Attempt<()> {
        let linearisation = system.jacobian(&mut self.inverse.matrix)?;
        self.inverse.note_new_matrix(&system.costs(), linearisation.origin);
        self.estimate.take_if(|_| linearisation.has_new_rows);
        self.drift = Some(0.0);
        Ok(system.poll()?)
    }

    /// Takes as much of a correction as passes the test, but no less than `least` of the most.
    /// `None` if it fails the test with an old factor, which may misjudge it.
    fn step(
        &mut self,
        system: &mut dyn System,
        solved: &Solved,
        options: &NewtonOptions,
        least: f64,
    ) -> Attempt<Option<Iteration>> {
        let (correction, before) =
            (&solved.solution, solved.estimate.as_ref().unwrap_or(&solved.solution));
        let norm = system.norm(correction);
        let (size, level) = (norm.size(correction), norm.level(before));
        let most = options.damping.min(system.longest_share(correction));
        let (mut share, mut was_distorting) = (most, false);
        loop {
            let (failure, shorter) = match system.attempt(correction, share) {
                Ok(trial) => {
                    let mut simplified = trial.residual;
                    self.inverse.estimate(system, &mut simplified);
                    let (next, goal) = (norm.size(&simplified), 1.0 - 0.25 * share);
                    let is_monotone = norm.level(&simplified) < goal * level
                        || next < goal * size.min(norm.size(before));

                    let is_small = next <= options.tolerance || size <= norm.noise;
                    if next.is_finite()
                        && (is_monotone || is_small || !trial.is_smooth || !options.is_whole)
                    {
                        system.accept();
                        self.drift =
                            self.drift.filter(|_| trial.is_smooth).map(|it| it + trial.drift);
                        self.estimate = Some(simplified);
                        let (residual, is_smooth) = (self.error(system)?, trial.is_smooth);
                        let is_noise = size.max(residual) <= norm.noise;
                        return Ok(Some(Iteration {
                            size,
                            level,
                            share,
                            residual,
                            is_noise,
                            was_distorting,
                            is_smooth,
                        }));
                    }
                    if !self.inverse.is_fresh {
                        return Ok(None);
                    }

                    // The miss of the linear prediction estimates the nonlinearity.
                    simplified
                        .iter_mut()
                        .zip(before)
                        .for_each(|(it, before)| *it -= (1.0 - share) * before);
                    (Failure::stalled(), 0.5 * share * level / norm.level(&simplified))
                }
                Err(failure) => (failure.recoverable()?, 0.5),
            };
            was_distorting |= matches!(failure, Failure::Distorted);
            share *= if shorter > 0.25 { shorter.min(0.5) } else { 0.25 };
            if share < least * most {
                return Err(failure);
            }
            system.poll()?;
        }
    }

    /// The size of the next step, as the present factor sees it.
    fn error(&mut self, system: &mut dyn System) -> Attempt<f64> {
        let estimate = match self.estimate.take() {
            Some(estimate) => estimate,
            None => {
                let mut estimate = system.residual()?.to_vec();
                self.inverse.estimate(system, &mut estimate);
                estimate
            }
        };
        let norm = system.norm(&estimate);
        Ok(norm.size(self.estimate.insert(estimate)).max(norm.least_error))
    }
}
