//! Meshes and measurements that the tests of stationary states share.

use crate::cases::*;
use meniscus::{BoundaryKind, Error, Geometry, Mesh, Outline, Solver};
use std::f64::consts::PI;
use std::fmt::Debug;
use std::sync::{Arc, Mutex};

pub const PLANE_GEOMETRIES: [Geometry; 2] = [Geometry::Planar, Geometry::Axisymmetric];

#[track_caller]
pub fn solved(mut solver: Solver) -> Solver {
    solver.solve().unwrap();
    solver
}

/// The unit half disc or hemisphere under gravity. With a negative Bond number it hangs.
pub fn heavy_drop(geometry: Geometry, bond: f64, cell_size: f64) -> Solver {
    let mut solver = drop_of(geometry, cell_size);
    solver.set_gravity(&[0.0, 0.0, -bond][3 - solver.dim()..]).unwrap();
    solver
}

/// The same, holding the true volume in place of a coarse mesh's.
pub fn with_true_volume(mut solver: Solver) -> Solver {
    let is_planar = get(&solver, "geometry") == f64::from(Geometry::Planar as u8);
    set(&mut solver, &[("target_volume", if is_planar { PI / 2.0 } else { 2.0 * PI / 3.0 })]);
    solver
}

/// A heavy drop with a contact angle in degrees.
pub fn wetting_drop(geometry: Geometry, bond: f64, degrees: f64, cell_size: f64) -> Solver {
    let mut solver = heavy_drop(geometry, bond, cell_size);
    set_wall(&mut solver, &[("contact_angle", degrees.to_radians())]);
    solver
}

/// Named parts, end to end: straight through two points, and a spline through more.
pub fn outlined(parts: &[(&str, &[f64])], cell_size: f64) -> Mesh {
    let mut outline = Outline::default();
    for &(name, points) in parts {
        let add = if points.len() == 4 { Outline::add_polygon } else { Outline::add_curve };
        add(&mut outline, name, points).unwrap();
    }
    Mesh::from_outline(&outline, cell_size, 0.0).unwrap()
}

/// Each side is a name and the corner where it starts. The cell sizes are the usual one and that at corners.
pub fn polygon(sides: &[(&str, [f64; 2])], [size, at_corners]: [f64; 2]) -> Mesh {
    let mut outline = Outline::default();
    for (&(name, start), &(_, end)) in sides.iter().zip(sides.iter().cycle().skip(1)) {
        outline.add_polygon(name, [start, end].as_flattened()).unwrap();
    }
    Mesh::from_outline(&outline, size, at_corners).unwrap()
}

/// Kuhn's six tetrahedra in each cell of a grid. The names are of the low and the high side on each axis.
pub fn brick(extents: [f64; 3], counts: [usize; 3], names: [[&str; 2]; 3]) -> Mesh {
    let strides = [1, counts[0] + 1, (counts[0] + 1) * (counts[1] + 1)];
    let place = |node: usize, axis: usize| node / strides[axis] % (counts[axis] + 1);
    let nodes = 0..strides[2] * (counts[2] + 1);
    let point = |node| [0, 1, 2].map(|i| extents[i] * place(node, i) as f64 / counts[i] as f64);
    let mut cells = Vec::new();
    for low in nodes.clone().filter(|&it| (0..3).all(|i| place(it, i) < counts[i])) {
        for [a, b] in
            [[0, 1], [0, 2], [1, 0], [1, 2], [2, 0], [2, 1]].map(|it| it.map(|i| strides[i]))
        {
            cells.push([low, low + a, low + a + b, low + strides.iter().sum::<usize>()]);
        }
    }
    let numbers = |nodes: &[usize]| -> Vec<i64> { nodes.iter().map(|&it| it as i64).collect() };
    let points: Vec<f64> = nodes.flat_map(point).collect();
    let mut mesh = Mesh::new(3, &points, 4, &numbers(cells.as_flattened())).unwrap();
    for face in cells.iter().flat_map(|it| [&it[..3], &it[1..]]) {
        for (axis, end) in (0..3).flat_map(|axis| [(axis, 0), (axis, 1)]) {
            if face.iter().all(|&it| place(it, axis) == end * counts[axis]) {
                mesh.add_boundary(names[axis][end], &numbers(face)).unwrap();
            }
        }
    }
    mesh
}

/// Boundaries called "mirror", "inlet", "outlet" and "film" get their kinds; others are walls.
pub fn solver_on(mesh: &Mesh, geometry: Geometry) -> Solver {
    let mut solver = Solver::new(mesh, geometry).unwrap();
    for name in mesh.boundary_names() {
        let kind = match name.as_str() {
            "surface" | "film" => BoundaryKind::FreeSurface,
            "axis" | "mirror" => BoundaryKind::Symmetry,
            "inlet" => BoundaryKind::Inflow,
            "outlet" => BoundaryKind::Outflow,
            _ => BoundaryKind::Wall,
        };
        solver.set_boundary(name, kind).unwrap();
    }
    solver
}

/// The cells of a solver whose centres are kept, with their nodes moved by `place`. Each facet
/// is named by its centre before the move.
pub fn rebuilt(
    source: &Solver,
    keep: impl Fn(&[f64]) -> bool,
    place: impl Fn(&[f64]) -> Vec<f64>,
    name: impl Fn(&[f64]) -> &'static str,
) -> Mesh {
    let (dim, points) = (source.dim(), source.query_mesh("position").unwrap());
    let width = (dim + 1) * (dim + 2) / 2;
    let centre = |corners: &[i64]| -> Vec<f64> {
        let sum = |axis| corners.iter().map(|&it| points[dim * it as usize + axis]).sum::<f64>();
        (0..dim).map(|axis| sum(axis) / corners.len() as f64).collect()
    };
    let all = source.query_cells();
    let cells: Vec<&[i64]> = all.chunks(width).filter(|it| keep(&centre(&it[..=dim]))).collect();
    let mut facets = std::collections::BTreeSet::new();
    for (cell, left_out) in cells.iter().flat_map(|cell| (0..=dim).map(move |k| (cell, k))) {
        let mut corners = cell[..=dim].to_vec();
        corners.remove(left_out);
        corners.sort_unstable();
        if !facets.remove(&corners) {
            facets.insert(corners);
        }
    }
    let moved: Vec<f64> = points.chunks(dim).flat_map(place).collect();
    let mut mesh = Mesh::new(dim, &moved, width, &cells.concat()).unwrap();
    facets.iter().for_each(|facet| mesh.add_boundary(name(&centre(facet)), facet).unwrap());
    mesh
}

/// The name of a facet of the built-in planar or 3D drop.
pub fn wall_or_surface(centre: &[f64]) -> &'static str {
    if centre[centre.len() - 1] < 1e-12 { "wall" } else { "surface" }
}

pub fn contact_points(solver: &Solver, wall: &str) -> Vec<[f64; 2]> {
    solver.query_contact_line(wall, "position").unwrap().as_chunks().0.to_vec()
}

pub fn contact_degrees(solver: &Solver, wall: &str) -> Vec<f64> {
    solver.query_contact_line(wall, "angle").unwrap().iter().map(|it| it.to_degrees()).collect()
}

/// The mean distance of the contact line from the axis.
pub fn base_radius(solver: &Solver) -> f64 {
    let (dim, line) = (solver.dim(), solver.query_contact_line("wall", "position").unwrap());
    let radii = line.chunks(dim).map(|it| it[..dim - 1].iter().fold(0.0, |r, x| x.hypot(r)));
    radii.sum::<f64>() / (line.len() / dim) as f64
}

#[track_caller]
pub fn boundary_value(solver: &Solver, boundary: &str, key: &str) -> f64 {
    solver.get_boundary_value(boundary, key).unwrap()
}

/// The value at one point in the liquid.
#[track_caller]
pub fn sample(solver: &Solver, field: &str, point: &[f64]) -> Vec<f64> {
    let (values, inside) = solver.sample(field, point).unwrap();
    assert_eq!(inside, [true], "at {point:?}");
    values
}

pub fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().map(f64::abs).max_by(f64::total_cmp).unwrap()
}

/// The largest error of the nodal velocities of a plane mesh.
pub fn velocity_error(solver: &Solver, exact: impl Fn([f64; 2]) -> [f64; 2]) -> f64 {
    let [points, found] = ["position", "velocity"].map(|it| solver.query_mesh(it).unwrap());
    let expected = points.as_chunks().0.iter().flat_map(|&point| exact(point));
    largest(expected.zip(found).map(|(expected, found)| found - expected))
}

/// Collects some results of each state that the progress callback is shown.
pub fn record<const N: usize>(
    solver: &mut Solver,
    keys: [&'static str; N],
) -> Arc<Mutex<Vec<[f64; N]>>> {
    let rows = Arc::new(Mutex::new(Vec::new()));
    let shared = Arc::clone(&rows);
    solver.set_progress(Some(Box::new(move |state| {
        shared.lock().unwrap().push(keys.map(|key| state.get(key).unwrap()));
        std::ops::ControlFlow::Continue(())
    })));
    rows
}

/// That a call failed with this kind of error, and said these words.
#[track_caller]
pub fn assert_fails<T: Debug>(
    outcome: meniscus::Result<T>,
    kind: fn(String) -> Error,
    words: &str,
) {
    let error = outcome.unwrap_err();
    assert_eq!(error, kind(error.to_string()));
    assert!(error.to_string().contains(words), "\"{words}\" is not in: {error}");
}
