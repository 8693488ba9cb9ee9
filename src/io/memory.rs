//! Bounds on the memory that writing takes, so that a denial is an error and not an abort.

use crate::Result;
use crate::linalg::ensure_memory;
use crate::post::Snapshot;

/// A bound in bytes: a fixed part, and a part for each item of a frame.
pub(super) struct Footprint {
    fixed: usize,
    cell: usize,
    node: usize,
    facet: usize,
    tracer: usize,
}

const NOTHING: Footprint = Footprint { fixed: 0, cell: 0, node: 0, facet: 0, tracer: 0 };

// A number takes up to 25 characters, and text is held several times over while it is joined.
pub(super) const VTU: Footprint = Footprint { cell: 600, node: 800, tracer: 600, ..NOTHING };
pub(super) const CSV: Footprint = Footprint { facet: 2400, ..NOTHING };
pub(super) const STL: Footprint = Footprint { facet: 10_000, ..NOTHING };
/// The fixed part is for the samples on the page.
pub(super) const SVG: Footprint =
    Footprint { fixed: 8 << 20, cell: 400, facet: 2000, tracer: 32, ..NOTHING };
/// An animation holds the samples and the text of all the frames that it shows.
pub(super) const SVG_FRAME_BYTES: usize = 2 << 20;

impl Footprint {
    pub fn plus(self, bytes: usize) -> Self {
        Self { fixed: self.fixed + bytes, ..self }
    }

    /// Fails unless there is memory to write this frame.
    pub fn ensure(&self, frame: &Snapshot, purpose: &str) -> Result<()> {
        let mesh = &frame.mesh;
        let of_mesh = self.cell * mesh.cell_count()
            + self.node * mesh.points.len()
            + self.facet * mesh.facets.len();
        ensure_memory(self.fixed + of_mesh + self.tracer * frame.tracers.len(), purpose)
    }
}
