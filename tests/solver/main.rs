//! The solver, through the public API, against known answers.

mod accuracy;
mod at_rest;
mod cases;
mod continuation;
mod degrees;
mod doubts;
mod driven;
mod grading;
mod invariance;
mod motion;
mod ordinary;
mod readings;
mod refusals;
mod safeguards;
mod scales;
mod shapes;
mod space;
mod stirred;
mod walls;
mod wetting;
