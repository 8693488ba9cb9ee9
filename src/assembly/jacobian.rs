//! The Jacobian of all equations.

use super::batch::CellBatch;
use super::cell_jacobian::CellJacobian;
use super::closure::Closure;
use super::equations::{Equations, Evaluation};
use super::facet_jacobian::FacetJacobian;
use super::scatter::Part;
use super::slope_fit::SlopeFit;
use crate::linalg::{Matrix, shares};
use crate::physics::term::Terms;
use crate::space::POSITION;

/// Facets that a thread differentiates at a time, so that their entries take little memory.
const FACETS_A_JOB: usize = 128;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Coupling {
    Full,
    /// The flow is taken not to respond to the shape, as in the alternating method.
    Lagged,
}

impl Equations<'_> {
    /// Each entry is summed in one order, so the bits do not depend on the number of threads.
    pub fn assemble(&self, evaluation: &Evaluation, coupling: Coupling, matrix: &mut Matrix) {
        let (workers, terms, unknowns) = (self.workers(), self.terms(), &self.layout.unknowns);
        let closures =
            workers.map(self.layout.skin.nodes.len(), |slot| self.closure(evaluation, slot));
        if self.layout.has_bulk() {
            self.assemble_cells(&terms, &closures, coupling, matrix);
        } else {
            matrix.clear();
        }
        let is_lagged = coupling == Coupling::Lagged;
        let facets = FacetJacobian {
            equations: *self,
            terms: &terms,
            evaluation,
            closures: &closures,
            is_lagged,
        };
        facets.add_nodes(matrix);
        let count = self.solution.space.mesh.facets.len();
        let mut entries: Vec<Vec<_>> = (0..workers.count()).map(|_| Vec::new()).collect();
        for round in shares(0..count, count.div_ceil(FACETS_A_JOB * entries.len())) {
            let jobs = shares(round, entries.len()).zip(&mut entries).collect();
            workers.run(jobs, |(range, entries)| facets.differentiate(range, entries));
            entries
                .iter()
                .flatten()
                .for_each(|it| it.add_to(matrix, unknowns.pattern.sparse_len()));
        }
        for constraint in &terms.constraints {
            let Some(k) = unknowns.block(constraint.multiplier).map(|it| it.place(0)) else {
                continue;
            };
            *matrix.corner_mut(k, k) += constraint.own_weight;
            for (node, direction, _) in constraint.nodes {
                let Some(first) = unknowns.block(POSITION).and_then(|it| it.first(*node)) else {
                    continue;
                };
                (0..self.model.dim()).for_each(|i| matrix.bottom_mut(k)[first + i] += direction[i]);
            }
        }
    }

    /// Overwrites the matrix.
    fn assemble_cells(
        &self,
        terms: &Terms,
        closures: &[Closure],
        coupling: Coupling,
        matrix: &mut Matrix,
    ) {
        let (workers, unknowns) = (self.workers(), &self.layout.unknowns);
        let moves = coupling == Coupling::Full && unknowns.block(POSITION).is_some();
        let fit = moves.then_some(&self.layout.slope_fit);
        let mut parts: Vec<Part> = Vec::new();
        for strip in matrix.strips(workers.count()) {
            let zeros = vec![vec![0.0; strip.rows.len()]; unknowns.pattern.border()];
            parts.push(Part { strip, right: zeros.clone(), bottom: zeros, corner: Vec::new() });
        }
        workers.run(parts.iter_mut().collect(), |part| match self.model.dim() {
            2 => add_cells(CellBatch::<2>::new(*self, terms), closures, fit, part),
            _ => add_cells(CellBatch::<3>::new(*self, terms), closures, fit, part),
        });
        let borders: Vec<_> =
            parts.into_iter().map(|it| (it.strip.rows, it.right, it.bottom, it.corner)).collect();
        matrix.clear_border();
        let mut corner = Vec::new();
        for (rows, right, bottom, shares) in borders {
            for (k, (right, bottom)) in right.iter().zip(&bottom).enumerate() {
                matrix.right_mut(k)[rows.clone()].copy_from_slice(right);
                matrix.bottom_mut(k)[rows.clone()].copy_from_slice(bottom);
            }
            corner.extend(shares);
        }
        corner.sort_by_key(|share| share.0);
        corner.into_iter().for_each(|(_, k, l, value)| *matrix.corner_mut(k, l) += value);
    }
}

fn add_cells<'a, const D: usize>(
    batch: CellBatch<'a, D>,
    closures: &'a [Closure],
    fit: Option<&SlopeFit>,
    part: &mut Part,
) {
    let mut jacobian = CellJacobian::new(batch, closures);
    part.strip.clear();
    jacobian.add(part, None);
    if fit.is_some() {
        jacobian.add(part, fit);
    }
}
