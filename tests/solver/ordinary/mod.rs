//! Everyday problems that are no drop at rest on a wall, on default settings.

mod drops;
mod films;
mod free_bodies;
mod jets;
mod tanks;
