//! Writing a file so that it is either whole or as it was.

use crate::{Error, Result};
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

/// The most writers that can be at work in one folder of one process.
const MAX_WRITERS: u32 = 10_000;
/// The longest chain of symbolic links, as on Linux.
const MAX_LINKS: usize = 40;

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
    let target = follow_links(path)?;
    let existing = fs::metadata(&target).ok();
    if target.file_name().is_none() || existing.as_ref().is_some_and(|old| !old.is_file()) {
        return Err(io::Error::other("it is not the name of an ordinary file"));
    }
    // A rename asks only the folder's leave.
    if existing.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::Error::other("the file is read-only"));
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

/// A link stays a link: its target is what is replaced or created.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let Ok(target) = fs::read_link(&path) else { return Ok(path) };
        path.pop();
        path.push(target);
    }
    Err(io::Error::other("its symbolic links form a loop"))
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

#[cfg(all(test, unix))]
mod tests {
    use super::*;
    use crate::io::tests::Folder;
    use std::os::unix::fs::{PermissionsExt, symlink};

    #[test]
    fn links_and_permissions_survive() {
        let folder = Folder::new("links");
        let (link, file) = (folder.0.join("link"), folder.0.join("file"));
        symlink("file", &link).unwrap();
        write_atomically(&link, b"first").unwrap();
        fs::set_permissions(&file, fs::Permissions::from_mode(0o600)).unwrap();
        write_atomically(&link, b"second").unwrap();
        assert!(link.is_symlink());
        assert_eq!(folder.read("file"), "second");
        assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o600);
    }

    #[test]
    fn a_failed_write_leaves_the_folder_as_it_was() {
        let folder = Folder::new("failures");
        write_atomically(&folder.0.join("kept"), b"old").unwrap();
        fs::set_permissions(folder.0.join("kept"), fs::Permissions::from_mode(0o444)).unwrap();
        symlink("loop", folder.0.join("loop")).unwrap();
        fs::create_dir(folder.0.join("folder")).unwrap();
        for name in ["kept", "kept/", "loop", "folder", "missing/file", "a\0b", &"n".repeat(300)] {
            let outcome = write_atomically(&folder.0.join(name), b"new");
            assert!(matches!(outcome, Err(Error::Io(text)) if text.contains(name)), "{name}");
        }
        assert_eq!(folder.read("kept"), "old");
        assert_eq!(fs::read_dir(&folder.0).unwrap().count(), 3);
    }

    #[test]
    fn rival_writers_never_mix() {
        let folder = Folder::new("rivals");
        std::thread::scope(|scope| {
            for letter in *b"abcdefgh" {
                let folder = &folder;
                scope.spawn(move || {
                    write_atomically(&folder.0.join("file"), &vec![letter; 50_000]).unwrap();
                    let text = folder.read("file").into_bytes();
                    assert_eq!(text, vec![text[0]; 50_000]);
                });
            }
        });
    }
}
