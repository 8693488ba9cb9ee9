//! How the numbers that couple a front's pivots to its rim are stored.

use bytemuck::Pod;

use crate::linalg::simd::{PAD, Real};

/// The upper half of an `f32`: its whole range, with 8 significant bits.
pub(super) type Bfloat16 = u16;

/// A stored form of the number `T`.
pub(super) trait Kept<T: Real>: Pod + Send + Sync {
    fn keep(value: T) -> Self;
    fn restore(group: &[Self; PAD]) -> [T; PAD];
}

impl<T: Real> Kept<T> for T {
    #[inline(always)]
    fn keep(value: T) -> T {
        value
    }

    #[inline(always)]
    fn restore(group: &[T; PAD]) -> [T; PAD] {
        *group
    }
}

impl Kept<f32> for Bfloat16 {
    #[inline(always)]
    fn keep(value: f32) -> Self {
        (value.to_bits().wrapping_add(1 << 15) >> 16) as Self
    }

    #[inline(always)]
    fn restore(group: &[Self; PAD]) -> [f32; PAD] {
        let mut values = [0.0; PAD];
        for lane in 0..PAD {
            values[lane] = f32::from_bits(u32::from(group[lane]) << 16);
        }
        values
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sixteen_bits_round_to_the_nearest_at_any_size_and_keep_zero() {
        let values = [0.0, 1.0, -1.0039, 1.0040, 1.999, 3e-30, -7e30, 0.1];
        let restored = Bfloat16::restore(&values.map(Bfloat16::keep));
        assert_eq!(restored[..5], [0.0, 1.0, -1.0, 1.007_812_5, 2.0]);
        assert!((0..PAD).all(|k| (restored[k] - values[k]).abs() <= values[k].abs() / 256.0));
    }
}
