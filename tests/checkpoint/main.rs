//! Checkpoints, through the public API and the format of docs/checkpoints.md.

mod damage;
mod file;
mod relays;
mod samples;
mod stories;
