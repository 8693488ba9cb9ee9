//! Elements of each degree: the paper's cases, the converged vortex, time and modes.

use crate::at_rest::{sine_error, sine_pool};
use crate::cases::*;
use crate::shapes::*;
use meniscus::Geometry::{Axisymmetric, Planar, ThreeD};
use meniscus::{Error, Mesh, Solver};
use std::f64::consts::{FRAC_PI_2, PI};

pub fn of_order(mut solver: Solver, order: u32) -> Solver {
    set(&mut solver, &[("order", order.into())]);
    solver
}

#[test]
fn five_sides_of_degree_four_give_the_pressure_of_an_arc_to_eight_digits() {
    let mesh = Mesh::drop_cap(Planar, 0.5, FRAC_PI_2, PI / 10.0, 0.0).unwrap();
    let mut solver = of_order(solver_on(&mesh, Planar), 4);
    set(&mut solver, &[("target_volume", PI / 8.0)]);
    solver.solve().unwrap();
    assert_eq!(surface_points(&solver).len(), 11);
    assert_near(get(&solver, "mean_pressure") / 2.0, 1.0, 1e-8);
}

#[test]
fn a_higher_degree_gives_the_sine_to_six_digits_on_120_sides() {
    let solver = solved(of_order(sine_pool(120), 4));
    assert_eq!(surface_points(&solver).len(), 241);
    assert_near(sine_error(&solver), 0.0, 2.5e-6);
}

#[test]
fn degree_four_gives_the_converged_vortex_on_under_a_thousand_cells() {
    let mesh = Mesh::drop_cap(Planar, 1.0, FRAC_PI_2, 0.2, 1e-5).unwrap();
    let mut solver = of_order(solver_on(&mesh, Planar), 4);
    drive(&mut solver, "vortex");
    solver.solve().unwrap();
    assert!(get(&solver, "cells") < 1000.0);
    for (key, value) in
        [("centroid_x", -0.20206138), ("centroid_y", 0.42310420), ("surface_area", 3.2805832)]
    {
        assert_near(get(&solver, key), value, 2e-7);
    }
}

#[test]
fn queries_keep_their_quadratic_cells_and_a_new_degree_starts_from_the_last_answer() {
    let mut solver = solved(with_true_volume(case("weak", 0.3)));
    let (cells, error) =
        (solver.query_cells(), |it: &Solver| (get(it, "centroid_x") - reference("weak")[0]).abs());
    let coarse = error(&solver);
    solver = solved(of_order(solver, 4));
    assert_eq!(solver.query_cells(), cells);
    assert!(error(&solver) < 0.2 * coarse, "{} after {coarse}", error(&solver));
    solver = solved(of_order(solver, 2));
    assert_near(error(&solver), coarse, 0.2 * coarse);
}

#[test]
fn degree_three_serves_in_three_dimensions_and_four_is_refused() {
    let error = |order| {
        let solver = solved(with_true_volume(of_order(case("vortex-3d", 0.4), order)));
        (get(&solver, "centroid_x") - reference("vortex-3d")[0]).abs()
    };
    assert!(error(3) < 0.5 * error(2), "{} and {}", error(2), error(3));
    assert_fails(drop_of(ThreeD, 0.5).set("order", 4.0), Error::Argument, "2 or 3");
}

#[test]
fn each_degree_gains_digits_in_the_growth_rates() {
    for (geometry, rate) in [(Planar, -1.0), (Axisymmetric, -20.0 / 19.0)] {
        let errors = [2, 3, 4].map(|order| {
            let mut solver = of_order(free_drop(geometry, |_| 1.0, 0.4), order);
            (solver.growth_rates(1).unwrap()[0][0] - rate).abs()
        });
        assert!(errors[1] < 0.2 * errors[0] && errors[2] < 1e-6, "{geometry:?}: {errors:?}");
    }
}

#[test]
fn each_degree_gains_digits_in_time() {
    // A run on finer cells is the reference.
    let length_after = |order, cell_size| {
        let mut solver =
            of_order(free_drop(Planar, |a| 1.0 + 0.2 * (2.0 * a).cos(), cell_size), order);
        set(&mut solver, &[("target_volume", 1.02 * PI), ("time_tolerance", 1e-6)]);
        solver.advance(0.5).unwrap();
        get(&solver, "surface_area")
    };
    let exact = length_after(4, 0.2);
    let errors = [2, 3, 4].map(|order| (length_after(order, 0.4) - exact).abs());
    assert!(errors[1] < 0.3 * errors[0] && errors[2] < 0.1 * errors[0], "{errors:?}");
}

#[test]
fn a_drop_spreads_to_its_angle_at_every_degree() {
    for (geometry, order) in [(Planar, 3), (Axisymmetric, 4)] {
        let mut solver = of_order(wetting_drop(geometry, 0.0, 40.0, 0.3), order);
        set_wall(&mut solver, &[("slip_length", 0.1)]);
        let volume = get(&solver, "volume");
        solver.advance(400.0).unwrap();
        contact_degrees(&solver, "wall").iter().for_each(|&it| assert_near(it, 40.0, 0.01));
        assert_near(get(&solver, "volume") / volume, 1.0, 1e-10);
    }
}

#[test]
fn accuracy_chooses_the_degree_unless_the_host_has() {
    let refined = |order: Option<u32>| {
        let solver = case("vortex", 0.25);
        let mut solver = with_true_volume(order.into_iter().fold(solver, of_order));
        set(&mut solver, &[("accuracy", 1e-6)]);
        solved(solver)
    };
    let (free, bound) = (refined(None), refined(Some(2)));
    [&free, &bound].iter().for_each(|it| assert_near(get(it, "centroid_x"), -0.20206138, 1e-6));
    assert!(get(&free, "order") > 2.0 && get(&bound, "order") == 2.0);
    assert!(get(&free, "cells") < 0.5 * get(&bound, "cells"));
}

#[test]
fn a_curved_wall_that_ends_on_another_boundary_serves_at_every_degree() {
    let bowl = trace(|s| [s, s * s]);
    let parts: [(&str, &[f64]); 3] =
        [("wall", &bowl), ("surface", &[1.0, 1.0, 0.0, 1.0]), ("axis", &[0.0, 1.0, 0.0, 0.0])];
    let pressures = [2, 3, 4].map(|order| {
        let mut solver = of_order(solver_on(&outlined(&parts, 0.2), Axisymmetric), order);
        set_wall(&mut solver, &[("contact_angle", 0.9)]);
        let solver = solved(solver);
        assert_near(get(&solver, "volume"), FRAC_PI_2, 1e-4);
        // The surface is a sphere that meets the slope 2r at that angle.
        let radius = base_radius(&solver);
        get(&solver, "mean_pressure") + 2.0 * ((2.0 * radius).atan() - 0.9).sin() / radius
    });
    assert!(largest(pressures) < 1e-6, "{pressures:?}");
}
