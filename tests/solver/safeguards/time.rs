//! Steps in time.

use super::assert_at_most;
use crate::cases::*;
use crate::shapes::*;
use meniscus::Geometry::Planar;
use meniscus::Solver;

fn advanced(mut solver: Solver, tolerance: f64, end: f64) -> Solver {
    set(&mut solver, &[("time_tolerance", tolerance)]);
    solver.advance(end).unwrap();
    solver
}

/// `SHIFT_MISMATCH`.
#[test]
fn a_factor_is_not_kept_for_steps_of_another_length() {
    assert_at_most(&advanced(drop_of(Planar, 0.3), 1e-4, 100.0), "back_substitutions", 200.0);
}

/// `LEAST_GROWTH` and `NEWTON_SHARE`.
#[test]
fn steps_share_their_factors_and_are_solved_no_better_than_they_need() {
    let solver = advanced(case("vortex", 0.3), 1e-4, 3.0);
    assert_at_most(&solver, "factorisations", 18.0);
    assert_at_most(&solver, "back_substitutions", 320.0);
}

/// `FIRST_STEP`.
#[test]
fn the_first_step_of_a_spreading_drop_is_not_far_too_long() {
    let mut solver = wetting_drop(Planar, 0.0, 60.0, 0.3);
    set_wall(&mut solver, &[("slip_length", 0.1)]);
    assert_at_most(&advanced(solver, 1e-3, 20.0), "back_substitutions", 155.0);
}

/// `LOOK_AHEAD`.
#[test]
fn a_start_from_rest_is_not_followed_relative_to_its_first_slight_speed() {
    assert_at_most(&advanced(case("inertia", 0.3), 1e-3, 1.0), "factorisations", 13.0);
}

/// `LUMPED_MASS`.
#[test]
fn the_rows_of_a_thin_liquid_are_scaled_by_its_inertia() {
    let mut solver = case("tilt", 0.3);
    set(&mut solver, &[("inertia", 1.0), ("viscosity", 0.01)]);
    assert_at_most(&advanced(solver, 1e-2, 1.0), "back_substitutions", 155.0);
}

/// `FASTEST_SINGLE_RATE`.
#[test]
fn a_very_short_first_step_keeps_an_initial_velocity() {
    let speed = |step: f64| {
        let mut solver = drop_of(Planar, 0.3);
        set(&mut solver, &[("inertia", 1.0)]);
        solver.set_initial_velocity(field(|[x, y]| [x * y, y]).unwrap()).unwrap();
        solver.time_step(step).unwrap();
        assert_at_most(&solver, "factorisations", 2.0);
        get(&solver, "rms_speed")
    };
    assert_near(speed(1e-9), speed(1e-6), 1e-4);
}

/// The longest side of a plane surface.
fn longest_side(solver: &Solver) -> f64 {
    let points = surface_points(solver);
    largest(points.windows(3).step_by(2).map(|it| (it[2][0] - it[0][0]).hypot(it[2][1] - it[0][1])))
}

/// `MOST_STRETCH`.
#[test]
fn a_swelling_drop_gets_more_sides() {
    let mut solver = free_drop(Planar, |_| 1.0, 0.5);
    set(&mut solver, &[("target_volume", 16.0)]);
    let first = longest_side(&solver);
    let solver = advanced(solver, 1e-2, 1.0);
    assert!(longest_side(&solver) < 2.0 * first, "{} after {first}", longest_side(&solver));
}

/// `MOST_TURN` of a side.
#[test]
fn a_side_that_bends_is_divided() {
    let coarse = advanced(case("vortex", 0.3), 1e-3, 3.0);
    assert!(surface_points(&coarse).len() > surface_points(&case("vortex", 0.3)).len());
}
