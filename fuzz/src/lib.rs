//! What the fuzz targets share.

use std::path::Path;

/// Lets `read` see `bytes` as a file, since the readers take paths.
pub fn as_file<T>(bytes: &[u8], read: impl FnOnce(&Path) -> T) -> T {
    let path = std::env::temp_dir().join(format!("meniscus-fuzz-{}", std::process::id()));
    std::fs::write(&path, bytes).expect("the temporary folder is writable");
    let outcome = read(&path);
    std::fs::remove_file(&path).expect("the file was just written");
    outcome
}
