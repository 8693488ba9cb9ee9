//! The weak form, in units where the viscosity, the liquid's size and its largest stress are 1.
//!
//! `problem` describes what is asked, and `term` says what a term is. Each other folder is one
//! subject, which names its unknowns and adds its terms and constraints.

pub(crate) mod boundaries;
pub(crate) mod capillarity;
mod constraints;
mod flow;
pub(crate) mod nodes;
pub(crate) mod number;
pub(crate) mod problem;
pub(crate) mod term;

pub(crate) use flow::ForceSplit;

pub(crate) type Subjects = &'static [&'static dyn term::Subject];

pub(crate) const SUBJECTS: Subjects = &[
    &flow::Flow,
    &capillarity::Capillarity,
    &boundaries::Boundaries,
    &constraints::Constraints,
    &nodes::RubberBand,
    &nodes::NormalTilt,
    &nodes::Upwinding,
];
