//! The cells' part of the residual.
//!
//! A thread owns a range of rows, and adds to each in the order of the batches. So the bits do
//! not depend on the number of threads.

use super::batch::CellBatch;
use super::equations::Equations;
use crate::fem::{MAX_ELEMENT_NODES, Rule};
use crate::linalg::vectorised;
use crate::physics::number::{Batch, LANES, Number};
use crate::physics::term::Terms;
use crate::space::{Block, Numbering};
use std::ops::Range;

/// One batch's part of a row of the border: the batch, the row and the value.
type Share = (usize, usize, f64);

impl Equations<'_> {
    pub(super) fn add_cell_residuals(&self, terms: &Terms, residual: &mut [f64]) {
        let (pattern, workers) = (&self.layout.unknowns.pattern, self.workers());
        let (mut rest, mut shares) = (&mut *residual, vec![Vec::new(); workers.count()]);
        let jobs = pattern.row_shares(workers.count()).zip(&mut shares).map(|(rows, shares)| {
            (rest.split_off_mut(..rows.len()).unwrap_or_default(), rows, shares)
        });
        workers.run(jobs.collect(), |(part, rows, shares)| match self.model.dim() {
            2 => CellBatch::<2>::new(*self, terms).add_residuals(rows, part, shares),
            _ => CellBatch::<3>::new(*self, terms).add_residuals(rows, part, shares),
        });
        let mut shares = shares.concat();
        shares.sort_by_key(|share| share.0);
        shares.into_iter().for_each(|(_, row, value)| residual[row] += value);
    }
}

impl<const D: usize> CellBatch<'_, D> {
    fn add_residuals(&mut self, rows: Range<usize>, residual: &mut [f64], shares: &mut Vec<Share>) {
        let (layout, mut integrand) = (self.equations.layout, vec![Batch::ZERO; self.values.len()]);
        let mut sums = vec![[Batch::ZERO; MAX_ELEMENT_NODES]; 3];
        vectorised(
            #[inline(always)]
            || {
                for batch in layout.batches(&layout.cells, rows.clone()) {
                    self.load(&batch);
                    self.integrand(None, &mut integrand);
                    for output in &self.inputs[..self.outputs] {
                        let Some(block) = output.block else { continue };
                        for (i, sums) in sums.iter_mut().enumerate().take(block.width) {
                            self.test(&integrand, output.first + i, output.numbering, sums);
                        }
                        let Some(numbering) = output.numbering else {
                            let first = block.first(0).unwrap_or(0);
                            let total = |i: usize| sums[i][0].0[..batch.cells.len()].iter().sum();
                            let each =
                                (0..block.width).map(|i| (batch.number, first + i, total(i)));
                            shares.extend(each.filter(|_| batch.is_first));
                            continue;
                        };
                        let add = if block.width == 1 { add_sums::<1> } else { add_sums::<D> };
                        add(batch.cells, (numbering, block), &sums, (rows.start, residual));
                    }
                }
            },
        );
    }

    /// ∫ (source · φ + flux · ∇φ) dV of one component, for the basis function φ of each node.
    #[inline(always)]
    fn test(
        &self,
        integrand: &[Batch],
        component: usize,
        numbering: Option<&Numbering>,
        sums: &mut [Batch],
    ) {
        let sums = &mut sums[..numbering.map_or(1, |it| it.cell.element.len())];
        sums.fill(Batch::ZERO);
        for (q, point) in integrand.chunks_exact(self.slots.len).enumerate() {
            let (parts, volume) = (&point[component * Self::PARTS..][..=D], self.volumes[q]);
            let source = parts[0] * volume;
            let Some(shape) = numbering.map(|it| &it.cell.at(Rule::Full)[q]) else {
                sums[0] += source;
                continue;
            };
            let mut flux = [Batch::ZERO; D];
            for axis in 0..D {
                for j in 0..D {
                    flux[axis] += self.inverses[q][axis][j] * parts[1 + j];
                }
                flux[axis] = flux[axis] * volume;
            }
            for ((sum, &value), slope) in sums.iter_mut().zip(&shape.value).zip(&shape.slope) {
                let mut part = source * value;
                for axis in 0..D {
                    part += flux[axis] * slope[axis];
                }
                *sum += part;
            }
        }
    }
}

/// Adds the sums of a field with `W` components to those rows that lie in a part of the residual.
fn add_sums<const W: usize>(
    cells: &[u32],
    (numbering, block): (&Numbering, &Block),
    sums: &[[Batch; MAX_ELEMENT_NODES]],
    (start, residual): (usize, &mut [f64]),
) {
    let sums = &sums[..W];
    for (lane, &cell) in (0..LANES).zip(cells) {
        for (a, &node) in (0..MAX_ELEMENT_NODES).zip(numbering.cell_nodes(cell as usize)) {
            let rest = block
                .first(node as usize)
                .and_then(|it| residual.get_mut(it.wrapping_sub(start)..));
            if let Some(own) = rest.and_then(<[f64]>::first_chunk_mut::<W>) {
                (0..W).for_each(|i| own[i] += sums[i][a].0[lane]);
            }
        }
    }
}
