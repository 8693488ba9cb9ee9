//! Asking for memory so that a refusal is an error, where Rust would abort the host.
//!
//! Small allocations stay ordinary ones. They are safe because each large one leaves them room.

use std::hint::black_box;

use bytemuck::Zeroable;
use bytemuck::allocation::try_zeroed_vec;

use crate::{Error, Result};

/// The bytes from which an array is large: the check then costs less than filling it does.
const LARGE: usize = 64 << 10;
/// Room for over a hundred arrays that are not large.
const MARGIN: usize = 128 * LARGE;
/// The vectors of all unknowns that a caller may allocate between two large arrays.
const SPARE_VECTORS: usize = 48;

/// Fails with [`Error::Limit`] unless the system would grant this many more bytes right now.
///
/// `purpose` completes "not enough memory for".
pub(crate) fn ensure_memory(bytes: usize, purpose: &str) -> Result<()> {
    Purpose::new(purpose, 0).ensure(bytes)
}

/// What memory is for, and how much room it must leave.
#[derive(Clone, Copy)]
pub(super) struct Purpose<'a> {
    name: &'a str,
    headroom: usize,
}

impl<'a> Purpose<'a> {
    /// For a caller that works with vectors of so many unknowns.
    pub const fn new(name: &'a str, unknowns: usize) -> Self {
        Self { name, headroom: MARGIN + SPARE_VECTORS * size_of::<f64>() * unknowns }
    }

    /// For many ordinary allocations that take at most `bytes` together.
    pub fn ensure(self, bytes: usize) -> Result<()> {
        let is_granted = would_grant(bytes.saturating_add(self.headroom));
        if is_granted { Ok(()) } else { Err(self.denial(bytes)) }
    }

    /// The pages cost nothing until they are written.
    pub fn zeros<T: Zeroable>(self, len: usize) -> Result<Vec<T>> {
        let bytes = len.saturating_mul(size_of::<T>());
        let values = try_zeroed_vec(len).ok();
        let has_room = |_: &Vec<T>| bytes < LARGE || would_grant(self.headroom);
        values.filter(has_room).ok_or_else(|| self.denial(bytes))
    }

    fn denial(self, bytes: usize) -> Error {
        Error::Limit(format!(
            "There is not enough memory for {}: the system denied about {:.1e} more bytes. Use a \
             smaller problem, or let the process have more memory.",
            self.name,
            bytes as f64 + self.headroom as f64
        ))
    }
}

/// Reserves so many bytes, and releases them untouched.
pub(super) fn would_grant(bytes: usize) -> bool {
    let mut probe = Vec::<u8>::new();
    let is_granted = probe.try_reserve_exact(bytes).is_ok();
    // Once glibc has seen a large block freed, it no longer returns such blocks to the system.
    black_box(&mut probe).shrink_to(1);
    is_granted
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_denial_is_an_error_that_names_its_purpose() {
        assert_eq!(ensure_memory(1 << 20, "a mesh"), Ok(()));
        for bytes in [usize::MAX / 4, usize::MAX] {
            let zeros = Purpose::new("a mesh", 10).zeros::<f64>(bytes).map(drop);
            for outcome in [ensure_memory(bytes, "a mesh"), zeros] {
                assert!(matches!(outcome, Err(Error::Limit(text)) if text.contains("for a mesh:")));
            }
        }
    }

    #[test]
    #[cfg(target_pointer_width = "64")]
    fn only_a_large_array_must_leave_headroom() {
        let purpose = Purpose::new("a vector", 1 << 52);
        assert_eq!(purpose.zeros::<u8>(LARGE - 1), Ok(vec![0; LARGE - 1]));
        assert!(matches!(purpose.zeros::<u8>(LARGE), Err(Error::Limit(_))));
    }
}
