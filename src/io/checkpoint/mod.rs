//! Checkpoints. `docs/checkpoints.md` gives the format, which every later release must read.

mod body;
mod container;
mod state;

use super::write_atomically;
use crate::solver::State;
use crate::{Error, Result};
use container::{Reader, Writer};
use std::path::Path;

/// What is wrong with a file, as a clause.
type Parsed<T> = std::result::Result<T, String>;

pub(crate) fn save(state: &State, path: &Path) -> Result<()> {
    let mut writer = Writer::new();
    state::write(&mut writer, state);
    write_atomically(path, &writer.finish())
}

pub(crate) fn load(path: &Path) -> Result<State> {
    let read = || {
        // A device or a pipe may never end.
        if !std::fs::metadata(path).map_err(|cause| cause.to_string())?.is_file() {
            return Err("it is not an ordinary file".to_owned());
        }
        let bytes = std::fs::read(path).map_err(|cause| cause.to_string())?;
        state::read(&Reader::open(&bytes)?)
    };
    read().map_err(|cause| {
        Error::Io(format!("Cannot load the checkpoint \"{}\": {cause}.", path.display()))
    })
}
