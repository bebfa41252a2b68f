//! A MILP, searched for feasible solutions rather than solved to the end.

use highs_sys as highs;

use super::LpError;
use super::handle::Handle;
use super::program::Program;
use crate::work::Meter;

/// The work of a search, fitted to measured times: a constant and a part for each non-zero, once for the
/// call, for each node and for each simplex iteration.
const CALL_WORK: [f64; 2] = [3e-3, 1e-5];
const NODE_WORK: [f64; 2] = [1e-4, 1e-7];
const ITERATION_WORK: [f64; 2] = [1e-5, 6e-9];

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
    let mut handle = Handle::new(program)?;
    handle.set_real(c"objective_bound", limits.cutoff)?;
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
    handle.set_int(c"mip_pscost_minreliable", crate::knob("REL", 0.0) as i32)?;

    let weigh = |[constant, per_nonzero]: [f64; 2]| constant + per_nonzero * program.rows.nonzeros() as f64;
    let (mut solutions, mut work, mut limit) = (Vec::new(), weigh(CALL_WORK), limits.work);
    let stop = meter.stop();
    let started = std::time::Instant::now();
    let mut seen = (0, 0);
    let events = [highs::kHighsCallbackMipSolution, highs::kHighsCallbackMipInterrupt];
    let status = handle.run(&events, &mut |event, state| {
        seen = (state.mip_node_count, state.mip_total_lp_iterations);
        work = weigh(CALL_WORK)
            + state.mip_node_count as f64 * weigh(NODE_WORK)
            + state.mip_total_lp_iterations as f64 * weigh(ITERATION_WORK);
        if event == highs::kHighsCallbackMipInterrupt {
            return work >= limit || stop.is_raised();
        }
        if !state.mip_solution.is_null() && state.mip_solution_size as usize == program.columns() {
            // SAFETY: HiGHS holds that many values there for the length of the callback.
            solutions.push(unsafe { std::slice::from_raw_parts(state.mip_solution, program.columns()) }.to_vec());
            if state.objective_function_value < limits.cutoff {
                limit = limit.min(limits.work_once_found);
            }
        }
        false
    });
    if crate::knob("LPLOG", 0.0) > 0.0 {
        eprintln!(
            "MILP {} {} {} {} {} {} {} {}",
            program.rows.len(),
            program.columns(),
            program.rows.nonzeros(),
            seen.0,
            seen.1,
            started.elapsed().as_secs_f64(),
            status,
            solutions.len()
        );
    }
    meter.charge(work);
    if status == highs::MODEL_STATUS_SOLVE_ERROR { Err(LpError("solve a MILP")) } else { Ok(solutions) }
}
