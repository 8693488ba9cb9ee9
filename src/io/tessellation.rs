//! Flat pieces of curved facets. Facets that share an edge give it the very same points.

use crate::fem::Point;
use crate::fem::basis::edges;
use crate::mesh::{Facet, Mesh};

/// The point of a facet whose barycentric coordinates are in the ratio of `counts`.
///
/// The terms are summed in the order of their nodes, which is the same from either facet.
pub(super) fn lattice_value(field: &[Point], facet: &[u32], counts: [usize; 3]) -> Point {
    let dim = if facet.len() == 3 { 1 } else { 2 };
    let total = counts.iter().sum::<usize>() as f64;
    let shares = counts.map(|count| count as f64 / total);
    let corners = shares[..=dim].iter().map(|share| share * (2.0 * share - 1.0));
    let middles = edges(dim).iter().map(|&[a, b]| 4.0 * (shares[a] * shares[b]));
    let mut terms = [(0, 0.0); 6];
    for (term, pair) in terms.iter_mut().zip(facet.iter().copied().zip(corners.chain(middles))) {
        *term = pair;
    }
    terms.sort_unstable_by_key(|term| term.0);
    let used = terms.iter().filter(|term| term.1 != 0.0);
    used.fold(Point::zeros(), |sum, &(node, weight)| sum + field[node as usize] * weight)
}

/// The `divisions`² small triangles of a triangle, oriented as it is, for [`lattice_value`].
pub(super) fn lattice(divisions: usize) -> Vec<[[usize; 3]; 3]> {
    let at = |i: usize, j: usize| [divisions - i - j, i, j];
    let mut triangles = Vec::new();
    for j in 0..divisions {
        for i in 0..divisions - j {
            triangles.push([at(i, j), at(i + 1, j), at(i, j + 1)]);
            if i + j + 1 < divisions {
                triangles.push([at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)]);
            }
        }
    }
    triangles
}

/// The flat triangles of the boundary of a 3D mesh, each with its facet.
pub(super) fn triangles(mesh: &Mesh, divisions: usize) -> Vec<(&Facet, [Point; 3])> {
    let lattice = lattice(divisions);
    let mut triangles = Vec::new();
    for facet in &mesh.facets {
        let at = |counts| lattice_value(&mesh.points, &facet.nodes, counts);
        triangles.extend(lattice.iter().map(|corners| (facet, corners.map(at))));
    }
    triangles
}
