//! Two facts that SCIP no longer knows after a solve, noted as each node ends.
//!
//! `SCIPgetDualboundRoot` goes on rising while the tree is searched, and is infinite for a model solved at the root. And the
//! status forgets an interrupt if the node that it cuts short is the last that the node limit allows.

use std::cell::RefCell;
use std::ffi::c_void;
use std::ptr::null_mut;

use super::api::{Api, Code, EventHandler, Instance, Scip};
use crate::host::HostError;

#[derive(Clone, Copy, Debug, Default)]
pub struct Notes {
    /// The dual bound after the first node, if that node ended.
    pub root_bound: Option<f64>,
    pub was_interrupted: bool,
    /// The count of all nodes when the last one ended.
    nodes: i64,
}

thread_local! {
    /// The library that is solving on this thread, and the notes so far.
    static SOLVE: RefCell<Option<(Api, Notes)>> = const { RefCell::new(None) };
}

/// Solves SCIP's problem.
pub fn solve(Instance { api, raw }: Instance) -> Result<Notes, HostError> {
    let (mut handler, name) = (null_mut(), c"splitcut_nodes".as_ptr());
    SOLVE.set(Some((*api, Notes::default())));
    // SAFETY: a live SCIP with a problem, which takes events once that is transformed.
    unsafe {
        (api.includeEventhdlrBasic)(raw, &mut handler, name, name, on_node_solved, null_mut())
            .or_fail("include an event handler")?;
        (api.transformProb)(raw).or_fail("transform the model")?;
        (api.catchEvent)(raw, api.node_solved(), handler, null_mut(), null_mut()).or_fail("report events")?;
        (api.solve)(raw).or_fail("solve the model")?;
    }
    let mut notes = SOLVE.take().map(|(_, notes)| notes).unwrap_or_default();
    // A node that is stopped in its cut loop has no event, and one child to resume from. Other limits keep their status.
    // SAFETY: a live SCIP, whose tree is asked only while it has one.
    notes.was_interrupted |= unsafe {
        Instance { api, raw }.is_solving() && (api.getNTotalNodes)(raw) > notes.nodes && (api.getNChildren)(raw) == 1
    };
    Ok(notes)
}

extern "C" fn on_node_solved(raw: Scip, _: *mut EventHandler, _: *mut c_void, _: *mut c_void) -> Code {
    SOLVE.with_borrow_mut(|solve| {
        let Some((api, notes)) = solve else { return };
        // SAFETY: functions of the library that is solving on this thread.
        unsafe {
            notes.root_bound.get_or_insert_with(|| (api.getDualbound)(raw));
            notes.nodes = (api.getNTotalNodes)(raw);
        }
        notes.was_interrupted |= Instance { api, raw }.status() == "interrupted";
    });
    Code::OKAY
}
