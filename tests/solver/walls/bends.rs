//! Contact points that pass the bends of a plane wall, and roll onto it.

use super::*;
use crate::shapes::*;
use meniscus::Geometry::{Axisymmetric, Planar};
use meniscus::{Error, Mesh, Outline};
use std::f64::consts::{FRAC_PI_2, FRAC_PI_3, FRAC_PI_4};

#[test]
fn a_tank_drains_past_the_bend_to_its_conical_bottom() {
    let sides =
        [("wall", [0.0, 0.0]), ("wall", [1.0, 1.0]), ("surface", [1.0, 1.3]), ("axis", [0.0, 1.3])];
    let mut solver = solver_on(&polygon(&sides, [0.1, 0.0]), Axisymmetric);
    set_wall(&mut solver, &[("contact_angle", 70_f64.to_radians()), ("slip_length", 0.1)]);
    set(&mut solver, &[("target_volume", 0.3), ("time_tolerance", 1e-3)]);
    solver.advance(50.0).unwrap();
    assert!(get(&solver, "time_steps") < 300.0);
    let radius = (0.3 / (PI / 3.0 + cap_volume(25_f64.to_radians()))).cbrt();
    contact_points(&solved(solver), "wall")[0]
        .into_iter()
        .for_each(|it| assert_near(it, radius, 1e-5));
}

#[test]
fn a_meniscus_is_drawn_from_a_funnel_into_its_stem() {
    let sides = [
        ("wall", [0.0, -4.0]),
        ("wall", [0.5, -4.0]),
        ("wall", [0.5, 0.0]),
        ("surface", [1.0, 0.866]),
        ("axis", [0.0, 0.866]),
    ];
    let mut solver = solver_on(&polygon(&sides, [0.12, 0.03]), Axisymmetric);
    let (angle, volume) = (50_f64.to_radians(), get(&solver, "volume"));
    set_wall(&mut solver, &[("contact_angle", angle)]);
    set(&mut solver, &[("target_volume", 0.4 * volume)]);
    assert_near(get(&solved(solver), "mean_pressure"), -4.0 * angle.cos(), 1e-5);
}

#[test]
fn a_finely_graded_line_climbs_past_a_corner_as_its_funnel_is_filled() {
    let [lower, upper] = [20.0_f64, 42.0].map(f64::to_radians);
    let [start, corner] = [0.43, 1.0].map(|r| [r, r * lower.tan()]);
    for angle in [80.0_f64, 100.0, 120.0].map(f64::to_radians) {
        let mut outline = Outline::default();
        outline.add_polygon("wall", [[0.0; 2], start].as_flattened()).unwrap();
        outline.add_polygon("surface", &[start[0], start[1], 0.0, 0.6]).unwrap();
        outline.add_polygon("axis", &[0.0, 0.6, 0.0, 0.0]).unwrap();
        let top = [3.0, corner[1] + 2.0 * upper.tan()];
        outline.add_dry_polygon("wall", [start, corner, top].as_flattened()).unwrap();
        let mut solver =
            solver_on(&Mesh::from_outline(&outline, 0.08, 0.004).unwrap(), Axisymmetric);
        // A cone, a frustum up to a radius of 1.6, and a cap.
        let cube = 1.6_f64.powi(3);
        let volume = PI / 3.0 * (lower.tan() + (cube - 1.0) * upper.tan())
            + cube * cap_volume(angle - upper);
        set(&mut solver, &[("target_volume", volume)]);
        set_wall(&mut solver, &[("contact_angle", angle)]);
        assert_near(contact_points(&solved(solver), "wall")[0][0], 1.6, 1e-4);
    }
}

/// A hemisphere on a pillar of radius 1, whose dry flank falls at 45°.
fn on_pillar(flank: &str) -> Solver {
    let mut outline = Outline::default();
    outline.add_polygon("wall", &[0.0, 0.0, 0.7, 0.0]).unwrap();
    outline
        .add_curve("surface", &trace(|s| [f64::cos, f64::sin].map(|it| 0.7 * it(s * FRAC_PI_2))))
        .unwrap();
    outline.add_polygon("axis", &[0.0, 0.7, 0.0, 0.0]).unwrap();
    outline.add_dry_polygon("wall", &[0.7, 0.0, 1.0, 0.0]).unwrap();
    outline.add_dry_curve(flank, &[3.0, -2.0, 2.0, -1.0, 1.0, 0.0]).unwrap();
    let mut solver =
        Solver::new(&Mesh::from_outline(&outline, 0.1, 0.04).unwrap(), Axisymmetric).unwrap();
    solver.set_boundary(flank, meniscus::BoundaryKind::Wall).unwrap();
    for (wall, (key, value)) in ["wall", flank]
        .into_iter()
        .flat_map(|it| [(it, ("contact_angle", FRAC_PI_3)), (it, ("slip_length", 0.1))])
    {
        solver.set_boundary_value(wall, key, value).unwrap();
    }
    solver
}

#[test]
fn a_line_pins_on_an_edge_by_gibbs_s_rule_and_leaves_it_either_way() {
    let on_flank = 1.3_f64.powi(3) * (cap_volume(FRAC_PI_3 + FRAC_PI_4) - PI / 3.0) + PI / 3.0;
    let stations = [
        (cap_volume(1.2), 1.0),
        (cap_volume(1.8), 1.0),
        (on_flank, 1.3),
        (cap_volume(1.5), 1.0),
        (0.512 * cap_volume(FRAC_PI_3), 0.8),
    ];
    for is_in_time in [false, true] {
        let mut solver = reloaded(&on_pillar("flank"), "pillar-unsolved");
        set(&mut solver, &[("time_tolerance", 1e-3)]);
        for (volume, radius) in stations {
            set(&mut solver, &[("target_volume", volume)]);
            for _ in 0..2 {
                let end = get(&solver, "time") + 100.0;
                if is_in_time { solver.advance(end) } else { solver.solve() }.unwrap();
            }
            assert_near(
                surface_points(&solver)[0][0],
                radius,
                if radius == 1.0 { 1e-7 } else { 3e-4 },
            );
            assert_eq!(boundary_value(&solver, "flank", "area") > 0.0, radius > 1.0);
            solver = reloaded(&solver, "pillar");
        }
    }
}

#[test]
fn a_pinned_line_has_the_angle_of_its_cap_after_it_has_been_over_the_edge() {
    let mut solver = on_pillar("wall");
    for volume in [6.0, cap_volume(1.5)] {
        set(&mut solver, &[("target_volume", volume)]);
        solver.solve().unwrap();
    }
    assert_near(contact_degrees(&solver, "wall")[0].to_radians(), 1.5, 1e-3);
}

#[test]
fn a_dry_part_that_joins_nothing_is_refused() {
    let mut outline = Outline::default();
    outline.add_polygon("wall", &[0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 0.0, 0.0]).unwrap();
    outline.add_dry_polygon("wall", &[2.0, 0.0, 3.0, 0.0]).unwrap();
    assert_fails(Mesh::from_outline(&outline, 0.3, 0.0), Error::Mesh, "joins nothing");
}

#[test]
fn a_heavy_drop_rolls_over_its_pinned_line_into_a_puddle() {
    let solver = solved(heavy_drop(Planar, 40.0, 0.05));
    assert_near(extent(&solver, 1) * 40_f64.sqrt() / 2.0, 1.0, 1e-3);
    assert!(warns_of(&solver, "has rolled"));
}

#[test]
fn a_line_with_inertia_stops_on_an_edge() {
    let mut solver = on_pillar("wall");
    set(&mut solver, &[("inertia", 1.0), ("density", 30.0), ("target_volume", cap_volume(1.45))]);
    solver.advance(40.0).unwrap();
    assert_near(surface_points(&solver)[0][0], 1.0, 1e-7);
}
