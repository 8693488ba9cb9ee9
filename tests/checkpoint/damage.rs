//! A damaged file is refused by name, and no file makes the library panic.

use crate::file::{Entries, assemble, entries, load, repaired};
use crate::samples::files_of;
use meniscus::{Error, Solver};
use std::ops::ControlFlow;
use std::path::Path;

#[track_caller]
fn assert_refused(bytes: &[u8], words: &str) {
    let Err(Error::Io(message)) = load(bytes) else { panic!("not refused for being {words}") };
    assert!(message.contains(".saved\"") && message.contains(words), "{message}");
}

/// Every place near the two ends, and some between them.
fn places(size: usize) -> impl Iterator<Item = usize> {
    (0..40).chain((40..size - 8).step_by(97)).chain(size - 8..size)
}

#[test]
fn a_cut_or_damaged_file_is_refused() {
    let bytes = files_of(2).remove(0);
    for at in places(bytes.len()) {
        assert_refused(&bytes[..at], "cut short");
        let mut flipped = bytes.clone();
        flipped[at] ^= 1 << (at % 8);
        assert_refused(&flipped, if at < 8 { "not a checkpoint" } else { "damaged" });
    }
    assert_refused(&[&bytes[..], b"\n"].concat(), "damaged");
    assert_refused(&assemble(3, &entries(&bytes)), "version 3");
    assert_refused(&assemble(2, &Entries::new()), "\"geometry\" is missing");
    for path in ["no/such/file", env!("CARGO_MANIFEST_DIR")] {
        assert!(matches!(Solver::load(Path::new(path)), Err(Error::Io(it)) if it.contains(path)));
    }
}

#[test]
fn a_length_that_the_file_does_not_back_is_refused() {
    let bytes = files_of(2).remove(0);
    for length in [1 << 40, u64::MAX >> 1, u64::MAX] {
        let with_length_at =
            |at: usize| [&bytes[..at], &u64::to_le_bytes(length), &bytes[at + 8..]].concat();
        assert_refused(&with_length_at(12), "cut short");
        assert_refused(&repaired(with_length_at(20)), "runs past its end");
        assert_refused(&repaired(with_length_at(28 + "geometry".len())), "runs past its end");
    }
}

#[test]
fn an_unknown_entry_is_skipped_and_a_missing_setting_has_its_default() {
    for version in [1, 2] {
        let mut changed = entries(&files_of(version)[2]);
        changed.retain(|entry| entry.0 != "settings/tracer_seed");
        changed.push(("a note".to_owned(), b"by the host".to_vec()));
        let solver = load(&assemble(version, &changed)).unwrap();
        assert_eq!(
            (solver.get("tracer_seed"), solver.get("tracer_diffusivity")),
            (Ok(0.0), Ok(1e-3))
        );
    }
}

struct Dice(u64);

impl Dice {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 33) as usize % limit.max(1)
    }

    /// Changes one entry, and says how.
    fn mutate(&mut self, entries: &mut Entries) -> String {
        let numbers = [0.0, -1.0, 0.5, 1.0, 2.0, 4294967295.0, 1e-300, 1e300, f64::MAX, f64::NAN];
        let (index, other) = (self.below(entries.len()), self.below(entries.len()));
        let (donor, (name, value)) = (entries[other].1.clone(), &mut entries[index]);
        let (at, way, name) = (self.below(value.len()), self.below(8), name.clone());
        match way {
            0 => drop(entries.remove(index)),
            1 => value.truncate(at / 8 * 8),
            2 => *value = donor,
            _ if value.len() < 8 => value.push(0xff),
            3 => value[at] ^= 1 << self.below(8),
            4 => value[at / 4 * 4] = self.below(12) as u8,
            _ => {
                let number: f64 = numbers[self.below(numbers.len())];
                let start = at.min(value.len() - 8) / 8 * 8;
                value[start..start + 8].copy_from_slice(&number.to_le_bytes());
            }
        }
        format!("\"{name}\" in way {way} at {at}")
    }
}

/// Whatever opens must bear being read and run.
fn exercise(mut solver: Solver, turn: usize) -> meniscus::Result<()> {
    assert!(solver.get("volume")? > 0.0);
    solver.query_surface("normal_stress")?;
    solver.sample("velocity", &[0.2; 6])?;
    solver.get_boundary_value("wall", "force_x")?;
    solver.set_progress(Some(Box::new(|_| ControlFlow::Break(()))));
    match turn % 4 {
        0 => solver.advance(solver.get("time")? + 0.01),
        _ => solver.step().map(drop),
    }
}

fn assert_mutations_are_refused_or_work(version: u32) {
    let (mut dice, mut opened, mut total) = (Dice(1), 0, 0);
    for original in files_of(version).iter().map(|bytes| entries(bytes)) {
        for turn in 0..200 {
            let mut changed = original.clone();
            // A test's output is shown only if it fails.
            println!("{total}: {}", dice.mutate(&mut changed));
            total += 1;
            match load(&assemble(version, &changed)) {
                Ok(solver) => {
                    opened += 1;
                    assert!(!matches!(exercise(solver, turn), Err(Error::Internal(_))));
                }
                Err(error) => assert!(matches!(error, Error::Io(_)), "{error}"),
            }
        }
    }
    assert!((total / 5..4 * total / 5).contains(&opened), "{opened} of {total} opened");
}

#[test]
fn mutated_files_of_version_1_with_a_right_checksum_are_refused_or_work() {
    assert_mutations_are_refused_or_work(1);
}

#[test]
fn mutated_files_of_version_2_with_a_right_checksum_are_refused_or_work() {
    assert_mutations_are_refused_or_work(2);
}
