//! Choosing the format of a result by its file's extension.

use super::memory::{CSV, Footprint, STL, SVG, SVG_FRAME_BYTES, VTU};
use super::{csv, stl, svg, vtk, write_atomically};
use crate::post::Snapshot;
use crate::{Error, Result};
use std::path::Path;

/// Writes one state as .vtu, .svg, .csv or .stl.
pub(crate) fn write(snapshot: &Snapshot, path: &Path) -> Result<()> {
    let ensure = |footprint: Footprint| footprint.ensure(snapshot, "writing the file");
    let text = match extension(path).as_str() {
        "vtu" => ensure(VTU).map(|()| vtk::liquid(snapshot))?,
        "svg" => picture(snapshot)?,
        "csv" => ensure(CSV).map(|()| csv::surface(snapshot))?,
        "stl" => ensure(STL).and_then(|()| stl::surface(snapshot))?,
        _ => {
            let known = ".vtu (ParaView), .svg (a picture), .csv (the surface) or .stl (3D only)";
            return Err(unknown_format(path, known));
        }
    };
    write_atomically(path, text.as_bytes())
}

/// The text of an .svg file.
pub(crate) fn picture(snapshot: &Snapshot) -> Result<String> {
    SVG.ensure(snapshot, "the picture").map(|()| svg::picture(snapshot))
}

/// Writes a sequence of states as .pvd, with its .vtu files beside it, or as an animated .svg.
pub(crate) fn write_series(frames: &[Snapshot], path: &Path) -> Result<()> {
    let extension = extension(path);
    if extension != "pvd" && extension != "svg" {
        return Err(unknown_format(path, ".pvd (ParaView) or .svg (an animation)"));
    }
    if frames.is_empty() {
        return Err(Error::State(format!(
            "There are no frames to write to \"{}\". Record some first.",
            path.display()
        )));
    }
    if extension == "pvd" {
        frames.iter().try_for_each(|frame| VTU.ensure(frame, "writing the series"))?;
        vtk::write_collection(frames, path)
    } else {
        let shown = frames.len().min(svg::MAX_FRAMES);
        let animation = SVG.plus(shown * SVG_FRAME_BYTES);
        frames.iter().try_for_each(|frame| animation.ensure(frame, "the animation"))?;
        write_atomically(path, svg::animation(frames).as_bytes())
    }
}

/// Unlike [`Path::extension`], it also reads a name that is nothing else, such as ".svg".
fn extension(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.rsplit_once('.').map_or_else(String::new, |(_, extension)| extension.to_lowercase())
}

fn unknown_format(path: &Path, known: &str) -> Error {
    Error::Argument(format!(
        "Cannot tell the format of \"{}\" from its extension. Use {known}.",
        path.display()
    ))
}
