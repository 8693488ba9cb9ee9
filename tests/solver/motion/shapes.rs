//! Shapes to start from, and measures of what becomes of them.

use crate::cases::*;
use meniscus::{BoundaryKind, Geometry, Mesh, Outline, Solver};
use std::f64::consts::{PI, TAU};

#[track_caller]
pub fn assert_relative(found: f64, expected: f64, tolerance: f64) {
    assert_near(found, expected, tolerance * expected.abs());
}

/// The second Legendre polynomial, at an angle above the equator.
pub fn legendre(angle: f64) -> f64 {
    1.5 * angle.sin().powi(2) - 0.5
}

/// The distance from the origin to a plane surface, at an angle from the x axis.
pub fn radius_at(points: &[[f64; 2]], angle: f64) -> f64 {
    let (sin, cos) = angle.sin_cos();
    let turned = |k: usize| {
        let [x, y] = points[k % points.len()];
        [x * cos + y * sin, y * cos - x * sin]
    };
    let mut sides = (0..points.len() / 2).map(|side| [0, 1, 2].map(|k| turned(2 * side + k)));
    let [a, b, c] = sides.find(|[a, _, c]| a[0] > 0.0 && a[1] <= 0.0 && c[1] >= 0.0).unwrap();
    let at = |s: f64, i: usize| b[i] + 0.5 * s * (c[i] - a[i] + s * (a[i] + c[i] - 2.0 * b[i]));
    at((1..50).fold(0.0, |s, k| s - 0.5_f64.powi(k).copysign(at(s, 1))), 0)
}

/// The part cos nθ of a planar drop's radius.
pub fn fourier_amplitude(solver: &Solver, mode: f64) -> f64 {
    let (points, angles) = (surface_points(solver), (0..500).map(|k| TAU * f64::from(k) / 500.0));
    angles.map(|angle| radius_at(&points, angle) * (mode * angle).cos()).sum::<f64>() / 250.0
}

/// The part P₂ of an axisymmetric drop's radius.
pub fn legendre_amplitude(solver: &Solver) -> f64 {
    let points = surface_points(solver);
    let angles = (0..500).map(|k| PI * (f64::from(k) - 249.5) / 500.0);
    let part = |angle: f64| (radius_at(&points, angle) - 1.0) * legendre(angle) * angle.cos();
    angles.map(part).sum::<f64>() * 2.5 * PI / 500.0
}

/// A liquid between the symmetry planes y = 0 and y = length, out to a distance from x = 0.
pub fn thread(length: f64, radius: impl Fn(f64) -> f64, cell_size: f64) -> Solver {
    let mut outline = Outline::default();
    outline.add_polygon("ends", &[0.0, 0.0, radius(0.0), 0.0]).unwrap();
    outline.add_curve("surface", &trace(|s| [radius(s * length), s * length])).unwrap();
    outline.add_polygon("ends", &[radius(length), length, 0.0, length]).unwrap();
    outline.add_polygon("axis", &[0.0, length, 0.0, 0.0]).unwrap();
    let mesh = Mesh::from_outline(&outline, cell_size, 0.0).unwrap();
    let mut solver = Solver::new(&mesh, Geometry::Axisymmetric).unwrap();
    solver.set_boundary("ends", BoundaryKind::Symmetry).unwrap();
    solver
}

/// The half of a free 3D drop above a symmetry plane.
pub fn half_ball(cell_size: f64) -> Solver {
    let mut solver = drop_of(Geometry::ThreeD, cell_size);
    solver.set_boundary("wall", BoundaryKind::Symmetry).unwrap();
    solver
}

/// A hemisphere that is about to spread to 60°.
pub fn spreading(geometry: Geometry, cell_size: f64, contact_cell_size: f64) -> Solver {
    let mesh = Mesh::drop_cap(geometry, 1.0, PI / 2.0, cell_size, contact_cell_size).unwrap();
    let mut solver = Solver::new(&mesh, geometry).unwrap();
    set_wall(&mut solver, &[("slip_length", 0.1), ("contact_angle", PI / 3.0)]);
    solver
}

/// The x of each contact point of a plane surface, from left to right.
pub fn contact_points(solver: &Solver) -> Vec<f64> {
    solver.query_contact_line("wall", "position").unwrap().into_iter().step_by(2).rev().collect()
}

pub fn with_inertia(solver: &mut Solver, viscosity: f64) {
    set(solver, &[("inertia", 1.0), ("viscosity", viscosity)]);
}
