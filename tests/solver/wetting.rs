//! Contact lines that slide, and hysteresis.

use crate::cases::*;
use crate::shapes::*;
use meniscus::Geometry::{Axisymmetric, Planar};
use meniscus::{Error, Field, Geometry, Mesh, Solver};
use std::f64::consts::{FRAC_PI_2, PI, SQRT_2};

/// The base radius and the height of the cap with the volume of the unit half disc or hemisphere.
pub fn cap(geometry: Geometry, degrees: f64) -> [f64; 2] {
    let (sin, cos) = degrees.to_radians().sin_cos();
    let radius = match geometry {
        Planar => (FRAC_PI_2 / (degrees.to_radians() - sin * cos)).sqrt(),
        _ => (2.0 / ((1.0 - cos).powi(2) * (2.0 + cos))).cbrt(),
    };
    [radius * sin, radius * (1.0 - cos)]
}

fn with_hysteresis(mut solver: Solver, [receding, advancing]: [f64; 2]) -> Solver {
    let angles = [("receding_angle", receding), ("advancing_angle", advancing)];
    set_wall(&mut solver, &angles.map(|(key, degrees)| (key, degrees.to_radians())));
    solver
}

#[test]
fn heavy_drops_spread_and_bead_up_in_one_solve() {
    for (geometry, degrees, radius, height, area) in [
        (Planar, 30.0, 2.44982796, 0.43895983, 5.02853973),
        (Axisymmetric, 150.0, 0.63273607, 1.20083459, 6.94065718),
    ] {
        let solver = solved(wetting_drop(geometry, 1.0, degrees, 0.05));
        assert_near(base_radius(&solver), radius, 1e-5);
        assert_near(extent(&solver, 1), height, 1e-5);
        assert_near(get(&solver, "surface_area"), area, 1e-5);
        assert_near(get(&solver, "centroid_x"), 0.0, 1e-10);
        contact_degrees(&solver, "wall").iter().for_each(|&it| assert_near(it, degrees, 1e-4));
    }
}

#[test]
fn weightless_drops_are_caps_from_10_to_170_degrees() {
    for geometry in PLANE_GEOMETRIES {
        for degrees in [10.0, 45.0, 120.0, 170.0] {
            let solver = solved(wetting_drop(geometry, 0.0, degrees, 0.05));
            let [radius, height] = cap(geometry, degrees);
            assert_near(base_radius(&solver), radius, 1e-5);
            assert_near(extent(&solver, 1), height, 1e-5);
        }
    }
}

#[test]
fn a_graded_mesh_follows_its_contact_line_from_one_extreme_to_the_other() {
    for geometry in PLANE_GEOMETRIES {
        let mesh = Mesh::drop_cap(geometry, 1.0, FRAC_PI_2, 0.1, 0.005).unwrap();
        let mut solver = solver_on(&mesh, geometry);
        for degrees in [170.0, 10.0, 170.0] {
            set_wall(&mut solver, &[("contact_angle", f64::to_radians(degrees))]);
            solver.solve().unwrap();
            assert_near(base_radius(&solver), cap(geometry, degrees)[0], 1e-4);
        }
    }
}

#[test]
fn a_small_ring_of_contact_does_not_close() {
    for cell_size in [0.2, 0.15, 0.12, 0.1, 0.08, 0.07] {
        let mut solver = with_true_volume(drop_of(Axisymmetric, cell_size));
        for degrees in [170.0, 90.0, 160.0, 175.0, 140.0] {
            set_wall(&mut solver, &[("contact_angle", f64::to_radians(degrees))]);
            solver.solve().unwrap();
            assert_near(base_radius(&solver), cap(Axisymmetric, degrees)[0], 1e-3);
        }
    }
}

#[test]
fn a_wide_puddle_has_the_height_that_its_angle_sets() {
    for degrees in [60.0_f64, 170.0] {
        let solver = solved(wetting_drop(Planar, 50.0, degrees, 0.05));
        assert_near(
            extent(&solver, 1),
            2.0 * (0.5 * degrees.to_radians()).sin() / 50_f64.sqrt(),
            1e-5,
        );
    }
}

#[test]
fn a_meniscus_in_a_tube_has_the_capillary_pressure() {
    let (radius, tension) = (0.5e-3, 0.0728);
    for degrees in [10.0_f64, 40.0, 130.0, 170.0] {
        let names = ["floor", "wall", "surface", "axis"];
        let mesh = rectangle([radius, 2.0 * radius], names, 0.1 * radius);
        let mut solver = solver_on(&mesh, Axisymmetric);
        set(&mut solver, &[("surface_tension", tension)]);
        set_wall(&mut solver, &[("contact_angle", degrees.to_radians())]);
        solver.solve().unwrap();
        let jump = 2.0 * tension * degrees.to_radians().cos() / radius;
        assert_near(get(&solver, "mean_pressure") / -jump, 1.0, 1e-6);
    }
}

#[test]
fn liquid_rises_in_a_slot_until_the_walls_carry_its_weight() {
    let mut solver =
        solver_on(&rectangle([0.5, 1.0], ["outlet", "wall", "surface", "mirror"], 0.05), Planar);
    solver.set_gravity(&[0.0, -1.0]).unwrap();
    set_wall(&mut solver, &[("contact_angle", 0.5)]);
    solver.solve().unwrap();
    assert_near(get(&solver, "volume"), 0.5_f64.cos(), 1e-6);
}

#[test]
fn a_short_column_rises_to_jurins_height_forty_times_its_own() {
    let mesh = rectangle([1.0, 1.0], ["outlet", "wall", "surface", "axis"], 0.25);
    let mut solver = solver_on(&mesh, Axisymmetric);
    solver.set_gravity(&[0.0, -0.04]).unwrap();
    set_wall(&mut solver, &[("contact_angle", 0.8_f64.acos())]);
    solver.solve().unwrap();
    assert_near(get(&solver, "volume") / std::f64::consts::PI, 40.0, 4e-4);
}

#[test]
fn a_pool_climbs_a_wall_to_the_known_height() {
    let mesh = rectangle([14.0, 1.0], ["floor", "mirror", "surface", "wall"], 0.1);
    let mut solver = solver_on(&mesh, Planar);
    solver.set_gravity(&[0.0, -1.0]).unwrap();
    set(&mut solver, &[("hold_volume", 0.0), ("pressure_offset", 1.0)]);
    set_wall(&mut solver, &[("contact_angle", 0.4)]);
    solver.solve().unwrap();
    assert_near(extent(&solver, 1) - 1.0, SQRT_2 * (1.0 - 0.4_f64.sin()).sqrt(), 1e-5);
}

#[test]
fn a_bridge_is_pinned_on_one_plate_and_free_on_the_other() {
    let mesh = rectangle([1.0, 0.6], ["wall", "surface", "disc", "axis"], 0.05);
    let mut solver = solver_on(&mesh, Axisymmetric);
    set(&mut solver, &[("hold_volume", 0.0)]);
    set_wall(&mut solver, &[("contact_angle", FRAC_PI_2)]);
    solver.solve().unwrap();
    let neck = (0..200).fold(1.0_f64, |neck, _| (0.6 / neck).cosh().recip());
    assert_near(base_radius(&solver), neck, 1e-6);
    assert_near(contact_points(&solver, "disc")[0][0], 1.0, 1e-14);
}

#[test]
fn each_wall_has_its_own_angle() {
    let mesh = rectangle([1.0, 1.0], ["floor", "right", "surface", "left"], 0.05);
    let mut solver = solver_on(&mesh, Planar);
    solver.set_boundary_value("left", "contact_angle", 0.5).unwrap();
    solver.set_boundary_value("right", "contact_angle", 2.0).unwrap();
    solver.solve().unwrap();
    assert_near(get(&solver, "mean_pressure"), -0.5_f64.cos() - 2.0_f64.cos(), 1e-8);
    assert_near(contact_degrees(&solver, "left")[0], 0.5_f64.to_degrees(), 1e-6);
}

#[test]
fn a_contact_line_slides_over_a_ball_or_a_rod() {
    for geometry in PLANE_GEOMETRIES {
        for degrees in [25.0_f64, 140.0] {
            let (sin, cos) = 0.7_f64.sin_cos();
            let wall = trace(|s| [(0.7 * s).sin(), (0.7 * s).cos()]);
            let surface = trace(|s| {
                let angle = FRAC_PI_2 * (1.0 - s);
                [sin * angle.sin(), cos + sin * angle.cos()]
            });
            let axis = [0.0, cos + sin, 0.0, 1.0];
            let mesh = outlined(&[("wall", &wall), ("surface", &surface), ("axis", &axis)], 0.04);
            let mut solver = solver_on(&mesh, geometry);
            set_wall(&mut solver, &[("contact_angle", degrees.to_radians())]);
            solver.solve().unwrap();
            // Two circles that meet at the contact angle.
            let radius = if geometry == Planar { 1.0 } else { 2.0 } / get(&solver, "mean_pressure");
            let centre = (1.0 + radius * (radius - 2.0 * degrees.to_radians().cos())).sqrt();
            let misses =
                surface_points(&solver).into_iter().map(|[x, y]| x.hypot(y - centre) - radius);
            assert!(largest(misses) < 1e-5, "{geometry:?} at {degrees}°");
            let [x, y] = contact_points(&solver, "wall")[0];
            assert_near(x.hypot(y), 1.0, 1e-8);
        }
    }
}

#[test]
fn a_stirred_drop_keeps_its_angle_and_its_volume() {
    // Past 90° the stress at the line is singular, so the cells are graded toward it.
    for degrees in [40.0_f64, 130.0] {
        let [coarse, fine] = [0.1, 0.05].map(|size| {
            let mesh = Mesh::drop_cap(Axisymmetric, 1.0, FRAC_PI_2, size, 0.01 * size).unwrap();
            let mut solver = solver_on(&mesh, Axisymmetric);
            solver.set_gravity(&[0.0, -1.0]).unwrap();
            set_wall(
                &mut solver,
                &[("slip_length", 0.05), ("contact_angle", degrees.to_radians())],
            );
            drive(&mut solver, "axi-jet");
            solved(solver)
        });
        assert_results(results(&coarse), results(&fine), 1e-3, 1e-2);
        assert_near(contact_degrees(&fine, "wall")[0], degrees, 0.1);
        assert_near(get(&fine, "volume") / get(&fine, "target_volume"), 1.0, 1e-10);
    }
}

#[test]
fn a_net_force_on_a_free_drop_is_reported() {
    let mut on_slope = wetting_drop(Planar, 1.0, 70.0, 0.1);
    on_slope.set_gravity(&[0.05, -1.0]).unwrap();
    assert_fails(on_slope.solve(), Error::NoConvergence, "net force of 7.85");
    let mut falling = free_drop(Axisymmetric, |_| 1.0, 0.15);
    falling.set_gravity(&[0.0, -0.1]).unwrap();
    assert_fails(falling.solve(), Error::NoConvergence, "net force");
}

#[test]
fn a_free_drop_stays_where_it_is_unless_a_trap_draws_it() {
    let mut solver = solved(free_drop(Planar, |angle| 1.0 + 0.2 * (3.0 * angle).cos(), 0.1));
    assert_near(get(&solver, "centroid_x"), 0.0, 1e-5);
    assert_near(get(&solver, "mean_pressure"), (PI / get(&solver, "volume")).sqrt(), 1e-6);
    solver.set_field(Field::Potential, field(|[x, y]| [(x - 0.4_f64).powi(2) + y * y]));
    assert_near(get(&solved(solver), "centroid_x"), 0.4, 1e-5);
}

#[test]
fn a_line_stays_pinned_between_its_angles_and_moves_beyond_them() {
    let mut solver = solved(with_hysteresis(heavy_drop(Axisymmetric, 2.0, 0.05), [60.0, 110.0]));
    assert_near(base_radius(&solver), 1.0, 1e-10);
    assert_near(extent(&solver, 1), 0.89520472, 1e-5);
    solver.set_gravity(&[0.0; 2]).unwrap();
    let volume = get(&solver, "volume");
    let (advanced, receded) = (2.0 * cap(Axisymmetric, 110.0)[0], 0.5 * cap(Axisymmetric, 60.0)[0]);
    for (share, radius) in [(8.0, advanced), (5.0, advanced), (0.125, receded)] {
        set(&mut solver, &[("target_volume", share * volume)]);
        solver.solve().unwrap();
        assert_near(base_radius(&solver), radius, 1e-5);
    }
}

#[test]
fn a_drop_on_a_slope_holds_up_to_the_limit_of_hysteresis() {
    let angles = [70.0_f64, 105.0];
    let limit = (angles[0].to_radians().cos() - angles[1].to_radians().cos()) / FRAC_PI_2;
    let on_slope = |share: f64| {
        let mut solver = with_hysteresis(drop_of(Planar, 0.1), angles);
        solver.set_gravity(&[share * limit, -1.0]).unwrap();
        solver
    };
    for share in [0.3, 0.98] {
        let solver = solved(on_slope(share));
        let found = contact_degrees(&solver, "wall");
        assert!(found.iter().all(|it| (angles[0] - 1e-6..angles[1] + 1e-6).contains(it)));
        assert_near(boundary_value(&solver, "wall", "force_x"), share * limit * FRAC_PI_2, 1e-5);
    }
    for share in [1.02, 2.0] {
        let mut solver = on_slope(share);
        assert_fails(solver.solve(), Error::NoConvergence, "slides");
        assert_near(get(&solver, "load_carried"), share.recip(), 0.01);
    }
}
