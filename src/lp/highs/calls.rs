//! Wrappers for the functions of HiGHS's C interface that allocate memory.
//!
//! When memory runs out, these functions throw a C++ exception, which would abort the process, and they leave the HiGHS
//! instance unusable. The wrappers turn the exception into a Rust unwind, which drops the instance together with its
//! owner.

use std::ffi::{c_int, c_void};

pub use highs_sys::*;

use crate::guard;

unsafe extern "C" {
    /// Calls `task`, and says whether it has ended without an exception.
    fn splitcut_lp_attempt(task: unsafe extern "C-unwind" fn(*mut c_void), data: *mut c_void) -> bool;
}

fn attempt<T, F: FnMut() -> T>(call: F) -> T {
    unsafe extern "C-unwind" fn task<T, F: FnMut() -> T>(data: *mut c_void) {
        // SAFETY: `attempt` lends this pair.
        let (call, result) = unsafe { &mut *data.cast::<(F, Option<T>)>() };
        *result = Some(call());
    }
    let mut pair = (call, None::<T>);
    // SAFETY: the pair outlives the call, and an exception passes only frames that allow it and own nothing.
    let has_returned = unsafe { splitcut_lp_attempt(task::<T, F>, std::ptr::from_mut(&mut pair).cast()) };
    pair.1.filter(|_| has_returned).unwrap_or_else(|| guard::out_of_memory())
}

/// Each function must have the signature that the module before its name declares.
macro_rules! throwing {
    ($($home:ident::$name:ident($($argument:ident: $kind:ty),*) -> $result:ty;)*) => {$(
        #[allow(non_snake_case, clippy::too_many_arguments, clashing_extern_declarations)]
        pub unsafe fn $name($($argument: $kind),*) -> $result {
            const _: unsafe extern "C" fn($($kind),*) -> $result = $home::$name;
            unsafe extern "C-unwind" {
                fn $name($($argument: $kind),*) -> $result;
            }
            // SAFETY: the caller meets the function's own conditions.
            attempt(|| unsafe { $name($($argument),*) })
        }
    )*};
}

#[allow(non_camel_case_types)]
pub mod shim {
    include!(concat!(env!("OUT_DIR"), "/lp.rs"));
}

type Highs = *mut c_void;
type Reals = *const f64;
type Integers = *const c_int;
type IsStopped = Option<unsafe extern "C" fn(*const c_void) -> bool>;

throwing! {
    highs_sys::Highs_create() -> Highs;
    highs_sys::Highs_passLp(
        highs: Highs, columns: c_int, rows: c_int, nonzeros: c_int, format: c_int, sense: c_int, offset: f64, cost: Reals,
        lower: Reals, upper: Reals, row_lower: Reals, row_upper: Reals, start: Integers, index: Integers, value: Reals
    ) -> c_int;
    highs_sys::Highs_addRows(
        highs: Highs, count: c_int, lower: Reals, upper: Reals, nonzeros: c_int, start: Integers, index: Integers,
        value: Reals
    ) -> c_int;
    highs_sys::Highs_addCols(
        highs: Highs, count: c_int, cost: Reals, lower: Reals, upper: Reals, nonzeros: c_int, start: Integers,
        index: Integers, value: Reals
    ) -> c_int;
    highs_sys::Highs_deleteRowsByMask(highs: Highs, mask: *mut c_int) -> c_int;
    highs_sys::Highs_deleteColsByMask(highs: Highs, mask: *mut c_int) -> c_int;
    highs_sys::Highs_changeColsCostByRange(highs: Highs, from: c_int, to: c_int, cost: Reals) -> c_int;
    highs_sys::Highs_changeColsBoundsByRange(highs: Highs, from: c_int, to: c_int, lower: Reals, upper: Reals) -> c_int;
    highs_sys::Highs_changeRowsBoundsByRange(highs: Highs, from: c_int, to: c_int, lower: Reals, upper: Reals) -> c_int;
    highs_sys::Highs_setBasis(highs: Highs, columns: Integers, rows: Integers) -> c_int;
    highs_sys::Highs_clearSolver(highs: Highs) -> c_int;
    highs_sys::Highs_getBasicVariables(highs: *const c_void, basic: *mut c_int) -> c_int;
    highs_sys::Highs_getDualRay(highs: *const c_void, has_ray: *mut c_int, ray: *mut f64) -> c_int;
    highs_sys::Highs_getBasisInverseRow(
        highs: *const c_void, row: c_int, values: *mut f64, nonzeros: *mut c_int, index: *mut c_int
    ) -> c_int;
    shim::splitcut_lp_run(highs: Highs, is_stopped: IsStopped, data: *const c_void) -> c_int;
    shim::splitcut_lp_set_edge_weights(highs: Highs, columns: Reals, rows: Reals) -> bool;
}
