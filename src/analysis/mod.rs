//! The questions that can be asked of a liquid: its stationary state, its course in time, its
//! branches, its modes and the error of all these.

pub(crate) mod accuracy;
mod balance;
mod branch;
mod doubts;
mod modes;
mod problem;
mod readings;
pub(crate) mod rigid;
pub(crate) mod stationary;
mod totals;
mod transient;

pub(crate) use branch::Branch;
pub(crate) use modes::Mode;
pub(crate) use problem::{Problem, Spare, cover};
pub(crate) use readings::Readings;
pub(crate) use totals::Totals;
pub(crate) use transient::{March, StepControl, TimeOptions, TimeStep};
