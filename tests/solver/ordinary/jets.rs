//! Jets that leave a slot or a pipe of unit half-width.

use crate::cases::*;
use crate::shapes::*;
use meniscus::Geometry::{self, Axisymmetric, Planar, ThreeD};
use meniscus::{Error, Mesh, Solver};
use std::f64::consts::FRAC_PI_2;

/// The lengths are those of the die and of the jet.
fn die(geometry: Geometry, [inside, outside]: [f64; 2], cell_sizes: [f64; 2]) -> Solver {
    let sides = [
        ("inlet", [0.0, -inside]),
        ("wall", [1.0, -inside]),
        ("surface", [1.0, 0.0]),
        ("outlet", [1.0, outside]),
        ("axis", [0.0, outside]),
    ];
    let mut solver = solver_on(&polygon(&sides, cell_sizes), geometry);
    set_wall(&mut solver, &[("sharp_edge", 1.0)]);
    solver
}

/// With Poiseuille's flow of unit mean speed. Without a pressure, the outlet follows the surface.
fn swell(mut solver: Solver, tension: f64, pressure: Option<f64>) -> f64 {
    let peak = if get(&solver, "geometry") == f64::from(Planar as u8) { 1.5 } else { 2.0 };
    solver
        .set_boundary_velocity("inlet", field(move |[x, _]| [0.0, peak * (1.0 - x * x)]))
        .unwrap();
    set(&mut solver, &[("surface_tension", tension)]);
    let (key, value) = pressure.map_or(("follows_surface", 1.0), |it| ("pressure", it));
    solver.set_boundary_value("outlet", key, value).unwrap();
    contact_points(&solved(solver), "outlet")[0][0]
}

#[test]
fn a_jet_swells_as_it_leaves_a_slot() {
    let parts: [(&str, &[f64]); 5] = [
        ("mirror", &[-3.0, 0.0, 6.0, 0.0]),
        ("outlet", &[6.0, 0.0, 6.0, 1.0]),
        ("surface", &[6.0, 1.0, 0.0, 1.0]),
        ("wall", &[0.0, 1.0, -3.0, 1.0]),
        ("inlet", &[-3.0, 1.0, -3.0, 0.0]),
    ];
    let mut solver = solver_on(&outlined(&parts, 0.1), Planar);
    set(&mut solver, &[("surface_tension", 0.01)]);
    set_wall(&mut solver, &[("sharp_edge", 1.0)]);
    solver.set_boundary_velocity("inlet", field(|[_, y]| [1.5 * (1.0 - y * y), 0.0])).unwrap();
    solver.solve().unwrap();
    // The limit of fine cells and no tension is about 1.19, and is approached at first order.
    assert_near(contact_points(&solver, "outlet")[0][1], 1.19, 0.02);
    assert_near(boundary_value(&solver, "outlet", "flow_rate"), 1.0, 1e-9);
}

#[test]
fn a_round_jet_swells_as_it_leaves_its_die() {
    let mut solver = die(Axisymmetric, [4.0, 10.0], [0.3, 0.02]);
    solver.set_boundary_value("inlet", "velocity_y", 1.0).unwrap();
    set(&mut solver, &[("surface_tension", 0.005)]);
    solver.solve().unwrap();
    // A creeping Newtonian jet with little tension swells by 13 %.
    assert_near(extent(&solver, 0), 1.13, 0.01);
    assert_eq!([get(&solver, "converged"), get(&solver, "time")], [1.0, 0.0]);
    assert!(solver.warnings().iter().any(|it| it.contains("\"follows_surface\"")));
}

#[test]
fn a_fast_water_jet_is_found_from_a_cold_start() {
    let jet = |speeds: &[f64]| {
        let mut solver = die(Axisymmetric, [2.0, 20.0], [0.2, 0.025]);
        set(&mut solver, &[("inertia", 1.0), ("viscosity", 0.005)]);
        solver.set_boundary_value("outlet", "pressure", 1.0).unwrap();
        for &speed in speeds {
            let profile = field(move |[r, _]| [0.0, 2.0 * speed * (1.0 - r * r)]);
            solver.set_boundary_velocity("inlet", profile).unwrap();
            solver.solve().unwrap();
        }
        assert_eq!(get(&solver, "viscosity"), 0.005);
        contact_points(&solver, "outlet")[0][0]
    };
    // At a Reynolds number of 4,000 it narrows toward √3/2, as its profile flattens.
    let cold = jet(&[10.0]);
    assert!((0.866..0.92).contains(&cold), "{cold}");
    assert_near(cold, jet(&[2.5, 4.0, 6.5, 10.0]), 1e-5);
}

#[test]
fn without_tension_a_creeping_jet_has_the_classical_swell() {
    for (geometry, expected) in [(Planar, 1.187), (Axisymmetric, 1.127)] {
        assert_near(swell(die(geometry, [4.0, 12.0], [0.25, 5e-4]), 0.0, None), expected, 1.5e-3);
    }
}

#[test]
fn an_outlet_that_follows_the_surface_needs_no_guess_and_no_length() {
    for length in [6.0, 12.0, 20.0] {
        let jet = die(Axisymmetric, [4.0, length], [0.25, 0.004]);
        assert_near(swell(jet, 0.1, None), 1.1215, 1e-3);
    }
}

#[test]
fn a_given_outlet_pressure_swells_a_jet_as_in_pyoomph() {
    assert_near(
        swell(die(Axisymmetric, [4.0, 12.0], [0.25, 0.004]), 0.1, Some(0.09)),
        1.1241,
        3e-3,
    );
}

#[test]
fn a_melt_swells_though_its_tension_is_negligible() {
    let melt = die(Axisymmetric, [3.0, 6.0], [0.25, 0.02]);
    assert_near(swell(melt, 1e-5, Some(1e-5 / 1.13)), 1.13, 0.015);
}

#[test]
fn a_jet_swells_less_the_greater_its_reynolds_number() {
    for capillary in [3.0, 100.0, 1e3] {
        let swells = [0.5, 2.0, 10.0].map(|reynolds| {
            let mut jet = die(Axisymmetric, [3.0, 10.0], [0.34, 0.1]);
            set(&mut jet, &[("inertia", 1.0), ("density", reynolds)]);
            swell(jet, 1.0 / capillary, (reynolds < 1.0).then_some(1.0 / (1.13 * capillary)))
        });
        assert!(swells.is_sorted_by(|slow, fast| fast < slow) && swells[2] > 0.866, "{swells:?}");
        assert!(capillary < 100.0 || (swells[0] - 1.13).abs() < 0.03, "{swells:?}");
    }
}

#[test]
fn a_film_in_three_dimensions_reaches_nusselt_s_thickness_at_a_following_outlet() {
    let (slot, sides) = (1.25, [["inlet", "outlet"], ["mirror"; 2], ["wall", "surface"]]);
    let mut solver = solver_on(&brick([12.0, 1.0, slot], [12, 1, 2], sides), ThreeD);
    solver.set_gravity(&[3.0, 0.0, -1.0]).unwrap();
    solver.set_boundary_value("outlet", "follows_surface", 1.0).unwrap();
    let profile =
        move |[_, _, z]: [f64; 3]| [1.5 / slot * (1.0 - (1.0 - z / slot).powi(2)), 0.0, 0.0];
    solver.set_boundary_velocity("inlet", field(profile)).unwrap();
    let rim = solved(solver).query_contact_line("outlet", "position").unwrap();
    assert!(largest(rim.chunks(3).map(|it| it[2] - 1.0)) < 2e-3, "{rim:?}");
}

#[test]
fn an_outlet_cannot_follow_a_surface_that_does_not_end_on_it() {
    let mut solver =
        solver_on(&rectangle([1.0; 2], ["inlet", "wall", "outlet", "wall"], 0.4), Planar);
    solver.set_boundary_value("inlet", "velocity_y", 1.0).unwrap();
    solver.set_boundary_value("outlet", "follows_surface", 1.0).unwrap();
    assert_fails(solver.solve(), Error::Argument, "follows_surface");
}

#[test]
fn the_pressure_of_an_outlet_that_follows_the_surface_is_said_to_be_ignored() {
    let mut solver = die(Planar, [2.0, 4.0], [0.3, 0.02]);
    solver.set_boundary_value("inlet", "velocity_y", 1.0).unwrap();
    for key in ["pressure", "follows_surface"] {
        solver.set_boundary_value("outlet", key, 1.0).unwrap();
    }
    assert!(solved(solver).warnings().iter().any(|it| it.contains("\"pressure\"")));
}

#[test]
fn a_surface_that_nothing_shapes_is_refused() {
    let mut solver = solver_on(&Mesh::drop_cap(Planar, 1.0, FRAC_PI_2, 0.3, 0.0).unwrap(), Planar);
    set(&mut solver, &[("surface_tension", 0.0)]);
    assert_fails(solver.solve(), Error::Argument, "surface_tension");
}

#[test]
fn a_jet_on_cells_that_miss_its_lip_is_doubted() {
    let doubts = |corner_size: f64| {
        let mut solver = die(Axisymmetric, [3.0, 8.0], [0.4, corner_size]);
        solver.set_boundary_velocity("inlet", field(|[r, _]| [0.0, 1.0 - r * r])).unwrap();
        solver.set_boundary_value("outlet", "follows_surface", 1.0).unwrap();
        set(&mut solver, &[("surface_tension", 0.0)]);
        solved(solver).warnings().iter().any(|it| it.contains("do not resolve the flow"))
    };
    assert_eq!([doubts(0.0), doubts(0.005)], [true, false]);
}
