//! Any bytes are refused, or give a solver that can be read.

#![no_main]

use meniscus::{Error, Solver};

fn load(bytes: &[u8]) {
    match meniscus_fuzz::as_file(bytes, Solver::load) {
        Ok(solver) => {
            assert!(solver.get("volume").unwrap() > 0.0);
            solver.query_surface("position").unwrap();
        }
        Err(error) => assert!(!matches!(error, Error::Internal(_)), "{error}"),
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    load(bytes);
    // Nearly every mutation stops at the checksum, so try again with that mended.
    if let Some((body, _)) = bytes.split_last_chunk::<4>() {
        load(&[body, &crc32fast::hash(body).to_le_bytes()].concat());
    }
});
