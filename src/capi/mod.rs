//! The functions of `include/splitcut.h`, which documents them.

mod failure;
mod scip;

#[allow(non_camel_case_types, dead_code)]
mod types {
    include!(concat!(env!("OUT_DIR"), "/splitcut.rs"));
}

use std::ffi::c_char;

#[unsafe(no_mangle)]
pub extern "C" fn splitcut_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
