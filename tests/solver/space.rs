//! Stationary states in three dimensions.

use crate::cases::*;
use crate::shapes::*;
use crate::wetting::cap;
use meniscus::Geometry::{Axisymmetric, ThreeD};
use meniscus::{Error, Field, Solver};
use std::f64::consts::PI;

/// The highest node, which lies on the axis.
fn height(solver: &Solver) -> f64 {
    largest(solver.query_surface("position").unwrap().chunks(3).map(|it| it[2]))
}

fn with_jet(mut solver: Solver) -> Solver {
    solver.set_field(Field::Force, field(|[x, y, z]: [f64; 3]| [0.0, 0.0, jet(x.hypot(y), z)]));
    solver
}

fn error(found: [f64; 5], expected: [f64; 5]) -> f64 {
    largest((0..5).map(|k| found[k] - expected[k]))
}

#[test]
fn a_vortex_stirs_a_drop() {
    let solver = solved(case("vortex-3d", 0.125));
    assert_results(results(&solver), reference("vortex-3d"), 3e-4, 1e-2);
    assert_near(get(&solver, "volume") / get(&solver, "target_volume"), 1.0, 1e-10);
}

#[test]
fn a_tilted_drop_is_at_rest_and_its_wall_carries_it() {
    let solver = solved(case("tilt-3d", 0.125));
    assert_results(results(&solver), reference("tilt-3d"), 3e-4, 0.0);
    let volume = get(&solver, "target_volume");
    assert_near(get(&solver, "volume") / volume, 1.0, 1e-10);
    assert!(get(&solver, "max_speed") < 1e-13);
    assert_near(boundary_value(&solver, "wall", "force_x"), 0.8 * volume, 1e-3);
}

#[test]
fn a_jet_converges_to_the_axisymmetric_drop() {
    let [coarse, fine] = [0.3, 0.16]
        .map(|size| error(results(&solved(with_jet(drop_of(ThreeD, size)))), reference("axi-jet")));
    assert!(fine < 1e-3 && fine < 0.5 * coarse, "{coarse}, then {fine}");
}

#[test]
fn drops_at_rest_converge_to_the_axisymmetric_ones() {
    for (bond, degrees, expected) in [
        (2.0, None, [1.0, 0.89520472, 6.33837838]),
        (-2.0, None, [1.0, 1.18567787, 6.41201758]),
        (1.0, Some(150.0), [0.63273607, 1.20083459, 6.94065718]),
    ] {
        let [coarse, fine] = [0.3, 0.15].map(|size| {
            let solver = solved(match degrees {
                Some(degrees) => wetting_drop(ThreeD, bond, degrees, size),
                None => heavy_drop(ThreeD, bond, size),
            });
            let found = [base_radius(&solver), height(&solver), get(&solver, "surface_area")];
            largest((0..3).map(|k| found[k] - expected[k]))
        });
        assert!(fine < 1e-3 && fine < 0.25 * coarse, "at {bond}: {coarse}, then {fine}");
    }
}

#[test]
fn a_half_model_agrees_with_the_whole() {
    let name = |centre: &[f64]| if centre[1] < 1e-12 { "mirror" } else { wall_or_surface(centre) };
    let mesh = rebuilt(&drop_of(ThreeD, 0.25), |centre| centre[1] > 0.0, <[f64]>::to_vec, name);
    for name in ["vortex-3d", "tilt-3d"] {
        let mut half = solver_on(&mesh, ThreeD);
        drive(&mut half, name);
        let mut found = results(&solved(half));
        found[2] *= 2.0;
        assert_results(found, results(&solved(case(name, 0.25))), 1e-4, 1e-3);
    }
}

#[test]
fn the_mesh_stays_valid_from_one_extreme_angle_to_the_other() {
    for degrees in [10.0, 30.0, 170.0] {
        let solver = solved(wetting_drop(ThreeD, 0.0, degrees, 0.2));
        assert_near(base_radius(&solver), cap(ThreeD, degrees)[0], 2e-3);
        assert_near(height(&solver), cap(ThreeD, degrees)[1], 2e-3);
        assert!(get(&solver, "min_cell_quality") > 0.0);
    }
}

#[test]
fn a_pinned_drop_is_filled_until_it_overhangs() {
    let mut solver = drop_of(ThreeD, 0.2);
    set(&mut solver, &[("target_volume", PI * 3.0 * (3.0 + 9.0) / 6.0)]);
    solver.solve().unwrap();
    assert_near(height(&solver), 3.0, 2e-3);
    assert!(get(&solver, "min_cell_quality") > 0.1);
    assert!(largest(solver.query_surface("curvature").unwrap().iter().map(|it| it - 1.2)) < 0.1);
}

#[test]
fn a_hanging_drop_is_followed_to_its_fold() {
    let mut solver = heavy_drop(ThreeD, -1.0, 0.2);
    assert!(solver.follow(5.0).unwrap());
    assert_near(get(&solver, "load"), 2.946075, 3e-3);
}

#[test]
fn wetting_slip_inertia_and_uneven_tension_act_together_as_about_an_axis() {
    let wetting = |geometry, cell_size| {
        let mut solver = wetting_drop(geometry, 0.1, 70.0, cell_size);
        set_wall(&mut solver, &[("slip_length", 0.1)]);
        set(&mut solver, &[("density", 10.0), ("inertia", 1.0)]);
        solver
    };
    let (mut round, mut solver) = (wetting(Axisymmetric, 0.05), with_jet(wetting(ThreeD, 0.2)));
    ["axi-jet", "axi-marangoni"].iter().for_each(|name| drive(&mut round, name));
    solver.set_field(Field::Tension, field(|[_, _, z]| [1.0 + 0.4 * z]));
    let (round, solver) = (solved(round), solved(solver));
    assert_results(results(&solver), results(&round), 3e-3, 2e-2);
    assert_near(base_radius(&solver), base_radius(&round), 1e-3);
}

#[test]
fn hysteresis_holds_a_drop_on_a_gentle_slope_only() {
    let on_slope = |pull: f64| {
        let mut solver = drop_of(ThreeD, 0.3);
        set_wall(&mut solver, &[("receding_angle", 1.3), ("advancing_angle", 1.8)]);
        solver.set_gravity(&[pull, 0.0, -0.5]).unwrap();
        solver
    };
    let held = solved(on_slope(0.3));
    assert_near(boundary_value(&held, "wall", "force_x"), 0.3 * get(&held, "volume"), 5e-3);
    assert_fails(on_slope(1.0).solve(), Error::NoConvergence, "slides");
}

#[test]
fn threads_do_not_change_the_answer() {
    let mut threaded = case("vortex-3d", 0.3);
    set(&mut threaded, &[("threads", 3.0)]);
    assert_eq!(results(&solved(threaded)), results(&solved(case("vortex-3d", 0.3))));
}

#[test]
fn the_error_is_estimated_and_reduced_on_request() {
    let mut solver = with_true_volume(heavy_drop(ThreeD, 2.0, 0.4));
    let estimate = solver.estimate_error("surface_area").unwrap();
    let ratio = estimate / (get(&solver, "surface_area") - 6.33837838).abs();
    assert!((1.0 / 3.0..3.0).contains(&ratio), "{ratio}");
    set(&mut solver, &[("accuracy", 3e-5)]);
    assert_near(get(&solved(solver), "surface_area") / 6.33837838, 1.0, 3e-5);
}

#[test]
fn a_drop_that_may_slide_is_as_stable_as_the_round_one() {
    // The flatter the drop, the more modes that bend its contact line are slower than the round one.
    for (degrees, cell_size, place) in [(65.0, 0.32, 2), (122.0, 0.41, 0), (45.0, 0.35, 4)] {
        let [solid, round] = [(ThreeD, cell_size, place + 1), (Axisymmetric, 0.2, 1)].map(|it| {
            let mut solver = wetting_drop(it.0, 0.0, degrees, it.1);
            set_wall(&mut solver, &[("slip_length", 0.3)]);
            solver.growth_rates(it.2).unwrap()
        });
        assert!(solid[0][0] < -0.1, "{solid:?}");
        assert_near(solid[place][0] / round[0][0], 1.0, 0.06);
    }
}

#[test]
fn a_line_with_hysteresis_follows_a_drop_that_is_drained_fast() {
    let mut solver = drop_of(ThreeD, 0.5);
    set(&mut solver, &[("inertia", 1.0), ("density", 25.0), ("time_tolerance", 1e-3)]);
    set_wall(
        &mut solver,
        &[("receding_angle", 1.22), ("advancing_angle", 1.58), ("slip_length", 0.1)],
    );
    let [volume, base] = [get(&solver, "volume"), boundary_value(&solver, "wall", "area")];
    solver.set("target_volume", 0.96 * volume).unwrap();
    solver.advance(0.01).unwrap();
    assert_near(get(&solver, "volume") / volume, 0.96, 1e-10);
    assert!(boundary_value(&solver, "wall", "area") < base);
}
