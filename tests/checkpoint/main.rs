//! Checkpoints, through the public API and the format of docs/checkpoints.md.

mod damage;
mod file;
mod hints;
mod relays;
mod samples;
mod stories;
mod version1;
