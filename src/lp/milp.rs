//! A MILP, searched for feasible solutions rather than solved to the end.

use std::ffi::c_void;

use super::LpError;
use super::handle::Handle;
use super::program::Program;
use crate::work::{Meter, Stop};

#[allow(non_camel_case_types)]
mod shim {
    include!(concat!(env!("OUT_DIR"), "/milp.rs"));
}

/// The work of a search, fitted to measured times: a constant and a part for each non-zero, once for the
/// call, for each node and for each simplex iteration.
const CALL_WORK: [f64; 2] = [8e-4, 2e-6];
const NODE_WORK: [f64; 2] = [0.0, 1e-7];
const ITERATION_WORK: [f64; 2] = [1e-5, 6e-9];

/// HiGHS's rounding heuristic solves an LP that no callback reaches, and can stall in it for good. Only the clock ends
/// that: after these seconds, and so many more for each unit of work, which no other search comes near.
const STALL_SECONDS: [f64; 2] = [3.0, 30.0];

#[derive(Clone, Copy, Debug)]
pub struct MilpLimits {
    /// Only solutions with a smaller objective are of interest.
    pub cutoff: f64,
    /// The work after which the search ends.
    pub work: f64,
    /// The work after which it ends if it has a solution below the cutoff.
    pub work_once_found: f64,
    pub seed: u16,
}

/// Every feasible solution that the search meets, in order, whatever its objective.
pub fn solve_milp(program: &Program, limits: MilpLimits, meter: &mut Meter) -> Result<Vec<Vec<f64>>, LpError> {
    let handle = Handle::new(program)?;
    handle.set_real(c"objective_bound", limits.cutoff)?;
    handle.set_real(c"time_limit", STALL_SECONDS[0] + STALL_SECONDS[1] * limits.work)?;
    handle.set_int(c"random_seed", limits.seed.into())?;
    // These take long on a problem this small, and report neither their work nor to the interrupt callback.
    for option in [
        c"mip_heuristic_run_rins",
        c"mip_heuristic_run_rens",
        c"mip_heuristic_run_root_reduced_cost",
        c"mip_heuristic_run_feasibility_jump",
        c"mip_detect_symmetry",
        c"mip_allow_restart",
        c"mip_allow_cut_separation_at_nodes",
    ] {
        handle.set_bool(option, false)?;
    }
    handle.set_text(c"presolve", c"off")?;
    handle.set_bool(c"mip_root_presolve_only", true)?;
    handle.set_int(c"mip_pscost_minreliable", 0)?;

    let mut search = Search { program, limits, stop: meter.stop(), work: 0.0, solutions: Vec::new() };
    let watcher = shim::milp_watcher { data: (&raw mut search).cast(), is_over: Some(is_over), found: Some(found) };
    // SAFETY: a live instance, and callbacks whose data outlives the call.
    let is_searched = unsafe { shim::splitcut_milp_search(handle.raw(), &watcher) };
    #[cfg(test)]
    let is_searched = is_searched && !crate::hunt::probe::fails_solve(true);
    meter.charge(search.work.max(search.weigh(CALL_WORK)));
    if is_searched { Ok(search.solutions) } else { Err(LpError("solve a MILP")) }
}

struct Search<'a> {
    program: &'a Program,
    limits: MilpLimits,
    stop: &'a Stop,
    work: f64,
    solutions: Vec<Vec<f64>>,
}

impl Search<'_> {
    fn weigh(&self, [constant, per_nonzero]: [f64; 2]) -> f64 {
        constant + per_nonzero * self.program.rows.nonzeros() as f64
    }
}

unsafe extern "C" fn is_over(data: *mut c_void, nodes: i64, iterations: i64) -> bool {
    // SAFETY: `solve_milp` gave this as the data.
    let search = unsafe { &mut *data.cast::<Search>() };
    search.work = search.weigh(CALL_WORK)
        + nodes as f64 * search.weigh(NODE_WORK)
        + iterations as f64 * search.weigh(ITERATION_WORK);
    search.work >= search.limits.work || search.stop.is_raised()
}

unsafe extern "C" fn found(data: *mut c_void, objective: f64, values: *const f64) {
    // SAFETY: `solve_milp` gave this as the data, and the shim passes one value for each column.
    unsafe {
        let search = &mut *data.cast::<Search>();
        search.solutions.push(std::slice::from_raw_parts(values, search.program.columns()).to_vec());
        if objective < search.limits.cutoff {
            search.limits.work = search.limits.work.min(search.limits.work_once_found);
        }
    }
}
