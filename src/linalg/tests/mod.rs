//! Tests through the folder's interface, on systems like the solver's.

mod direct;
mod krylov;
pub(super) mod systems;
