//! SCIP's best solution, and whether it is still one when its integer variables are rounded.

use std::ffi::CStr;
use std::ptr::null_mut;

use super::api::{Instance, Var, array};
use super::constants;
use crate::host::HostError;

/// The values of `vars`, which are SCIP's original variables, in its best solution if it has one.
pub fn best(Instance { api, raw }: Instance, vars: &[*mut Var]) -> Option<Vec<f64>> {
    // SAFETY: a live SCIP after its solve, which holds its original variables and its solutions.
    unsafe {
        let best = (api.getBestSol)(raw);
        (!best.is_null()).then(|| vars.iter().map(|&var| (api.getSolVal)(raw, best, var)).collect())
    }
}

pub fn names(Instance { api, .. }: Instance, vars: &[*mut Var]) -> Vec<String> {
    // SAFETY: live variables, each with a terminated name.
    vars.iter().map(|&var| unsafe { CStr::from_ptr((api.varGetName)(var)) }.to_string_lossy().into_owned()).collect()
}

/// SCIP's own verdict, for a model that only it can read.
pub fn fails_once_rounded(Instance { api, raw }: Instance) -> Result<bool, HostError> {
    // SAFETY: a live SCIP after its solve. The copy is freed on every path.
    unsafe {
        let (best, mut copy, mut is_feasible) = ((api.getBestSol)(raw), null_mut(), 1);
        if best.is_null() {
            return Ok(false);
        }
        (api.createOrigSol)(raw, &mut copy, null_mut()).or_fail("make a solution")?;
        let copy_rounded = |&var: &*mut Var| {
            let value = (api.getSolVal)(raw, best, var);
            let value = if (api.varGetType)(var) <= constants::VARTYPE_INTEGER { value.round() } else { value };
            (api.setSolVal)(raw, copy, var, value).or_fail("set a value")
        };
        let checked = (array((api.getOrigVars)(raw), (api.getNOrigVars)(raw)).iter().try_for_each(copy_rounded))
            .and_then(|()| (api.checkSolOrig)(raw, copy, &mut is_feasible, 0, 0).or_fail("check a solution"));
        (api.freeSol)(raw, &mut copy).or_fail("free a solution").and(checked).map(|()| is_feasible == 0)
    }
}
