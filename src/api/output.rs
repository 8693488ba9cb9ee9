//! Writing results.

use crate::linalg::ensure_memory;
use crate::post::Snapshot;
use crate::{Result, State, io};
use std::path::Path;

/// By dimension, a bound on the bytes for each node while a snapshot is taken. Usual meshes take
/// about 190 and 430, and more if they are mostly surface.
const fn bytes_per_node(dim: usize) -> f64 {
    if dim == 2 { 400.0 } else { 900.0 }
}
/// A tracer's position and group.
const BYTES_PER_TRACER: f64 = 28.0;

impl State {
    /// A picture of the shape and the flow, as SVG text. It panics or aborts without memory.
    pub fn picture(&self) -> String {
        io::svg::picture(&self.snapshot().expect("there is memory for a picture"))
    }

    /// The same, but it fails where the system would deny the memory.
    pub fn try_picture(&self) -> Result<String> {
        io::picture(&self.checked_snapshot()?)
    }

    /// By extension: .vtu (ParaView), .svg (a picture), .csv (the surface) or .stl (a 3D surface).
    pub fn write(&self, path: &Path) -> Result<()> {
        io::write(&self.checked_snapshot()?, path)
    }

    /// Writes a checkpoint, which holds everything but the callbacks.
    pub fn save(&self, path: &Path) -> Result<()> {
        io::checkpoint::save(self, path)
    }

    fn checked_snapshot(&self) -> Result<Snapshot> {
        let bytes = bytes_per_node(self.dim()) * self.solution.points().len() as f64
            + BYTES_PER_TRACER * self.get("tracers")?;
        ensure_memory(bytes as usize, "a copy of the state")?;
        self.snapshot()
    }
}

/// The frames of a run.
#[derive(Clone, Debug, Default)]
pub struct Series {
    frames: Vec<Snapshot>,
}

impl Series {
    /// Adds a copy of a state as the last frame. It panics or aborts without memory.
    pub fn add(&mut self, state: &State) {
        self.frames.push(state.snapshot().expect("there is memory for a frame"));
    }

    /// The same, but it fails where the system would deny the memory.
    pub fn try_add(&mut self, state: &State) -> Result<()> {
        if self.frames.len() == self.frames.capacity() {
            ensure_memory(2 * size_of_val(&self.frames[..]), "the series")?;
        }
        self.frames.push(state.checked_snapshot()?);
        Ok(())
    }

    /// By extension: .pvd (ParaView, with a .vtu file a frame) or .svg (an animation).
    pub fn write(&self, path: &Path) -> Result<()> {
        io::write_series(&self.frames, path)
    }
}
