//! Drops and bubbles that touch no wall.

use crate::cases::*;
use crate::shapes::*;
use meniscus::Geometry::Axisymmetric;
use meniscus::{Mesh, Outline};
use std::f64::consts::PI;

#[test]
fn unequal_drops_that_meet_in_a_kink_merge_into_one_sphere() {
    for (small, neck, density) in
        [(0.7, 0.5, 0.0), (0.5, 0.3, 0.0), (0.7, 0.5, 10.0), (0.49, 0.21, 0.13)]
    {
        let (low, high) = (PI - f64::asin(neck), f64::asin(neck / small));
        let lower = trace(|s| [(s * low).sin(), low.cos() - (s * low).cos()]);
        let mut upper = trace(|s| {
            let angle = high + s * (PI - high);
            [small * angle.sin(), small * (high.cos() - angle.cos())]
        });
        let last = upper.len() - 2;
        upper[last] = 0.0;
        let axis = [0.0, upper[last + 1], 0.0, lower[1]];
        let parts: [(&str, &[f64]); 3] =
            [("surface", &lower), ("surface", &upper), ("axis", &axis)];
        let mut solver = solver_on(&outlined(&parts, 0.17), Axisymmetric);
        if density > 0.0 {
            set(&mut solver, &[("inertia", 1.0), ("density", density)]);
        }
        let centre = get(&solver, "centroid_y");
        solver.advance(40.0).unwrap();
        assert_near(get(&solver, "centroid_y"), centre, 1e-3);
        let radius = (0.75 * get(&solver, "volume") / PI).cbrt();
        assert_near(get(&solver, "mean_pressure") * radius, 2.0, 1e-3);
    }
}

#[test]
fn a_bubble_in_a_closed_cell_has_laplace_s_pressure() {
    let (radius, side) = (1e-3, 4e-3);
    let mut outline = Outline::default();
    outline.add_polygon("wall", &[0.0, -side, side, -side, side, side, 0.0, side]).unwrap();
    outline.add_polygon("axis", &[0.0, side, 0.0, radius]).unwrap();
    outline
        .add_curve("surface", &trace(|s| [radius * (PI * s).sin(), radius * (PI * s).cos()]))
        .unwrap();
    outline.add_polygon("axis", &[0.0, -radius, 0.0, -side]).unwrap();
    let mut solver = solver_on(&Mesh::from_outline(&outline, 3e-4, 7.5e-5).unwrap(), Axisymmetric);
    set(&mut solver, &[("viscosity", 1e-3), ("surface_tension", 0.072)]);
    assert_near(get(&solved(solver), "mean_pressure"), -144.0, 0.01);
}

#[test]
fn a_ringing_drop_gains_no_energy_at_any_reynolds_number() {
    for geometry in PLANE_GEOMETRIES {
        for reynolds in [1.0, 1e2, 1e4, 1e6] {
            let mut solver = free_drop(geometry, |angle| 1.0 - 0.1 * (2.0 * angle).cos(), 0.25);
            set(&mut solver, &[("inertia", 1.0), ("viscosity", 1.0 / reynolds)]);
            let (area, rows) = (
                get(&solver, "surface_area"),
                record(&mut solver, ["surface_area", "volume", "rms_speed"]),
            );
            solver.advance(4.0).unwrap();
            let rows = rows.lock().unwrap();
            let energies: Vec<f64> = rows
                .iter()
                .map(|[area, volume, speed]| area + 0.5 * volume * speed * speed)
                .collect();
            let available = area - rows.iter().map(|it| it[0]).fold(area, f64::min);
            let gain = energies.iter().fold(f64::MIN, |most, it| most.max(it - area));
            assert!(gain < 1e-3 * available, "{geometry:?}, {reynolds}: {gain} of {available}");
        }
    }
}
