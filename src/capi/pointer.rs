//! Turns the pointers that C passes into Rust values. A null pointer gives an error that names the argument. Any other
//! pointer must be what the header asks for, and stay valid during the call.

use std::ffi::{CStr, OsStr, c_char, c_int};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::ptr::null_mut;

use super::failure::{Failure, call};

pub unsafe fn shared<'a, T>(pointer: *const T, name: &str) -> Result<&'a T, Failure> {
    // SAFETY: null, or a live value.
    unsafe { pointer.as_ref() }.ok_or_else(|| Failure::null(name))
}

pub unsafe fn exclusive<'a, T>(pointer: *mut T, name: &str) -> Result<&'a mut T, Failure> {
    // SAFETY: null, or a live value that the call has to itself.
    unsafe { pointer.as_mut() }.ok_or_else(|| Failure::null(name))
}

pub fn count(value: c_int, name: &str) -> Result<usize, Failure> {
    value.try_into().map_err(|_| Failure::input(format_args!("{name} is {value}, which is negative")))
}

/// An empty array may be null.
pub unsafe fn array<'a, T>(pointer: *const T, length: usize, name: &str) -> Result<&'a [T], Failure> {
    match length {
        0 => Ok(&[]),
        _ if pointer.is_null() => Err(Failure::null(name)),
        // SAFETY: `length` live values.
        _ => Ok(unsafe { std::slice::from_raw_parts(pointer, length) }),
    }
}

pub unsafe fn text<'a>(pointer: *const c_char, name: &str) -> Result<&'a str, Failure> {
    // SAFETY: as the caller promises.
    unsafe { path(pointer, name) }?.to_str().ok_or_else(|| Failure::input(format_args!("{name} is not UTF-8")))
}

pub unsafe fn path<'a>(pointer: *const c_char, name: &str) -> Result<&'a Path, Failure> {
    if pointer.is_null() {
        return Err(Failure::null(name));
    }
    // SAFETY: a terminated string.
    Ok(Path::new(OsStr::from_bytes(unsafe { CStr::from_ptr(pointer) }.to_bytes())))
}

/// Runs the body of a function that makes a handle, and leaves the handle, or null, in `place`.
pub unsafe fn make<T>(place: *mut *mut T, name: &str, body: impl FnOnce() -> Result<T, Failure>) -> c_int {
    // SAFETY: as the caller promises.
    unsafe { lend(place.cast(), name, || Ok(Box::into_raw(Box::new(body()?)).cast_const())) }
}

/// Runs the body of a function that finds a pointer, and leaves the pointer, or null, in `place`.
pub unsafe fn lend<T>(place: *mut *const T, name: &str, body: impl FnOnce() -> Result<*const T, Failure>) -> c_int {
    call(|| {
        if place.is_null() {
            return Err(Failure::null(name));
        }
        // SAFETY: room for a pointer, which need not hold one yet.
        let store = |pointer| unsafe { place.write(pointer) };
        store(null_mut());
        body().map(store)
    })
}

pub unsafe fn free<T>(handle: *mut T) {
    if !handle.is_null() {
        // SAFETY: a handle from `make`, which the caller gives up.
        drop(unsafe { Box::from_raw(handle) });
    }
}
