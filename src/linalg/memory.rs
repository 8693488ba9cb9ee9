//! Large arrays, and hints about how they will be used.

use pulp::bytemuck::Pod;

const CACHE_LINE: usize = 64;

/// Zeros whose pages cost nothing until they are written.
pub(super) fn zeros<T: Pod>(len: usize) -> Vec<T> {
    let mut values = vec![T::zeroed(); len];
    ask_for_huge_pages(&mut values);
    values
}

/// Faults on small pages take a third of the time of a first factorisation.
#[cfg(all(target_os = "linux", not(miri)))]
#[allow(unsafe_code)]
fn ask_for_huge_pages<T>(values: &mut [T]) {
    const HUGE_PAGE: usize = 2 << 20;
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

/// Numbers that start on a cache line.
pub(super) struct Aligned<T> {
    values: Vec<T>,
}

impl<T: Pod> Aligned<T> {
    const SLACK: usize = CACHE_LINE / size_of::<T>();

    pub fn zeros(len: usize) -> Self {
        Self { values: zeros(len + Self::SLACK) }
    }

    pub fn all(&mut self) -> &mut [T] {
        let start = self.values.as_ptr().align_offset(CACHE_LINE).min(Self::SLACK);
        let len = self.values.len() - Self::SLACK;
        &mut self.values[start..][..len]
    }

    /// Scratch space with arbitrary contents.
    pub fn scratch(&mut self, len: usize) -> &mut [T] {
        if self.values.len() < len + Self::SLACK {
            *self = Self::zeros(2 * len);
        }
        &mut self.all()[..len]
    }
}
