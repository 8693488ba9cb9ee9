//! A hint may be missing or senseless. The file still opens, and the run reaches the same answer.

use crate::file::{Entries, assemble, entries, load, save};
use crate::stories::*;
use meniscus::{Field, Solver};

/// Two ways to one stationary state agree to this.
const SAME_STATE: f64 = 1e-8;
/// The pressure of a run in time is less accurate than the motion, which this tolerance is for.
const TIME_TOLERANCE: f64 = 1e-7;
const SAME_MOTION: f64 = 1e-4;

/// Gives an entry's new value, or removes it.
type Damage = fn(&[u8]) -> Option<Vec<u8>>;

const DAMAGES: [(&str, Damage); 5] = [
    ("removed", |_| None),
    ("cut", |value| Some(value[..value.len() / 2].to_vec())),
    ("not finite", |value| Some(vec![0xff; value.len()])),
    ("zero", |value| Some(vec![0; value.len()])),
    ("in reverse", |value| Some(value.rchunks(8).flatten().copied().collect())),
];

fn damaged(saved: &Entries, damage: Damage) -> Solver {
    let change = |(name, value): &(String, Vec<u8>)| {
        let value = if name.starts_with("hint/") { damage(value)? } else { value.clone() };
        Some((name.clone(), value))
    };
    load(&assemble(2, &saved.iter().filter_map(change).collect())).unwrap()
}

/// Breaks the story after so many calls, when it must have this hint.
fn assert_needless(hint: &str, story: &Story, cell_size: f64, calls: usize, tolerance: f64) {
    let mut whole = story.begin(cell_size);
    whole.set("time_tolerance", TIME_TOLERANCE).unwrap();
    (0..calls).for_each(|number| assert_eq!((story.call)(&mut whole, number), Ok(false)));
    let saved = entries(&save(&whole));
    assert!(saved.iter().any(|it| it.0 == hint), "{} has no {hint}", story.name);
    story.finish(&mut whole, calls);
    for (way, damage) in DAMAGES {
        let mut heir = damaged(&saved, damage);
        (story.callbacks)(&mut heir);
        story.finish(&mut heir, calls);
        for key in ["centroid_x", "centroid_y", "rms_speed", "mean_pressure", "time", "converged"] {
            let error = (heir.get(key).unwrap() - whole.get(key).unwrap()).abs();
            assert!(
                error < tolerance,
                "{} with hints {way}: {key} is off by {error:e}",
                story.name
            );
        }
    }
}

#[test]
fn in_the_middle_of_a_search() {
    for story in [STEPS, ALTERNATING, DRIVEN, CUBIC] {
        assert_needless("hint/search", &story, 0.3, 2, SAME_STATE);
    }
}

#[test]
fn while_a_line_with_hysteresis_slides() {
    assert_needless("hint/search", &HYSTERESIS, 0.25, 2, SAME_STATE);
}

#[test]
fn between_solves() {
    assert_needless("hint/factor_origin", &NUDGED, 0.05, 1, SAME_STATE);
    assert_needless("hint/fingerprint", &STUDY, 0.3, 1, SAME_STATE);
}

#[test]
fn a_state_on_a_fold_stands_without_the_fingerprint() {
    let mut whole = FOLDED.begin(0.3);
    FOLDED.finish(&mut whole, 0);
    let mut heir = damaged(&entries(&save(&whole)), |_| None);
    heir.solve().unwrap();
    assert!(heir.query_mesh("position") == whole.query_mesh("position"));
}

#[test]
fn in_time() {
    for story in [SLOSHING, SPREADING] {
        assert_needless("hint/step_control", &story, 0.3, 2, SAME_MOTION);
    }
}

#[test]
fn a_changed_force_is_noticed_without_the_fingerprint() {
    let mut whole = STEPS.begin(0.3);
    whole.solve().unwrap();
    let mut heir = damaged(&entries(&save(&whole)), |_| None);
    let no_force = |_: &[f64], _, force: &mut [f64]| {
        force.fill(0.0);
        Ok(())
    };
    heir.set_field(Field::Force, Some(Box::new(no_force)));
    heir.solve().unwrap();
    assert!(whole.get("max_speed").unwrap() > 0.01 && heir.get("max_speed").unwrap() < SAME_STATE);
}
