//! Problems in which something other than tension sets the scales, or must carry the load.

use crate::cases::*;
use crate::shapes::*;
use meniscus::Geometry::Planar;
use meniscus::{Field, Solver};
use std::f64::consts::{PI, TAU};
use std::sync::{Arc, Mutex};

/// The share of a long wave that is left on a layer after so many of its times of decay.
fn wave_left(
    [length, depth]: [f64; 2],
    [viscosity, density, tension]: [f64; 3],
    times: f64,
) -> f64 {
    let (wave, height) = (PI / length, depth / 500.0);
    let surface = trace(|s| [length * (1.0 - s), depth - height * (PI * s).cos()]);
    let parts: [(&str, &[f64]); 4] = [
        ("mirror", &[0.0, depth + height, 0.0, 0.0]),
        ("wall", &[0.0, 0.0, length, 0.0]),
        ("mirror", &[length, 0.0, length, depth - height]),
        ("surface", &surface),
    ];
    let mut solver = solver_on(&outlined(&parts, 0.1 * length), Planar);
    set(
        &mut solver,
        &[("viscosity", viscosity), ("density", density), ("surface_tension", tension)],
    );
    solver.set_gravity(&[0.0, -9.81]).unwrap();
    // The linear Stokes solution over a bed without slip.
    let q = wave * depth;
    let by_depth = (q.sinh() * q.cosh() - q) / (q.cosh().powi(2) + q * q);
    let rate = (density * 9.81 + tension * wave * wave) / (2.0 * viscosity * wave) * by_depth;
    solver.advance(times / rate).unwrap();
    let points = surface_points(&solver);
    (points[points.len() - 1][1] - points[0][1]) / (2.0 * height)
}

#[test]
fn gravity_levels_ice_syrup_and_oil_at_the_rate_of_linear_theory() {
    for (layer, liquid, times) in [
        ([1e4, 2e3], [1e13, 917.0, 0.1], 1.0),
        ([1.0, 0.5], [1e3, 1400.0, 0.07], 3.0),
        ([4e-3, 1e-3], [1.0, 970.0, 0.02], 2.0),
    ] {
        assert_near(wave_left(layer, liquid, times) / (-times).exp(), 1.0, 0.01);
    }
}

#[test]
fn the_wall_of_a_turning_cylinder_carries_the_weight_of_its_film() {
    let circle = |radius: f64| {
        trace(|s| [radius * (TAU * s.fract()).cos(), radius * (TAU * s.fract()).sin()])
    };
    let mut solver =
        solver_on(&outlined(&[("wall", &circle(1.0)), ("surface", &circle(0.96))], 0.02), Planar);
    set(&mut solver, &[("surface_tension", 0.005)]);
    solver.set_gravity(&[0.0, -150.0]).unwrap();
    solver.set_boundary_velocity("wall", field(|[x, y]| [-y, x])).unwrap();
    solver.solve().unwrap();
    assert_near(boundary_value(&solver, "wall", "force_y"), -150.0 * get(&solver, "volume"), 0.01);
    // Moffatt's flux q = h − 50 h³ cos θ holds to first order in h.
    let film =
        |flux: f64, cosine: f64| (0..50).fold(flux, |h: f64, _| flux + 50.0 * h.powi(3) * cosine);
    let mean = |flux| {
        (0..100).map(|k| film(flux, (TAU * f64::from(k) / 100.0).cos())).sum::<f64>() / 100.0
    };
    let flux = (0..50).fold(0.04, |flux, _| flux + 0.04 - mean(flux));
    let depths: Vec<f64> = surface_points(&solver).iter().map(|[x, y]| 1.0 - x.hypot(*y)).collect();
    assert_near(depths.iter().copied().fold(0.0, f64::max), film(flux, 1.0), 1.5e-3);
    assert_near(depths.iter().copied().fold(1.0, f64::min), film(flux, -1.0), 1.5e-3);
}

#[test]
fn a_change_of_a_faint_force_is_noticed() {
    for faintness in [1e-3, 1e-6, 1e-9] {
        let strength = Arc::new(Mutex::new(faintness));
        let (mut solver, shared): (Solver, _) = (drop_of(Planar, 0.25), strength.clone());
        solver.set_field(
            Field::Force,
            field(move |[x, y]| [0.0, *shared.lock().unwrap() * jet(x, y)]),
        );
        solver.solve().unwrap();
        let before = get(&solver, "rms_speed");
        *strength.lock().unwrap() *= 2.0;
        solver.estimate_error("rms_speed").unwrap();
        assert_near(get(&solver, "rms_speed") / before, 2.0, 1e-3);
    }
}

#[test]
fn a_turning_roller_carries_the_weight_of_its_coat_however_small() {
    let circle = |radius: f64| {
        trace(|s| [radius * (TAU * s.fract()).cos(), radius * (TAU * s.fract()).sin()])
    };
    for gravity in [0.1, 0.01, 1e-3] {
        let mut solver = solver_on(
            &outlined(&[("surface", &circle(1.5)), ("wall", &circle(1.0))], 0.25),
            Planar,
        );
        solver.set_boundary_velocity("wall", field(|[x, y]| [-y, x])).unwrap();
        solver.set_gravity(&[0.0, -gravity]).unwrap();
        solver.solve().unwrap();
        assert_near(
            boundary_value(&solver, "wall", "force_y") / get(&solver, "volume") / gravity,
            -1.0,
            0.01,
        );
        assert_eq!(solver.warnings(), [""; 0]);
    }
}
