//! Any bytes are refused, or give a solver that can be read.

#![no_main]

use meniscus::{Error, Solver};

fn load(bytes: &[u8]) {
    match meniscus_fuzz::as_file(bytes, Solver::load) {
        Ok(solver) => {
            assert!(solver.get("volume").unwrap() > 0.0);
            solver.query_surface("normal_stress").unwrap();
            solver.sample("velocity", &[0.2; 6]).unwrap();
            solver.query_mesh("pressure").unwrap();
            assert_eq!(solver.get("warnings"), Ok(solver.warnings().len() as f64));
        }
        Err(error) => assert!(!matches!(error, Error::Internal(_)), "{error}"),
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    load(bytes);
    // Nearly every mutation stops at the length or the checksum, so try again with those mended.
    if bytes.len() >= 24 {
        let length = (bytes.len() as u64).to_le_bytes();
        let body = [&bytes[..12], &length, &bytes[20..bytes.len() - 4]].concat();
        load(&[&body[..], &crc32fast::hash(&body).to_le_bytes()].concat());
    }
});
