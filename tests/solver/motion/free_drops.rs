//! Drops and threads that touch no wall, in time.

use super::shapes::*;
use crate::cases::*;
use meniscus::{Field, Geometry, Mesh, Outline, Solver};
use std::f64::consts::{FRAC_PI_2, PI, SQRT_2, TAU};

/// The rate at which an amplitude grows from now to a time.
fn rate_until(solver: &mut Solver, end: f64, amplitude: impl Fn(&Solver) -> f64) -> f64 {
    let (start, first) = (get(solver, "time"), amplitude(solver));
    solver.advance(end).unwrap();
    (amplitude(solver) / first).ln() / (end - start)
}

#[test]
fn a_planar_mode_decays_at_half_its_number() {
    for mode in [2.0, 3.0, 4.0] {
        let mut solver = free_drop(Geometry::Planar, |a| 1.0 + 2e-3 * (mode * a).cos(), 0.12);
        let rate = rate_until(&mut solver, 2.0 / mode, |it| fourier_amplitude(it, mode));
        assert_relative(rate, -0.5 * mode, 1e-3);
    }
}

#[test]
fn an_axisymmetric_drop_rounds_at_twenty_nineteenths() {
    let mut solver = free_drop(Geometry::Axisymmetric, |a| 1.0 + 5e-4 * legendre(a), 0.1);
    assert_relative(rate_until(&mut solver, 1.0, legendre_amplitude), -20.0 / 19.0, 1e-3);
}

#[test]
fn a_drop_in_three_dimensions_rounds_at_the_same_rate() {
    let mut solver = half_ball(0.35);
    solver.solve().unwrap();
    let (round, volume) = (get(&solver, "centroid_z"), get(&solver, "volume"));
    solver.set_field(Field::Potential, field(|[_, _, z]| [0.02 * z * z]));
    solver.solve().unwrap();
    solver.set_field(Field::Potential, None);
    let rate = rate_until(&mut solver, 0.5, |it| get(it, "centroid_z") - round);
    assert_relative(rate, -20.0 / 19.0, 1e-2);
    assert_relative(get(&solver, "volume"), volume, 1e-10);
}

#[test]
fn a_long_wave_on_a_thread_grows_and_a_short_one_decays() {
    for (wave_number, expected) in [(0.5, 0.124947), (1.5, -0.202834)] {
        let mut solver = thread(PI / wave_number, |z| 1.0 + 2e-3 * (wave_number * z).cos(), 0.15);
        let amplitude = |it: &Solver| {
            let points = surface_points(it);
            points[0][0] - points[points.len() - 1][0]
        };
        assert_relative(rate_until(&mut solver, 4.0, amplitude), expected, 1e-3);
    }
}

/// The frequency and the damping of a drop's second mode, from its first two troughs.
fn ringing(solver: &mut Solver, radius: f64, period: f64) -> [f64; 2] {
    let mut trough = |cycles: f64| {
        let spacing = 0.02 * period;
        let [a, b, c] = [-spacing, 0.0, spacing].map(|offset| {
            solver.advance(cycles * period + offset).unwrap();
            let points: Vec<_> =
                surface_points(solver).iter().map(|it| it.map(|x| x / radius)).collect();
            radius_at(&points, FRAC_PI_2 - 1e-9) - radius_at(&points, 0.0)
        });
        let shift = 0.5 * (a - c) / (a + c - 2.0 * b);
        (cycles * period + shift * spacing, b - 0.25 * (a - c) * shift)
    };
    let (first, second) = (trough(0.5), trough(1.5));
    [TAU, (first.1 / second.1).ln()].map(|change| change / (second.0 - first.0))
}

#[test]
fn a_water_drop_rings_as_lamb_says() {
    let (radius, density, tension, viscosity) = (2e-4, 1e3, 0.0728, 1e-3);
    let shape = |a| radius * (1.0 + 1e-3 * legendre(a));
    let mut solver = free_drop(Geometry::Axisymmetric, shape, 0.12 * radius);
    with_inertia(&mut solver, viscosity);
    set(&mut solver, &[("density", density), ("surface_tension", tension)]);
    let lamb = (8.0 * tension / (density * radius.powi(3))).sqrt();
    let [frequency, damping] = ringing(&mut solver, radius, TAU / lamb);
    assert_relative(frequency, lamb, 1e-2);
    assert_relative(damping, 5.0 * viscosity / (density * radius * radius), 0.1);
}

#[test]
fn two_cylinders_merge_as_hopper_says() {
    let m = 0.7_f64;
    let curve = |s: f64| {
        let (sin, cos) = (TAU * s.fract()).sin_cos();
        let size = SQRT_2 * (1.0 - m * m) / m.hypot(1.0);
        let square = ((1.0 + m) * cos).powi(2) + ((1.0 - m) * sin).powi(2);
        [(1.0 + m) * cos, (1.0 - m) * sin].map(|it| it * size / square)
    };
    let mut outline = Outline::default();
    outline.add_curve("surface", &trace(curve)).unwrap();
    let mesh = Mesh::from_outline(&outline, 0.12, 0.0).unwrap();
    let mut solver = Solver::new(&mesh, Geometry::Planar).unwrap();
    solver.advance(1.011681).unwrap();
    let points = surface_points(&solver);
    for (angle, half_width) in [(0.0, 0.948200), (FRAC_PI_2, 1.760942)] {
        assert_near(radius_at(&points, angle), half_width, 3e-4);
        assert_near(radius_at(&points, angle + PI), half_width, 3e-4);
    }
}

#[test]
fn a_long_lopsided_drop_becomes_round_in_its_place() {
    for geometry in [Geometry::Planar, Geometry::Axisymmetric] {
        let shape = |a: f64| (1.0 + 0.2 * a.sin()) / (a.cos() / 0.4).hypot(a.sin() / 2.0);
        let mut solver = free_drop(geometry, shape, 0.15);
        let (volume, height) = (get(&solver, "volume"), get(&solver, "centroid_y"));
        solver.advance(40.0).unwrap();
        let area = match geometry {
            Geometry::Planar => (4.0 * PI * volume).sqrt(),
            _ => (36.0 * PI * volume * volume).cbrt(),
        };
        assert_relative(get(&solver, "surface_area"), area, 1e-6);
        assert_relative(get(&solver, "volume"), volume, 1e-10);
        assert_near(get(&solver, "centroid_y"), height, 1e-6);
        assert_near(get(&solver, "min_cell_quality"), 1.0, 0.8);
        assert_near(get(&solver, "max_speed"), 0.0, 1e-5);
    }
}

#[test]
fn a_drop_with_inertia_falls_freely() {
    for geometry in [Geometry::Planar, Geometry::Axisymmetric] {
        let mut solver = free_drop(geometry, |_| 1.0, 0.25);
        with_inertia(&mut solver, 0.1);
        let (area, across) =
            (get(&solver, "surface_area"), f64::from(geometry == Geometry::Planar));
        solver.set_gravity(&[0.0, -2.0]).unwrap();
        solver.set_initial_velocity(field(move |[_, _]| [across, 1.0]).unwrap()).unwrap();
        solver.advance(4.0).unwrap();
        assert_near(get(&solver, "centroid_x"), 4.0 * across, 1e-3);
        assert_near(get(&solver, "centroid_y"), -12.0, 1e-3);
        assert_relative(get(&solver, "rms_speed"), across.hypot(7.0), 1e-4);
        assert_relative(get(&solver, "surface_area"), area, 1e-5);
    }
}

#[test]
fn a_spinning_drop_keeps_spinning() {
    let mut solver = free_drop(Geometry::Planar, |_| 1.0, 0.2);
    with_inertia(&mut solver, 0.1);
    solver.set_initial_velocity(field(|[x, y]| [-y, x]).unwrap()).unwrap();
    solver.advance(TAU).unwrap();
    assert_relative(get(&solver, "rms_speed"), 0.5_f64.sqrt(), 1e-3);
    // The Laplace pressure, less what holds the liquid on its circles.
    assert_near(get(&solver, "mean_pressure"), 0.75, 1e-3);
}

#[test]
fn without_inertia_a_net_force_on_a_free_drop_is_refused() {
    let mut solver = free_drop(Geometry::Planar, |_| 1.0, 0.3);
    solver.set_gravity(&[0.0, -1.0]).unwrap();
    let message = solver.advance(1.0).unwrap_err().to_string();
    assert!(message.contains("inertia"), "{message}");
    assert_eq!(get(&solver, "time"), 0.0);
}
