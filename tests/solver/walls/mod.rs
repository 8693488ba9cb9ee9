//! Walls that exist apart from the mesh, and shapes in 3D that go far.

mod bends;
mod moving;
mod patterns;
mod shaped;
mod solids;

use crate::cases::*;
use meniscus::Solver;
use std::f64::consts::PI;

fn set_wall_field<const D: usize>(
    solver: &mut Solver,
    key: &str,
    value: impl Fn([f64; D]) -> f64 + Send + 'static,
) {
    solver.set_boundary_field("wall", key, field(move |at| [value(at)])).unwrap();
}

/// Of a spherical cap of unit base radius.
fn cap_volume(angle: f64) -> f64 {
    PI / 3.0 * (2.0 + angle.cos()) * (1.0 - angle.cos()).powi(2) / angle.sin().powi(3)
}

/// The largest coordinate of the surface's nodes, or of a line's.
fn reach(solver: &Solver, line: Option<&str>, axis: usize) -> f64 {
    let points = line.map_or_else(
        || solver.query_surface("position"),
        |it| solver.query_contact_line(it, "position"),
    );
    points.unwrap().chunks(solver.dim()).map(|it| it[axis]).fold(f64::MIN, f64::max)
}

/// A 3D drop's area, pressure and apex, and its line's reach in x and y.
#[track_caller]
fn assert_has_shape(solver: &Solver, expected: [f64; 5], tolerance: f64) {
    let found = [
        get(solver, "surface_area"),
        get(solver, "mean_pressure"),
        reach(solver, None, 2),
        reach(solver, Some("wall"), 0),
        reach(solver, Some("wall"), 1),
    ];
    for (found, expected) in found.into_iter().zip(expected) {
        assert_near(found, expected, tolerance);
    }
}

fn reloaded(solver: &Solver, name: &str) -> Solver {
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    solver.save(&path).unwrap();
    Solver::load(&path).unwrap()
}

fn warns_of(solver: &Solver, words: &str) -> bool {
    solver.warnings().iter().any(|it| it.contains(words))
}
