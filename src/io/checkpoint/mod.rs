//! Checkpoints. `docs/checkpoints.md` gives the format, which every later release must read.

mod body;
mod container;
mod state;

use super::write_atomically;
use crate::solver::State;
use crate::{Error, Result};
use container::{HEADER, Reader, Writer, check_header};
use std::fs::File;
use std::io::Read;
use std::path::Path;

/// What is wrong with a file, as a clause.
type Parsed<T> = std::result::Result<T, String>;

pub(crate) fn save(state: &State, path: &Path) -> Result<()> {
    let mut writer = Writer::new();
    state::write(&mut writer, state);
    write_atomically(path, &writer.finish())
}

pub(crate) fn load(path: &Path) -> Result<State> {
    read_file(path).and_then(|bytes| state::read(&Reader::open(&bytes)?)).map_err(|cause| {
        Error::Io(format!("Cannot load the checkpoint \"{}\": {cause}.", path.display()))
    })
}

/// The header is checked first, so that a large file of another kind is not read into memory.
fn read_file(path: &Path) -> Parsed<Vec<u8>> {
    let failure = |cause: std::io::Error| cause.to_string();
    // A device or a pipe may never open, or never end.
    if !std::fs::metadata(path).map_err(failure)?.is_file() {
        return Err("it is not an ordinary file".to_owned());
    }
    let (mut file, mut bytes) = (File::open(path).map_err(failure)?, Vec::new());
    file.by_ref().take(HEADER as u64).read_to_end(&mut bytes).map_err(failure)?;
    check_header(&bytes, file.metadata().map_err(failure)?.len())?;
    file.read_to_end(&mut bytes).map_err(failure)?;
    Ok(bytes)
}
