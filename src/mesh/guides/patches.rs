//! Splitting the fixed boundaries into smooth patches.

use super::shape::{Piece, Shape};
use crate::mesh::components::components;
use crate::mesh::{Border, Facet, Mesh};

/// A kink of more than this angle is always a corner. A polygon of ten sides stays below it.
pub(in crate::mesh) const SHARP_ANGLE: f64 = 0.65;

/// Angles below this are the noise of coordinates that were rounded, perhaps to single precision.
const NOISE_ANGLE: f64 = 2e-5;

/// Two facets of one boundary that share a vertex (2D) or an edge (3D).
struct Joint {
    facets: [usize; 2],
    /// The angle between their normals there.
    kink: f64,
}

/// The facets and the shape of each smooth patch.
///
/// A piece between sharp corners that is one plane or quadric stays whole, however coarse or
/// graded its facets are. Any other piece is split again at its slight corners.
pub(super) fn fit_patches(mesh: &Mesh, free: &[bool], border: &Border) -> Vec<(Vec<usize>, Shape)> {
    let fixed: Vec<usize> =
        (0..mesh.facets.len()).filter(|&f| !free[mesh.facets[f].boundary as usize]).collect();
    let joints = joints(mesh, &fixed);
    let pieces = joined(mesh, joints.iter());
    let smooth_pieces = joined(mesh, smooth_joints(mesh, &joints));
    let mut patches = Vec::new();
    for facets in group(fixed, &pieces) {
        if let Some(shape) = Piece::new(mesh, &facets).exact_shape() {
            patches.push((facets, shape));
            continue;
        }
        for facets in group(facets, &smooth_pieces) {
            let piece = Piece::new(mesh, &facets);
            let shape = piece.exact_shape().unwrap_or_else(|| piece.free_form_shape(border));
            patches.push((facets, shape));
        }
    }
    patches
}

/// The joints between these facets that are not sharp.
fn joints(mesh: &Mesh, facets: &[usize]) -> Vec<Joint> {
    let shared_nodes = if mesh.dim == 2 { 0..2 } else { 3..6 };
    let mut ends = Vec::new();
    for &index in facets {
        let facet = &mesh.facets[index];
        ends.extend(shared_nodes.clone().map(|k| ((facet.boundary, facet.nodes[k]), index, k)));
    }
    ends.sort_unstable();
    let pairs = ends.chunk_by(|a, b| a.0 == b.0).filter(|run| run.len() == 2);
    let joints = pairs.map(|pair| {
        let [a, b] = [0, 1].map(|k| mesh.facet_normal(&mesh.facets[pair[k].1], pair[k].2));
        Joint { facets: [pair[0].1, pair[1].1], kink: a.cross(&b).norm().atan2(a.dot(&b)) }
    });
    joints.filter(|joint| joint.kink < SHARP_ANGLE).collect()
}

/// The joints whose kink is explained by the facets' approximating a smooth shape.
///
/// Curved facets may disagree by a part of their own turning. Flat ones must be the sides of a
/// polygon: strips with no vertex inside, unlike the straight runs that meet at a true corner.
fn smooth_joints<'a>(mesh: &Mesh, joints: &'a [Joint]) -> impl Iterator<Item = &'a Joint> {
    let turns: Vec<f64> = mesh.facets.iter().map(|facet| turning(mesh, facet)).collect();
    let is_flat = |joint: &Joint| joint.facets.iter().all(|&facet| turns[facet] < NOISE_ANGLE);
    let runs = joined(mesh, joints.iter().filter(|j| is_flat(j) && j.kink < NOISE_ANGLE));
    let is_wide = has_inner_vertex(mesh, &runs);
    let mut kink_counts = vec![0; runs.len()];
    for joint in joints.iter().filter(|joint| joint.kink >= NOISE_ANGLE) {
        joint.facets.iter().for_each(|&facet| kink_counts[runs[facet]] += 1);
    }
    let is_smooth = |joint: &&Joint| {
        let [a, b] = joint.facets;
        let is_inner_side = |run: usize| mesh.dim == 2 && !is_wide[run] && kink_counts[run] == 2;
        let is_polygon = !(is_wide[runs[a]] || is_wide[runs[b]])
            || is_inner_side(runs[a])
            || is_inner_side(runs[b]);
        let explained = NOISE_ANGLE + turns[a] + turns[b];
        joint.kink < explained || (is_flat(joint) && is_polygon)
    };
    joints.iter().filter(is_smooth).collect::<Vec<_>>().into_iter()
}

/// The largest angle between a facet's normals at two of its corners.
fn turning(mesh: &Mesh, facet: &Facet) -> f64 {
    let normal = |corner: usize| mesh.facet_normal(facet, corner % mesh.dim).normalize();
    (0..mesh.dim).map(|corner| (normal(corner) - normal(corner + 1)).norm()).fold(0.0, f64::max)
}

/// By label, whether some vertex is surrounded by facets of that label.
fn has_inner_vertex(mesh: &Mesh, labels: &[usize]) -> Vec<bool> {
    let mut ranges = vec![(usize::MAX, 0); mesh.vertex_count];
    for (facet, &label) in mesh.facets.iter().zip(labels) {
        for &vertex in &facet.nodes[..mesh.dim] {
            let (low, high) = ranges[vertex as usize];
            ranges[vertex as usize] = (low.min(label), high.max(label));
        }
    }
    let mut found = vec![false; labels.len()];
    ranges.iter().filter(|(low, high)| low == high).for_each(|range| found[range.0] = true);
    found
}

/// By facet, the lowest facet that these joints connect it with.
fn joined<'a>(mesh: &Mesh, joints: impl Iterator<Item = &'a Joint>) -> Vec<usize> {
    components(mesh.facets.len(), joints.map(|joint| joint.facets))
}

fn group(mut facets: Vec<usize>, labels: &[usize]) -> Vec<Vec<usize>> {
    facets.sort_by_key(|&facet| labels[facet]);
    facets.chunk_by(|&a, &b| labels[a] == labels[b]).map(<[usize]>::to_vec).collect()
}
