//! The committed files of each format version, which every release must read.

use crate::file::{differences, load, save};
use crate::stories::*;
use meniscus::Solver;
use std::path::{Path, PathBuf};

/// Each story, and the number of calls before it was saved.
const SAMPLES: [(Story, usize); 5] =
    [(DRIVEN, 2), (HANGING, 14), (STUDY, 3), (SPREADING, 2), (SOLID, 2)];

/// Coarse, so that the files are small.
const CELL_SIZE: f64 = 0.7;

fn path(version: u32, story: &Story) -> PathBuf {
    let name = format!("tests/checkpoints/v{version}-{}.checkpoint", story.name);
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}

fn told_until(story: &Story, calls: usize) -> Solver {
    let mut solver = story.begin(CELL_SIZE);
    (0..calls).for_each(|number| assert_eq!((story.call)(&mut solver, number), Ok(false)));
    solver
}

pub fn files_of_version_1() -> [Vec<u8>; 5] {
    SAMPLES.map(|(story, _)| std::fs::read(path(1, &story)).unwrap())
}

#[test]
fn version_1_opens_whole() {
    for bytes in files_of_version_1() {
        assert_eq!(bytes[8..12], 1_u32.to_le_bytes());
        assert_eq!(differences(&bytes, &save(&load(&bytes).unwrap())), [""; 0]);
    }
}

/// To the end of a fresh run, as closely as two releases agree.
#[test]
fn version_1_goes_on() {
    for ((story, calls), bytes) in SAMPLES.iter().zip(files_of_version_1()) {
        let mut solver = load(&bytes).unwrap();
        (story.callbacks)(&mut solver);
        story.finish(&mut solver, *calls);
        let mut fresh = story.begin(CELL_SIZE);
        story.finish(&mut fresh, 0);
        let keys = ["centroid_x", "centroid_y", "rms_speed", "mean_pressure", "time", "converged"];
        // Where a search gives up, only the load that it carried is a result.
        let keys = if story.name == "hanging" { &["load_carried"][..] } else { &keys };
        for key in keys {
            let (found, expected) = (solver.get(key).unwrap(), fresh.get(key).unwrap());
            let tolerance = if story.name == "hanging" { 1e-2 } else { 1e-4 };
            assert!((found - expected).abs() < tolerance, "{} {key}: {found}", story.name);
        }
    }
}

#[test]
#[ignore = "writes tests/checkpoints; only for a format version that is not yet released"]
fn write_samples() {
    for (story, calls) in SAMPLES {
        let bytes = save(&told_until(&story, calls));
        let version = u32::from_le_bytes(*bytes[8..].first_chunk().unwrap());
        std::fs::write(path(version, &story), bytes).unwrap();
    }
}
