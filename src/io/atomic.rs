//! Writing a file so that it is either whole or as it was.

use crate::{Error, Result};
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

/// The most writers that can be at work in one folder of one process.
const MAX_WRITERS: u32 = 10_000;

/// Writes to a temporary file beside `path`, and renames it once it is on the disk.
pub(crate) fn write_atomically(path: &Path, bytes: &[u8]) -> Result<()> {
    replace(path, bytes).map_err(|cause| {
        Error::Io(format!(
            "Cannot write \"{}\": {cause}. Check that its folder exists, is writable and has room.",
            path.display()
        ))
    })
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // A link stays a link: its target is what is replaced.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let existing = fs::metadata(&target).ok();
    if target.file_name().is_none() || existing.as_ref().is_some_and(|old| !old.is_file()) {
        return Err(io::Error::other("it is not the name of an ordinary file"));
    }
    let (mut file, temporary) = create_beside(&target)?;
    if let Some(old) = existing {
        // Some file systems keep no permissions, which is no reason to fail.
        let _ = file.set_permissions(old.permissions());
    }
    let written = file.write_all(bytes).and_then(|()| file.sync_all());
    drop(file);
    written.and_then(|()| fs::rename(&temporary, &target)).inspect_err(|_| {
        let _ = fs::remove_file(&temporary);
    })
}

/// Exclusive creation settles which thread or process gets a name.
fn create_beside(path: &Path) -> io::Result<(File, PathBuf)> {
    for attempt in 0..MAX_WRITERS {
        let name = path.with_file_name(format!(".meniscus-{}-{attempt}.tmp", std::process::id()));
        match File::create_new(&name) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
            outcome => return outcome.map(|file| (file, name)),
        }
    }
    Err(io::Error::other("its folder is full of .meniscus-*.tmp files"))
}
