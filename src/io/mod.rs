//! File formats.

mod atomic;

pub(crate) use atomic::write_atomically;
