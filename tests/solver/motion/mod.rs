//! Drops in motion: time stepping, growth rates and tracers.

mod contact_lines;
mod free_drops;
mod growth_rates;
mod pinching;
mod shapes;
mod stepping;
mod tracers;
