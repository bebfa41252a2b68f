//! The dual bound at the end of the root node.
//!
//! SCIP's own `SCIPgetDualboundRoot` goes on rising while the tree is searched, and is infinite for a model solved at
//! the root.

use std::cell::Cell;
use std::ffi::c_void;
use std::ptr::null_mut;

use super::api::{Code, EventHandler, Instance, Scip};
use crate::host::HostError;

thread_local! {
    /// `SCIPgetDualbound` while the root of this thread's solve is open.
    static GETTER: Cell<Option<unsafe extern "C" fn(Scip) -> f64>> = const { Cell::new(None) };
    static BOUND: Cell<Option<f64>> = const { Cell::new(None) };
}

/// Solves SCIP's problem, and returns the bound after the first node, if that node ended.
pub fn solve(Instance { api, raw }: Instance) -> Result<Option<f64>, HostError> {
    let (mut handler, name) = (null_mut(), c"splitcut_root_bound".as_ptr());
    GETTER.set(Some(api.getDualbound));
    BOUND.set(None);
    // SAFETY: a live SCIP with a problem, which takes events once that is transformed.
    unsafe {
        (api.includeEventhdlrBasic)(raw, &mut handler, name, name, on_node_solved, null_mut())
            .or_fail("include an event handler")?;
        (api.transformProb)(raw).or_fail("transform the model")?;
        (api.catchEvent)(raw, api.node_solved(), handler, null_mut(), null_mut()).or_fail("report events")?;
        (api.solve)(raw).or_fail("solve the model")?;
    }
    Ok(BOUND.take())
}

extern "C" fn on_node_solved(raw: Scip, _: *mut EventHandler, _: *mut c_void, _: *mut c_void) -> Code {
    if let Some(dual_bound) = GETTER.take() {
        // SAFETY: the function of the library that is solving on this thread.
        BOUND.set(Some(unsafe { dual_bound(raw) }));
    }
    Code::OKAY
}
