//! Passes solutions to and from SCIP, and reads the global bounds of its variables.
//!
//! `vars` are the columns of the root LP, and SCIP has not restarted since they were read.

use std::ptr::null_mut;

use super::api::{Instance, Var, array};
use crate::host::HostError;
use crate::model::{Bounds, PerCol};

pub fn bounds(scip: Instance, vars: &[*mut Var]) -> PerCol<Bounds> {
    // SAFETY: the variables are live.
    let of = |&var| unsafe { [(scip.api.varGetLbGlobal)(var), (scip.api.varGetUbGlobal)(var)].map(|b| scip.widen(b)) };
    vars.iter().map(of).map(|[lower, upper]| Bounds::new(lower, upper)).collect()
}

pub fn best_solution(Instance { api, raw }: Instance, vars: &[*mut Var]) -> Option<Vec<f64>> {
    // SAFETY: a live SCIP that is solving, with its solution and variables.
    unsafe {
        let best = (api.getBestSol)(raw);
        (!best.is_null()).then(|| vars.iter().map(|&var| (api.getSolVal)(raw, best, var)).collect())
    }
}

/// True if it has passed SCIP's check of all constraints, and is the best.
pub fn try_solution(Instance { api, raw }: Instance, vars: &[*mut Var], x: &[f64]) -> Result<bool, HostError> {
    // SAFETY: a live SCIP that is solving, and its variables. The solution is freed on every path.
    unsafe {
        let (mut solution, before) = (null_mut(), (api.getUpperbound)(raw));
        (api.createSol)(raw, &mut solution, null_mut()).or_fail("make a solution")?;
        let set = |(&var, &value)| (api.setSolVal)(raw, solution, var, value).or_fail("fill a solution");
        match vars.iter().zip(x).try_for_each(set) {
            Ok(()) => (api.trySolFree)(raw, &mut solution, 0, 0, 1, 1, 1, &mut 0).or_fail("check a solution"),
            failed => (api.freeSol)(raw, &mut solution).or_fail("free a solution").and(failed),
        }?;
        Ok((api.getUpperbound)(raw) < before)
    }
}

/// SCIP has no one switch for its heuristics: `setHeuristics(OFF)` switches each of them off.
pub fn allows_heuristics(Instance { api, raw }: Instance) -> bool {
    // SAFETY: a live SCIP, whose list stays as it is during this call.
    unsafe { array((api.getHeurs)(raw), (api.getNHeurs)(raw)).iter().any(|&each| (api.heurGetFreq)(each) >= 0) }
}
