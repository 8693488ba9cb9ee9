//! A run that is saved and loaded before every call gives the bits of one that never is.

use crate::file::{differences, entries, load, save};
use crate::stories::*;
use meniscus::{Field, Solver};

/// What a host can read, in case a checkpoint lacks any of it.
fn readings(solver: &Solver) -> Vec<u64> {
    let arrays = [
        solver.query_mesh("position"),
        solver.query_mesh("velocity"),
        solver.query_mesh("pressure"),
        solver.query_surface("normal_stress"),
        solver.query_contact_line("wall", "angle"),
        solver.query_tracers("position"),
        solver.query_tracers("group"),
        solver.query_mode(1, "displacement").or(Ok(Vec::new())),
        solver.get("stable").map(|it| vec![it]).or(Ok(Vec::new())),
        solver.sample("velocity", &[0.2; 6]).map(|it| it.0),
    ];
    let keys = ["time", "load", "converged", "iterations", "residual", "load_carried", "order"];
    let numbers = keys.map(|key| solver.get(key).unwrap());
    arrays.into_iter().flat_map(Result::unwrap).chain(numbers).map(f64::to_bits).collect()
}

fn relay(story: &Story, cell_size: f64) -> Solver {
    let mut whole = story.begin(cell_size);
    let mut file = save(&whole);
    for number in 0..500 {
        let mut heir = load(&file).unwrap();
        assert!(readings(&heir) == readings(&whole), "on loading before call {number}");
        assert_eq!(heir.warnings(), whole.warnings());
        assert!(save(&heir) == file, "on saving again before call {number}");
        (story.callbacks)(&mut heir);
        let is_last = (story.call)(&mut whole, number).unwrap();
        assert_eq!((story.call)(&mut heir, number), Ok(is_last));
        file = save(&heir);
        // The counts of work are no part of the promise.
        let mut changed = differences(&save(&whole), &file);
        changed.retain(|name| !name.starts_with("work/"));
        assert_eq!(changed, [""; 0], "after call {number}");
        if is_last {
            assert!(number > 0 && readings(&heir) == readings(&whole));
            return heir;
        }
    }
    panic!("{} does not end", story.name)
}

#[test]
fn in_the_middle_of_a_search() {
    for story in [STEPS, ALTERNATING, DRIVEN] {
        assert_eq!(relay(&story, 0.25).get("converged"), Ok(1.0));
    }
}

#[test]
fn on_a_mesh_fine_enough_to_start_from_a_coarser_one() {
    assert!(relay(&STEPS, 0.06).get("cells").unwrap() > 1000.0);
}

#[test]
fn with_a_factor_kept_between_solves() {
    let kept = entries(&save(&relay(&NUDGED, 0.05)));
    assert!(kept.iter().any(|entry| entry.0 == "hint/factor_origin"));
}

#[test]
fn while_the_load_is_ramped() {
    // The drop folds at 3.209 of the 5.
    assert!((relay(&HANGING, 0.3).get("load_carried").unwrap() - 0.64).abs() < 0.02);
}

#[test]
fn after_a_cancelled_solve() {
    let (resumed, mut straight) = (relay(&CANCELLED, 0.25), STEPS.begin(0.25));
    straight.solve().unwrap();
    assert!(
        (resumed.get("centroid_x").unwrap() - straight.get("centroid_x").unwrap()).abs() < 1e-8
    );
}

#[test]
fn between_solves_and_the_calls_that_build_on_them() {
    assert_eq!(relay(&STUDY, 0.3).get("load"), Ok(0.6));
}

#[test]
fn in_time_with_inertia_and_tracers() {
    assert!(relay(&SLOSHING, 0.3).get("tracer_steps").unwrap() > 0.0);
}

#[test]
fn after_remeshing() {
    assert!(relay(&SWELLING, 0.3).get("remeshings").unwrap() > 0.0);
}

#[test]
fn with_a_moving_contact_line() {
    for story in [SPREADING, HYSTERESIS] {
        let line = relay(&story, 0.25).query_contact_line("wall", "position").unwrap();
        assert!(line.iter().any(|&x| x > 1.01), "{line:?}");
    }
}

#[test]
fn in_three_dimensions() {
    assert!(relay(&SOLID, 0.6).get("centroid_x").unwrap() > 0.01);
}

#[test]
fn with_cubic_cells() {
    for (story, cell_size) in [(CUBIC, 0.3), (CUBIC_SOLID, 0.7), (CUBIC_SPREADING, 0.3)] {
        assert_eq!(relay(&story, cell_size).get("order"), Ok(3.0));
    }
}

#[test]
fn with_quartic_cells_and_warnings() {
    let heir = load(&save(&relay(&QUARTIC, 0.4))).unwrap();
    assert_eq!((heir.get("order"), heir.get("stable")), (Ok(4.0), Ok(1.0)));
    assert!(matches!(heir.warnings(), [it] if it.contains("\"pressure_offset\" is ignored")));
}

#[test]
fn while_the_order_changes() {
    assert_eq!(relay(&REGRADED, 0.4).get("order"), Ok(2.0));
}

#[test]
fn on_a_fold() {
    assert!((relay(&FOLDED, 0.3).get("load").unwrap() - 3.209).abs() < 0.02);
}

#[test]
fn a_state_stays_converged_only_with_the_callbacks_that_it_had() {
    let mut stirred = STEPS.begin(0.4);
    stirred.solve().unwrap();
    let (mut restored, mut bare) = (load(&save(&stirred)).unwrap(), load(&save(&stirred)).unwrap());
    (STEPS.callbacks)(&mut restored);
    assert_eq!(restored.get("converged"), Ok(1.0));
    restored.set_field(Field::Potential, Some(Box::new(|_, _, _| Ok(()))));
    assert_eq!(restored.get("converged"), Ok(0.0));
    bare.growth_rates(1).unwrap();
    assert!(bare.get("centroid_x").unwrap().abs() < 1e-3 && bare.get("max_speed") == Ok(0.0));
}
