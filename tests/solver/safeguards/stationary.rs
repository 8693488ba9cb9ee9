//! The search for a stationary state, and its modes.

use super::assert_at_most;
use crate::cases::*;
use crate::shapes::*;
use meniscus::Geometry::{Axisymmetric, Planar};
use meniscus::{Error, Field, Mesh, Solver};
use std::f64::consts::FRAC_PI_2;

fn graded_drop(cell_size: f64, contact_cell_size: f64) -> Solver {
    let mesh = Mesh::drop_cap(Planar, 1.0, FRAC_PI_2, cell_size, contact_cell_size).unwrap();
    Solver::new(&mesh, Planar).unwrap()
}

/// `MOST_DRIFT`.
#[test]
fn the_jacobian_is_renewed_as_a_drop_beads_up() {
    let solver = solved(wetting_drop(Axisymmetric, 0.0, 172.0, 0.2));
    assert_at_most(&solver, "back_substitutions", 70.0);
}

/// `MOST_TRAVEL` of a node.
#[test]
fn a_drop_spreads_to_a_film_without_overshooting() {
    assert_at_most(&solved(wetting_drop(Planar, 0.0, 8.0, 0.2)), "factorisations", 18.0);
}

/// `MOST_STRAIN`.
#[test]
fn a_coarse_surface_is_not_crumpled_on_the_way_through_the_degrees() {
    let mut solver = solved(with_true_volume(case("weak", 0.3)));
    for order in [4.0, 2.0] {
        set(&mut solver, &[("order", order)]);
        solver.solve().unwrap();
    }
    assert_at_most(&solver, "factorisations", 10.0);
}

/// `LEAST_QUALITY`.
#[test]
fn a_hopeless_search_does_not_linger_on_flat_cells() {
    let mut solver = drop_of(Axisymmetric, 0.3);
    set(&mut solver, &[("hold_volume", 0.0), ("pressure_offset", 1400.0)]);
    assert_fails(solver.solve(), Error::NoConvergence, "\"pressure_offset\"");
    assert_at_most(&solver, "factorisations", 90.0);
}

/// `MOST_SLACK` and `ROUGH_TOLERANCE`.
#[test]
fn a_coarse_puddle_has_the_area_of_a_fine_one() {
    let area = |cell_size| {
        get(
            &solved(with_true_volume(wetting_drop(Axisymmetric, 100.0, 120.0, cell_size))),
            "surface_area",
        )
    };
    assert_near(area(0.2), area(0.05), 0.04);
}

/// `FORCE_PER_ERROR`.
#[test]
fn round_off_is_no_force_that_carries_a_drop_away() {
    let solver = solved(wetting_drop(Planar, 1.0, 170.0, 0.2));
    assert_near(get(&solver, "centroid_x"), 0.0, 1e-6);
}

/// `FEWEST_CELLS`, `COARSE_TOLERANCE` and `PRESSURE_PER_SPEED`.
#[test]
fn a_guess_of_lower_degree_is_cheap() {
    let mut solver = case("vortex", 0.2);
    set(&mut solver, &[("order", 4.0)]);
    solver.solve().unwrap();
    assert_at_most(&solver, "factorisations", 3.0);
    assert_at_most(&solver, "back_substitutions", 52.0);
}

/// `MOST_LAG`.
#[test]
fn the_last_small_steps_do_not_ask_the_host_about_the_interior() {
    let mut solver = graded_drop(0.1, 0.002);
    drive(&mut solver, "vortex");
    assert_at_most(&solved(solver), "callback_points", 17_000.0);
}

/// `MOST_TURN` of the rows' frames.
#[test]
fn the_rows_turn_with_the_surface() {
    let mut solver = case("vortex", 0.3);
    set(&mut solver, &[("accuracy", 1e-4)]);
    assert_at_most(&solved(solver), "back_substitutions", 66.0);
}

/// `SHIFT`.
#[test]
fn the_second_wave_of_a_thin_liquid_is_not_passed_over_for_a_faster_decay() {
    let mut solver = drop_of(Planar, 0.3);
    set(&mut solver, &[("inertia", 1.0), ("viscosity", 0.02)]);
    let rates = solved(solver).growth_rates(4).unwrap();
    assert!(rates[2][0] > -0.25 && rates[2][1] > 3.0, "{rates:?}");
}

/// `NEUTRAL_RATE`.
#[test]
fn sliding_along_a_wall_is_not_among_the_modes() {
    let mut solver = wetting_drop(Planar, 0.0, 60.0, 0.3);
    set_wall(&mut solver, &[("slip_length", 0.1)]);
    let rates = solved(solver).growth_rates(3).unwrap();
    assert!(rates[0][0] < -0.1, "{rates:?}");
}

/// `MOST_LAG_ERROR`.
#[test]
fn two_ways_to_one_state_agree_on_a_coarse_mesh() {
    let mut solver = solved(case("vortex", 0.2));
    let mut fresh = case("vortex", 0.2);
    for it in [&mut solver, &mut fresh] {
        set(it, &[("load", 1.0003)]);
        it.solve().unwrap();
    }
    assert_results(results(&solver), results(&fresh), 1e-8, 1e-7);
}

/// The estimate's `LEAST_SPEED`.
#[test]
fn round_off_in_a_pool_at_rest_is_not_taken_for_a_flow() {
    let mut solver =
        solver_on(&rectangle([1.0, 1.0], ["wall", "wall", "surface", "wall"], 0.3), Planar);
    solver.set_field(Field::Force, field(|[_, _]| [0.0, -3.0]));
    set(&mut solver, &[("accuracy", 1e-4), ("max_iterations", 50.0)]);
    solver.solve().unwrap();
    assert!(solver.warnings().is_empty(), "{:?}", solver.warnings());
    assert_at_most(&solver, "remeshings", 0.0);
    assert_at_most(&solver, "back_substitutions", 25.0);
}

/// `NOISE_GAIN`.
#[test]
fn a_tolerance_below_round_off_gives_the_answer_and_a_warning() {
    let mut solver = graded_drop(0.5, 2e-5);
    set_wall(&mut solver, &[("contact_angle", 1.3), ("slip_length", 0.1)]);
    solver.set_field(Field::Tension, field(|[_, y]| [1.0 + 0.3 * y]));
    set(&mut solver, &[("tolerance", 1e-15)]);
    solver.solve().unwrap();
    assert!(solver.warnings().iter().any(|it| it.contains("tolerance")), "{:?}", solver.warnings());
}

/// `MOST_RING_LOSS`.
#[test]
fn a_ring_of_contact_does_not_close_on_the_way_to_a_steep_angle() {
    for (degrees, cell_size) in [(178.0, 0.3), (175.0, 0.4), (177.0, 0.15), (179.0, 0.2)] {
        let solver = solved(wetting_drop(Axisymmetric, 0.0, degrees, cell_size));
        assert_at_most(&solver, "factorisations", 30.0);
    }
}

/// `LEAST_CORNER`.
#[test]
fn a_slipping_wall_of_two_names_does_not_stop_the_flow_at_a_slight_bend() {
    let mesh = outlined(
        &[
            ("left", &[-1.0, 0.0, 0.0, -0.02]),
            ("right", &[0.0, -0.02, 1.0, 0.0]),
            ("surface", &[1.0, 0.0, 0.7, 0.7, 0.0, 1.0, -0.7, 0.7, -1.0, 0.0]),
        ],
        0.2,
    );
    let mut solver = Solver::new(&mesh, Planar).unwrap();
    for wall in ["left", "right"] {
        solver.set_boundary(wall, meniscus::BoundaryKind::Wall).unwrap();
        solver.set_boundary_value(wall, "slip_length", 1.0).unwrap();
    }
    solver.set_field(Field::Force, field(vortex(2.0, [0.0, 0.5], 0.3)));
    solver.solve().unwrap();
    let speed = |y: f64| sample(&solver, "velocity", &[0.0, y])[0];
    assert_near(speed(-0.019) / speed(0.1), 1.0, 0.4);
}

/// `COARSENING`.
#[test]
fn a_small_mesh_is_solved_without_a_guess_from_another() {
    assert_at_most(&solved(case("marangoni", 0.12)), "factorisations", 1.0);
}

/// `SAMPLES`.
#[test]
fn finding_the_scales_asks_the_host_about_few_points() {
    let mut solver = solved(case("vortex", 0.05));
    let before = get(&solver, "callback_points");
    solver.solve().unwrap();
    // The one residual takes six points in each cell.
    assert_at_most(&solver, "callback_points", before + 6.5 * get(&solver, "cells"));
}

/// `SPLIT_RATIO`.
#[test]
fn a_force_that_is_mostly_a_gradient_drives_no_spurious_flow() {
    let speed = get(&solved(case("saw-lumped", 0.1)), "rms_speed");
    assert_near(speed / reference("saw")[4], 1.0, 0.05);
}

/// `FINEST_SHARE` and `FORCING`.
#[test]
fn a_guess_does_not_resolve_the_corners() {
    let mut solver = graded_drop(0.06, 1e-5);
    drive(&mut solver, "vortex");
    assert_at_most(&solved(solver), "callback_points", 42_000.0);
}

/// `GOOD_QUALITY`.
#[test]
fn cells_that_are_still_good_are_kept() {
    let mut solver = crate::at_rest::flat_pool(10);
    set(&mut solver, &[("pressure_offset", 2.2)]);
    assert_fails(solver.solve(), Error::NoConvergence, "% of the load");
    assert_at_most(&solver, "remeshings", 3.0);
}

/// `SPEED_PER_SHIFT`.
#[test]
fn a_stirred_drop_that_gravity_pulls_away_is_given_up_soon() {
    let mut solver = wetting_drop(Planar, 0.0, 90.0, 0.1);
    set_wall(&mut solver, &[("slip_length", 0.1)]);
    solver.set_field(Field::Tension, field(|[_, y]| [1.0 + 0.4 * y]));
    solver.set_gravity(&[0.05, 0.0]).unwrap();
    assert_fails(solver.solve(), Error::NoConvergence, "force");
    assert_at_most(&solver, "back_substitutions", 165.0);
}

fn solved_to(accuracy: f64) -> Solver {
    let mut solver = case("marangoni", 0.4);
    set(&mut solver, &[("order", 2.0), ("accuracy", accuracy)]);
    solved(solver)
}

/// `SAFETY` and `AT_CORNER`.
#[test]
fn a_singular_corner_is_resolved_in_one_refinement() {
    assert_at_most(&solved_to(1e-5), "remeshings", 1.0);
}

/// `MARGIN`.
#[test]
fn an_estimate_that_only_just_meets_the_accuracy_is_not_trusted() {
    let error = |mut it: Solver| it.estimate_error("rms_speed").unwrap() / get(&it, "rms_speed");
    let accuracy = 1.2 * error(solved_to(0.0));
    assert!(error(solved_to(accuracy)) < 0.6 * accuracy);
}
