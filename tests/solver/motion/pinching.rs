//! Large changes of the surface, up to where it would break or join.

use super::shapes::*;
use crate::cases::*;
use meniscus::{Error, Field, Geometry, Mesh, Outline, Solver};
use std::f64::consts::{PI, TAU};

/// Runs until the solver stops for an event, at its present time. Returns the place.
fn place_of(event: &str, solver: &mut Solver) -> Vec<f64> {
    let volume = get(solver, "volume");
    solver.set("time_tolerance", 1e-3).unwrap();
    let Err(Error::NoConvergence(message)) = solver.advance(200.0) else { panic!("no {event}") };
    assert!(message.contains(event), "{message}");
    assert!(message.contains(&format!("{:.6e}", get(solver, "time"))), "{message}");
    assert_relative(get(solver, "volume"), volume, 1e-9);
    let place = message.rsplit(['(', ')']).nth(1).unwrap();
    place.split(", ").map(|it| it.parse().unwrap()).collect()
}

#[test]
fn a_thread_pinches_off_at_papageorgiou_s_speed() {
    let mut solver = thread(TAU, |z| 1.0 - 0.3 * (0.5 * z).cos(), 0.3);
    solver.set("time_tolerance", 1e-3).unwrap();
    let neck = |it: &Solver| surface_points(it).iter().map(|it| it[0]).fold(1.0, f64::min);
    while neck(&solver) > 0.05 {
        solver.advance(get(&solver, "time") + 0.25).unwrap();
    }
    let (time, radius) = (get(&solver, "time"), neck(&solver));
    let place = place_of("pinch off", &mut solver);
    assert!(place[0] < 0.01 && place[1] < 0.5, "{place:?}");
    assert_relative((radius - neck(&solver)) / (get(&solver, "time") - time), 0.0709, 0.1);
}

#[test]
fn a_heavy_drop_drips() {
    for viscosity in [0.03, 0.1] {
        let mut solver = drop_of(Geometry::Axisymmetric, 0.2);
        with_inertia(&mut solver, viscosity);
        solver.set_gravity(&[0.0, 3.5]).unwrap();
        let place = place_of("pinch off", &mut solver);
        assert!(place[0] < 0.01 && place[1] > 0.3 && place[1] < extent(&solver, 1), "{place:?}");
        assert!(get(&solver, "remeshings") > 0.0);
    }
}

#[test]
fn a_drop_that_sags_over_its_pinned_line_rolls_onto_the_wall() {
    let mesh = Mesh::drop_cap(Geometry::Planar, 0.5, 0.8 * PI, 0.15, 0.0).unwrap();
    let mut solver = Solver::new(&mesh, Geometry::Planar).unwrap();
    solver.set_gravity(&[0.2, -4.0]).unwrap();
    let volume = get(&solver, "volume");
    solver.advance(20.0).unwrap();
    assert!(solver.get_boundary_value("wall", "area").unwrap() > 1.5);
    assert!(surface_points(&solver).iter().all(|it| it[1] > -1e-5));
    assert_relative(get(&solver, "volume"), volume, 1e-9);
}

#[test]
fn the_arms_of_a_horseshoe_touch() {
    // A band around most of the unit circle, with round ends.
    let horseshoe = |s: f64| {
        let (sin, cos) = (TAU * s.fract()).sin_cos();
        let (radius, angle) = (1.0 + 0.3 * (3.0 * cos).tanh(), 3.0 * sin);
        [radius * angle.cos(), radius * angle.sin()]
    };
    let mut outline = Outline::default();
    outline.add_curve("surface", &trace(horseshoe)).unwrap();
    let mesh = Mesh::from_outline(&outline, 0.15, 0.0).unwrap();
    let mut solver = Solver::new(&mesh, Geometry::Planar).unwrap();
    solver.set_field(Field::Potential, field(|[_, y]| [5.0 * y * y]));
    let place = place_of("touch itself", &mut solver);
    assert!(place[0] < 0.0 && place[1].abs() < 0.02, "{place:?}");
}

#[test]
fn a_stretched_surface_gets_more_nodes_and_keeps_its_flow() {
    let [coarse, fine] = [0.25, 0.12].map(|cell_size| {
        let mut solver = free_drop(Geometry::Planar, |_| 1.0, cell_size);
        let nodes = surface_points(&solver).len();
        solver.set_field(Field::Potential, field(|[x, y]| [2.0 * (y * y - x * x)]));
        with_inertia(&mut solver, 0.5);
        solver.set("time_tolerance", 1e-3).unwrap();
        solver.advance(2.2).unwrap();
        assert!(get(&solver, "remeshings") > 0.0 && surface_points(&solver).len() > 3 * nodes / 2);
        [extent(&solver, 0), get(&solver, "rms_speed")]
    });
    assert_relative(coarse[0], fine[0], 2e-3);
    assert_relative(coarse[1], fine[1], 2e-3);
}
