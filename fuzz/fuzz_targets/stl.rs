//! Any bytes are refused, or become a wall.

#![no_main]

use meniscus::{Error, Mesh};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let corners = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0];
    let mut mesh = Mesh::new(3, &corners, 4, &[0, 1, 2, 3]).unwrap();
    let outcome = meniscus_fuzz::as_file(bytes, |path| mesh.read_wall("unnamed", path));
    assert!(matches!(outcome, Ok(()) | Err(Error::Mesh(_))), "{outcome:?}");
});
