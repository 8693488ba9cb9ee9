//! The free surface as a table, with a row for each node.

use super::text::put;
use crate::fem::Geometry;
use crate::post::Snapshot;

/// Numbers have the fewest digits that read back to the same bits.
pub(super) fn surface(snapshot: &Snapshot) -> String {
    let axes: &[&str] = match snapshot.geometry {
        Geometry::Planar => &["x", "y"],
        Geometry::Axisymmetric => &["r", "z"],
        Geometry::ThreeD => &["x", "y", "z"],
    };
    let mut table = String::new();
    for prefix in ["", "normal_", "velocity_"] {
        axes.iter().for_each(|axis| put!(table, "{prefix}{axis},"));
    }
    table.push_str("curvature,pressure,normal_stress,shear_stress,piece\n");
    let fields = &snapshot.surface;
    for (row, &node) in fields.nodes.iter().enumerate() {
        let node = node as usize;
        let vectors = [snapshot.mesh.points[node], fields.normal[row], snapshot.velocity[node]];
        let scalars = [
            fields.curvature[row],
            snapshot.pressure[node],
            fields.normal_stress[row],
            fields.shear_stress[row],
        ];
        for value in vectors.iter().flat_map(|v| v.iter().take(axes.len())).chain(&scalars) {
            put!(table, "{value:?},");
        }
        put!(table, "{}\n", fields.piece[row]);
    }
    table
}
