//! What is read from a stationary state: surface fields, samples and forces.

use crate::cases::*;
use crate::shapes::*;
use meniscus::Geometry::{Axisymmetric, Planar};
use meniscus::{Error, Field, Solver};
use nalgebra::Vector2;
use std::f64::consts::{FRAC_PI_2, PI};

/// The largest magnitude away from the contact lines, where the stress is singular.
fn largest_aloft(solver: &Solver, values: impl IntoIterator<Item = f64>) -> f64 {
    let aloft = surface_points(solver).into_iter().zip(values).filter(|([_, y], _)| *y > 0.2);
    largest(aloft.map(|(_, value)| value))
}

#[test]
fn the_sides_of_a_uniform_surface_stay_equal() {
    let points = surface_points(&solved(case("saw", 0.05)));
    let distance = |a: [f64; 2], b: [f64; 2]| (a[0] - b[0]).hypot(a[1] - b[1]);
    // Huygens's rule for an arc, from its chord and its two half chords.
    let length = |it: &[[f64; 2]]| {
        (4.0 * (distance(it[0], it[1]) + distance(it[1], it[2])) - distance(it[0], it[2])) / 3.0
    };
    let lengths: Vec<f64> = points.windows(3).step_by(2).map(length).collect();
    assert!(largest(lengths.iter().map(|it| it / lengths[0] - 1.0)) < 1e-4);
}

#[test]
fn normal_stress_matches_curvature_and_shear_vanishes_under_refinement() {
    for name in ["vortex", "axi-jet"] {
        let [coarse, fine] = [0.1, 0.035].map(|cell_size| {
            let solver = solved(case(name, cell_size));
            let [stress, curvature, shear] = ["normal_stress", "curvature", "shear_stress"]
                .map(|field| solver.query_surface(field).unwrap());
            let misfit =
                stress.iter().zip(&curvature).map(|(stress, curvature)| stress - curvature);
            let points = surface_points(&solver);
            let bends = points.windows(5).zip(&curvature[2..]).map(|(it, found)| {
                let [a, b, c] = [0, 2, 4].map(|k| Vector2::from(it[k]));
                let (turn, chord) = ((b - a).normalize().perp(&(c - b).normalize()), c - a);
                let hoop = if name == "vortex" { 0.0 } else { chord.normalize().y / b.x };
                2.0 * turn / chord.norm() + hoop - found
            });
            assert!(largest_aloft(&solver, misfit) < 1e-7);
            [largest_aloft(&solver, bends), largest_aloft(&solver, shear)]
        });
        assert!((0..2).all(|k| fine[k] < 1e-2 && fine[k] < 0.5 * coarse[k]), "{coarse:?} {fine:?}");
    }
}

#[test]
fn the_surface_of_a_round_drop_has_its_normal_and_curvature() {
    for (geometry, curvature) in [(Planar, 1.0), (Axisymmetric, 2.0)] {
        let solver = solved(drop_of(geometry, 0.05));
        let query = |field| solver.query_surface(field).unwrap();
        assert!(largest(query("normal").iter().zip(query("position")).map(|(n, x)| n - x)) < 1e-4);
        for field in ["curvature", "normal_stress", "pressure"] {
            assert!(largest(query(field).iter().map(|it| it - curvature)) < 1e-3, "{field}");
        }
        assert!(surface_points(&solver).windows(2).all(|pair| pair[1][0] < pair[0][0]));
        assert_fails(solver.query_surface("curvatures"), Error::Argument, "curvature");
    }
}

#[test]
fn the_liquid_runs_along_its_surface_and_shears_it_as_the_tension_says() {
    let solver = solved(case("marangoni", 0.05));
    let [normal, velocity, shear] =
        ["normal", "velocity", "shear_stress"].map(|it| solver.query_surface(it).unwrap());
    let across = normal.chunks(2).zip(velocity.chunks(2)).map(|(n, u)| n[0] * u[0] + n[1] * u[1]);
    assert!(largest(across) < 1e-12);
    let misfit = normal.chunks(2).zip(shear).map(|(normal, shear)| shear + 0.3 * normal[1]);
    assert!(largest_aloft(&solver, misfit) < 2e-3);
}

#[test]
fn samples_agree_with_the_nodes_and_are_zero_outside() {
    let solver = solved(case("saw", 0.1));
    let nodes = solver.query_mesh("position").unwrap();
    for field in ["velocity", "pressure"] {
        let ((values, inside), expected) =
            (solver.sample(field, &nodes).unwrap(), solver.query_mesh(field).unwrap());
        assert!(inside.iter().all(|&it| it));
        let error = largest(values.iter().zip(&expected).map(|(a, b)| a - b));
        assert!(error < 1e-9 * largest(expected));
    }
    let outside = solver.sample("pressure", &[0.0, -1e-3, 0.8, 0.55, 1e30, 0.0]).unwrap();
    assert_eq!(outside, (vec![0.0; 3], vec![false; 3]));
    assert_fails(solver.sample("pressure", &[f64::NAN, 0.0]), Error::Argument, "NaN");
}

#[test]
fn an_angle_passes_180_degrees_at_a_sharp_edge() {
    let mut solver = heavy_drop(Planar, 7.0, 0.05);
    set_wall(&mut solver, &[("sharp_edge", 1.0)]);
    solver.solve().unwrap();
    let angle = contact_degrees(&solver, "wall")[0];
    // The base carries the weight and the pull of both lines.
    let pull = sample(&solver, "pressure", &[0.0, 0.0])[0] - 3.5 * FRAC_PI_2;
    assert!(angle > 185.0, "{angle}");
    assert_near(angle.to_radians().sin(), pull, 1e-4);
}

#[test]
fn the_pressure_at_rest_is_hydrostatic() {
    let solver = solved(case("tilt", 0.1));
    let [low, high] = [[0.6, 0.1], [-0.2, 0.7]].map(|it| sample(&solver, "pressure", &it)[0]);
    assert_near(low - high, 0.5 * 0.8 + 0.6, 1e-12);
}

#[test]
fn the_wall_carries_all_that_acts_on_the_drop() {
    let force =
        |solver: &Solver| ["force_x", "force_y"].map(|it| boundary_value(solver, "wall", it));
    let tilted = solved(case("tilt", 0.05));
    assert_near(force(&tilted)[0], 0.5 * FRAC_PI_2, 1e-6);
    assert_near(force(&tilted)[1], -FRAC_PI_2, 1e-6);
    assert_near(
        force(&solved(wetting_drop(Axisymmetric, 1.0, 150.0, 0.05)))[1],
        -2.0 * PI / 3.0,
        1e-6,
    );
    assert!(largest(force(&solved(case("marangoni", 0.05)))) < 1e-4);

    let mut sheared = drop_of(Planar, 0.05);
    sheared.set_field(Field::Force, field(|[_, y]| [y, 0.0]));
    sheared.solve().unwrap();
    assert_near(force(&sheared)[0], FRAC_PI_2 * get(&sheared, "centroid_y"), 1e-4);
    assert_near(force(&sheared)[1], 0.0, 1e-4);
}
