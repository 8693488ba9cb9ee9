//! Following the liquid in time.

mod control;
mod error;
mod gap;
mod march;
mod stages;

pub(crate) use control::{StepControl, TimeOptions};
pub(crate) use march::{March, TimeStep};
