//! The border between the host and the library, crossed in both directions.

use super::constants::{MNS_OK, code_of};
use super::float_environment::FloatEnvironment;
use super::message;
use crate::{Error, Result};
use std::any::Any;
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::sync::OnceLock;

type PanicHook = Box<dyn Fn(&PanicHookInfo) + Send + Sync>;

thread_local! {
    /// The host's settings while library code runs on this thread; `None` while the host's does.
    static HOST: Cell<Option<FloatEnvironment>> = const { Cell::new(None) };
}

/// Runs the body of an entry point, and turns its error or panic into a code and a message.
pub(super) fn guard(body: impl FnOnce() -> Result<()>) -> i32 {
    enter_library();
    silence_own_panics();
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| out_of_line(body)))
        .unwrap_or_else(|payload| Err(fault(payload.as_ref())));
    let code = outcome.map_or_else(
        |error| {
            message::record(&error.to_string());
            code_of(&error)
        },
        |()| MNS_OK,
    );
    leave_library();
    code
}

/// Runs a callback under the host's own settings, and keeps any change that it makes to them.
pub(super) fn in_host<T>(callback: impl FnOnce() -> T) -> T {
    leave_library();
    let answer = out_of_line(callback);
    enter_library();
    answer
}

fn enter_library() {
    HOST.set(Some(FloatEnvironment::replace_by_default()));
}

fn leave_library() {
    if let Some(environment) = HOST.take() {
        environment.install();
    }
}

/// The optimiser takes arithmetic to be pure, and could move it across a change of settings.
#[inline(never)]
fn out_of_line<T>(body: impl FnOnce() -> T) -> T {
    body()
}

/// A Rust host shares the panic hook with us, so every panic but ours still goes to its hook.
fn silence_own_panics() {
    static PREVIOUS: OnceLock<PanicHook> = OnceLock::new();
    // A thread that is unwinding may not change the hook.
    if std::thread::panicking() {
        return;
    }
    PREVIOUS.get_or_init(|| {
        let previous = panic::take_hook();
        panic::set_hook(Box::new(|panic| {
            if HOST.get().is_none() {
                PREVIOUS.wait()(panic);
            }
        }));
        previous
    });
}

fn fault(payload: &(dyn Any + Send)) -> Error {
    let owned = payload.downcast_ref::<String>().map(String::as_str);
    let cause = owned.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no cause given");
    Error::Internal(format!(
        "A fault in meniscus stopped this call: {cause}. Please report it, with the calls that \
         led here, and destroy the handle."
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::capi::constants::MNS_ERR_INTERNAL;
    use std::process::Command;

    #[test]
    fn a_panic_becomes_a_code_and_a_message() {
        assert_eq!(guard(|| panic!("inside the {}", "library".to_owned())), MNS_ERR_INTERNAL);
        assert!(message::last_error().contains("inside the library"));
        assert_eq!(guard(|| Ok(())), MNS_OK);
        assert!(panic::catch_unwind(|| panic!("inside the host")).is_err());
    }

    #[test]
    fn only_the_hosts_panics_are_printed() {
        let run = Command::new(std::env::current_exe().unwrap())
            .args(["a_panic_becomes_a_code_and_a_message", "--nocapture"])
            .output()
            .unwrap();
        let printed = String::from_utf8_lossy(&run.stderr);
        assert!(printed.contains("inside the host"), "{printed}");
        assert!(!printed.contains("inside the library"), "{printed}");
    }
}
