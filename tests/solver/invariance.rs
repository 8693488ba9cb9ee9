//! The answer does not depend on the units or the frame.

use crate::cases::*;
use crate::shapes::*;
use meniscus::Geometry::{Axisymmetric, Planar};
use meniscus::{Field, Mesh, Solver};
use nalgebra::{Rotation2, Vector2};
use std::f64::consts::FRAC_PI_2;

#[test]
fn radii_from_nanometres_to_kilometres_give_the_same_scaled_answer() {
    for geometry in PLANE_GEOMETRIES {
        let scaled = |radius: f64, tension: f64, viscosity: f64| {
            let mesh = Mesh::drop_cap(geometry, radius, FRAC_PI_2, 0.12 * radius, 0.0).unwrap();
            let mut solver = Solver::new(&mesh, geometry).unwrap();
            let (density, push) =
                (5.0 * viscosity.powi(2) / (tension * radius), tension / radius.powi(2));
            let liquid =
                [("surface_tension", tension), ("viscosity", viscosity), ("density", density)];
            set(&mut solver, &liquid);
            set(&mut solver, &[("inertia", 1.0)]);
            set_wall(&mut solver, &[("slip_length", 0.1 * radius)]);
            solver.set_gravity(&[0.0, -push / density]).unwrap();
            let force = vortex(10.0 * push, [0.3 * radius, 0.5 * radius], 0.3 * radius);
            solver.set_field(Field::Force, field(force));
            let area = if geometry == Axisymmetric { radius * radius } else { radius };
            let (found, units) = (
                results(&solved(solver)),
                [radius, radius, area, tension / radius, tension / viscosity],
            );
            [0, 1, 2, 3, 4].map(|k| found[k] / units[k])
        };
        let expected = scaled(1.0, 1.0, 1.0);
        for (radius, tension, viscosity) in
            [(1e-8, 0.07, 1e-3), (1e-3, 1e-6, 1e4), (1e3, 500.0, 1e-5)]
        {
            assert_results(scaled(radius, tension, viscosity), expected, 1e-9, 1e-9);
        }
    }
}

#[test]
fn a_moved_and_turned_mesh_gives_the_same_answer() {
    for angle in [None, Some(1.2)] {
        let in_frame = |turn: f64, shift: [f64; 2]| {
            let (turn, shift) = (Rotation2::new(turn), Vector2::from(shift));
            let place =
                |at: &[f64]| (turn * Vector2::from_row_slice(at) + shift).as_slice().to_vec();
            let mesh = rebuilt(&drop_of(Planar, 0.12), |_| true, place, wall_or_surface);
            let mut solver = solver_on(&mesh, Planar);
            let local = move |at: [f64; 2]| turn.inverse() * (Vector2::from(at) - shift);
            if let Some(angle) = angle {
                set_wall(&mut solver, &[("contact_angle", angle)]);
            } else {
                let force = vortex(10.0, [-0.2, 0.5], 0.3);
                let turned = move |at| (turn * Vector2::from(force(local(at).into()))).into();
                solver.set_field(Field::Force, field(turned));
            }
            solver.set_gravity((turn * -Vector2::y()).as_slice()).unwrap();
            let [x, y, area, pressure, speed] = results(&solved(solver));
            [local([x, y]).x, local([x, y]).y, area, pressure, speed]
        };
        let expected = in_frame(0.0, [0.0; 2]);
        for (turn, shift) in [(0.0, [1e4, -3e3]), (0.7, [0.0; 2]), (-2.5, [3.0, 40.0])] {
            assert_results(in_frame(turn, shift), expected, 1e-8, 1e-8);
        }
    }
}

#[test]
fn a_constant_in_the_potential_changes_nothing() {
    let mut solver = case("saw", 0.1);
    solver.set_field(Field::Potential, field(|at| [beam_potential(at)[0] + 1e5]));
    assert_results(results(&solved(solver)), results(&solved(case("saw", 0.1))), 1e-8, 1e-7);
}
