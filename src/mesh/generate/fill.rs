//! Filling a plane region with good triangles.

use super::triangulation::{OUTSIDE, Point2, Triangulation};
use super::{front, rounded};
use crate::fem::Point;
use crate::mesh::Mesh;
use crate::mesh::build::{FacetIndex, place};
use crate::mesh::measures::bounds_of;
use crate::{Error, Result};
use spade::Triangulation as _;
use spade::handles::FixedVertexHandle;

type Delaunay = spade::ConstrainedDelaunayTriangulation<spade::Point2<f64>>;

/// The steps of the grid across the region that boundary points are taken to lie on. It keeps
/// round-off from a change of units or origin out of the topology.
const GRID_STEPS: f64 = (1_u64 << 34) as f64;

/// More rounds of smoothing and flipping gain less than 0.01 in the worst quality.
const SMOOTHING_ROUNDS: usize = 6;

/// Fills closed loops of sides with straight triangles whose edges are about `size` long.
///
/// Each vertex ends two sides, which may run either way; a loop inside another bounds a hole.
/// Vertex `k` and facet `k` of the mesh are the given vertex and side `k`. Whatever `size` says,
/// cells grow from short sides by at most `growth` per unit of distance. Only the tip of a wedge
/// has two sides on the boundary.
pub(super) fn fill(
    vertices: &[Point],
    sides: &[[u32; 2]],
    size: &dyn Fn(&Point) -> f64,
    growth: f64,
) -> Result<Mesh> {
    let (low, high) = bounds_of(vertices);
    let extent = (high - low).max();
    let to_world = |local: &Point2| low + extent * local.push(0.0);
    let to_grid = |x: f64| (x / extent * GRID_STEPS).round() / GRID_STEPS;
    let local = vertices.iter().map(|vertex| (vertex - low).xy().map(to_grid)).collect();
    let mut triangles = triangulate(local, sides).map_err(|vertex| crossing(&vertices[vertex]))?;
    front::refine(&mut triangles, &|point| rounded(size(&to_world(point)) / extent), growth)?;
    triangles.remove_ears();
    for _ in 0..SMOOTHING_ROUNDS {
        triangles.flip_for_quality();
        triangles.smooth();
    }
    let inner = triangles.points[vertices.len()..].iter().map(to_world);
    let corners: Vec<u32> = triangles.starts.iter().map(|&vertex| vertex as u32).collect();
    let mut mesh =
        Mesh::from_corners(2, vertices.iter().copied().chain(inner).collect(), &corners)?;
    let index = FacetIndex::new(&mesh);
    let facet = |side: &[u32; 2]| {
        let found = index.find(*side).ok_or_else(|| crossing(&vertices[side[0] as usize]));
        found.map(|facet| mesh.facets[facet])
    };
    mesh.facets = sides.iter().map(facet).collect::<Result<_>>()?;
    Ok(mesh)
}

fn crossing(near: &Point) -> Error {
    Error::Mesh(format!(
        "The outline crosses or touches itself near {}. Check the order of its points; where two \
         curves only come close, use smaller cells.",
        place(2, near)
    ))
}

/// The constrained Delaunay triangles inside the loops, or a vertex near which they cross.
fn triangulate(
    points: Vec<Point2>,
    sides: &[[u32; 2]],
) -> std::result::Result<Triangulation, usize> {
    let mut order: Vec<usize> = (0..points.len()).collect();
    order.sort_unstable_by_key(|&k| (points[k].x.to_bits(), points[k].y.to_bits(), k));
    if let Some(twins) = order.windows(2).find(|pair| points[pair[0]] == points[pair[1]]) {
        return Err(twins[0]);
    }
    let sites = points.iter().map(|point| spade::Point2::new(point.x, point.y)).collect();
    let mut delaunay = Delaunay::bulk_load_cdt(sites, Vec::new()).map_err(|_| 0_usize)?;
    for side in sides {
        let [from, to] = side.map(|vertex| FixedVertexHandle::from_index(vertex as usize));
        if delaunay.try_add_constraint(from, to).len() != 1 {
            return Err(from.index());
        }
    }
    let is_inside = inside_faces(&delaunay);
    let faces = delaunay.inner_faces().filter(|face| is_inside[face.index()]);
    let edges: Vec<_> = faces.flat_map(|face| face.adjacent_edges()).collect();
    let mut side_of_edge = vec![OUTSIDE; delaunay.num_directed_edges()];
    edges.iter().enumerate().for_each(|(side, edge)| side_of_edge[edge.index()] = side);
    let starts = edges.iter().map(|edge| edge.from().index()).collect();
    let twins = edges.iter().map(|edge| side_of_edge[edge.rev().index()]).collect();
    Ok(Triangulation { fixed_count: points.len(), points, starts, twins })
}

/// Whether each face is an odd number of sides away from infinity.
fn inside_faces(delaunay: &Delaunay) -> Vec<bool> {
    let mut is_inside = vec![None; delaunay.num_all_faces()];
    let mut entries: Vec<_> = delaunay.convex_hull().map(|edge| (edge.rev(), false)).collect();
    while let Some((edge, was_inside)) = entries.pop() {
        let state = &mut is_inside[edge.face().index()];
        if state.is_none() && !edge.face().is_outer() {
            let inside = *state.insert(was_inside != edge.is_constraint_edge());
            entries.extend([edge.next(), edge.prev()].map(|exit| (exit.rev(), inside)));
        }
    }
    is_inside.into_iter().map(|state| state == Some(true)).collect()
}
