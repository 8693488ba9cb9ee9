//! Water in vessels, on cells that do not resolve its boundary layers.

use crate::cases::*;
use crate::shapes::*;
use meniscus::Geometry::{Axisymmetric, Planar};
use meniscus::{BoundaryKind, Mesh, Outline, Solver};
use std::f64::consts::{FRAC_PI_2, PI, TAU};

fn fill_with_water(solver: &mut Solver, viscosity: f64, slip_length: f64) {
    set(
        solver,
        &[("viscosity", viscosity), ("density", 1e3), ("surface_tension", 0.072), ("inertia", 1.0)],
    );
    set_wall(solver, &[("contact_angle", FRAC_PI_2), ("slip_length", slip_length)]);
    solver.set_gravity(&[0.0, -9.81]).unwrap();
}

const TANK: [f64; 2] = [0.9, 0.45];

/// With its slowest wave at this height, and Lamb's period of that wave.
fn sloshing(height: f64, viscosity: f64) -> (Solver, f64) {
    let [width, depth] = TANK;
    let surface = trace(|s| [width * (1.0 - s), depth - height * (PI * s).cos()]);
    let parts: [(&str, &[f64]); 4] = [
        ("wall", &[0.0, depth + height, 0.0, 0.0]),
        ("wall", &[0.0, 0.0, width, 0.0]),
        ("wall", &[width, 0.0, width, depth - height]),
        ("surface", &surface),
    ];
    let period = TAU / (9.81 * PI / width * (PI * depth / width).tanh()).sqrt();
    let mut solver = solver_on(&outlined(&parts, 0.09), Planar);
    fill_with_water(&mut solver, viscosity, 100.0);
    (solver, period)
}

#[test]
fn sloshing_keeps_lamb_s_frequency_over_twenty_periods() {
    let (mut solver, period) = sloshing(0.005, 1e-3);
    let rows = record(&mut solver, ["time", "centroid_x"]);
    solver.advance(20.0 * period).unwrap();
    let offsets: Vec<[f64; 2]> =
        rows.lock().unwrap().iter().map(|&[time, x]| [time, x - 0.5 * TANK[0]]).collect();
    let crossings = offsets.windows(2).filter(|it| it[0][1] * it[1][1] < 0.0);
    let zeros: Vec<f64> = crossings
        .map(|it| (it[0][0] * it[1][1] - it[1][0] * it[0][1]) / (it[1][1] - it[0][1]))
        .collect();
    assert_eq!(zeros.len(), 40);
    assert_near((zeros[38] - zeros[0]) / (19.0 * period), 1.0, 5e-3);
    assert_eq!(solver.warnings(), [""; 0]);
}

#[test]
fn sloshing_never_gains_energy() {
    let width = TANK[0];
    let energy = |it: &Solver| {
        let per_mass = 0.5 * get(it, "rms_speed").powi(2)
            + 9.81 * (get(it, "centroid_y") - 0.5 * get(it, "volume") / width);
        1e3 * get(it, "volume") * per_mass + 0.072 * (get(it, "surface_area") - width)
    };
    for (viscosity, periods) in [(1e-3, 8), (0.1, 2), (10.0, 2)] {
        let (mut solver, period) = sloshing(0.02, viscosity);
        let mut energies = vec![energy(&solver)];
        for count in 1..=periods {
            solver.advance(f64::from(count) * period).unwrap();
            energies.push(energy(&solver));
        }
        assert!(energies.is_sorted_by(|before, after| after < before), "{energies:?}");
        assert!(viscosity > 1e-3 || energies[8] > 0.9 * energies[0], "{energies:?}");
    }
}

#[test]
fn a_cup_drains_no_faster_than_bernoulli_allows() {
    let (radius, bore, depth, pipe) = (0.05, 0.005, 0.1, 0.05);
    let mut outline = Outline::default();
    outline.add_polygon("outlet", &[0.0, -pipe, bore, -pipe]).unwrap();
    outline.add_polygon("pipe", &[bore, -pipe, bore, 0.0]).unwrap();
    outline.add_polygon("wall", &[bore, 0.0, radius, 0.0, radius, depth]).unwrap();
    outline.add_polygon("surface", &[radius, depth, 0.0, depth]).unwrap();
    outline.add_polygon("axis", &[0.0, depth, 0.0, -pipe]).unwrap();
    let mut solver = solver_on(&Mesh::from_outline(&outline, 0.008, 0.0015).unwrap(), Axisymmetric);
    fill_with_water(&mut solver, 1e-3, 1e-3);
    solver.advance(0.1).unwrap();
    // The column's inertia is that of the pipe, its mouth and the cup. The sharp mouth has losses.
    let (length, top) = (
        pipe + 0.82 * bore + depth * (bore / radius).powi(2),
        (2.0 * 9.81 * (depth + pipe)).sqrt(),
    );
    let speed = boundary_value(&solver, "outlet", "flow_rate") / (PI * bore * bore);
    assert_near(speed / (top * (0.05 * top / length).tanh()), 0.8, 0.2);
    assert!(get(&solver, "max_speed") < 1.2 * top);
}

#[test]
fn liquid_that_enters_through_an_outflow_stays_bounded() {
    for reservoir in [0.0, 1.0] {
        let sides = [
            ("outlet", [0.0, 0.0]),
            ("pipe", [0.02, 0.0]),
            ("floor", [0.02, 0.03]),
            ("wall", [0.05, 0.03]),
            ("surface", [0.05, 0.1]),
            ("axis", [0.0, 0.1]),
        ];
        let mut solver = solver_on(&polygon(&sides, [0.01, 0.004]), Axisymmetric);
        fill_with_water(&mut solver, 1e-3, 1e-3);
        for (key, value) in [("pressure", 1081.0), ("reservoir", reservoir)] {
            solver.set_boundary_value("outlet", key, value).unwrap();
        }
        let speeds = record(&mut solver, ["max_speed"]);
        solver.advance(0.4).unwrap();
        // From a reservoir, the head of 100 Pa gives 0.45 m/s. Else the whole 1,081 Pa bounds it, at
        // 1.5 m/s. The sharp corner at the mouth may double either.
        let fastest = largest(speeds.lock().unwrap().iter().map(|it| it[0]));
        let most = if reservoir == 1.0 { 0.9 } else { 2.94 };
        assert!((0.2..most).contains(&fastest), "{fastest}");
        let is_throttled = solver.warnings().iter().any(|it| it.contains("\"reservoir\""));
        assert_eq!(is_throttled, reservoir == 0.0);
    }
}

#[test]
fn a_uniform_current_stays_as_it_is() {
    let mut solver =
        solver_on(&rectangle([1.5, 0.3], ["mirror", "outlet", "surface", "inlet"], 0.075), Planar);
    set(
        &mut solver,
        &[("viscosity", 1e-3), ("density", 1e3), ("surface_tension", 0.072), ("inertia", 1.0)],
    );
    solver.set_gravity(&[0.0, -9.81]).unwrap();
    solver.set_boundary_value("inlet", "velocity_x", 0.1).unwrap();
    solver.set_boundary_value("outlet", "pressure", 9810.0 * 0.15).unwrap();
    assert!(velocity_error(&solved(solver), |_| [0.1, 0.0]) < 1e-6);
}

#[test]
fn a_capillary_column_finds_jurin_s_height_from_far_above_and_far_below() {
    for (first, rise) in [(100.0, 100.0), (100.0, 3.0), (2.0, 100.0)] {
        let mesh = rectangle([1.0, first], ["bath", "wall", "surface", "axis"], 0.3);
        let mut solver = solver_on(&mesh, Axisymmetric);
        solver.set_boundary("bath", BoundaryKind::Outflow).unwrap();
        set_wall(&mut solver, &[("contact_angle", PI / 3.0)]);
        solver.set_gravity(&[0.0, -1.0 / rise]).unwrap();
        // The line carries the whole weight, whatever the meniscus's shape.
        assert_near(get(&solved(solver), "volume") / (PI * rise), 1.0, 1e-6);
    }
}

#[test]
fn a_pipe_that_is_sucked_at_one_end_draws_poiseuille_s_flow_through_the_other() {
    let mesh = rectangle([1.0, 8.0], ["outlet", "wall", "inlet", "axis"], 0.25);
    let mut solver = solver_on(&mesh, Axisymmetric);
    set(&mut solver, &[("inertia", 1.0), ("density", 5.0)]);
    solver.set_boundary_value("inlet", "velocity_y", 1.0).unwrap();
    let solver = solved(solver);
    let on_axis = solver.sample("velocity", &[0.0, 1e-9]).unwrap().0[1];
    assert_near(on_axis, 2.0, 1e-3);
    assert!(solver.warnings().iter().all(|it| !it.contains("reservoir")));
}
