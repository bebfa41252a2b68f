//! Including the separator in someone else's SCIP.

use std::ffi::{c_char, c_int};

use super::failure::{Failure, call};
use super::pointer;
use crate::host::scip::{self, Library, RawScip};

#[unsafe(no_mangle)]
pub unsafe extern "C" fn splitcut_include_scip(scip: *mut RawScip) -> c_int {
    // SAFETY: the header asks for null or a live SCIP.
    call(|| Ok(unsafe { scip::include_scip(scip) }?))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn splitcut_include_scip_from(scip: *mut RawScip, library: *const c_char) -> c_int {
    // SAFETY: the header asks for null or a terminated string, and for null or a live SCIP that this library has made.
    call(|| unsafe {
        let (library, scip) = (pointer::path(library, "library")?, non_null(scip)?);
        scip::include(&Library::loaded(Some(library))?, scip)?;
        Ok(())
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn splitcut_scip_report(scip: *mut RawScip, json: *mut *const c_char) -> c_int {
    // SAFETY: the header asks for null or a SCIP that the call has to itself, and for null or room for a pointer.
    unsafe { pointer::lend(json, "json", || Ok(scip::report(non_null(scip)?)?)) }
}

fn non_null(scip: *mut RawScip) -> Result<*mut RawScip, Failure> {
    if scip.is_null() { Err(Failure::null("scip")) } else { Ok(scip) }
}
