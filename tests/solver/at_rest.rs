//! Pinned liquid at rest, against the Young–Laplace equation.

use crate::cases::*;
use crate::shapes::*;
use meniscus::Geometry::{Axisymmetric, Planar};
use meniscus::{Error, Field, Mesh, Outline, Solver};
use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};

/// A flat surface from x = 0 to 1 in so many sides, over a pool.
pub fn flat_pool(sides: u32) -> Solver {
    let mut outline = Outline::default();
    let surface = (0..=sides).flat_map(|k| [f64::from(k) / f64::from(sides), 0.5]);
    outline.add_polygon("surface", &surface.collect::<Vec<_>>()).unwrap();
    outline.add_polygon("wall", &[1.0, 0.5, 1.0, 0.0, 0.0, 0.0, 0.0, 0.5]).unwrap();
    let mut solver = solver_on(&Mesh::from_outline(&outline, 0.1, 0.0).unwrap(), Planar);
    set(&mut solver, &[("hold_volume", 0.0)]);
    solver
}

#[test]
fn five_sides_give_the_pressure_of_an_arc() {
    let mesh = Mesh::drop_cap(Planar, 0.5, FRAC_PI_2, PI / 10.0, 0.0).unwrap();
    let mut solver = solver_on(&mesh, Planar);
    set(&mut solver, &[("target_volume", PI / 8.0)]);
    solver.solve().unwrap();
    assert_eq!(surface_points(&solver).len(), 11);
    assert_near(get(&solver, "mean_pressure") / 2.0, 1.0, 1e-5);
}

#[test]
fn a_given_pressure_raises_an_arc_until_there_is_none() {
    let mut solver = flat_pool(10);
    set(&mut solver, &[("pressure_offset", 1.6)]);
    solver.solve().unwrap();
    assert_eq!(surface_points(&solver).len(), 21);
    assert_near(extent(&solver, 1) - 0.5, 0.25, 1e-6);
    set(&mut solver, &[("pressure_offset", 2.2)]);
    assert_fails(solver.solve(), Error::NoConvergence, "% of the load");
}

/// The paper's sine has this height and this wave number.
const SINE: (f64, f64) = (0.25, 4.0 * PI);

pub fn sine_pool(sides: u32) -> Solver {
    let ((height, wave), mut solver) = (SINE, flat_pool(sides));
    let potential = move |[x, _]: [f64; 2]| {
        let slope = height * wave * (wave * x).cos();
        [-height * wave * wave * (wave * x).sin() / (1.0 + slope * slope).powf(1.5)]
    };
    solver.set_field(Field::Potential, field(potential));
    solver
}

/// The largest error of a node's height, relative to the crest's.
pub fn sine_error(solver: &Solver) -> f64 {
    largest(surface_points(solver).iter().map(|[x, y]| (y - 0.5) / SINE.0 - (SINE.1 * x).sin()))
}

#[test]
fn a_pressure_field_bends_a_surface_into_a_sine() {
    for (sides, tolerance) in [(40, 7e-3), (80, 2.4e-3), (120, 2.6e-4)] {
        let solver = solved(sine_pool(sides));
        assert_eq!(surface_points(&solver).len() as u32, 2 * sides + 1);
        assert_near((extent(&solver, 1) - 0.5) / SINE.0, 1.0, tolerance);
    }
}

#[test]
fn a_force_that_is_zero_changes_no_answer() {
    for sides in [40, 50, 80, 120] {
        let mut idle = sine_pool(sides);
        idle.set_field(Field::Force, field(|[_, _]| [0.0; 2]));
        let [plain, idle] = [sine_pool(sides), idle].map(|it| sine_error(&solved(it)));
        assert!(plain < 3e-3 && (idle / plain - 1.0).abs() < 0.1, "{sides}: {plain} and {idle}");
    }
}

#[test]
fn sessile_and_hanging_drops_have_their_shapes() {
    for (geometry, bond, height, degrees, area) in [
        (Planar, 2.0, 0.91219520, 115.217, 3.18219608),
        (Planar, 5.0, 0.80807848, 153.817, 3.36798354),
        (Planar, -3.0, 1.29729071, 31.673, 3.47654400),
        (Axisymmetric, 2.0, 0.89520472, 107.425, 6.33837838),
        (Axisymmetric, -2.0, 1.18567787, 66.958, 6.41201758),
    ] {
        let solver = solved(heavy_drop(geometry, bond, 0.05));
        assert_near(extent(&solver, 1), height, 1e-5);
        assert_near(get(&solver, "surface_area"), area, 1e-5);
        contact_degrees(&solver, "wall").iter().for_each(|&it| assert_near(it, degrees, 2e-3));
        assert_near(get(&solver, "volume") / get(&solver, "target_volume"), 1.0, 1e-10);
        assert!(get(&solver, "max_speed") < 1e-13);
    }
}

#[test]
fn a_potential_drives_no_flow_even_when_the_flow_is_solved_for() {
    let mut solver = heavy_drop(Planar, 1.0, 0.1);
    solver.set_field(Field::Potential, field(beam_potential));
    let surface_alone = results(&solved(solver));
    let mut solver = heavy_drop(Planar, 1.0, 0.1);
    solver.set_field(Field::Potential, field(beam_potential));
    solver.set_field(Field::Force, field(|[_, _]| [0.0; 2]));
    solver.solve().unwrap();
    assert!(get(&solver, "max_speed") < 1e-13);
    assert_results(results(&solver), surface_alone, 1e-4, 0.0);
}

#[test]
fn a_rectangle_relaxes_to_the_half_disc() {
    let mesh = rectangle([2.0, FRAC_PI_4], ["wall", "surface", "surface", "surface"], 0.05);
    for is_stirred in [false, true] {
        let mut solver = solver_on(&mesh, Planar);
        solver.set_field(Field::Force, field(|[_, _]| [0.0; 2]).filter(|_| is_stirred));
        solver.solve().unwrap();
        assert!(
            largest(surface_points(&solver).iter().map(|[x, y]| (x - 1.0).hypot(*y) - 1.0)) < 1e-6
        );
        assert_near(get(&solver, "mean_pressure"), 1.0, 1e-6);
    }
}

#[test]
fn a_pinned_drop_overhangs_when_it_is_filled_and_flattens_when_it_is_drained() {
    for geometry in PLANE_GEOMETRIES {
        let mut solver = drop_of(geometry, 0.05);
        for angle in [160.0_f64, 10.0].map(f64::to_radians) {
            let (radius, height) = (angle.sin().recip(), (0.5 * angle).tan());
            let volume = match geometry {
                Planar => radius * radius * (angle - 0.5 * (2.0 * angle).sin()),
                _ => PI * height * (3.0 + height * height) / 6.0,
            };
            set(&mut solver, &[("target_volume", volume)]);
            solver.solve().unwrap();
            assert_near(extent(&solver, 1) / height, 1.0, 1e-5);
        }
    }
}

#[test]
fn a_bridge_between_two_discs_with_no_pressure_is_a_catenoid() {
    let mesh = rectangle([1.0, 1.0], ["wall", "surface", "wall", "axis"], 0.05);
    let mut solver = solver_on(&mesh, Axisymmetric);
    set(&mut solver, &[("hold_volume", 0.0)]);
    solver.solve().unwrap();
    let neck = (0..200).fold(1.0_f64, |neck, _| (0.5 / neck).cosh().recip());
    let misses =
        surface_points(&solver).into_iter().map(|[r, z]| r - neck * ((z - 0.5) / neck).cosh());
    assert!(largest(misses) < 1e-6);
}

#[test]
fn two_surfaces_of_a_slab_carry_its_weight_between_them() {
    let mesh = rectangle([1.0, 1.0], ["film", "wall", "surface", "wall"], 0.05);
    let mut solver = solver_on(&mesh, Planar);
    solver.set_gravity(&[0.0, -1.0]).unwrap();
    solver.solve().unwrap();
    let (points, curvatures) =
        (surface_points(&solver), solver.query_surface("curvature").unwrap());
    let heads: Vec<f64> = points.iter().zip(curvatures).map(|([_, y], it)| it + y).collect();
    assert!(largest(heads.iter().map(|head| head - heads[0])) < 5e-4);
    // To first order, each surface sags by a parabola under half the weight.
    assert_near(get(&solver, "centroid_y"), 0.5 - 1.0 / 24.0, 2e-3);
    assert_near(boundary_value(&solver, "wall", "force_y"), -1.0, 1e-7);
}

#[test]
fn a_gas_pressure_or_a_normal_traction_acts_like_a_potential() {
    let press = |[x, _]: [f64; 2]| [1.5 * (-8.0 * (x - 0.2) * (x - 0.2)).exp()];
    let [by_gas, by_potential] = [Field::SurfacePressure, Field::Potential].map(|kind| {
        let mut solver = drop_of(Planar, 0.1);
        solver.set_field(kind, field(press));
        surface_points(&solved(solver)).concat()
    });
    assert!(largest(by_gas.iter().zip(by_potential).map(|(a, b)| a - b)) < 1e-9);

    let mut solver = drop_of(Planar, 0.1);
    solver.set_field(Field::Traction, field(|[x, y]| [-0.5 * x, -0.5 * y]));
    solver.solve().unwrap();
    assert_near(get(&solver, "mean_pressure"), 1.5, 1e-5);
    assert!(get(&solver, "max_speed") < 1e-6);
}

#[test]
fn a_drop_past_its_fold_fails_and_says_how_much_it_carried() {
    for (geometry, fold) in [(Planar, 3.209133), (Axisymmetric, 2.946075)] {
        let mut solver = heavy_drop(geometry, -4.0, 0.05);
        let before = surface_points(&solver);
        assert_fails(solver.solve(), Error::NoConvergence, "% of the load");
        assert_near(get(&solver, "load_carried"), fold / 4.0, 0.01);
        assert_eq!((get(&solver, "converged"), surface_points(&solver)), (0.0, before));
        set(&mut solver, &[("load", 0.5)]);
        solver.solve().unwrap();
    }
}

#[test]
fn a_surface_is_not_pushed_through_a_wall() {
    // A line on a wall that moves cannot roll.
    let mut heavy = heavy_drop(Planar, 12.0, 0.1);
    set_wall(&mut heavy, &[("velocity_x", 1e-3)]);
    assert_fails(heavy.solve(), Error::NoConvergence, "enter a wall");
    let mut pressed = drop_of(Planar, 0.1);
    pressed.set_field(Field::SurfacePressure, field(|[x, _]| [20.0 * (-20.0 * x * x).exp()]));
    assert_fails(pressed.solve(), Error::NoConvergence, "% of the load");
}
