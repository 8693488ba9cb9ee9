//! The stability of stationary states.

use super::shapes::*;
use crate::cases::*;
use meniscus::{Error, Field, Geometry, Solver};
use std::f64::consts::{PI, TAU};
use std::sync::{Arc, Mutex};

#[track_caller]
fn assert_real_rates(solver: &mut Solver, expected: &[f64], tolerance: f64) {
    for ([real, imag], &expected) in
        solver.growth_rates(expected.len()).unwrap().iter().zip(expected)
    {
        assert_relative(*real, expected, tolerance);
        assert!(imag.abs() <= tolerance * expected.abs(), "{real} + {imag} i");
    }
}

#[test]
fn a_planar_drop_has_each_mode_twice_and_no_rigid_one() {
    let mut solver = free_drop(Geometry::Planar, |_| 1.0, 0.12);
    assert_real_rates(&mut solver, &[-1.0, -1.0, -1.5, -1.5, -2.0, -2.0], 1e-3);
}

#[test]
fn an_axisymmetric_drop_has_legendre_modes() {
    let mut solver = free_drop(Geometry::Axisymmetric, |_| 2e-3, 2e-4);
    set(&mut solver, &[("viscosity", 5.0), ("surface_tension", 0.02)]);
    let rate = |n: f64| -2.0 * n * (n + 2.0) * (2.0 * n + 1.0) / (4.0 * n * n + 8.0 * n + 6.0);
    assert_real_rates(&mut solver, &[2.0, 3.0, 4.0].map(rate), 1e-3);
    let displacement = solver.query_mode(0, "displacement").unwrap();
    for ([r, z], found) in surface_points(&solver).into_iter().zip(displacement) {
        assert!((found - legendre(z.atan2(r))).abs() < 1e-3, "{found} at {z}");
    }
    // The pole moves with the liquid there.
    let nodes = solver.query_mesh("position").unwrap();
    let pole = (1..nodes.len()).step_by(2).max_by(|&a, &b| nodes[a].total_cmp(&nodes[b])).unwrap();
    assert_relative(solver.query_mode(0, "velocity").unwrap()[pole], rate(2.0), 2e-3);
    assert!(solver.query_mode(0, "velocity_imag").unwrap().iter().all(|&it| it == 0.0));
}

#[test]
fn a_drop_in_three_dimensions_has_the_same_rate() {
    // Three of the five modes of degree two are even about the plane.
    assert_real_rates(&mut half_ball(0.35), &[-20.0 / 19.0; 3], 1e-2);
}

#[test]
fn a_thread_is_unstable_to_waves_longer_than_its_girth() {
    let rates = thread(TAU, |_| 1.0, 0.15).growth_rates(3).unwrap();
    assert_relative(rates[0][0], 0.124947, 1e-3);
    assert_near(rates[1][0], 0.0, 1e-5);
    assert_relative(rates[2][0], -0.202834, 1e-3);
}

#[test]
fn lamb_s_pair_leads_however_thin_the_liquid() {
    for viscosity in [1e-2, 1e-3] {
        let mut solver = free_drop(Geometry::Axisymmetric, |_| 1.0, 0.1);
        with_inertia(&mut solver, viscosity);
        let rates = solver.growth_rates(2).unwrap();
        assert_relative(rates[0][1], 8_f64.sqrt(), 1e-2);
        assert_relative(rates[0][0], -5.0 * viscosity, 0.1);
        assert_eq!(rates[1], [rates[0][0], -rates[0][1]]);
    }
}

#[test]
fn asking_for_more_rates_keeps_the_first_ones() {
    let mut ringing = free_drop(Geometry::Planar, |_| 1.0, 0.15);
    with_inertia(&mut ringing, 0.005);
    let mut pinned = drop_of(Geometry::Axisymmetric, 0.15);
    with_inertia(&mut pinned, 0.01);
    for mut solver in [ringing, pinned, case("inertia", 0.15), case("vortex", 0.15)] {
        let (few, many) = (solver.growth_rates(4).unwrap(), solver.growth_rates(24).unwrap());
        assert!(many.is_sorted_by(|a, b| a[0] >= b[0]));
        few.iter().zip(&many).for_each(|(few, many)| assert_relative(few[0], many[0], 1e-4));
    }
}

#[test]
fn a_strong_instability_is_not_missed() {
    // A flat film under a ceiling: with no inertia, its rates are proportional to Bo − k².
    let leading = |bond: f64| {
        let mesh = rectangle([1.0, 1.0], ["wall", "axis", "surface", "axis"], 0.1);
        let mut solver = Solver::new(&mesh, Geometry::Planar).unwrap();
        solver.set_gravity(&[0.0, bond]).unwrap();
        solver.growth_rates(1).unwrap()[0][0]
    };
    let mobility = (PI.sinh() * PI.cosh() - PI) / (TAU * (PI.cosh().powi(2) + PI * PI));
    for bond in [5.0, 30.0, 1000.0] {
        assert_relative(leading(bond), mobility * (bond - PI * PI), 1e-3);
    }
}

#[test]
fn a_hanging_drop_loses_its_stability_at_the_fold() {
    let mut solver = drop_of(Geometry::Axisymmetric, 0.1);
    solver.set_gravity(&[0.0, 1.0]).unwrap();
    let [far, near] = [2.946075 - 0.04, 2.946075 - 0.01].map(|bond| {
        assert!(!solver.follow(bond).unwrap());
        solver.growth_rates(1).unwrap()[0][0]
    });
    // The rate goes as the root of the distance from the fold.
    assert!(near < -0.01);
    assert_relative(far / near, 2.0, 0.05);
    assert!(solver.follow(4.0).unwrap());
    assert_near(get(&solver, "load"), 2.946075, 1e-4);
    assert_near(solver.growth_rates(1).unwrap()[0][0], 0.0, 1e-4);
}

#[test]
fn the_leading_rate_is_the_one_seen_in_time() {
    let mut sliding = spreading(Geometry::Planar, 0.15, 0.05);
    sliding.set_gravity(&[0.0, -1.0]).unwrap();
    for (mut solver, key, tilt) in [
        (sliding, "centroid_y", 0.0),
        (case("axi-jet", 0.15), "centroid_y", 0.0),
        (case("vortex", 0.15), "centroid_x", 1.0),
    ] {
        let rate = solver.growth_rates(1).unwrap()[0][0];
        let at_rest = get(&solver, key);
        let push =
            move |[x, y]: [f64; 2], time: f64| [0.1 * (y + tilt * x) * (8.0 * rate * time).exp()];
        solver.set_field(Field::Potential, timed_field(push));
        set(&mut solver, &[("time_tolerance", 3e-5), ("max_time_step", -0.2 / rate)]);
        let [before, after] = [5.0, 6.0].map(|lifetimes| {
            solver.advance(-lifetimes / rate).unwrap();
            get(&solver, key) - at_rest
        });
        assert_near((before / after).ln(), 1.0, 0.03);
    }
}

#[test]
fn rates_follow_a_callback_that_changes_between_calls() {
    let (mut solver, bond) = (drop_of(Geometry::Axisymmetric, 0.2), Arc::new(Mutex::new(1.0)));
    let shared = bond.clone();
    solver.set_field(Field::Potential, field(move |[_, z]| [-z * *shared.lock().unwrap()]));
    solver.growth_rates(1).unwrap();
    *bond.lock().unwrap() = 2.5;
    let mut twin = drop_of(Geometry::Axisymmetric, 0.2);
    twin.set_gravity(&[0.0, 2.5]).unwrap();
    assert_real_rates(&mut solver, &[twin.growth_rates(1).unwrap()[0][0]], 1e-5);
}

#[test]
fn modes_belong_to_one_state() {
    let mut solver = case("tilt", 0.3);
    assert!(matches!(solver.query_mode(0, "displacement"), Err(Error::State(_))));
    for count in [0, 101, 60] {
        assert!(matches!(solver.growth_rates(count), Err(Error::Argument(_))), "{count}");
    }
    let before = results(&solver);
    solver.growth_rates(2).unwrap();
    assert_eq!(results(&solver), before);
    assert!(solver.query_mode(1, "velocity").is_ok() && solver.query_mode(2, "velocity").is_err());
    solver.time_step(0.1).unwrap();
    assert!(matches!(solver.query_mode(0, "displacement"), Err(Error::State(_))));
}
