//! Writing results.

use crate::solver::Snapshot;
use crate::{Result, State, io};
use std::path::Path;

impl State {
    /// A picture of the shape and the flow, as SVG text.
    pub fn picture(&self) -> String {
        io::picture(&self.snapshot())
    }

    /// By extension: .vtu (ParaView), .svg (a picture), .csv (the surface) or .stl (a 3D surface).
    pub fn write(&self, path: &Path) -> Result<()> {
        io::write(&self.snapshot(), path)
    }

    /// Writes a checkpoint, which holds everything but the callbacks.
    pub fn save(&self, path: &Path) -> Result<()> {
        io::checkpoint::save(self, path)
    }
}

/// The frames of a run.
#[derive(Clone, Debug, Default)]
pub struct Series {
    frames: Vec<Snapshot>,
}

impl Series {
    /// Adds a copy of a state as the last frame.
    pub fn add(&mut self, state: &State) {
        self.frames.push(state.snapshot());
    }

    /// By extension: .pvd (ParaView, with a .vtu file a frame) or .svg (an animation).
    pub fn write(&self, path: &Path) -> Result<()> {
        io::write_series(&self.frames, path)
    }
}
