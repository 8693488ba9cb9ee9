//! The laws of a line that moves, and the frame of a drop that slides.

use super::*;
use crate::shapes::*;
use meniscus::BoundaryKind::Inflow;
use meniscus::Geometry::{Axisymmetric, Planar, ThreeD};
use meniscus::{Error, Mesh};
use std::f64::consts::{FRAC_PI_2, FRAC_PI_3};

#[test]
fn a_drop_spreads_by_its_cap_s_own_equation_where_the_line_s_law_resists_most() {
    type Speed = fn(f64) -> f64;
    let laws: [(&str, f64, Speed); 2] = [
        ("cox_voinov", 1e3, |angle| (angle.powi(3) - 0.7_f64.powi(3)) / 9e3),
        ("line_friction", 2e3, |angle| (0.7_f64.cos() - angle.cos()) / 2e3),
    ];
    for (key, value, speed) in laws {
        let mut solver = drop_of(Axisymmetric, 0.2);
        set_wall(&mut solver, &[("contact_angle", 0.7), ("slip_length", 100.0), (key, value)]);
        solver.advance(2e3).unwrap();
        let radius = |angle: f64| (cap_volume(FRAC_PI_2) / cap_volume(angle)).cbrt();
        let step = |angle: f64, _| {
            angle + 0.1 * speed(angle) * 2e-6 / (radius(angle + 1e-6) - radius(angle - 1e-6))
        };
        assert_near(
            (base_radius(&solver) - 1.0) / (radius((0..20_000).fold(FRAC_PI_2, step)) - 1.0),
            1.0,
            2e-3,
        );
    }
}

fn sliding(angle: f64, cell_size: f64) -> Solver {
    let mut solver =
        solver_on(&Mesh::drop_cap(Planar, 1.0, angle, cell_size, 0.0).unwrap(), Planar);
    set_wall(&mut solver, &[("contact_angle", angle), ("slip_length", 0.1)]);
    set(&mut solver, &[("travel", 1.0)]);
    solver.set_gravity(&[0.5, 0.0]).unwrap();
    solver
}

#[test]
fn a_drop_slides_at_pyoomph_s_speed() {
    let cases = [
        (FRAC_PI_2, 0.113597, [-1.07307, 0.95978, 0.41806, 3.15357, 0.98104]),
        (FRAC_PI_3, 0.043463, [-1.02808, 0.98281, 0.23550, 2.42572, 0.85829]),
    ];
    for (angle, speed, expected) in cases {
        let solver = solved(sliding(angle, 0.05));
        assert_near(get(&solver, "travel_speed_x") / speed, 1.0, 3e-3);
        let (line, centre) = (contact_points(&solver, "wall"), get(&solver, "centroid_x"));
        let found = [
            line[1][0] - centre,
            line[0][0] - centre,
            get(&solver, "centroid_y"),
            get(&solver, "surface_area"),
            get(&solver, "mean_pressure"),
        ];
        found
            .into_iter()
            .zip(expected)
            .for_each(|(found, expected)| assert_near(found, expected, 7e-4));
    }
}

/// Steps in time go on from the frame's state, in the frame of the wall.
fn assert_keeps_its_speed(solver: &Solver, axis: &str, tolerance: f64) {
    let (speed, key) = (get(solver, &format!("travel_speed_{axis}")), format!("centroid_{axis}"));
    let mut solver = reloaded(solver, &format!("travel-{axis}-{}", solver.dim()));
    let first = get(&solver, &key);
    solver.advance(2.0).unwrap();
    assert!(speed > 1e-3);
    assert_near((get(&solver, &key) - first) / (2.0 * speed), 1.0, tolerance);
    assert_eq!(get(&solver, &format!("travel_speed_{axis}")), 0.0);
}

#[test]
fn hysteresis_slows_a_drop_with_inertia_or_holds_it() {
    let mut solver = sliding(FRAC_PI_2, 0.15);
    solver.unset_boundary_value("wall", "contact_angle").unwrap();
    set_wall(
        &mut solver,
        &[
            ("receding_angle", 1.4),
            ("advancing_angle", 1.75),
            ("line_friction", 1.0),
            ("cox_voinov", 0.5),
        ],
    );
    set(&mut solver, &[("inertia", 1.0)]);
    let mut held = reloaded(&solver, "held");
    assert_keeps_its_speed(&solved(solver), "x", 1e-3);
    held.set_gravity(&[0.1, 0.0]).unwrap();
    let held = solved(held);
    assert_eq!(get(&held, "travel_speed_x"), 0.0);
    assert_near(contact_points(&held, "wall")[0][0], 1.0, 1e-9);
}

#[test]
fn a_drop_in_three_dimensions_travels_down_its_slope() {
    let mut solver = drop_of(ThreeD, 0.4);
    set_wall(&mut solver, &[("contact_angle", 1.3), ("slip_length", 0.3)]);
    set(&mut solver, &[("travel", 1.0)]);
    solver.set_gravity(&[0.3, 0.4, -0.5]).unwrap();
    let solver = solved(solver);
    assert_near(get(&solver, "travel_speed_x") / get(&solver, "travel_speed_y"), 0.75, 0.01);
    assert_keeps_its_speed(&solver, "y", 0.01);
}

#[test]
fn a_small_bubble_rises_in_a_tube_at_haberman_s_speed() {
    let bubble = trace(|s| [0.1 * (PI * s.min(1.0 - s)).sin(), 0.1 * (PI * s).cos()]);
    let parts: [(&str, &[f64]); 6] = [
        ("surface", &bubble),
        ("axis", &[0.0, -0.1, 0.0, -3.0]),
        ("end", &[0.0, -3.0, 1.0, -3.0]),
        ("wall", &[1.0, -3.0, 1.0, 3.0]),
        ("end", &[1.0, 3.0, 0.0, 3.0]),
        ("axis", &[0.0, 3.0, 0.0, 0.1]),
    ];
    let mut solver = Solver::new(&outlined(&parts, 0.1), Axisymmetric).unwrap();
    solver.set_boundary("end", Inflow).unwrap();
    set(&mut solver, &[("travel", 1.0), ("accuracy", 1e-3)]);
    solver.set_gravity(&[0.0, -1.0]).unwrap();
    // Hadamard's ρga²/3η, slowed by the wall by 1 − 1.403 a/R.
    assert_near(get(&solved(solver), "travel_speed_y") / (0.01 / 3.0 * (1.0 - 0.1403)), 1.0, 5e-3);
}

#[test]
fn travel_is_refused_where_no_frame_is_steady() {
    let mut solver = sliding(FRAC_PI_2, 0.3);
    assert_fails(solver.growth_rates(1), Error::Argument, "moving frame");
    assert_fails(solver.follow(2.0), Error::Argument, "moving frame");
    set(&mut solver, &[("check_stability", 1.0)]);
    assert_fails(solver.solve(), Error::Argument, "moving frame");
    set(&mut solver, &[("check_stability", 0.0)]);
    set_wall_field(&mut solver, "contact_angle", |[x, _]| 1.5 + 0.1 * x);
    assert_fails(solver.solve(), Error::Argument, "vary");
    solver.set_boundary_field("wall", "contact_angle", None).unwrap();
    solver.unset_boundary_value("wall", "contact_angle").unwrap();
    assert_fails(solver.solve(), Error::Argument, "pinned");
}
