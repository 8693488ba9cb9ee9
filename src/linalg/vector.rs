//! Long vectors in double precision.

use super::simd::vectorised;

/// Independent partial sums, which hide the latency of addition.
const PARTIAL_SUMS: usize = 16;

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_tail), (b, b_tail)) = (a.as_chunks::<PARTIAL_SUMS>(), b.as_chunks::<PARTIAL_SUMS>());
    let sums = vectorised(
        #[inline(always)]
        || {
            let mut sums = [0.0; PARTIAL_SUMS];
            for (a, b) in a.iter().zip(b) {
                sums = std::array::from_fn(|i| sums[i] + a[i] * b[i]);
            }
            sums
        },
    );
    sums.iter().sum::<f64>() + a_tail.iter().zip(b_tail).map(|(a, b)| a * b).sum::<f64>()
}

/// y += factor x
pub(super) fn add_scaled(y: &mut [f64], factor: f64, x: &[f64]) {
    vectorised(
        #[inline(always)]
        || y.iter_mut().zip(x).for_each(|(y, x)| *y += factor * x),
    );
}

/// The largest magnitude, with NaN passed over.
#[inline(always)]
pub(crate) fn largest(values: &[f64]) -> f64 {
    let (chunks, tail) = values.as_chunks::<4>();
    let mut most = [0.0; 4];
    for chunk in chunks {
        most = std::array::from_fn(|i| larger(most[i], chunk[i].abs()));
    }
    most.iter().chain(tail).fold(0.0, |most, value| larger(most, value.abs()))
}

/// One instruction, unlike `f64::max`.
#[inline(always)]
pub(super) fn larger(known: f64, candidate: f64) -> f64 {
    if candidate > known { candidate } else { known }
}

/// The factor that brings a magnitude to one, or one if there is none.
pub(super) fn reciprocal(magnitude: f64) -> f64 {
    if magnitude.is_normal() { 1.0 / magnitude } else { 1.0 }
}

/// Scales to unit length and returns the former length, whose square may be out of range.
pub(super) fn normalise(vector: &mut [f64]) -> f64 {
    let mut square = dot(vector, vector);
    let mut unit = 1.0;
    if !(f64::MIN_POSITIVE.sqrt()..f64::MAX).contains(&square) {
        unit = reciprocal(largest(vector));
        vector.iter_mut().for_each(|value| *value *= unit);
        square = dot(vector, vector);
    }
    let factor = reciprocal(square.sqrt());
    vector.iter_mut().for_each(|value| *value *= factor);
    square.sqrt() / unit
}

/// One sweep of modified Gram-Schmidt, which adds what it removes to `components`.
pub(super) fn project_out(basis: &[Vec<f64>], vector: &mut [f64], components: &mut [f64]) {
    for (direction, total) in basis.iter().zip(components) {
        let component = dot(direction, vector);
        add_scaled(vector, -component, direction);
        *total += component;
    }
}

/// Applies W A W⁻¹, in which the weighted norm is the Euclidean one.
pub(super) fn apply_weighted<T>(
    apply: &mut dyn FnMut(&[f64], &mut [f64]) -> T,
    weights: &[f64],
    input: &[f64],
    scratch: &mut [f64],
    output: &mut [f64],
) -> T {
    scratch.iter_mut().zip(input).zip(weights).for_each(|((x, v), w)| *x = v / w);
    output.fill(0.0);
    let outcome = apply(scratch, output);
    output.iter_mut().zip(weights).for_each(|(y, w)| *y *= w);
    outcome
}
