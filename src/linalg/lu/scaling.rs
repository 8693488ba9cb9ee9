//! Equilibration, which makes pivots comparable and keeps entries within single precision.

use crate::Result;
use crate::linalg::allocation::Purpose;
use crate::linalg::poll::{ENTRY_COST, Poller};
use crate::linalg::vector::{larger, largest, reciprocal};
use crate::linalg::{Matrix, Pattern};

/// Factors that bring the largest entry of each row, and then of each column, to one.
///
/// The border has no say in the sparse part's factors, since its units are arbitrary.
pub(super) struct Scaling {
    pub rows: Vec<f64>,
    pub columns: Vec<f64>,
}

impl Scaling {
    pub fn identity(len: usize, purpose: Purpose) -> Result<Self> {
        let (mut rows, mut columns) = (purpose.zeros(len)?, purpose.zeros(len)?);
        rows.fill(1.0);
        columns.fill(1.0);
        Ok(Self { rows, columns })
    }

    pub fn fit(&mut self, pattern: &Pattern, matrix: &Matrix, poller: &mut Poller) -> Result<()> {
        let Self { rows, columns } = self;
        columns.fill(0.0);
        for block in &pattern.layout.blocks {
            let indices = pattern.layout.columns(block);
            let values = &matrix.values[block.values()];
            poller.count(ENTRY_COST * values.len())?;
            for (i, scale) in rows[block.unknowns()].iter_mut().enumerate() {
                let row = &values[i * indices.len()..][..indices.len()];
                *scale = reciprocal(largest(row));
                for (&j, value) in indices.iter().zip(row) {
                    columns[j as usize] = larger(columns[j as usize], *scale * value.abs());
                }
            }
        }
        let sparse = pattern.sparse_len();
        columns[..sparse].iter_mut().for_each(|most| *most = reciprocal(*most));

        let most = |values: &[f64], scales: &[f64]| {
            values.iter().zip(scales).fold(0.0, |most, (v, scale)| larger(most, v.abs() * scale))
        };
        for k in 0..pattern.border() {
            columns[sparse + k] = reciprocal(most(matrix.right(k), rows));
        }
        for k in 0..pattern.border() {
            rows[sparse + k] = reciprocal(most(matrix.bottom(k), columns));
        }
        Ok(())
    }
}
