//! Whether SCIP may be restarted from its tree. The parameters that govern its own restarts govern ours too.

use std::ffi::{CStr, c_char};

use super::api::{Code, Instance};
use super::parameters;

/// A search is left alone once it has done this share of its estimated nodes.
const WELL_UNDER_WAY: f64 = 0.25;

/// Has SCIP restart after the current node, if its present tree has `least_nodes` and is far from complete.
pub fn request(scip: Instance, least_nodes: i64) -> bool {
    let Instance { api, raw } = scip;
    // SAFETY: a live SCIP that is solving.
    unsafe {
        (api.getNNodes)(raw) >= least_nodes
            && is_allowed(scip)
            && !parameters::limits_nodes_since_restart(scip)
            && !is_well_under_way(scip)
            && (api.restartSolve)(raw) == Code::OKAY
    }
}

/// Has SCIP restart after the current node, for a solve that will end at the new root.
pub fn request_to_end(scip: Instance) {
    if is_allowed(scip) {
        // SAFETY: a live SCIP that is solving.
        let _ = unsafe { (scip.api.restartSolve)(scip.raw) };
    }
}

/// SCIP would refuse in silence beyond `presolving/maxrestarts`, and end the solve beyond `limits/restarts`.
fn is_allowed(scip: Instance) -> bool {
    let Instance { api, raw } = scip;
    // SAFETY: a live SCIP that is solving, and each parameter has the type that it is read as.
    unsafe {
        let limit = |name: &CStr| scip.param(name).map(|param| (api.paramGetInt)(param));
        let has_room = |name| limit(name).is_some_and(|most| most < 0 || (api.getNRuns)(raw) <= most);
        let policy = scip.param(c"estimation/restarts/restartpolicy").map(|param| (api.paramGetChar)(param));
        policy.is_some_and(|policy| policy != b'n' as c_char)
            && limit(c"estimation/restarts/restartlimit") != Some(0)
            && has_room(c"presolving/maxrestarts")
            && has_room(c"limits/restarts")
            && (api.isNLPConstructed)(raw) == 0
    }
}

/// The estimate is negative while SCIP has none. It comes from the plug-in that owns the parameter `restartpolicy`.
fn is_well_under_way(Instance { api, raw }: Instance) -> bool {
    // SAFETY: a live SCIP that is solving.
    let (nodes, estimate) = unsafe { ((api.getNNodes)(raw), (api.getTreesizeEstimation)(raw)) };
    estimate > 0.0 && nodes as f64 >= WELL_UNDER_WAY * estimate
}
