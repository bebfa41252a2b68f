//! The functions of `include/splitcut.h`, which documents them and states what each asks of its pointers.

mod cuts;
mod failure;
mod highs;
mod options;
mod pointer;
mod problem;
mod result;
mod scip;

/// The header's items, from `build.rs`. Each function that it declares must be in scope here, with its signature.
#[allow(non_camel_case_types, dead_code, improper_ctypes)]
mod header {
    use super::{
        Cuts as splitcut_cuts, OptionsHandle as splitcut_options, ProblemHandle as splitcut_problem,
        ResultHandle as splitcut_result, SolveHandle as splitcut_solve,
    };
    use crate::host::scip::RawScip as Scip;

    include!(concat!(env!("OUT_DIR"), "/splitcut.rs"));
}

use std::ffi::c_char;

use cuts::*;
use failure::*;
use highs::*;
use options::*;
use problem::*;
use result::*;
use scip::*;

#[unsafe(no_mangle)]
pub unsafe extern "C" fn splitcut_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
