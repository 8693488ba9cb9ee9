//! ParaView's XML files: .vtu for a state and .pvd for a series.

use super::text::{escape, put};
use super::write_atomically;
use crate::fem::Point;
use crate::fem::basis::node_count;
use crate::post::Snapshot;
use crate::{Error, Result};
use std::fmt::Debug;
use std::path::Path;

const VERTEX: u8 = 1;
const QUADRATIC_TRIANGLE: u8 = 22;
const QUADRATIC_TETRAHEDRON: u8 = 24;

/// The mesh with its velocity and pressure.
pub(super) fn liquid(snapshot: &Snapshot) -> String {
    let mesh = &snapshot.mesh;
    let data = format!(
        "<PointData Scalars=\"pressure\" Vectors=\"velocity\">\n{}{}</PointData>\n",
        vectors("velocity", &snapshot.velocity),
        array("Float64", "pressure", "", 1, &snapshot.pressure),
    );
    let kind = if mesh.dim == 2 { QUADRATIC_TRIANGLE } else { QUADRATIC_TETRAHEDRON };
    grid(snapshot.time, &mesh.points, &data, kind, node_count(mesh.dim), &mesh.connectivity)
}

fn tracers(snapshot: &Snapshot) -> String {
    let groups = array("Int32", "group", "", 1, &snapshot.tracer_groups);
    let data = format!("<PointData Scalars=\"group\">\n{groups}</PointData>\n");
    let cells: Vec<u32> = (0..).take(snapshot.tracers.len()).collect();
    grid(snapshot.time, &snapshot.tracers, &data, VERTEX, 1, &cells)
}

/// The index comes last, so it never lists a file that is missing.
pub(super) fn write_collection(frames: &[Snapshot], path: &Path) -> Result<()> {
    let stem = path.file_stem().and_then(|stem| stem.to_str());
    let Some(stem) = stem.filter(|stem| !stem.contains(char::is_control)) else {
        return Err(Error::Argument(format!(
            "A .pvd file cannot list files named after {path:?}. Use a name of printable letters."
        )));
    };
    // ParaView merges frames of equal time, such as a sweep of stationary states.
    let is_timed = frames.is_sorted_by(|a, b| a.time < b.time);
    let has_tracers = frames.iter().any(|frame| !frame.tracers.is_empty());
    let mut entries = String::new();
    for (number, frame) in frames.iter().enumerate() {
        let time = if is_timed { frame.time } else { number as f64 };
        let mut parts = vec![("liquid", format!("{stem}_{number:04}.vtu"), liquid(frame))];
        if has_tracers {
            parts.push(("tracers", format!("{stem}_tracers_{number:04}.vtu"), tracers(frame)));
        }
        for (part, (name, file, text)) in parts.iter().enumerate() {
            write_atomically(&path.with_file_name(file), text.as_bytes())?;
            put!(entries, "<DataSet timestep=\"{time:?}\" part=\"{part}\" name=\"{name}\" ");
            put!(entries, "file=\"{}\"/>\n", escape(file));
        }
    }
    write_atomically(path, document("Collection", &entries).as_bytes())
}

fn grid(time: f64, points: &[Point], data: &str, kind: u8, size: usize, cells: &[u32]) -> String {
    let count = cells.len() / size;
    let offsets: Vec<_> = (1..=count).map(|cell| cell * size).collect();
    let content = format!(
        "<FieldData>\n{}</FieldData>\n<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{count}\">\n\
         {data}<Points>\n{}</Points>\n<Cells>\n{}{}{}</Cells>\n</Piece>\n",
        array("Float64", "TimeValue", " NumberOfTuples=\"1\"", 1, &[time]),
        points.len(),
        vectors("position", points),
        array("Int64", "connectivity", "", size, cells),
        array("Int64", "offsets", "", 10, &offsets),
        array("UInt8", "types", "", 20, &vec![kind; count]),
    );
    document("UnstructuredGrid", &content)
}

fn document(kind: &str, content: &str) -> String {
    format!(
        "<?xml version=\"1.0\"?>\n\
         <VTKFile type=\"{kind}\" version=\"0.1\" byte_order=\"LittleEndian\">\n\
         <{kind}>\n{content}</{kind}>\n</VTKFile>\n"
    )
}

fn vectors(name: &str, values: &[Point]) -> String {
    let components: Vec<f64> = values.iter().flatten().copied().collect();
    array("Float64", name, " NumberOfComponents=\"3\"", 3, &components)
}

/// Numbers have the fewest digits that read back to the same bits.
fn array(kind: &str, name: &str, shape: &str, per_line: usize, values: &[impl Debug]) -> String {
    let mut text = format!("<DataArray type=\"{kind}\" Name=\"{name}\"{shape} format=\"ascii\">");
    for (index, value) in values.iter().enumerate() {
        put!(text, "{}{value:?}", if index % per_line == 0 { '\n' } else { ' ' });
    }
    text + "\n</DataArray>\n"
}
