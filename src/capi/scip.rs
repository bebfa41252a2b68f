//! Including the separator in someone else's SCIP.

use std::ffi::{c_char, c_int};
use std::path::Path;

use super::failure::{Failure, call};
use super::pointer;
use crate::host::scip::{self, Library, RawScip};

#[unsafe(no_mangle)]
pub unsafe extern "C" fn splitcut_include_scip(scip: *mut RawScip) -> c_int {
    // SAFETY: the header asks for null or a live SCIP.
    call(|| unsafe { include(scip, None) })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn splitcut_include_scip_from(scip: *mut RawScip, library: *const c_char) -> c_int {
    // SAFETY: the header asks for null or a live SCIP, and for null or a terminated string.
    call(|| unsafe { include(scip, Some(pointer::path(library, "library")?)) })
}

unsafe fn include(scip: *mut RawScip, library: Option<&Path>) -> Result<(), Failure> {
    if scip.is_null() {
        return Err(Failure::null("scip"));
    }
    // SAFETY: a live SCIP, which only the library named, or the only one loaded, can have made.
    unsafe { scip::include(&Library::loaded(library)?, scip)? };
    Ok(())
}
