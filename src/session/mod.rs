//! One handle: its settings, callbacks and state, and the calls that change them.

mod call;
mod callbacks;
mod checks;
mod conditions;
mod edits;
mod engine;
mod keys;
mod model;
mod particles;
mod queries;
mod range;
#[cfg(test)]
mod reference;
mod results;
mod scales;
mod state;
mod stationary;
mod time;
mod walls;
mod warnings;

pub use call::ProgressFn;
pub use callbacks::{FieldFn, LogFn, Refusal};
#[cfg(test)]
pub(crate) use checks::Regime;
pub(crate) use conditions::Condition;
pub(crate) use engine::Engine;
pub(crate) use keys::KEYS;
pub(crate) use state::Hints;
pub use state::State;
