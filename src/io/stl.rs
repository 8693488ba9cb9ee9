//! The free surface as ASCII STL, which unlike the binary form keeps double precision.

use super::tessellation::triangles;
use super::text::put;
use crate::post::Snapshot;
use crate::{Error, Result};

/// Pieces along a facet's edge. The chords then miss the surface by a ninth as much.
const DIVISIONS: usize = 3;

pub(super) fn surface(snapshot: &Snapshot) -> Result<String> {
    if snapshot.mesh.dim != 3 {
        return Err(Error::Argument(
            "An STL file holds a 3D surface, but this mesh is 2D. Write .csv or .vtu.".into(),
        ));
    }
    if !snapshot.free.contains(&true) {
        return Err(Error::Argument(
            "An STL file holds the free surface, but no boundary is one. Write .vtu.".into(),
        ));
    }
    let mut text = String::from("solid meniscus\n");
    for (facet, corners @ [a, b, c]) in triangles(&snapshot.mesh, DIVISIONS) {
        if snapshot.free[facet.boundary as usize] {
            let n = (b - a).cross(&(c - a)).try_normalize(0.0).unwrap_or_default();
            put!(text, "facet normal {:.7e} {:.7e} {:.7e}\nouter loop\n", n.x, n.y, n.z);
            corners.iter().for_each(|p| put!(text, "vertex {:e} {:e} {:e}\n", p.x, p.y, p.z));
            text.push_str("endloop\nendfacet\n");
        }
    }
    Ok(text + "endsolid meniscus\n")
}
