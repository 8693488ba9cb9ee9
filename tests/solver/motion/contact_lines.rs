//! Contact lines that move.

use super::shapes::*;
use crate::cases::*;
use meniscus::{Geometry, Mesh, Solver};
use std::f64::consts::{FRAC_PI_2, PI};

/// The base radius of the spherical cap with the unit hemisphere's volume.
fn cap_radius(angle: f64) -> f64 {
    angle.sin() * (2.0 / ((2.0 + angle.cos()) * (1.0 - angle.cos()).powi(2))).cbrt()
}

#[test]
fn a_drop_spreads_as_in_pyoomph_in_any_units() {
    for [length, viscosity, tension] in [[1.0; 3], [2.8e-4, 1e-3, 0.0728]] {
        let geometry = Geometry::Axisymmetric;
        let mesh = Mesh::drop_cap(geometry, length, FRAC_PI_2, 0.15 * length, 0.01 * length);
        let mut solver = Solver::new(&mesh.unwrap(), geometry).unwrap();
        set(&mut solver, &[("viscosity", viscosity), ("surface_tension", tension)]);
        set_wall(&mut solver, &[("slip_length", 0.1 * length), ("contact_angle", PI / 3.0)]);
        solver.advance(length * viscosity / tension).unwrap();
        assert_near(contact_points(&solver)[0] / length, 1.12925, 3e-4);
        assert_near(get(&solver, "centroid_y") / length, 0.32870, 3e-4);
        assert!(get(&solver, "iterations") < 120.0);
    }
}

#[test]
fn a_drop_spreads_alike_in_three_dimensions() {
    let mut solver = spreading(Geometry::ThreeD, 0.45, 0.2);
    solver.set("time_tolerance", 3e-3).unwrap();
    solver.advance(1.0).unwrap();
    let line = solver.query_contact_line("wall", "position").unwrap();
    let radii = line.chunks(3).map(|it| it[0].hypot(it[1]));
    assert_near(radii.sum::<f64>() * 3.0 / line.len() as f64, 1.12925, 1e-2);
    assert_near(get(&solver, "centroid_z"), 0.32870, 3e-3);
}

#[test]
fn a_drop_ends_as_the_cap_of_its_contact_angle() {
    for (degrees, viscosity) in [(15.0, None), (150.0, None), (50.0, Some(0.1))] {
        let (mut solver, angle) =
            (spreading(Geometry::Axisymmetric, 0.2, 0.05), f64::to_radians(degrees));
        set_wall(&mut solver, &[("contact_angle", angle)]);
        viscosity.inspect(|&it| with_inertia(&mut solver, it));
        solver.set("time_tolerance", 1e-3).unwrap();
        solver.advance(1e4).unwrap();
        assert_relative(contact_points(&solver)[0], cap_radius(angle), 1e-4);
    }
}

fn with_hysteresis(geometry: Geometry, receding: f64, advancing: f64) -> Solver {
    let mut solver = drop_of(geometry, 0.15);
    let [receding, advancing] = [receding, advancing].map(f64::to_radians);
    set_wall(&mut solver, &[("receding_angle", receding), ("advancing_angle", advancing)]);
    set_wall(&mut solver, &[("slip_length", 0.1)]);
    solver.set("time_tolerance", 1e-3).unwrap();
    solver
}

#[test]
fn a_line_stops_at_the_nearer_end_of_its_range_of_angles() {
    for [receding, advancing, last] in
        [[40.0, 70.0, 70.0], [110.0, 140.0, 110.0], [70.0, 110.0, 90.0]]
    {
        let mut solver = with_hysteresis(Geometry::Axisymmetric, receding, advancing);
        solver.advance(100.0).unwrap();
        assert_relative(contact_points(&solver)[0], cap_radius(f64::to_radians(last)), 2e-4);
    }
}

#[test]
fn a_drop_on_a_slope_sticks_until_its_weight_beats_hysteresis() {
    // The lines hold at most cos 70° − cos 110° against the weight g π / 2.
    let threshold = 2.0 * 70_f64.to_radians().cos() / FRAC_PI_2;
    let speed_under = |share: f64| {
        let mut solver = with_hysteresis(Geometry::Planar, 70.0, 110.0);
        solver.set_gravity(&[share * threshold, 0.0]).unwrap();
        let [before, after] = [60.0, 80.0].map(|time| {
            solver.advance(time).unwrap();
            contact_points(&solver)
        });
        assert_near(after[1] - after[0], before[1] - before[0], 1e-4);
        (after[0] - before[0]) / 20.0
    };
    assert_near(speed_under(0.95), 0.0, 1e-7);
    let [slow, fast] = [1.1, 1.2].map(speed_under);
    assert!(slow > 5e-3);
    assert_relative(fast, 2.0 * slow, 0.03);
}

#[test]
fn a_sliding_drop_stands_still_on_a_wall_that_moves_against_it() {
    let [mut sliding, mut carried] = [(); 2].map(|()| {
        let mut solver = spreading(Geometry::Planar, 0.2, 0.1);
        solver.set_gravity(&[0.3, -1.0]).unwrap();
        solver.set("time_tolerance", 1e-3).unwrap();
        solver
    });
    let speed_of = |solver: &mut Solver| {
        let [before, after] = [60.0, 200.0].map(|time| {
            solver.advance(time).unwrap();
            get(solver, "centroid_x")
        });
        (after - before) / 140.0
    };
    let speed = speed_of(&mut sliding);
    assert!(get(&sliding, "centroid_x") > 5.0);
    set_wall(&mut carried, &[("velocity_x", -speed)]);
    assert_near(speed_of(&mut carried), 0.0, 3e-3 * speed);
}

#[test]
fn a_nearly_inviscid_drop_recoils_to_a_tight_tolerance() {
    let mesh = Mesh::drop_cap(Geometry::Axisymmetric, 1.0, 0.945, 0.22, 0.0).unwrap();
    let radii = [2e-6, 1e-4].map(|tolerance| {
        let mut solver = Solver::new(&mesh, Geometry::Axisymmetric).unwrap();
        set(&mut solver, &[("inertia", 1.0), ("density", 2e4), ("time_tolerance", tolerance)]);
        set_wall(&mut solver, &[("contact_angle", 1.66), ("slip_length", 0.6)]);
        (1..=14).for_each(|call| solver.advance(0.23 * f64::from(call)).unwrap());
        contact_points(&solver)[0]
    });
    assert_near(radii[0], radii[1], 1e-3);
}
