//! The texts that the library itself owns: its version, and each thread's last error.

use std::cell::Cell;
use std::ffi::c_char;

/// Several times the longest message, unless that quotes a very long name or path.
const CAPACITY: usize = 2048;
const GAP: &str = " ... ";

thread_local! {
    // A plain array needs no destructor, so it works in `atexit` handlers and allows `dlclose`.
    static LAST_ERROR: Cell<[u8; CAPACITY]> = const { Cell::new([0; CAPACITY]) };
}

/// The library's version, as "major.minor.patch". Do not free it.
#[unsafe(no_mangle)]
pub extern "C" fn mns_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// What this thread's last failed call could not do, why, and what to try; "" before any.
/// The text stays until this thread's next failure. Never NULL; do not free it.
#[unsafe(no_mangle)]
pub extern "C" fn mns_last_error() -> *const c_char {
    LAST_ERROR.with(|text| text.as_ptr().cast_const().cast())
}

/// Keeps `message` for [`mns_last_error`]. A long one loses its middle, since advice comes last.
pub(super) fn record(message: &str) {
    let mut bytes = c_text(message);
    if bytes.len() > CAPACITY {
        let half = (CAPACITY - GAP.len()) / 2;
        let starts_character = |&at: &usize| message.is_char_boundary(at);
        let head = (0..=half).rfind(starts_character).unwrap_or(0);
        let tail = (bytes.len() - half..).find(starts_character).unwrap_or(message.len());
        bytes.splice(head..tail, GAP.bytes());
    }
    let mut text = [0; CAPACITY];
    text[..bytes.len()].copy_from_slice(&bytes);
    LAST_ERROR.set(text);
}

/// The bytes of `text` and one NUL, with a blank for any NUL that would cut it short.
pub(super) fn c_text(text: &str) -> Vec<u8> {
    text.bytes().map(|byte| if byte == 0 { b' ' } else { byte }).chain([0]).collect()
}

#[cfg(test)]
pub(super) fn last_error() -> String {
    // SAFETY: the buffer always holds a NUL.
    unsafe { std::ffi::CStr::from_ptr(mns_last_error()) }.to_str().unwrap().to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_message_keeps_both_ends_and_whole_characters() {
        for padding in ["", "a", "aa"] {
            record(&format!("Start{padding}{}\0end.", "€".repeat(CAPACITY)));
            let kept = last_error();
            assert!(kept.starts_with("Start") && kept.contains(GAP) && kept.ends_with("€ end."));
        }
    }
}
