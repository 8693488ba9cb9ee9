//! Checkpoints. `docs/checkpoints.md` gives the format, which every later release must read.

mod container;
mod hints;
mod solution;
mod state;
mod version1;

use super::write_atomically;
use crate::linalg::ensure_memory;
use crate::session::State;
use crate::{Error, Result};
use container::{HEADER, Reader, Writer, check_header};
use std::fs::File;
use std::io::Read;
use std::path::Path;

/// What is wrong with a file, as a clause.
type Parsed<T> = std::result::Result<T, String>;

/// A bound on the numbers that a solution stores for each node, with its cells and readings.
const NUMBERS_PER_NODE: usize = 32;
/// A bound on the memory that reading or writing a file takes for each of its bytes.
const ROOM_PER_BYTE: usize = 4;

pub(crate) fn save(state: &State, path: &Path) -> Result<()> {
    let origin = state.hints.factor_origin.as_ref().map_or(0, |it| it.len());
    let solutions = if state.hints.search.is_some() { 3 } else { 1 } + state.modes.len();
    let numbers = NUMBERS_PER_NODE * solutions * state.solution.points().len()
        + origin
        + 4 * state.tracers.groups.len();
    ensure_memory(ROOM_PER_BYTE * size_of::<f64>() * numbers, "the checkpoint")?;
    let mut writer = Writer::new();
    state::write(&mut writer, state);
    write_atomically(path, &writer.finish())
}

pub(crate) fn load(path: &Path) -> Result<State> {
    let failure =
        |cause| Error::Io(format!("Cannot load the checkpoint \"{}\": {cause}.", path.display()));
    let (mut file, mut bytes, size) = open(path).map_err(failure)?;
    ensure_memory(ROOM_PER_BYTE.saturating_mul(size as usize), "the checkpoint")?;
    file.read_to_end(&mut bytes).map_err(|cause| failure(cause.to_string()))?;
    Reader::open(&bytes).and_then(|reader| state::read(&reader)).map_err(failure)
}

/// The file, its header and its size. A large file of another kind is not read into memory.
fn open(path: &Path) -> Parsed<(File, Vec<u8>, u64)> {
    let failure = |cause: std::io::Error| cause.to_string();
    // A device or a pipe may never open, or never end.
    if !std::fs::metadata(path).map_err(failure)?.is_file() {
        return Err("it is not an ordinary file".to_owned());
    }
    let (mut file, mut bytes) = (File::open(path).map_err(failure)?, Vec::new());
    file.by_ref().take(HEADER as u64).read_to_end(&mut bytes).map_err(failure)?;
    let size = file.metadata().map_err(failure)?.len();
    check_header(&bytes, size).map(|_| (file, bytes, size))
}
