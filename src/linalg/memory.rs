//! Large arrays, and hints about how they will be used.

use std::hint::black_box;
use std::ops::{Deref, DerefMut, Range};

use bytemuck::Pod;

use super::allocation::Purpose;
use crate::Result;

/// The caller allocates nothing while scratch space is held.
pub(super) const SCRATCH: Purpose = Purpose::new("the factorisation's workspace", 0);

const CACHE_LINE: usize = 64;
const PAGE: usize = 4096;
const HUGE_PAGE: usize = 2 << 20;
/// From this size on, clearing a whole huge page is faster than faulting on small ones.
const LEAST_HUGE: usize = HUGE_PAGE / 2;

/// Faults on small pages take a third of the time of a first factorisation.
#[cfg(all(target_os = "linux", not(miri)))]
#[allow(unsafe_code)]
fn ask_for_huge_pages<T>(values: &mut [T]) {
    let start = values.as_mut_ptr().cast::<u8>();
    let skip = start.align_offset(HUGE_PAGE);
    let len = size_of_val(values).saturating_sub(skip) / HUGE_PAGE * HUGE_PAGE;
    if len > 0 {
        // SAFETY: the range lies within `values`, and this advice changes no contents.
        // A refusal only costs time.
        unsafe { libc::madvise(start.wrapping_add(skip).cast(), len, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(all(target_os = "linux", not(miri))))]
fn ask_for_huge_pages<T>(_: &mut [T]) {}

/// Starts loading the cache line that lies so many bytes from `item`. Any offset is harmless.
///
/// The processor does not foresee the short rows of small fronts by itself.
#[inline(always)]
#[allow(unsafe_code, unused_unsafe, unused_variables)]
pub(crate) fn prefetch<T>(item: &T, bytes: isize) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 has the instruction, which never faults and changes nothing.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(item).cast::<i8>().wrapping_offset(bytes));
    }
}

/// Starts loading a whole slice.
#[inline(always)]
pub(crate) fn prefetch_all<T>(items: &[T]) {
    items.iter().step_by(CACHE_LINE / size_of::<T>()).for_each(|item| prefetch(item, 0));
}

/// Numbers that start on a cache line, or on a huge page if they are many.
pub(super) struct Aligned<T> {
    values: Vec<T>,
    range: Range<usize>,
}

impl<T: Pod> Aligned<T> {
    pub fn empty() -> Self {
        Self { values: Vec::new(), range: 0..0 }
    }

    /// Its pages cost nothing until they are written.
    pub fn zeros(len: usize, purpose: Purpose) -> Result<Self> {
        let alignment = if len * size_of::<T>() < LEAST_HUGE { CACHE_LINE } else { HUGE_PAGE };
        let slack = alignment / size_of::<T>();
        // The last huge page is taken if half of it is used.
        let room = len + slack / 2;
        let mut values = purpose.zeros::<T>(room + slack)?;
        let start = values.as_ptr().align_offset(alignment).min(slack);
        ask_for_huge_pages(&mut values[start..][..room]);
        Ok(Self { values, range: start..start + len })
    }

    /// Has the system provide the pages of new zeros now.
    pub fn touch(&mut self) {
        self.iter_mut().step_by(PAGE / size_of::<T>()).for_each(|it| *it = black_box(T::zeroed()));
    }

    /// Scratch space with arbitrary contents.
    pub fn scratch(&mut self, len: usize) -> Result<&mut [T]> {
        if self.len() < len {
            *self = Self::empty();
            *self = Self::zeros(2 * len, SCRATCH)?;
        }
        Ok(&mut self[..len])
    }
}

impl<T> Deref for Aligned<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.values[self.range.clone()]
    }
}

impl<T> DerefMut for Aligned<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.values[self.range.clone()]
    }
}
