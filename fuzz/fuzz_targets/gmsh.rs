//! Any bytes are refused, or give a mesh with a volume.

#![no_main]

use meniscus::{Error, Mesh};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match meniscus_fuzz::as_file(bytes, Mesh::read) {
        Ok(mesh) => assert!(mesh.get("volume").unwrap() > 0.0),
        Err(error) => assert!(!matches!(error, Error::Internal(_)), "{error}"),
    }
});
