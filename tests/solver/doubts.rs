//! Successes that the host should doubt.

use crate::cases::*;
use crate::shapes::*;
use meniscus::Geometry::{Axisymmetric, Planar};
use meniscus::{Error, Field, Mesh, Solver};
use std::f64::consts::FRAC_PI_2;

#[track_caller]
fn assert_warns(solver: &Solver, words: &str) {
    assert!(matches!(solver.warnings(), [it] if it.contains(words)), "{:?}", solver.warnings());
    assert_eq!(get(solver, "warnings"), 1.0);
}

#[test]
fn the_reference_cases_give_no_warning() {
    for name in ["saw", "weak", "vortex", "fast", "tilt", "marangoni", "inertia", "axi-jet"] {
        assert_eq!(solved(case(name, 0.15)).warnings(), [""; 0], "{name}");
    }
}

#[test]
fn a_drop_that_is_pulled_along_a_slipping_wall_is_not_called_stationary_in_silence() {
    for (cell_size, gravity) in [(0.2, 2e-3), (0.1, 5e-4), (0.3, 1e-4), (0.1, 0.05)] {
        let mut solver = wetting_drop(Planar, 0.0, 90.0, cell_size);
        set_wall(&mut solver, &[("slip_length", 0.1)]);
        solver.set_field(Field::Tension, field(|[_, y]| [1.0 + 0.4 * y]));
        solver.set_gravity(&[gravity, 0.0]).unwrap();
        match solver.solve() {
            Ok(()) => assert_warns(&solver, "force"),
            failure => assert_fails(failure, Error::NoConvergence, "force"),
        }
    }
}

#[test]
fn a_setting_that_is_ignored_is_named_until_it_is_used() {
    let mut solver = case("tilt", 0.3);
    set(&mut solver, &[("pressure_offset", 1.2)]);
    solver.solve().unwrap();
    assert_warns(&solver, "\"pressure_offset\" is ignored");
    set(&mut solver, &[("pressure_offset", 0.0)]);
    assert_eq!(solved(solver).warnings(), [""; 0]);
}

#[test]
fn a_tolerance_that_round_off_forbids_is_reported() {
    let mesh = Mesh::drop_cap(Planar, 1.0, FRAC_PI_2, 0.2, 1e-5).unwrap();
    let mut solver = solver_on(&mesh, Planar);
    drive(&mut solver, "vortex");
    set(&mut solver, &[("tolerance", 1e-15)]);
    assert_warns(&solved(solver), "\"tolerance\"");
}

#[test]
fn a_bridge_that_is_longer_than_its_girth_is_found_unstable_on_request() {
    for (length, is_stable) in [(5.5, true), (7.0, false)] {
        let mut solver = solver_on(
            &rectangle([1.0, length], ["wall", "surface", "wall", "axis"], 0.4),
            Axisymmetric,
        );
        solver.solve().unwrap();
        assert_fails(solver.get("stable"), Error::State, "not known yet");
        set(&mut solver, &[("check_stability", 1.0)]);
        solver.solve().unwrap();
        assert_eq!(
            (get(&solver, "stable") == 1.0, solver.warnings().is_empty()),
            (is_stable, is_stable)
        );
    }
}

#[test]
fn a_meniscus_that_is_smaller_than_the_cells_is_reported_or_else_refined() {
    let height = (2.0 * 0.072 / 9810.0 * (1.0 - 0.5_f64)).sqrt();
    for accuracy in [0.0, 1e-6] {
        let mesh = rectangle([0.5, 0.25], ["floor", "wall", "surface", "mirror"], 0.04);
        let mut solver = solver_on(&mesh, Planar);
        set(&mut solver, &[("density", 1e3), ("surface_tension", 0.072), ("accuracy", accuracy)]);
        set_wall(&mut solver, &[("contact_angle", 30_f64.to_radians())]);
        solver.set_gravity(&[0.0, -9.81]).unwrap();
        solver.solve().unwrap();
        let points = surface_points(&solver);
        if accuracy == 0.0 {
            assert_warns(&solver, "misses its contact angle");
        } else {
            assert_eq!(solver.warnings(), [""; 0]);
            assert_near((points[0][1] - points[points.len() - 1][1]) / height, 1.0, 0.02);
        }
    }
}
