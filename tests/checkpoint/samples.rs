//! The committed files of each format version, which every release must read.

use crate::file::{assemble, differences, entries, load, save};
use crate::stories::*;
use meniscus::Solver;
use std::path::{Path, PathBuf};

/// Each story, the number of calls before it was saved, and the first version that has it.
const SAMPLES: [(Story, usize, u32); 7] = [
    (DRIVEN, 2, 1),
    (HANGING, 14, 1),
    (STUDY, 3, 1),
    (SPREADING, 2, 1),
    (SOLID, 2, 1),
    (CUBIC, 2, 2),
    (QUARTIC, 3, 2),
];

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

/// In the order of [`SAMPLES`].
pub fn files_of(version: u32) -> Vec<Vec<u8>> {
    let read = |story| {
        let bytes = std::fs::read(path(version, story)).unwrap();
        assert_eq!(bytes[8..12], version.to_le_bytes());
        bytes
    };
    SAMPLES.iter().filter(|it| it.2 <= version).map(|it| read(&it.0)).collect()
}

/// A later release may drop any hint.
#[test]
fn version_2_opens_whole() {
    for bytes in files_of(2) {
        let mut lost = differences(&bytes, &save(&load(&bytes).unwrap()));
        lost.retain(|name| !name.starts_with("hint/"));
        assert_eq!(lost, [""; 0]);
    }
}

/// The built-in 3D mesh differs between releases, so there it is the state that the sample began from.
fn fresh_start(story: &Story) -> Solver {
    if story.name != SOLID.name {
        return story.begin(CELL_SIZE);
    }
    let mut first = entries(&std::fs::read(path(2, story)).unwrap());
    first.retain(|(name, _)| !["body/", "hint/"].iter().any(|it| name.starts_with(it)));
    first.iter_mut().for_each(|(name, _)| *name = name.replace("search/origin/", "body/"));
    let mut solver = load(&assemble(2, &first)).unwrap();
    (story.callbacks)(&mut solver);
    solver
}

/// To the end of a fresh run, as closely as two releases agree.
fn assert_goes_on(version: u32) {
    for ((story, calls, _), bytes) in SAMPLES.iter().zip(files_of(version)) {
        let mut solver = load(&bytes).unwrap();
        (story.callbacks)(&mut solver);
        story.finish(&mut solver, *calls);
        let mut fresh = fresh_start(story);
        story.finish(&mut fresh, 0);
        let keys = ["centroid_x", "centroid_y", "rms_speed", "mean_pressure", "time", "converged"];
        // Where a search gives up, only the load that it carried is a result.
        let keys = if story.name == "hanging" { &["load_carried"][..] } else { &keys };
        for key in keys {
            let (found, expected) = (solver.get(key).unwrap(), fresh.get(key).unwrap());
            let tolerance = if story.name == "hanging" { 1e-2 } else { 1e-4 };
            let name = story.name;
            assert!((found - expected).abs() < tolerance, "{name} {key}: {found} for {expected}");
        }
    }
}

#[test]
fn version_1_goes_on() {
    assert_goes_on(1);
}

#[test]
fn version_2_goes_on() {
    assert_goes_on(2);
}

#[test]
#[ignore = "writes tests/checkpoints; only for a format version that is not yet released"]
fn write_samples() {
    for (story, calls, _) in SAMPLES {
        let bytes = save(&told_until(&story, calls));
        let version = u32::from_le_bytes(*bytes[8..].first_chunk().unwrap());
        std::fs::write(path(version, &story), bytes).unwrap();
    }
}
