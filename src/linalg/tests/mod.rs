//! Tests through the folder's interface, on systems like the solver's.

mod cancel;
#[cfg(target_os = "linux")]
pub(crate) mod clock;
mod direct;
mod krylov;
mod solver;
pub(super) mod systems;
