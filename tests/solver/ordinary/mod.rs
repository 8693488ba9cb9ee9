//! Everyday problems that are no drop on a wall, on default settings.

mod films;
mod free_bodies;
mod tanks;
