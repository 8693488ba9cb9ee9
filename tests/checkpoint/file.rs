//! Checkpoints as bytes and as entries, read and written without the library's own code.

use meniscus::{Result, Solver};
use std::path::{Path, PathBuf};

pub type Entries = Vec<(String, Vec<u8>)>;

/// Lends a path that no other running test has.
fn with_path<T>(task: impl FnOnce(&Path) -> T) -> T {
    let name = format!("{}-{:?}.saved", std::process::id(), std::thread::current().id());
    let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
    let outcome = task(&path);
    std::fs::remove_file(path).unwrap();
    outcome
}

pub fn save(solver: &Solver) -> Vec<u8> {
    with_path(|path| {
        solver.save(path).unwrap();
        std::fs::read(path).unwrap()
    })
}

/// The file's name ends in ".saved".
pub fn load(bytes: &[u8]) -> Result<Solver> {
    with_path(|path| {
        std::fs::write(path, bytes).unwrap();
        Solver::load(path)
    })
}

pub fn entries(bytes: &[u8]) -> Entries {
    let (mut rest, mut entries) = (&bytes[20..bytes.len() - 4], Vec::new());
    let mut part = || {
        let (length, after) = rest.split_first_chunk()?;
        let (part, after) = after.split_at(u64::from_le_bytes(*length) as usize);
        rest = after;
        Some(part.to_vec())
    };
    while let Some((name, value)) = part().zip(part()) {
        entries.push((String::from_utf8(name).unwrap(), value));
    }
    entries
}

pub fn numbers(entries: &Entries, name: &str) -> Vec<f64> {
    let (_, value) = entries.iter().find(|it| it.0 == name).unwrap();
    value.as_chunks().0.iter().map(|bytes| f64::from_le_bytes(*bytes)).collect()
}

pub fn assemble(version: u32, entries: &Entries) -> Vec<u8> {
    let mut bytes = [b"MENISCUS".as_slice(), &version.to_le_bytes(), &[0; 8]].concat();
    for part in entries.iter().flat_map(|(name, value)| [name.as_bytes(), value]) {
        bytes.extend((part.len() as u64).to_le_bytes().iter().chain(part));
    }
    bytes.extend([0; 4]);
    repaired(bytes)
}

/// With the right length and checksum.
pub fn repaired(mut bytes: Vec<u8>) -> Vec<u8> {
    let size = bytes.len();
    bytes[12..20].copy_from_slice(&(size as u64).to_le_bytes());
    let checksum = crc32fast::hash(&bytes[..size - 4]);
    bytes[size - 4..].copy_from_slice(&checksum.to_le_bytes());
    bytes
}

/// The names of the entries of `first` that `second` lacks or has otherwise.
pub fn differences(first: &[u8], second: &[u8]) -> Vec<String> {
    let second = entries(second);
    entries(first).into_iter().filter(|it| !second.contains(it)).map(|it| it.0).collect()
}
