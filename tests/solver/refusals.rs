//! Settings that are wrong or would be ignored are refused, and the solver stays usable.

use crate::cases::*;
use crate::shapes::*;
use meniscus::Geometry::{Axisymmetric, Planar, ThreeD};
use meniscus::{BoundaryKind, Error, Field, Refusal, Solver};

#[test]
fn angles_in_degrees_or_swapped_are_refused() {
    let mut solver = drop_of(Planar, 0.3);
    let mut set = |key, angle| solver.set_boundary_value("wall", key, angle);
    assert_fails(set("contact_angle", 60.0), Error::Argument, "degrees");
    assert_fails(set("advancing_angle", 110.0), Error::Argument, "degrees");
    assert_fails(set("contact_angle", 0.0), Error::Argument, "between");
    set("advancing_angle", 1.0).unwrap();
    assert_fails(set("receding_angle", 2.0), Error::Argument, "swapped");
    assert_fails(set("contact_angle", 1.0), Error::Argument, "both");
    assert_fails(solver.solve(), Error::Argument, "needs both");
    solver.unset_boundary_value("wall", "advancing_angle").unwrap();
    assert_near(base_radius(&solved(solver)), 1.0, 1e-14);
}

#[test]
fn calls_that_cannot_refine_refuse_an_accuracy() {
    let mut solver = case("vortex", 0.3);
    set(&mut solver, &[("accuracy", 1e-3)]);
    assert_fails(solver.follow(1.1), Error::Argument, "\"accuracy\"");
    assert_fails(solver.advance(0.1), Error::Argument, "\"accuracy\"");
    assert_fails(solver.time_step(0.1), Error::Argument, "\"accuracy\"");
    solver.growth_rates(1).unwrap();
    set(&mut solver, &[("accuracy", 0.0)]);
    solver.advance(0.1).unwrap();
}

#[test]
fn the_alternating_method_names_the_better_one_when_it_fails() {
    let mut solver = case("fast", 0.2);
    set(&mut solver, &[("method", 1.0), ("max_iterations", 20.0)]);
    assert_fails(solver.solve(), Error::NoConvergence, "MNS_METHOD_NEWTON");
}

#[test]
fn a_mistaken_key_leads_to_the_right_one() {
    let mut solver = drop_of(Planar, 0.3);
    assert_fails(solver.set("sigma", 1.0), Error::Argument, "\"surface_tension\"");
    assert_fails(solver.get("mu"), Error::Argument, "\"viscosity\"");
    assert_fails(solver.get("flow_rate"), Error::Argument, "get_boundary_value");
    let mesh = rectangle([1.0, 1.0], ["gamma_1", "wall", "surface", "wall"], 0.5);
    let named = solver_on(&mesh, Planar).get_boundary_value("gamma", "area");
    assert_fails(named, Error::Argument, "Did you mean \"gamma_1\"");
}

#[test]
fn a_pressure_that_no_shape_holds_is_named() {
    let mut solver = drop_of(Axisymmetric, 0.3);
    set(&mut solver, &[("hold_volume", 0.0), ("pressure_offset", 1400.0)]);
    assert_fails(solver.solve(), Error::NoConvergence, "\"pressure_offset\"");
}

#[test]
fn a_setting_with_no_effect_is_refused_when_it_is_set() {
    let mut solver = drop_of(Axisymmetric, 0.3);
    for (boundary, key) in [
        ("surface", "contact_angle"),
        ("axis", "slip_length"),
        ("wall", "pressure"),
        ("wall", "velocity_z"),
    ] {
        assert_fails(solver.set_boundary_value(boundary, key, 1.0), Error::Argument, "no effect");
    }
    assert_fails(solver.set_gravity(&[1.0, 0.0]), Error::Argument, "radial");
    assert_fails(
        solver.set_boundary_velocity("surface", field(|[_, _]| [0.0; 2])),
        Error::Argument,
        "only a wall",
    );
    assert_fails(solver.set("viscocity", 1.0), Error::Argument, "\"viscosity\"");
    assert_fails(solver.set("viscosity", -1.0), Error::Argument, "positive");
    assert_fails(solver.set("volume", 1.0), Error::Argument, "is a result");
    set_wall(&mut solver, &[("slip_length", 0.1)]);
    assert_fails(solver.set_boundary("wall", BoundaryKind::Symmetry), Error::Argument, "no effect");
}

#[test]
fn a_set_up_that_contradicts_itself_is_refused_when_it_is_solved() {
    let open = ["wall", "outlet", "surface", "rim"];
    let refuses = |names: [&str; 4], edit: &dyn Fn(&mut Solver), words: &str| {
        let mut solver = solver_on(&rectangle([1.0, 1.0], names, 0.5), Planar);
        edit(&mut solver);
        assert_fails(solver.solve(), Error::Argument, words);
    };
    refuses(open, &|it| set_wall(it, &[("contact_angle", 1.0)]), "no free surface ends on it");
    refuses(open, &|it| set(it, &[("target_volume", 2.0)]), "cannot be held");
    refuses(open, &|it| set(it, &[("pressure_offset", 2.0)]), "no effect");
    refuses(open, &|it| set_wall(it, &[("velocity_y", 1.0)]), "points through it");
    refuses(["wall", "outlet", "wall", "inlet"], &|_| (), "has no velocity");
    refuses(
        ["wall"; 4],
        &|it| it.set_field(Field::Tension, field(|[_, _]| [1.0])),
        "no free surface",
    );
    let fed = |it: &mut Solver| it.set_boundary_value("inlet", "velocity_x", 1.0).unwrap();
    refuses(["wall", "wall", "surface", "inlet"], &fed, "nowhere to go");
    let dragged = |it: &mut Solver| set_wall(it, &[("velocity_x", 0.1), ("contact_angle", 1.0)]);
    refuses(["wall", "surface", "die", "surface"], &dragged, "slip_length");

    let mesh = rectangle([1.0, 1.0], ["wall", "side", "surface", "wall"], 0.5);
    assert_fails(
        Solver::new(&mesh, Planar).unwrap().solve(),
        Error::Argument,
        "\"side\" has no kind",
    );
    assert_fails(solver_on(&mesh, Axisymmetric).solve(), Error::Argument, "along the axis");
}

#[test]
fn a_failing_callback_leaves_the_last_state() {
    let mut solver = solved(case("vortex", 0.2));
    let before = results(&solver);
    solver.set_field(Field::Potential, field(|[x, _]: [f64; 2]| [x.sqrt()]));
    assert_fails(solver.solve(), Error::Callback, "NaN");
    solver.set_field(Field::Potential, Some(Box::new(|_, _, _| Err(Refusal::Stop))));
    assert_fails(solver.solve(), Error::Callback, "asked to stop");
    solver.set_field(Field::Potential, None);
    solver.set_field(Field::Tension, field(|[x, _]| [x]));
    assert_fails(solver.solve(), Error::Callback, "positive");
    assert_eq!(results(&solver), before);
    solver.set_field(Field::Tension, None);
    assert_results(results(&solved(solver)), before, 1e-9, 1e-9);
}

#[test]
fn too_few_iterations_are_not_a_success() {
    let mut solver = case("vortex", 0.2);
    set(&mut solver, &[("max_iterations", 2.0)]);
    assert_fails(solver.solve(), Error::NoConvergence, "max_iterations");
    assert_eq!(get(&solver, "converged"), 0.0);
}

#[test]
fn a_factor_past_the_memory_limit_is_refused_before_it_is_made() {
    let mut solver = case("vortex-3d", 0.35);
    assert_eq!(get(&solver, "geometry"), f64::from(ThreeD as u8));
    set(&mut solver, &[("memory_limit", 1e6)]);
    assert_fails(solver.solve(), Error::Limit, "memory_limit");
    assert_eq!(get(&solver, "factorisations"), 0.0);
    set(&mut solver, &[("memory_limit", 1e9)]);
    solver.solve().unwrap();
    set(&mut solver, &[("memory_limit", 1e6), ("load", 0.9)]);
    assert_fails(solver.solve(), Error::Limit, "memory_limit");
}

#[test]
fn a_key_in_the_wrong_call_is_sent_to_the_right_one() {
    let mut solver = case("tilt", 0.3);
    for (key, hint) in [
        ("gravity", "set_gravity"),
        ("contact_angle", "set_boundary_value"),
        ("volume", "target_volume"),
    ] {
        assert_fails(solver.set(key, 1.0), Error::Argument, hint);
    }
}
