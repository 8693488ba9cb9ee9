//! Stirred drops against two independent codes, and ways of reaching them.

use crate::cases::*;
use crate::shapes::*;
use meniscus::{Error, Field, Geometry, Mesh, Solver};
use std::f64::consts::{FRAC_PI_2, PI};

#[track_caller]
fn assert_reference(name: &str) {
    let mut solver = case(name, 0.05);
    let volume = get(&solver, "volume");
    solver.solve().unwrap();
    assert_results(results(&solver), reference(name), 1e-4, 1e-3);
    assert_near(get(&solver, "volume") / volume, 1.0, 1e-10);
    assert_eq!(get(&solver, "converged"), 1.0);
    assert!(get(&solver, "min_cell_quality") > 0.1);
}

#[test]
fn an_acoustic_beam_shapes_a_drop() {
    assert_reference("saw");
}

#[test]
fn a_force_given_as_one_lump_is_split() {
    assert_reference("saw-lumped");
}

#[test]
fn forces_stir_a_drop_up_to_a_capillary_number_of_one() {
    ["weak", "vortex", "fast"].into_iter().for_each(assert_reference);
}

#[test]
fn a_tilted_drop_is_at_rest() {
    assert_reference("tilt");
}

#[test]
fn uneven_tension_stirs_a_drop() {
    ["marangoni", "axi-marangoni"].into_iter().for_each(assert_reference);
}

#[test]
fn inertia_changes_a_stirred_drop() {
    assert_reference("inertia");
}

#[test]
fn a_jet_stirs_a_round_drop() {
    assert_reference("axi-jet");
}

#[test]
fn graded_and_coarse_meshes_give_the_same_drops() {
    for name in ["saw", "weak", "fast", "marangoni"] {
        let graded = Mesh::drop_cap(Geometry::Planar, 1.0, FRAC_PI_2, 0.06, 0.003).unwrap();
        let mut solver = Solver::new(&graded, Geometry::Planar).unwrap();
        drive(&mut solver, name);
        assert_results(results(&solved(solver)), reference(name), 2e-4, 2e-3);
        assert_results(results(&solved(case(name, 0.2))), reference(name), 2e-2, 1e-1);
    }
}

#[test]
fn the_water_drop_in_si_units_has_a_concave_flank() {
    let (radius, tension) = (0.28e-3, 0.0728);
    let mesh = Mesh::drop_cap(Geometry::Planar, radius, FRAC_PI_2, 0.05 * radius, 0.0).unwrap();
    let mut solver = Solver::new(&mesh, Geometry::Planar).unwrap();
    set(&mut solver, &[("viscosity", 1e-3), ("surface_tension", tension)]);
    let force = beam_force(0.001 * tension / radius.powi(2));
    solver.set_field(Field::Force, field(move |at| force(at.map(|x| x / radius))));
    let potential =
        move |at: [f64; 2]| [beam_potential(at.map(|x| x / radius))[0] * tension / radius];
    solver.set_field(Field::Potential, field(potential));
    solver.solve().unwrap();
    assert_near(get(&solver, "max_speed"), 0.96e-3, 0.005e-3);
    assert_near(get(&solver, "centroid_x") / radius, reference("saw")[0], 1e-4);
    let mut flank =
        surface_points(&solver).into_iter().zip(solver.query_surface("curvature").unwrap());
    assert!(flank.any(|([x, _], curvature)| x > 0.0 && curvature < 0.0));
}

#[test]
fn both_methods_reach_the_same_state() {
    for (name, step_size) in [("saw", 1.0), ("tilt", 1.0), ("vortex", 0.5), ("axi-marangoni", 1.0)]
    {
        let mut alternating = case(name, 0.1);
        set(&mut alternating, &[("method", 1.0), ("step_size", step_size)]);
        let newton = solved(case(name, 0.1));
        assert_results(results(&solved(alternating)), results(&newton), 1e-7, 1e-6);
    }
}

#[test]
fn the_alternating_method_finds_its_own_step_size() {
    for name in ["weak", "vortex"] {
        let mut solver = case(name, 0.1);
        set(&mut solver, &[("method", 1.0)]);
        assert_results(results(&solved(solver)), reference(name), 2e-3, 1e-2);
    }
}

#[test]
fn a_host_that_owns_the_loop_reaches_the_same_state() {
    let mut solver = case("vortex", 0.1);
    assert!((0..50).any(|_| solver.step().unwrap()));
    assert_results(results(&solver), results(&solved(case("vortex", 0.1))), 1e-7, 1e-6);
}

#[test]
fn a_solve_after_a_small_change_starts_from_the_last_state() {
    let (mut warm, mut cold) = (solved(case("vortex", 0.1)), case("vortex", 0.1));
    for solver in [&mut warm, &mut cold] {
        set(solver, &[("load", 1.01)]);
        solver.solve().unwrap();
    }
    assert_results(results(&warm), results(&cold), 1e-5, 1e-4);
    assert!(get(&warm, "iterations") < get(&cold, "iterations"));
    assert_eq!(get(&solved(warm), "iterations"), 1.0);
}

#[test]
fn without_its_load_a_drop_returns_to_the_half_disc() {
    let mut solver = solved(case("fast", 0.1));
    set(&mut solver, &[("load", 0.0)]);
    assert_results(results(&solved(solver)), [0.0, 4.0 / (3.0 * PI), PI, 1.0, 0.0], 1e-5, 0.0);
}

#[test]
fn strongly_deformed_drops_converge_when_gently_stirred() {
    for (bond, height) in [(2.0, 0.91219520), (5.0, 0.80807848), (-3.0, 1.29729071)] {
        let mut solver = heavy_drop(Geometry::Planar, bond, 0.05);
        solver.set_field(Field::Force, field(vortex(0.01, [-0.2, 0.5], 0.3)));
        solver.solve().unwrap();
        assert_near(extent(&solver, 1), height, 1e-4);
        assert!((1e-5..1e-3).contains(&get(&solver, "rms_speed")));
    }
}

#[test]
fn a_vortex_is_carried_until_the_drop_lies_down_on_its_wall() {
    let mut solver = case("vortex", 0.1);
    set(&mut solver, &[("load", 1.85)]);
    solver.solve().unwrap();
    let angles = contact_degrees(&solver, "wall");
    assert!(angles[0] < 15.0 && angles[1] > 165.0, "{angles:?}");
    set(&mut solver, &[("load", 2.2)]);
    assert_fails(solver.solve(), Error::NoConvergence, "% of the load");
    assert_near(2.2 * get(&solver, "load_carried"), 1.97, 0.05);
}

#[test]
fn faint_stirring_does_not_upset_a_spreading_drop() {
    let spread = |strength: f64| {
        let mut solver = wetting_drop(Geometry::Planar, 1.0, 30.0, 0.1);
        solver.set_field(Field::Force, field(move |[x, y]| [0.0, strength * jet(x, y)]));
        get(&solved(solver), "rms_speed") / strength
    };
    assert_near(spread(1e-10) / spread(1e-5), 1.0, 1e-2);
    let mut solver = case("tilt", 0.1);
    solver.set_field(Field::Tension, field(|[x, _]| [1.0 + 1e-9 * x]));
    assert_near(get(&solved(solver), "rms_speed"), 1.2e-10, 2e-11);
}

#[test]
fn a_drop_is_stirred_at_a_reynolds_number_above_100() {
    let density = 4000.0;
    let [coarse, fine] = [0.07, 0.05].map(|cell_size| {
        let mut solver = drop_of(Geometry::Planar, cell_size);
        solver.set_field(Field::Force, field(vortex(2.5, [-0.2, 0.5], 0.3)));
        set(&mut solver, &[("density", density), ("inertia", 1.0), ("surface_tension", 10.0)]);
        solved(solver)
    });
    assert!(density * get(&fine, "max_speed") > 100.0, "{}", get(&fine, "max_speed"));
    assert_results(results(&coarse), results(&fine), 2e-3, 2e-3);
}
