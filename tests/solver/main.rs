//! The solver, through the public API, against known answers.

mod cases;
mod motion;
