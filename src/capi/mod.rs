//! The C API: thin wrappers around the safe one, each inside [`guard::guard`].
//!
//! cbindgen copies the comments on public items into include/meniscus.h, in the order of the
//! modules below. They are the contract, and what makes a call safe is stated at the top of that
//! header: pointers are null or valid for their stated lengths, and handles are live.

#![allow(unsafe_code, non_camel_case_types)]

mod arguments;
mod callbacks;
mod constants;
mod float_environment;
mod guard;
mod handle;
mod message;

mod outline;

mod mesh;

mod setup;

mod fields;

mod solving;

mod results;

mod tracers;

mod files;
