//! The two floating-point types behind one trait, and the choice of vector instructions.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

use bytemuck::Pod;
use pulp::{Simd, WithSimd};

/// Dense rows are padded to a multiple of this, so that no kernel has a scalar tail.
pub(super) const PAD: usize = 8;

pub(super) const fn padded(len: usize) -> usize {
    len.next_multiple_of(PAD)
}

pub(super) trait Real:
    Pod
    + Send
    + Sync
    + PartialOrd
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + AddAssign
    + SubAssign
{
    type Vector<S: Simd>: Pod;
    const ZERO: Self;
    const ONE: Self;
    const EPSILON: f64;
    /// Adding and subtracting this rounds to a multiple of a quantum whose square is still
    /// normal. Subnormal operands slow many processors a hundredfold.
    const FLUSH: Self;

    fn from_f64(value: f64) -> Self;
    fn to_f64(self) -> f64;
    fn abs(self) -> Self;
    fn splat<S: Simd>(self, simd: S) -> Self::Vector<S>;
    /// a b + c
    fn mul_add<S: Simd>(
        simd: S,
        a: Lanes<Self, S>,
        b: Lanes<Self, S>,
        c: Lanes<Self, S>,
    ) -> Lanes<Self, S>;
    fn sum<S: Simd>(simd: S, a: Lanes<Self, S>) -> Self;
}

pub(super) type Lanes<T, S> = <T as Real>::Vector<S>;

macro_rules! real {
    ($type:ident, $flush:literal, $vector:ident, $splat:ident, $mul_add:ident, $sum:ident) => {
        impl Real for $type {
            type Vector<S: Simd> = S::$vector;
            const ZERO: Self = 0.0;
            const ONE: Self = 1.0;
            const EPSILON: f64 = $type::EPSILON as f64;
            const FLUSH: Self = $flush;

            #[inline(always)]
            fn from_f64(value: f64) -> Self {
                value as $type
            }
            #[inline(always)]
            fn to_f64(self) -> f64 {
                self.into()
            }
            #[inline(always)]
            fn abs(self) -> Self {
                $type::abs(self)
            }
            #[inline(always)]
            fn splat<S: Simd>(self, simd: S) -> S::$vector {
                simd.$splat(self)
            }
            #[inline(always)]
            fn mul_add<S: Simd>(
                simd: S,
                a: S::$vector,
                b: S::$vector,
                c: S::$vector,
            ) -> S::$vector {
                simd.$mul_add(a, b, c)
            }
            #[inline(always)]
            fn sum<S: Simd>(simd: S, a: S::$vector) -> Self {
                simd.$sum(a)
            }
        }
    };
}
real!(f32, 1e-11, f32s, splat_f32s, mul_add_e_f32s, reduce_sum_f32s);
real!(f64, 1e-130, f64s, splat_f64s, mul_add_e_f64s, reduce_sum_f64s);

pub(super) const fn lanes<T: Real, S: Simd>() -> usize {
    size_of::<Lanes<T, S>>() / size_of::<T>()
}

/// The whole vectors at the start of a slice.
#[inline(always)]
pub(super) fn vectors<T: Real, S: Simd>(values: &[T]) -> &[Lanes<T, S>] {
    bytemuck::cast_slice(&values[..values.len() - values.len() % lanes::<T, S>()])
}

#[inline(always)]
pub(super) fn vectors_mut<T: Real, S: Simd>(values: &mut [T]) -> &mut [Lanes<T, S>] {
    let whole = values.len() - values.len() % lanes::<T, S>();
    bytemuck::cast_slice_mut(&mut values[..whole])
}

/// Runs a kernel with the best vectors whose length divides [`PAD`].
#[inline]
pub(super) fn dispatch<K: WithSimd>(kernel: K) -> K::Output {
    #[cfg(target_arch = "x86_64")]
    return match pulp::x86::V3::try_new() {
        Some(simd) => Simd::vectorize(simd, kernel),
        None => Simd::vectorize(pulp::Scalar::new(), kernel),
    };
    #[cfg(not(target_arch = "x86_64"))]
    pulp::Arch::new().dispatch(kernel)
}

/// Compiles a closure for each width of vectors, and runs the widest that the processor has.
/// The closure and all that it calls must be `#[inline(always)]`.
#[inline]
pub(crate) fn vectorised<T>(kernel: impl FnMut() -> T) -> T {
    pulp::Arch::new().dispatch(Inlined(kernel))
}

/// Called as `FnOnce`, a closure would go through a shim that is compiled without vectors.
struct Inlined<K>(K);

impl<T, K: FnMut() -> T> WithSimd for Inlined<K> {
    type Output = T;

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, _: S) -> T {
        (self.0)()
    }
}
