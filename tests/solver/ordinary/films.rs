//! Thin films, at rest and drawn from a bath.

use crate::cases::*;
use crate::shapes::*;
use meniscus::BoundaryKind::Outflow;
use meniscus::Geometry::{Axisymmetric, Planar};
use meniscus::Mesh;
use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};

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

/// The film on a plate that leaves a bath, in capillary lengths. It starts from the static
/// meniscus and a film of this thickness.
fn drawn_film(capillary: f64, first: f64) -> f64 {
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
    contact_points(&solved(solver), "outlet")[0][0]
}

#[test]
fn a_plate_draws_landau_and_levich_s_film_from_a_rough_first_guess() {
    for (capillary, guess) in [(0.01, 0.5), (0.01, 1.5), (0.01, 2.0), (0.003, 1.5), (0.001, 2.0)] {
        // With Wilson's correction for gravity.
        let film = 0.94581 * f64::powf(capillary, 2.0 / 3.0) - 0.10685 * capillary;
        assert_near(drawn_film(capillary, guess * film) / film, 1.0, 0.03);
    }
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
