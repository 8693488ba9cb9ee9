//! Following branches of stationary states to their folds.

use crate::cases::*;
use crate::shapes::*;
use meniscus::Geometry::{Axisymmetric, Planar};
use meniscus::{Error, Field, Mesh, Solver};
use std::f64::consts::FRAC_PI_2;
use std::ops::ControlFlow;

#[track_caller]
fn fold_of(solver: &mut Solver, end_load: f64) -> f64 {
    assert!(solver.follow(end_load).unwrap());
    get(solver, "load")
}

#[test]
fn hanging_drops_fold_at_their_bond_numbers() {
    for (geometry, fold) in [(Planar, 3.209133), (Axisymmetric, 2.946075)] {
        let mut solver = heavy_drop(geometry, -1.0, 0.05);
        let states = record(&mut solver, ["load", "centroid_y", "volume", "converged"]);
        assert_near(fold_of(&mut solver, 5.0), fold, 1e-4);
        let states = states.lock().unwrap();
        assert!(states.len() > 5 && states[0][0] == 1.0);
        for pair in states.windows(2) {
            assert!(pair[1][0] > pair[0][0] && pair[1][1] > pair[0][1] && pair[1][3] == 1.0);
            assert_near(pair[1][2] / states[0][2], 1.0, 1e-10);
        }
    }
}

#[test]
fn the_fold_is_the_same_from_any_mesh_start_and_end() {
    for (cell_size, contact_size, start, end) in [
        (0.1, 0.0, 0.0, 1e4),
        (0.025, 0.0, -2.0, 3.21),
        (0.08, 0.004, 3.2, 4.0),
        (0.2, 0.0, 1.0, 10.0),
    ] {
        let mesh = Mesh::drop_cap(Planar, 1.0, FRAC_PI_2, cell_size, contact_size).unwrap();
        let mut solver = solver_on(&mesh, Planar);
        solver.set_gravity(&[0.0, -1.0]).unwrap();
        set(&mut solver, &[("load", -start)]);
        assert_near(fold_of(&mut solver, -end), -3.209133, 1e-4 + 2.0 * cell_size.powi(4));
    }
}

#[test]
fn a_bubble_on_an_orifice_folds_at_the_hemisphere() {
    for (geometry, most) in [(Planar, 1.0), (Axisymmetric, 2.0)] {
        let mesh = rectangle([1.0, 0.5], ["wall", "rim", "surface", "axis"], 0.05);
        let mut solver = solver_on(&mesh, geometry);
        set(&mut solver, &[("hold_volume", 0.0), ("load", 0.0)]);
        solver.set_field(Field::Potential, field(|[_, _]| [-1.0]));
        assert_near(fold_of(&mut solver, 3.0), most, 1e-6);
        assert_near(extent(&solver, 1), 1.5, 1e-3);
    }
}

#[test]
fn a_stirred_drop_is_followed_to_the_end_load_and_back() {
    let mut solver = case("fast", 0.06);
    set(&mut solver, &[("load", 0.0)]);
    assert!(!solver.follow(1.0).unwrap());
    assert_eq!(get(&solver, "load"), 1.0);
    assert_results(results(&solver), reference("fast"), 2e-4, 1e-3);
    assert!(!solver.follow(0.0).unwrap());
    assert_near(extent(&solver, 1), 1.0, 1e-5);
}

#[test]
fn a_sliding_line_is_followed_far() {
    let mut solver = wetting_drop(Planar, 1.0, 120.0, 0.07);
    assert!(!solver.follow(100.0).unwrap());
    assert_near(extent(&solver, 1), 0.1 * 3.0_f64.sqrt(), 1e-5);
}

#[test]
fn a_cancelled_branch_goes_on_from_where_it_stopped() {
    let mut solver = heavy_drop(Axisymmetric, -1.0, 0.1);
    solver.set_progress(Some(Box::new(|state| match state.get("load").unwrap() > 2.0 {
        true => ControlFlow::Break(()),
        false => ControlFlow::Continue(()),
    })));
    assert_fails(solver.follow(5.0), Error::Cancelled, "cancelled");
    solver.set_progress(None);
    let fold = fold_of(&mut solver, 5.0);
    assert_near(fold, 2.946075, 2e-4);
    assert_near(fold_of(&mut solver, 5.0), fold, 1e-6);
    solver.solve().unwrap();
    assert!(!solver.follow(2.0).unwrap());
    assert_near(extent(&solver, 1), 1.18567787, 1e-5);
}

#[test]
fn the_way_back_from_a_fold_is_the_stable_branch_on_any_mesh() {
    for geometry in [Planar, Axisymmetric] {
        for cell_size in (0..10).map(|k| 0.07 + 0.025 * f64::from(k)) {
            let mut solver = heavy_drop(geometry, -1.0, cell_size);
            solver.solve().unwrap();
            let height = get(&solver, "centroid_y");
            for _ in 0..2 {
                fold_of(&mut solver, 5.0);
                solver.solve().unwrap();
            }
            assert!(!solver.follow(1.0).unwrap());
            assert_near(get(&solver, "centroid_y"), height, 1e-3);
        }
    }
}

#[test]
fn a_branch_that_runs_into_a_wall_says_where_it_ended() {
    let mut solver = heavy_drop(Planar, 1.0, 0.1);
    assert_fails(solver.follow(20.0), Error::NoConvergence, "wall");
    assert!(contact_degrees(&solver, "wall")[0] > 179.0);
}

#[test]
fn hysteresis_holds_a_drop_on_a_branch_that_starts_with_no_load() {
    let mut solver = drop_of(meniscus::Geometry::Planar, 0.25);
    set_wall(&mut solver, &[("advancing_angle", 1.9), ("receding_angle", 1.2)]);
    set(&mut solver, &[("load", 0.0)]);
    solver.set_gravity(&[1.0, 0.0]).unwrap();
    assert!(!solver.follow(0.3).unwrap());
    assert_near(boundary_value(&solver, "wall", "force_x"), 0.3 * get(&solver, "volume"), 1e-4);
}
