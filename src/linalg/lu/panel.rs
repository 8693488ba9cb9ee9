//! Choosing the pivots of a few columns, and inverting their diagonal block.

use pulp::{Simd, WithSimd};

use crate::linalg::simd::{Real, padded, vectors, vectors_mut};

/// Columns in a panel. Inverting blocks this small costs little accuracy, and leaves only
/// products to do.
pub(super) const PANEL: usize = 16;
/// The diagonal stays the pivot while it is this share of the column's largest entry.
const THRESHOLD: f64 = 0.25;
/// A pivot under this many rounding errors is noise, and √ε takes its place. That changes the
/// matrix by rank one and bounds the growth.
const NOISE: f64 = 32.0;

/// Gauss-Jordan elimination with row exchanges, on a copy of the panel.
pub(super) struct Panel<'a, T> {
    /// The rows that have no pivot yet. The diagonal block becomes its inverse, transposed.
    pub rows: &'a mut [T],
    pub stride: usize,
    pub first_column: usize,
    /// For each column, how far down its pivot row was.
    pub exchanges: &'a mut [u32],
    /// For `PANEL + 1` padded columns.
    pub scratch: &'a mut [T],
}

impl<T: Real> WithSimd for Panel<'_, T> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { rows, stride, first_column, exchanges, scratch } = self;
        let (count, width) = (rows.len() / stride, exchanges.len());
        let height = padded(count);
        let (multipliers, columns) = scratch[..(width + 1) * height].split_at_mut(height);
        columns.fill(T::ZERO);
        for (i, row) in rows.chunks_exact(stride).enumerate() {
            for (j, &value) in row[first_column..][..width].iter().enumerate() {
                columns[j * height + i] = value;
            }
        }
        for step in 0..width {
            let down = choose_pivot(&columns[step * height..][step..count]);
            exchanges[step] = down as u32;
            if down > 0 {
                (0..width).for_each(|j| columns.swap(j * height + step, j * height + step + down));
                let (upper, lower) = rows.split_at_mut((step + down) * stride);
                upper[step * stride..][..stride].swap_with_slice(&mut lower[..stride]);
            }
            let own = &mut columns[step * height..][..height];
            let is_noise = own[step].abs() < T::from_f64(NOISE * T::EPSILON);
            let inverse =
                T::ONE / if is_noise { T::from_f64(T::EPSILON.sqrt()) } else { own[step] };
            // The column of the identity takes the place of the one eliminated.
            for (kept, entry) in
                vectors_mut::<T, S>(multipliers).iter_mut().zip(vectors_mut::<T, S>(own))
            {
                *kept = std::mem::replace(entry, T::ZERO.splat(simd));
            }
            own[step] = T::ONE;
            for j in 0..width {
                let column = &mut columns[j * height..][..height];
                let scaled = column[step] * inverse;
                let factor = (-scaled).splat(simd);
                for (entry, &m) in
                    vectors_mut::<T, S>(column).iter_mut().zip(vectors::<T, S>(multipliers))
                {
                    *entry = T::mul_add(simd, factor, m, *entry);
                }
                column[step] = scaled;
            }
        }
        for j in 0..width {
            rows[j * stride + first_column..][..width]
                .copy_from_slice(&columns[j * height..][..width]);
        }
    }
}

#[inline(always)]
fn choose_pivot<T: Real>(candidates: &[T]) -> usize {
    let (mut best, mut most) = (0, candidates[0].abs() * T::from_f64(1.0 / THRESHOLD));
    for (index, candidate) in candidates.iter().enumerate() {
        if candidate.abs() > most {
            (best, most) = (index, candidate.abs());
        }
    }
    best
}
