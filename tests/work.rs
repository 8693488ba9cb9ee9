//! How much work a solve takes, by its counters, and that threads change no bit of it.

#[allow(dead_code)]
#[path = "solver/cases.rs"]
mod cases;

use cases::{assert_near, assert_results, case, get, reference, results, set};
use meniscus::Solver;

const COUNTERS: [&str; 3] = ["factorisations", "back_substitutions", "callback_points"];

/// Solves, and gives what that added to each counter. Points are counted by the cell.
fn work_of_solving(solver: &mut Solver) -> [f64; 3] {
    let before = COUNTERS.map(|key| get(solver, key));
    solver.solve().unwrap();
    let mut work: [f64; 3] = std::array::from_fn(|k| get(solver, COUNTERS[k]) - before[k]);
    work[2] /= get(solver, "cells");
    work
}

#[track_caller]
fn assert_within(work: [f64; 3], most: [f64; 3]) {
    assert!((0..3).all(|k| work[k] <= most[k]), "{COUNTERS:?} are {work:?}, above {most:?}");
}

#[test]
fn a_first_solve_takes_little_work() {
    for (name, cell_size, most) in [
        ("vortex", 0.05, [4.0, 50.0, 25.0]),
        ("vortex", 0.025, [4.0, 50.0, 20.0]),
        ("weak", 0.025, [6.0, 70.0, 25.0]),
        ("fast", 0.025, [6.0, 70.0, 30.0]),
        ("saw", 0.05, [4.0, 40.0, 35.0]),
        ("vortex-3d", 0.2, [2.0, 45.0, 80.0]),
    ] {
        let mut solver = case(name, cell_size);
        assert_within(work_of_solving(&mut solver), most);
        assert_results(results(&solver), reference(name), 3e-4, 0.01);
    }
}

#[test]
fn a_fine_mesh_is_factored_once() {
    // The other two factorisations are on coarser meshes, for the first guess.
    let mut solver = case("vortex", 0.007);
    assert_within(work_of_solving(&mut solver), [3.0, 50.0, 20.0]);
    assert_results(results(&solver), reference("vortex"), 1e-5, 1e-3);
}

#[test]
fn a_small_change_needs_no_new_factor_and_gives_the_answer_of_a_fresh_start() {
    let mut solver = case("vortex", 0.05);
    solver.solve().unwrap();
    set(&mut solver, &[("load", 1.01)]);
    assert_within(work_of_solving(&mut solver), [0.0, 8.0, 16.0]);

    let mut fresh = case("vortex", 0.05);
    set(&mut fresh, &[("load", 1.01)]);
    fresh.solve().unwrap();
    assert_results(results(&solver), results(&fresh), 1e-8, 1e-7);
}

#[test]
fn many_small_changes_seldom_renew_the_factor() {
    let mut solver = case("vortex", 0.05);
    solver.solve().unwrap();
    let mut factorisations = 0.0;
    for step in 1..=40 {
        set(&mut solver, &[("load", 1.0 - 0.01 * f64::from(step))]);
        factorisations += work_of_solving(&mut solver)[0];
        assert!(get(&solver, "residual") <= 1e-10);
    }
    assert!((1.0..=12.0).contains(&factorisations), "{factorisations} factorisations");
}

#[test]
fn a_loaded_checkpoint_goes_on_with_the_same_factor() {
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("kept-factor.checkpoint");
    let mut original = case("vortex", 0.05);
    original.solve().unwrap();
    original.save(&path).unwrap();
    let mut loaded = Solver::load(&path).unwrap();
    cases::drive(&mut loaded, "vortex");
    for solver in [&mut original, &mut loaded] {
        set(solver, &[("load", 1.005)]);
        assert_eq!(work_of_solving(solver)[0], 0.0);
    }
    assert_eq!(original.query_mesh("velocity").unwrap(), loaded.query_mesh("velocity").unwrap());
}

#[test]
fn the_counted_points_are_those_that_the_host_saw() {
    let (sender, counts) = std::sync::mpsc::channel();
    let mut solver = case("vortex", 0.05);
    let mut force = cases::field(cases::vortex(20.0, [-0.2, 0.5], 0.3)).unwrap();
    let counting = move |points: &[f64], time, values: &mut [f64]| {
        sender.send(points.len() / 2).unwrap();
        force(points, time, values)
    };
    solver.set_field(meniscus::Field::Force, Some(Box::new(counting)));
    solver.solve().unwrap();
    assert_near(get(&solver, "callback_points"), counts.try_iter().sum::<usize>() as f64, 0.0);
    for phase in ["assembly", "factor", "solve", "mesh", "callbacks"] {
        assert!(get(&solver, &format!("seconds_{phase}")) > 0.0, "{phase}");
    }
}

#[test]
fn any_number_of_threads_gives_the_same_bits() {
    for (name, cell_size) in [("weak", 0.025), ("saw-lumped", 0.04), ("vortex-3d", 0.2)] {
        let fields = |threads: f64| {
            let mut solver = case(name, cell_size);
            set(&mut solver, &[("threads", threads)]);
            solver.solve().unwrap();
            ["position", "velocity", "pressure"].map(|field| solver.query_mesh(field).unwrap())
        };
        let alone = fields(1.0);
        assert!(fields(2.0) == alone && fields(5.0) == alone, "{name}");
    }
}

#[test]
fn a_gently_stirred_drop_that_may_slide_takes_little_work() {
    // Each half of it, held at the apex, is nearly singular.
    for (cell_size, degrees) in [(0.09, 95.0), (0.07, 126.0), (0.058, 77.0), (0.05, 60.0)] {
        let mut solver = cases::drop_of(meniscus::Geometry::Planar, cell_size);
        cases::set_wall(&mut solver, &[("contact_angle", f64::to_radians(degrees))]);
        let lift = |[x, y]: [f64; 2]| [0.0, 1e-4 * (-5.0 * (x * x + (y - 0.3).powi(2))).exp()];
        solver.set_field(meniscus::Field::Force, cases::field(lift));
        assert_within(work_of_solving(&mut solver), [7.0, 45.0, 40.0]);
    }
}
