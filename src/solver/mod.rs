//! The solvers, their settings and their results.
