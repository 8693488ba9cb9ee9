//! The thread's floating-point traps, flags, rounding and treatment of denormals.

use std::ffi::c_int;

/// Room for C's `fenv_t`, which is at most 32 bytes on the platforms that Rust supports.
#[derive(Clone, Copy)]
#[repr(C, align(16))]
pub(super) struct FloatEnvironment([u8; 64]);

unsafe extern "C" {
    fn fegetenv(environment: *mut FloatEnvironment) -> c_int;
    fn fesetenv(environment: *const FloatEnvironment) -> c_int;
}

impl FloatEnvironment {
    /// Switches to the IEEE defaults that Rust code assumes, and returns what was in force.
    pub(super) fn replace_by_default() -> Self {
        let mut previous = Self([0; 64]);
        // SAFETY: `previous` is large and aligned enough for an `fenv_t`.
        unsafe { fegetenv(&mut previous) };
        install_default();
        previous
    }

    pub(super) fn install(&self) {
        // SAFETY: only `fegetenv` fills a `FloatEnvironment`.
        unsafe { fesetenv(self) };
    }
}

#[cfg(target_os = "linux")]
fn install_default() {
    // SAFETY: glibc and musl define FE_DFL_ENV as the address −1.
    unsafe { fesetenv(std::ptr::without_provenance(usize::MAX)) };
}

#[cfg(target_vendor = "apple")]
fn install_default() {
    unsafe extern "C" {
        static _FE_DFL_ENV: u8;
    }
    // SAFETY: FE_DFL_ENV is the address of this object.
    unsafe { fesetenv((&raw const _FE_DFL_ENV).cast()) };
}

/// Without FE_DFL_ENV, which is a macro, standard C can only mask traps and set the rounding.
#[cfg(not(any(target_os = "linux", target_vendor = "apple")))]
fn install_default() {
    const FE_TONEAREST: c_int = 0;
    unsafe extern "C" {
        fn feholdexcept(environment: *mut FloatEnvironment) -> c_int;
        fn fesetround(mode: c_int) -> c_int;
    }
    // SAFETY: the buffer is large and aligned enough for an `fenv_t`.
    unsafe {
        feholdexcept(&mut FloatEnvironment([0; 64]));
        fesetround(FE_TONEAREST);
    }
}
