//! Thin films, at rest and drawn from a bath.

use crate::cases::*;
use crate::shapes::*;
use meniscus::BoundaryKind::Outflow;
use meniscus::Geometry::{Axisymmetric, Planar};
use meniscus::{Mesh, Solver};
use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI, TAU};

#[test]
fn a_film_s_slowest_wave_levels_at_the_rate_of_lubrication_theory() {
    for (depth, cell_size) in [(1e-7, 2e-5), (5e-7, 1e-5), (1e-5, 5e-5)] {
        let mesh = rectangle([1e-3, depth], ["wall", "mirror", "surface", "mirror"], cell_size);
        let mut solver = solver_on(&mesh, Planar);
        set(&mut solver, &[("viscosity", 1e-3), ("surface_tension", 0.072)]);
        let rate = -0.072 * depth.powi(3) * (PI / 1e-3).powi(4) / 3e-3;
        assert_near(solver.growth_rates(1).unwrap()[0][0] / rate, 1.0, 3e-3);
    }
}

/// A plate that leaves a bath, in capillary lengths. It starts from the static meniscus and a film
/// of this thickness.
fn drawn_film(capillary: f64, first: f64) -> Solver {
    let meniscus = trace(|s| {
        let slope = 0.02 + s * (FRAC_PI_2 - 0.02);
        let across = ((0.5 * FRAC_PI_4).tan() / (0.25 * slope).tan()).ln()
            + 2.0 * (FRAC_PI_4.cos() - (0.5 * slope).cos());
        [first + across, 2.0 * (0.5 * slope).sin()]
    });
    let (top, far, near) =
        (2.0 + 20.0 * capillary.cbrt(), &meniscus[..2], &meniscus[meniscus.len() - 2..]);
    let parts: [(&str, &[f64]); 6] = [
        ("wall", &[0.0, top, 0.0, -2.0]),
        ("bath", &[0.0, -2.0, far[0], -2.0]),
        ("mirror", &[far[0], -2.0, far[0], far[1]]),
        ("surface", &meniscus),
        ("surface", &[near[0], near[1], first, top]),
        ("outlet", &[first, top, 0.0, top]),
    ];
    let mut solver = solver_on(&outlined(&parts, 0.1), Planar);
    solver.set_boundary("bath", Outflow).unwrap();
    solver.set_boundary_value("bath", "pressure", 2.0).unwrap();
    set_wall(&mut solver, &[("velocity_y", capillary)]);
    solver.set_gravity(&[0.0, -1.0]).unwrap();
    solver
}

#[test]
fn a_plate_draws_landau_and_levich_s_film_from_a_rough_first_guess() {
    for (capillary, guess) in [(0.01, 0.5), (0.01, 1.5), (0.01, 2.2), (0.003, 1.5), (0.001, 2.0)] {
        // With Wilson's correction for gravity.
        let film = 0.94581 * f64::powf(capillary, 2.0 / 3.0) - 0.10685 * capillary;
        let solver = solved(drawn_film(capillary, guess * film));
        assert_near(contact_points(&solver, "outlet")[0][0] / film, 1.0, 0.03);
        assert_eq!(solver.warnings(), [""; 0]);
    }
}

#[test]
fn a_film_too_thick_to_be_drawn_is_doubted() {
    // Beyond a thickness of √Ca its waves run down the plate, so the outlet feeds them.
    let mut solver = drawn_film(0.01, 0.129);
    solver.set_boundary_value("outlet", "follows_surface", 1.0).unwrap();
    assert!(solved(solver).warnings().iter().any(|it| it.contains("flows back in")));
}

#[test]
fn a_film_in_a_turning_cylinder_is_moffatt_s() {
    let circle =
        |radius: f64| trace(|s| [f64::cos, f64::sin].map(|it| radius * it(TAU * s.fract())));
    let mut solver =
        solver_on(&outlined(&[("wall", &circle(1.0)), ("surface", &circle(0.95))], 0.04), Planar);
    set(&mut solver, &[("surface_tension", 0.01)]);
    solver.set_gravity(&[0.0, -100.0]).unwrap();
    solver.set_boundary_velocity("wall", field(|[x, y]| [-y, x])).unwrap();
    let mut depths: Vec<f64> =
        surface_points(&solved(solver)).iter().map(|it| 1.0 - it[0].hypot(it[1])).collect();
    depths.sort_by(f64::total_cmp);
    // The flux h − 100 h³ cos φ / 3 is the same all round, and the mean of h is 0.05.
    let depth = |flux: f64, cosine: f64| {
        (0..50).fold(flux, |h: f64, _| flux + 100.0 * h.powi(3) * cosine / 3.0)
    };
    let mean = |flux: f64| {
        (0..40).map(|k| depth(flux, (TAU * f64::from(k) / 40.0).cos())).sum::<f64>() / 40.0
    };
    let flux = (0..20).fold(0.05, |flux, _| flux * 0.05 / mean(flux));
    assert_near(depths[0], depth(flux, -1.0), 1.5e-3);
    assert_near(depths[depths.len() - 1], depth(flux, 1.0), 1.5e-3);
}

#[test]
fn a_pinned_drop_dries_to_a_thin_cap_without_pinching_off() {
    let mesh = Mesh::drop_cap(Axisymmetric, 1e-3, 30_f64.to_radians(), 1e-4, 0.0).unwrap();
    let mut solver = solver_on(&mesh, Axisymmetric);
    set(&mut solver, &[("viscosity", 1e-3), ("surface_tension", 0.072)]);
    let first = get(&solver, "volume");
    for share in (1..=20).map(|it| f64::from(it) / 20.0) {
        set(&mut solver, &[("target_volume", first * (1.0 - 0.98 * share))]);
        solver.advance(600.0 * share).unwrap();
    }
    let height = extent(&solver, 1);
    assert_near(PI * height * (3e-6 + height * height) / 6.0 / first, 0.02, 2e-5);
}

#[test]
fn an_outlet_that_follows_the_surface_and_feeds_a_film_is_doubted() {
    // At this thickness more liquid runs down the plate than it draws up.
    let mesh = rectangle([0.35, 3.0], ["inlet", "surface", "outlet", "wall"], 0.1);
    let mut solver = solver_on(&mesh, Planar);
    solver.set_gravity(&[0.0, -1.0]).unwrap();
    solver.set_boundary_value("outlet", "follows_surface", 1.0).unwrap();
    solver.set_boundary_velocity("inlet", field(|[x, _]| [0.0, x * (0.5 * x - 0.35)])).unwrap();
    assert!(solved(solver).warnings().iter().any(|it| it.contains("flows back in")));
}
