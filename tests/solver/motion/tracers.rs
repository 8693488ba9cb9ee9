//! Particles in solved flows.

use super::shapes::*;
use crate::cases::*;
use meniscus::{Error, Geometry, Solver};
use std::f64::consts::TAU;

fn positions(solver: &Solver) -> Vec<f64> {
    solver.query_tracers("position").unwrap()
}

#[track_caller]
fn assert_all_inside(solver: &Solver) {
    let inside = solver.sample("pressure", &positions(solver)).unwrap().1;
    assert_eq!(inside.iter().filter(|&&it| !it).count(), 0, "of {}", inside.len());
}

/// Puts a tracer on every node, those of the boundary included.
fn seed_nodes(solver: &mut Solver) {
    solver.add_tracers(&solver.query_mesh("position").unwrap(), 0).unwrap();
}

/// The path of a point through the sampled flow, in short Runge–Kutta steps.
fn path(solver: &Solver, start: &[f64], step: f64) -> impl Iterator<Item = Vec<f64>> {
    std::iter::successors(Some(start.to_vec()), move |point| {
        let (mut next, mut velocity) = (point.clone(), vec![0.0; point.len()]);
        for (reach, weight) in [(0.0, 1.0), (0.5, 2.0), (0.5, 2.0), (1.0, 1.0)] {
            let probe: Vec<_> =
                point.iter().zip(&velocity).map(|(x, u)| x + reach * step * u).collect();
            velocity = solver.sample("velocity", &probe).unwrap().0;
            next.iter_mut().zip(&velocity).for_each(|(x, u)| *x += weight / 6.0 * step * u);
        }
        Some(next)
    })
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
}

#[test]
fn tracers_keep_to_their_streamlines_for_a_hundred_turns() {
    let mut solver = case("vortex", 0.05);
    solver.solve().unwrap();
    for height in [0.45, 0.35, 0.25, 0.15] {
        let start = [-0.25, height];
        // One turn, which ends when the path next passes below the centre.
        let mut turn: Vec<Vec<f64>> = Vec::new();
        for point in path(&solver, &start, 0.005) {
            let is_back =
                turn.last().is_some_and(|last| last[0] < start[0] && point[0] >= start[0]);
            turn.push(point);
            if is_back {
                break;
            }
        }
        solver.clear_tracers();
        solver.add_tracers(&start, 0).unwrap();
        let mut furthest = 0.0_f64;
        for _ in 0..13 {
            solver.advect_tracers(100.0 / 13.0 * 0.005 * turn.len() as f64).unwrap();
            let end = positions(&solver);
            let nearest = |a: &&[Vec<f64>], b: &&[Vec<f64>]| {
                distance(&a[0], &end).total_cmp(&distance(&b[0], &end))
            };
            let [a, b] = turn.windows(2).min_by(nearest).unwrap() else { unreachable!() };
            let area = (b[0] - a[0]) * (end[1] - a[1]) - (b[1] - a[1]) * (end[0] - a[0]);
            furthest = furthest.max(area.abs() / distance(a, b));
        }
        assert_near(furthest, 0.0, 1e-4);
    }
}

#[test]
fn tracers_follow_the_flow_and_stay_in_the_liquid_in_every_geometry() {
    for (name, cell_size, start, tolerance) in [
        ("fast", 0.1, &[0.2, 0.4][..], 2e-3),
        ("axi-jet", 0.1, &[0.2, 0.4], 2e-4),
        ("vortex-3d", 0.3, &[0.1, 0.1, 0.4], 2e-3),
    ] {
        let mut solver = case(name, cell_size);
        solver.solve().unwrap();
        solver.add_tracers(start, 0).unwrap();
        solver.advect_tracers(4.0).unwrap();
        let expected = path(&solver, start, 0.01).nth(400).unwrap();
        assert!(distance(&expected, start) > 0.1);
        assert_near(distance(&positions(&solver), &expected), 0.0, tolerance);
        seed_nodes(&mut solver);
        solver.advect_tracers(20.0).unwrap();
        assert_all_inside(&solver);
        set(&mut solver, &[("tracer_diffusivity", 1e-3), ("tracer_drift_y", 0.1)]);
        solver.advect_tracers(5.0).unwrap();
        assert_all_inside(&solver);
        assert_eq!(get(&solver, "time"), 0.0);
    }
}

#[test]
fn a_cloud_drifts_and_spreads_as_its_seed_says() {
    let (radius, diffusivity, drift, duration) = (1e-3, 1e-9, 2e-5, 4.0);
    let cloud = |seed: f64| {
        let mut solver = free_drop(Geometry::Planar, |_| radius, 0.2 * radius);
        set(&mut solver, &[("tracer_diffusivity", diffusivity), ("tracer_drift_x", drift)]);
        set(&mut solver, &[("tracer_seed", seed), ("viscosity", 1e-3), ("surface_tension", 0.07)]);
        solver.add_tracers(&[0.0; 20_000], 0).unwrap();
        solver.advect_tracers(duration).unwrap();
        positions(&solver)
    };
    let ends = cloud(1.0);
    assert!(ends == cloud(1.0) && ends != cloud(2.0));
    let mean = |value: &dyn Fn(&[f64]) -> f64| ends.chunks(2).map(value).sum::<f64>() / 1e4;
    // Four standard errors.
    assert_relative(mean(&|it| it[0]), drift * duration, 0.045);
    assert_relative(mean(&|it| it[1] * it[1]), 2.0 * diffusivity * duration, 0.057);
}

#[test]
fn tracers_ride_in_a_thrown_spinning_drop() {
    let mut solver = free_drop(Geometry::Planar, |_| 1.0, 0.25);
    with_inertia(&mut solver, 0.1);
    solver.set_gravity(&[0.0, -1.0]).unwrap();
    solver.set_initial_velocity(field(|[x, y]| [1.0 - y, x]).unwrap()).unwrap();
    solver.add_tracers(&[0.5, 0.0], 0).unwrap();
    solver.advance(TAU / 4.0).unwrap();
    let expected = [TAU / 4.0, 0.5 - TAU * TAU / 32.0];
    assert_near(distance(&positions(&solver), &expected), 0.0, 1e-3);
}

#[test]
fn a_ring_of_tracers_keeps_its_area_in_a_moving_drop() {
    let mut solver = spreading(Geometry::Planar, 0.12, 0.0);
    set_wall(&mut solver, &[("contact_angle", 0.3)]);
    solver.set("time_tolerance", 1e-3).unwrap();
    let ring = trace(|s| [0.2 + 0.3 * (TAU * s).cos(), 0.5 + 0.3 * (TAU * s).sin()]);
    let area = |points: &[f64]| {
        points[..ring.len()]
            .windows(4)
            .step_by(2)
            .map(|it| it[0] * it[3] - it[1] * it[2])
            .sum::<f64>()
    };
    solver.add_tracers(&ring, 7).unwrap();
    seed_nodes(&mut solver);
    solver.advance(30.0).unwrap();
    assert!(
        get(&solver, "remeshings") > 0.0 && distance(&positions(&solver)[..2], &ring[..2]) > 0.3
    );
    assert_relative(area(&positions(&solver)), area(&ring), 1e-3);
    assert_all_inside(&solver);
    assert_eq!(solver.query_tracers("group").unwrap()[800..802], [7.0, 0.0]);
}

#[test]
fn tracers_stay_in_a_moving_drop_in_three_dimensions() {
    let mut solver = case("vortex-3d", 0.45);
    set(&mut solver, &[("time_tolerance", 1e-2), ("tracer_diffusivity", 1e-3)]);
    seed_nodes(&mut solver);
    solver.advance(1.0).unwrap();
    assert_all_inside(&solver);
    assert!(get(&solver, "tracer_steps") > get(&solver, "tracers"));
}

#[test]
fn one_point_outside_refuses_the_whole_batch() {
    let mut solver = case("tilt", 0.3);
    let error = solver.add_tracers(&[0.0, 0.5, 0.0, 1.5], 0).unwrap_err();
    assert!(matches!(&error, Error::Argument(text) if text.contains("Tracer 1")), "{error}");
    assert_eq!(get(&solver, "tracers"), 0.0);
}
