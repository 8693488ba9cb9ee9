//! Checked views of the host's pointers and counts. Each error names the C parameter.
//!
//! The functions are unsafe for one reason: a pointer that passes the checks must be valid, for
//! the stated number of items, until the entry point returns.

use super::message::c_text;
use crate::{Error, Result};
use std::ffi::c_char;
use std::path::Path;
use std::ptr::NonNull;

fn checked<T>(pointer: *const T, name: &str) -> Result<NonNull<T>> {
    match NonNull::new(pointer.cast_mut()) {
        None => Err(Error::Argument(format!("The argument `{name}` is NULL."))),
        Some(pointer) if pointer.is_aligned() => Ok(pointer),
        Some(_) => Err(Error::Argument(format!(
            "The argument `{name}` is not aligned to {} bytes. Check its type.",
            align_of::<T>()
        ))),
    }
}

/// An empty array may be NULL, as C++ and NumPy make it.
fn checked_array<T>(pointer: *const T, length: usize, name: &str) -> Result<NonNull<T>> {
    if length == 0 { Ok(NonNull::dangling()) } else { checked(pointer, name) }
}

pub(super) fn natural(value: impl Into<i64>, name: &str) -> Result<usize> {
    let value = value.into();
    if value < 0 {
        return Err(Error::Argument(format!("The argument `{name}` is negative: {value}.")));
    }
    Ok(usize::try_from(value).unwrap_or(usize::MAX))
}

pub(super) fn at_most(limit: usize, value: i64, name: &str) -> Result<usize> {
    let count = natural(value, name)?;
    if count > limit {
        return Err(Error::Limit(format!(
            "The argument `{name}` is {value}, but the limit is {limit}. Check that it is passed \
             as an int64_t."
        )));
    }
    Ok(count)
}

pub(super) unsafe fn shared<'a, T>(pointer: *const T, name: &str) -> Result<&'a T> {
    Ok(unsafe { checked(pointer, name)?.as_ref() })
}

/// Only for handles whose calls run no callback, so that no second reference can arise.
pub(super) unsafe fn exclusive<'a, T>(pointer: *mut T, name: &str) -> Result<&'a mut T> {
    Ok(unsafe { checked(pointer, name)?.as_mut() })
}

/// Frees a handle that [`Output::put_handle`] gave out. NULL is fine.
pub(super) unsafe fn destroy<T>(pointer: *mut T, name: &str) -> Result<()> {
    if !pointer.is_null() {
        drop(unsafe { Box::from_raw(checked(pointer, name)?.as_ptr()) });
    }
    Ok(())
}

pub(super) unsafe fn array<'a, T>(pointer: *const T, length: usize, name: &str) -> Result<&'a [T]> {
    let start = checked_array(pointer, length, name)?;
    Ok(unsafe { std::slice::from_raw_parts(start.as_ptr(), length) })
}

pub(super) unsafe fn string<'a>(pointer: *const c_char, name: &str) -> Result<&'a str> {
    let start = checked(pointer, name)?.as_ptr();
    let bytes = unsafe { std::slice::from_raw_parts(start.cast::<u8>(), libc::strlen(start)) };
    str::from_utf8(bytes).map_err(|_| {
        Error::Argument(format!(
            "The argument `{name}` is not UTF-8: \"{}\". Check its encoding, and that a NUL ends it.",
            String::from_utf8_lossy(bytes)
        ))
    })
}

pub(super) unsafe fn file_path<'a>(pointer: *const c_char) -> Result<&'a Path> {
    unsafe { string(pointer, "path") }.map(Path::new)
}

/// Where results go: checked before the work starts, and written only once it has succeeded.
/// It holds no reference, because the host's memory may be uninitialised or overlap an input.
pub(super) struct Output<T> {
    start: NonNull<T>,
    capacity: usize,
}

impl<T: Copy> Output<T> {
    pub(super) unsafe fn one(pointer: *mut T, name: &str) -> Result<Self> {
        unsafe { Self::many(pointer, 1, name) }
    }

    pub(super) unsafe fn many(pointer: *mut T, capacity: usize, name: &str) -> Result<Self> {
        Ok(Self { start: checked_array(pointer, capacity, name)?, capacity })
    }

    pub(super) fn put(self, value: T) {
        self.fill([value]);
    }

    pub(super) fn fill(self, values: impl IntoIterator<Item = T>) {
        for (index, value) in (0..self.capacity).zip(values) {
            // SAFETY: the constructor's caller vouched for `capacity` items.
            unsafe { self.start.add(index).write(value) };
        }
    }
}

impl<T> Output<*mut T> {
    pub(super) fn put_handle(self, handle: T) {
        self.put(Box::into_raw(Box::new(handle)));
    }
}

/// Answers a query: `*length` gets the number of items, and `buffer` the items unless it is NULL.
pub(super) unsafe fn answer<T: Copy>(
    items: Vec<T>,
    capacity: i64,
    buffer: *mut T,
    buffer_name: &str,
    length: *mut i64,
) -> Result<()> {
    let (length, needed) = (unsafe { Output::one(length, "length") }?, items.len());
    if !buffer.is_null() {
        if natural(capacity, "capacity")? < needed {
            return Err(Error::Argument(format!(
                "The buffer `{buffer_name}` has a capacity of {capacity}, but {needed} items are \
                 needed. Pass NULL for it first, to get the length."
            )));
        }
        unsafe { Output::many(buffer, needed, buffer_name) }?.fill(items);
    }
    length.put(needed as i64);
    Ok(())
}

pub(super) unsafe fn answer_text(
    content: &str,
    capacity: i64,
    text: *mut c_char,
    length: *mut i64,
) -> Result<()> {
    unsafe { answer(c_text(content), capacity, text.cast(), "text", length) }
}
