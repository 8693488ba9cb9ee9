//! Problems that go wrong, or cost clearly more, without one of the solver's tuning constants.
//! A test's comment names the constants that it holds in place.

mod stationary;
mod time;

use crate::cases::get;
use meniscus::Solver;

#[track_caller]
fn assert_at_most(solver: &Solver, counter: &str, most: f64) {
    let count = get(solver, counter);
    assert!(count <= most, "{count} {counter}, above {most}");
}
