//! Reading a file that another program has written.

use crate::linalg::ensure_memory;
use crate::{Error, Result};
use std::borrow::Cow;
use std::path::Path;

/// The largest file, which is about twice that of the largest mesh in text.
const MAX_FILE_SIZE: u64 = 1 << 30;
/// The file, and its conversion from UTF-16. Its nodes and elements are checked as they are read.
const COPIES: usize = 4;

/// Its bytes, and its name for messages. `advice` is for one that is too large.
pub(super) fn read(path: &Path, advice: &str) -> Result<(Vec<u8>, String)> {
    let label = path.display().to_string();
    let failure = |cause: std::io::Error| Error::Io(format!("Cannot read {label}: {cause}."));
    let metadata = std::fs::metadata(path).map_err(failure)?;
    if !metadata.is_file() {
        return Err(Error::Io(format!("Cannot read {label}: it is not a regular file.")));
    }
    if metadata.len() > MAX_FILE_SIZE {
        return Err(Error::Limit(format!(
            "{label} has {} bytes, and the limit is {MAX_FILE_SIZE}. {advice}",
            metadata.len()
        )));
    }
    ensure_memory((metadata.len() as usize).saturating_mul(COPIES), &format!("reading {label}"))?;
    Ok((std::fs::read(path).map_err(failure)?, label))
}

/// Windows editors mark their text, and its shell redirects output as UTF-16.
pub(super) fn without_byte_order_mark(bytes: &[u8]) -> Cow<'_, [u8]> {
    let from_utf16 = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = rest.as_chunks().0.iter().copied().map(unit).collect();
        Cow::Owned(String::from_utf16_lossy(&units).into_bytes())
    };
    match bytes {
        [0xef, 0xbb, 0xbf, rest @ ..] => Cow::Borrowed(rest),
        [0xff, 0xfe, rest @ ..] => from_utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => from_utf16(rest, u16::from_be_bytes),
        _ => Cow::Borrowed(bytes),
    }
}
