//! Shapes in 3D that need new meshes. `scripts/test-long` runs those that are ignored.

use super::*;
use crate::shapes::*;
use meniscus::Geometry::{Axisymmetric, ThreeD};
use meniscus::{Field, Mesh};
use std::f64::consts::{FRAC_PI_2, TAU};

fn cube(floor: &str) -> Solver {
    solver_on(
        &brick([1.0; 3], [4; 3], [["surface"; 2], ["surface"; 2], [floor, "surface"]]),
        ThreeD,
    )
}

#[test]
fn a_cube_becomes_a_sphere() {
    assert_near(get(&solved(cube("surface")), "mean_pressure"), 2.0 / (0.75 / PI).cbrt(), 1e-4);
}

#[test]
fn a_cube_on_a_wall_becomes_a_cap() {
    for angle in [20.0, 45.0, 135.0].map(f64::to_radians) {
        let (mut solver, cosine) = (cube("wall"), angle.cos());
        set_wall(&mut solver, &[("contact_angle", angle)]);
        let solver = solved(solver);
        let energy =
            get(&solver, "surface_area") - cosine * boundary_value(&solver, "wall", "area");
        assert_near(energy, (9.0 * PI * (2.0 + cosine) * (1.0 - cosine).powi(2)).cbrt(), 1e-4);
    }
}

#[test]
fn a_cube_that_is_pinned_keeps_its_square_base() {
    let solver = solved(cube("wall"));
    assert!(get(&solver, "remeshings") > 0.0);
    assert_near(boundary_value(&solver, "wall", "area"), 1.0, 1e-9);
}

#[test]
#[ignore]
fn a_drop_that_is_stretched_to_six_times_its_length_returns_to_its_cap() {
    let mut solver = drop_of(ThreeD, 0.4);
    let radius = (get(&solver, "volume") / cap_volume(FRAC_PI_2)).cbrt();
    set_wall(&mut solver, &[("contact_angle", FRAC_PI_2)]);
    for strength in [2.0, 8.0, 24.0, 48.0, 80.0] {
        solver.set_field(
            Field::Potential,
            field(move |[x, y, z]| [strength * (y * y + z * z) + 0.03 * x * x]),
        );
        solver.solve().unwrap();
    }
    assert!(reach(&solver, None, 0) > 6.0);
    solver.set_field(Field::Potential, None);
    let solver = solved(solver);
    let [x, y] = ["centroid_x", "centroid_y"].map(|it| get(&solver, it));
    let points = solver.query_surface("position").unwrap();
    assert!(
        largest(points.chunks(3).map(|it| (it[0] - x).hypot(it[1] - y).hypot(it[2]) - radius))
            < 1e-3
    );
}

#[test]
#[ignore]
fn a_drop_slides_twenty_radii_over_a_defect() {
    let angle = 70_f64.to_radians();
    let mut solver = solver_on(&Mesh::drop_cap(ThreeD, 1.0, angle, 0.25, 0.0).unwrap(), ThreeD);
    let (volume, cells) = (get(&solver, "volume"), get(&solver, "cells"));
    set_wall(&mut solver, &[("slip_length", 0.3)]);
    set_wall_field(&mut solver, "contact_angle", move |[x, y, _]| {
        angle - 0.5 * (-((x - 4.0).powi(2) + (y - 0.3).powi(2)) / 0.15).exp()
    });
    set(&mut solver, &[("time_tolerance", 1e-3)]);
    solver.set_gravity(&[1.0, 0.0, -1.0]).unwrap();
    let history = record(&mut solver, ["volume", "cells"]);
    solver.advance(130.0).unwrap();
    assert!(get(&solver, "centroid_x") > 20.0 && get(&solver, "remeshings") > 0.0);
    assert!(
        history
            .lock()
            .unwrap()
            .iter()
            .all(|it| (it[0] / volume - 1.0).abs() < 1e-12 && it[1] < 2.0 * cells)
    );
}

#[test]
#[ignore]
fn a_bridge_thins_to_a_twentieth_of_its_radius_as_it_does_about_an_axis() {
    let radius = |z: f64| 1.0 - 0.3 * (0.5 * z).cos();
    let curve = trace(|s| [radius(TAU * s), TAU * s]);
    let parts: [(&str, &[f64]); 4] = [
        ("mirror", &[0.0, 0.0, 0.7, 0.0]),
        ("surface", &curve),
        ("mirror", &[1.3, TAU, 0.0, TAU]),
        ("axis", &[0.0, TAU, 0.0, 0.0]),
    ];
    let mut round = solver_on(&outlined(&parts, 0.15), Axisymmetric);
    // A quarter of it, from a brick whose outer sides are bent into the surface.
    let block = solver_on(
        &brick(
            [1.0, 1.0, TAU],
            [4, 4, 20],
            [["mirror", "surface"], ["mirror", "surface"], ["mirror"; 2]],
        ),
        ThreeD,
    );
    let bend = |at: &[f64]| {
        let factor = radius(at[2]) * at[0].max(at[1]) / at[0].hypot(at[1]).max(1e-9);
        vec![factor * at[0], factor * at[1], at[2]]
    };
    let name = |at: &[f64]| {
        if at[0].min(at[1]).min(at[2]).min(TAU - at[2]) < 1e-9 { "mirror" } else { "surface" }
    };
    let mut solid = solver_on(&rebuilt(&block, |_| true, bend, name), ThreeD);
    let necks = [&mut round, &mut solid].map(|it| {
        it.advance(9.9).unwrap();
        let (points, dim) = (it.query_surface("position").unwrap(), it.dim());
        points
            .chunks(dim)
            .map(|at| at[0].hypot(if dim == 3 { at[1] } else { 0.0 }))
            .fold(1.0, f64::min)
    });
    assert!(necks[0] < 0.05);
    assert_near(necks[1] / necks[0], 1.0, 0.01);
}
