//! Whether the free surface keeps clear of itself and of the other boundaries.

mod breach;
mod crossing;
mod gap;
#[cfg(test)]
mod tests;
mod tiles;

pub(crate) use breach::find_wall_breach;
pub(crate) use crossing::find_crossing;
pub(crate) use gap::{Gap, narrowest_gap};
