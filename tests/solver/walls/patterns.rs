//! Walls whose angles and slip vary from place to place.

use super::*;
use crate::shapes::*;
use meniscus::BoundaryKind::Wall;
use meniscus::Geometry::{Axisymmetric, Planar, ThreeD};
use meniscus::{Error, Mesh};
use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

#[test]
fn a_line_recedes_to_the_border_of_a_wetter_wall_and_stays() {
    let arc = trace(|s| [(PI * s).cos(), (PI * s.min(1.0 - s)).sin()]);
    let parts: [(&str, &[f64]); 4] = [
        ("surface", &arc),
        ("wall", &[-1.0, 0.0, -0.8, 0.0]),
        ("wet", &[-0.8, 0.0, 0.8, 0.0]),
        ("wall", &[0.8, 0.0, 1.0, 0.0]),
    ];
    let mut solver = Solver::new(&outlined(&parts, 0.1), Planar).unwrap();
    solver.set_boundary("wet", Wall).unwrap();
    solver.set_boundary_value("wet", "contact_angle", 60_f64.to_radians()).unwrap();
    set_wall(&mut solver, &[("contact_angle", 140_f64.to_radians())]);
    let solver = solved(solver);
    assert_near(boundary_value(&solver, "wet", "area"), 1.6, 1e-9);
    assert_eq!(boundary_value(&solver, "wall", "area"), 0.0);
}

#[test]
fn a_line_stops_at_a_wall_that_pins_it_and_leaves_again() {
    let arc = trace(|s| [f64::cos, f64::sin].map(|it| 1.5 * it(s * FRAC_PI_2)));
    let parts: [(&str, &[f64]); 4] = [
        ("patch", &[0.0, 0.0, 1.2, 0.0]),
        ("wall", &[1.2, 0.0, 1.5, 0.0]),
        ("surface", &arc),
        ("axis", &[0.0, 1.5, 0.0, 0.0]),
    ];
    let mut solver = Solver::new(&outlined(&parts, 0.15), Axisymmetric).unwrap();
    solver.set_boundary("patch", Wall).unwrap();
    set_wall(&mut solver, &[("contact_angle", 130_f64.to_radians()), ("slip_length", 0.05)]);
    solver.advance(50.0).unwrap();
    assert_near(surface_points(&solver)[0][0], 1.2, 1e-7);
    set_wall(&mut solver, &[("contact_angle", FRAC_PI_2)]);
    solver.advance(150.0).unwrap();
    assert_near(surface_points(&solver)[0][0], 1.5, 1e-3);
}

#[test]
fn a_step_in_a_field_holds_a_line_until_it_is_switched_off() {
    let mut solver = drop_of(Planar, 0.12);
    let angle = |[x, _]: [f64; 2], time: f64| {
        [if x.abs() < 1.2 {
            0.5
        } else if time < 20.0 {
            2.4
        } else {
            FRAC_PI_4
        }]
    };
    solver.set_boundary_field("wall", "contact_angle", timed_field(angle)).unwrap();
    set_wall_field(&mut solver, "slip_length", |[x, _]| 0.1 + 0.05 * x * x);
    solver.advance(19.0).unwrap();
    assert_near(reach(&solver, Some("wall"), 0), 1.2, 1e-7);
    solver.advance(100.0).unwrap();
    assert_near(reach(&solver, Some("wall"), 0), (FRAC_PI_4 / (FRAC_PI_4 - 0.5)).sqrt(), 2e-4);
}

#[test]
fn hysteresis_that_grows_outward_stops_a_line_where_its_cap_has_the_advancing_angle() {
    let mut solver = drop_of(Axisymmetric, 0.1);
    set_wall(&mut solver, &[("receding_angle", 0.3)]);
    set_wall_field(&mut solver, "advancing_angle", |[r, _]| 0.5 + 0.5 * r);
    set(&mut solver, &[("target_volume", 1.4_f64.powi(3) * cap_volume(1.2))]);
    assert_near(base_radius(&solved(solver)), 1.4, 1e-5);
}

#[test]
fn fields_of_slip_and_velocity_give_couette_s_flow() {
    let mut solver =
        solver_on(&rectangle([2.0, 1.0], ["wall", "outlet", "lid", "outlet"], 0.3), Planar);
    solver.set_boundary("lid", Wall).unwrap();
    set_wall(&mut solver, &[("slip_length", 9.0), ("velocity_x", 7.0)]);
    set_wall_field(&mut solver, "slip_length", |[_, _]| 0.25);
    set_wall_field(&mut solver, "velocity_x", |[_, _]| 2.0);
    solver.solve().unwrap();
    assert!(velocity_error(&solver, |[_, y]| [1.6 * (1.0 - y), 0.0]) < 1e-9);
    solver.set_boundary_field("wall", "slip_length", None).unwrap();
    assert!(velocity_error(&solved(solver), |[_, y]| [0.2 * (1.0 - y), 0.0]) < 1e-9);
}

/// Surface Evolver's area, pressure, apex and reaches, for an angle outside the stripe.
const STRIPES: [(f64, [f64; 5]); 2] =
    [(75.0, [4.022, 2.023, 0.6353, 0.828, 1.067]), (160.0, [4.2103, 2.449, 0.6876, 0.5, 1.263])];

#[test]
fn a_drop_on_a_stripe_is_surface_evolver_s() {
    for (outside, expected) in STRIPES {
        let mesh = Mesh::drop_cap(ThreeD, (1.5 / PI).cbrt(), FRAC_PI_2, 0.14, 0.0).unwrap();
        let mut solver = solver_on(&mesh, ThreeD);
        set(&mut solver, &[("target_volume", 1.0)]);
        set_wall_field(&mut solver, "contact_angle", move |[x, _, _]| {
            if x.abs() < 0.5 { 60.0 } else { outside }.to_radians()
        });
        solver.solve().unwrap();
        assert_has_shape(&solver, expected, 5e-3);
    }
}

#[test]
fn the_border_between_two_walls_stays_in_place_while_the_mesh_slides_over_it() {
    let block = solver_on(
        &brick(
            [1.5, 1.0, 2.0 / 3.0],
            [6, 4, 3],
            [["surface"; 2], ["surface"; 2], ["wall", "surface"]],
        ),
        ThreeD,
    );
    let name = |at: &[f64]| {
        if at[2] > 1e-9 {
            "surface"
        } else if (at[0] - 0.75).abs() < 0.5 {
            "stripe"
        } else {
            "wall"
        }
    };
    let mut solver =
        Solver::new(&rebuilt(&block, |_| true, |it| it.to_vec(), name), ThreeD).unwrap();
    solver.set_boundary("stripe", Wall).unwrap();
    solver.set_boundary_value("stripe", "contact_angle", 60_f64.to_radians()).unwrap();
    set_wall(&mut solver, &[("contact_angle", STRIPES[0].0.to_radians())]);
    let solver = solved(solver);
    assert_near(get(&solver, "mean_pressure"), STRIPES[0].1[1], 5e-3);
    assert_near(reach(&solver, Some("stripe"), 1) - 0.5, STRIPES[0].1[4], 0.01);
    assert!(warns_of(&solver, "follows a guess"));
    assert_near(
        get(&solved(reloaded(&solver, "stripe")), "mean_pressure"),
        get(&solver, "mean_pressure"),
        1e-9,
    );
}

#[test]
fn a_bad_field_is_refused_and_nothing_is_lost() {
    let mut solver = solved(drop_of(Planar, 0.3));
    let before = surface_points(&solver);
    for (key, value, words) in [
        ("contact_angle", 60.0, "degrees"),
        ("contact_angle", -1.0, "1° to 179°"),
        ("contact_angle", f64::NAN, "finite"),
    ] {
        set_wall_field(&mut solver, key, move |[_, _]| value);
        assert_fails(solver.solve(), Error::Callback, words);
        assert_eq!(surface_points(&solver), before);
    }
    solver.set_boundary_field("wall", "contact_angle", None).unwrap();
    set_wall(&mut solver, &[("line_friction", 1.0)]);
    assert_fails(solver.solve(), Error::Argument, "is pinned");
    set_wall_field(&mut solver, "receding_angle", |[_, _]| 1.5);
    set_wall_field(&mut solver, "advancing_angle", |[_, _]| 1.0);
    assert_fails(solver.solve(), Error::Callback, "swapped");
    let one = || field(|[_, _]| [1.0]);
    assert_fails(
        solver.set_boundary_field("wall", "contact_angel", one()),
        Error::Argument,
        "\"contact_angle\"",
    );
    assert_fails(
        solver.set_boundary_field("wall", "contact_angle", one()),
        Error::Argument,
        "hysteresis",
    );
    assert_fails(
        solver.set_boundary_field("surface", "shape", one()),
        Error::Argument,
        "only a wall",
    );
    assert_fails(
        solver.set_boundary_field("wall", "velocity_z", one()),
        Error::Argument,
        "two dimensions",
    );
}

#[test]
fn a_narrow_ring_holds_a_line_at_any_degree() {
    for order in [2.0, 3.0, 4.0] {
        let mut solver = drop_of(Axisymmetric, 0.15);
        set(&mut solver, &[("order", order), ("target_volume", 5.0)]);
        set_wall_field(&mut solver, "contact_angle", |[r, _]| {
            if (1.2..1.22).contains(&r) { 2.1 } else { 1.0 }
        });
        assert_near(base_radius(&solved(solver)), 1.2, 1e-7);
    }
}

#[test]
fn a_border_holds_a_line_whose_fine_wall_nodes_have_slid_past_it() {
    let [first, inner, outer, last] = [58.77, 85.85, 112.49, 87.73].map(f64::to_radians);
    let radius = 0.7 / first.sin();
    let arc = trace(|s| {
        let angle = first * (1.0 - s);
        [radius * angle.sin(), radius * (angle.cos() - first.cos())]
    });
    let mut outline = meniscus::Outline::default();
    outline.add_polygon("wet", &[0.0, 0.0, arc[0], 0.0]).unwrap();
    outline.add_curve("surface", &arc).unwrap();
    outline.add_polygon("axis", &[0.0, arc[arc.len() - 1], 0.0, 0.0]).unwrap();
    outline.add_dry_polygon("wet", &[arc[0], 0.0, 1.0, 0.0]).unwrap();
    outline.add_dry_polygon("wall", &[1.0, 0.0, 3.0, 0.0]).unwrap();
    let mut solver = solver_on(&Mesh::from_outline(&outline, 0.1431, 0.005145).unwrap(), Planar);
    for (wall, angle) in [("wet", inner), ("wall", outer)] {
        solver.set_boundary(wall, Wall).unwrap();
        solver.set_boundary_value(wall, "contact_angle", angle).unwrap();
        solver.set_boundary_value(wall, "slip_length", 0.05167).unwrap();
    }
    let volume = 0.5 * (last - last.sin() * last.cos()) / last.sin().powi(2);
    set(&mut solver, &[("target_volume", volume), ("time_tolerance", 1e-3)]);
    solver.advance(100.0).unwrap();
    solver.advance(3000.0).unwrap();
    assert_near(surface_points(&solver)[0][0], 1.0, 1e-6);
}
