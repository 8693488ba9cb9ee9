//! Moving walls, openings, slip and symmetry planes.

use crate::cases::*;
use crate::shapes::*;
use meniscus::Geometry::{Axisymmetric, Planar};
use meniscus::{BoundaryKind, Field, Solver};
use std::f64::consts::{FRAC_PI_2, PI, TAU};

fn channel(names: [&str; 4]) -> Solver {
    solver_on(&rectangle([2.0, 1.0], names, 0.2), Planar)
}

#[test]
fn couette_flow_is_exact_with_and_without_slip() {
    for slip in [0.0, 0.25] {
        let mut solver = channel(["wall", "outlet", "lid", "outlet"]);
        set(&mut solver, &[("viscosity", 3.0)]);
        set_wall(&mut solver, &[("slip_length", slip)]);
        solver.set_boundary_value("lid", "velocity_x", 2.0).unwrap();
        solver.solve().unwrap();
        let shear = 2.0 / (1.0 + slip);
        assert!(velocity_error(&solver, |[_, y]| [shear * (y + slip), 0.0]) < 1e-11);
        assert_near(boundary_value(&solver, "wall", "force_x"), 3.0 * shear * 2.0, 1e-10);
    }
}

#[test]
fn poiseuille_flow_is_exact_with_and_without_inertia() {
    for inertia in [0.0, 1.0] {
        let profile = |[_, y]: [f64; 2]| [6.0 * y * (1.0 - y), 0.0];
        let mut solver = channel(["wall", "outlet", "wall", "inlet"]);
        set(&mut solver, &[("inertia", inertia), ("density", 50.0)]);
        solver.set_boundary_velocity("inlet", field(profile)).unwrap();
        solver.set_boundary_value("outlet", "pressure", 5.0).unwrap();
        solver.solve().unwrap();
        assert!(velocity_error(&solver, profile) < 1e-11);
        assert_near(sample(&solver, "pressure", &[0.5, 0.3])[0], 5.0 + 12.0 * 1.5, 1e-10);
        assert_near(boundary_value(&solver, "outlet", "flow_rate"), 1.0, 1e-12);
    }
}

#[test]
fn a_pressure_drives_exact_flow_through_a_pipe() {
    let mesh = rectangle([1.0, 2.0], ["feed", "wall", "outlet", "axis"], 0.2);
    let mut solver = solver_on(&mesh, Axisymmetric);
    solver.set_boundary("feed", BoundaryKind::Outflow).unwrap();
    solver.set_boundary_value("feed", "pressure", 8.0).unwrap();
    solver.solve().unwrap();
    assert!(velocity_error(&solver, |[r, _]| [0.0, 1.0 - r * r]) < 1e-11);
    assert_near(boundary_value(&solver, "outlet", "flow_rate"), FRAC_PI_2, 1e-12);
    assert_near(boundary_value(&solver, "wall", "force_y"), 8.0 * PI, 1e-10);
}

#[test]
fn a_turning_cylinder_drives_the_flow_in_an_annulus() {
    let circle = |radius: f64| {
        trace(|s| [(TAU * s.fract()).cos(), (TAU * s.fract()).sin()].map(|x| radius * x))
    };
    let mesh = outlined(&[("wall", &circle(2.0)), ("roller", &circle(1.0))], 0.12);
    let mut solver = solver_on(&mesh, Planar);
    solver.set_boundary_velocity("roller", field(|[x, y]: [f64; 2]| [-y, x])).unwrap();
    solver.solve().unwrap();
    let exact = |[x, y]: [f64; 2]| [-y, x].map(|it| it * (4.0 / (x * x + y * y) - 1.0) / 3.0);
    assert!(velocity_error(&solver, exact) < 3e-4);
}

#[test]
fn a_film_runs_down_a_slope_with_an_even_thickness() {
    let profile = |[_, y]: [f64; 2]| [0.5 * y * (1.0 - 0.5 * y), 0.0];
    let mesh = rectangle([4.0, 1.0], ["wall", "outlet", "surface", "inlet"], 0.2);
    let mut solver = solver_on(&mesh, Planar);
    solver.set_gravity(&[0.5, -1.0]).unwrap();
    solver.set_boundary_velocity("inlet", field(profile)).unwrap();
    solver.set_boundary_value("outlet", "pressure", 0.5).unwrap();
    solver.solve().unwrap();
    assert!(velocity_error(&solver, profile) < 1e-9);
    assert!(largest(surface_points(&solver).iter().map(|[_, y]| y - 1.0)) < 1e-9);
}

#[test]
fn a_moving_web_drags_a_bead_whose_forces_balance() {
    let mesh = rectangle([3.0, 1.0], ["wall", "surface", "die", "film"], 0.1);
    let mut solver = solver_on(&mesh, Planar);
    let web = [("velocity_x", 0.05), ("slip_length", 0.1), ("contact_angle", 1.3)];
    set_wall(&mut solver, &web);
    solver.solve().unwrap();
    let [on_web, on_die] = ["wall", "die"].map(|it| boundary_value(&solver, it, "force_x"));
    assert!(on_die > 0.05 * 3.0 && get(&solver, "centroid_x") > 1.5);
    assert_near(on_web, -on_die, 1e-4 * on_die);
}

#[test]
fn a_wind_and_a_gradient_of_tension_drive_the_same_return_flow() {
    for kind in [Field::Traction, Field::Tension] {
        let mesh = rectangle([10.0, 1.0], ["wall", "wall", "surface", "wall"], 0.2);
        let mut solver = solver_on(&mesh, Planar);
        let shear = 1e-6;
        let wind = field(move |[_, _]| [shear, 0.0]);
        let tension = field(move |[x, _]| [1.0 + shear * x]);
        solver.set_field(kind, if kind == Field::Traction { wind } else { tension });
        solver.solve().unwrap();
        for y in [0.3, 0.9] {
            let speed = sample(&solver, "velocity", &[5.0, y])[0];
            assert_near(speed / shear, 0.25 * y * (3.0 * y - 2.0), 1e-4);
        }
    }
}

#[test]
fn half_a_drop_with_a_symmetry_plane_agrees_with_the_whole() {
    let arc = trace(|s| [(FRAC_PI_2 * (1.0 - s)).sin(), (FRAC_PI_2 * (1.0 - s)).cos()]);
    let parts: [(&str, &[f64]); 3] =
        [("wall", &[0.0, 0.0, 1.0, 0.0]), ("surface", &arc), ("mirror", &[0.0, 1.0, 0.0, 0.0])];
    let half = solver_on(&outlined(&parts, 0.05), Planar);
    let [mut half, whole] = [half, drop_of(Planar, 0.05)].map(|mut solver| {
        drive(&mut solver, "axi-jet");
        solver.set_gravity(&[0.0, -1.0]).unwrap();
        results(&solved(solver))
    });
    (half[0], half[2]) = (0.0, 2.0 * half[2]);
    assert_results(half, whole, 1e-4, 1e-3);
}

#[test]
fn liquid_from_a_reservoir_speeds_up_as_bernoulli_says() {
    // With no friction, ρ L u̇ = p − ½ρu², so u = U tanh(U t / 2L) with U² = 2p/ρ.
    for geometry in PLANE_GEOMETRIES {
        let mesh = rectangle([1.0, 2.0], ["feed", "mirror", "outlet", "axis"], 0.4);
        let mut solver = solver_on(&mesh, geometry);
        set(&mut solver, &[("inertia", 1.0), ("density", 3.0), ("viscosity", 0.01)]);
        solver.set_boundary("feed", BoundaryKind::Outflow).unwrap();
        solver.set_boundary_value("feed", "pressure", 6.0).unwrap();
        for opening in ["feed", "outlet"] {
            solver.set_boundary_value(opening, "reservoir", 1.0).unwrap();
        }
        solver.advance(2.0).unwrap();
        assert!(velocity_error(&solver, |_| [0.0, 2.0 * 1.0_f64.tanh()]) < 5e-4);
    }
}
