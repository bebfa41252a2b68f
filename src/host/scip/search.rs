//! SCIP's implementation of the trait `Host`.

use std::rc::Rc;
use std::sync::Arc;

use super::api::{Instance, Scip, Var};
use super::{assist, constants, dual_bound, parameters, restart};
use crate::closure::Observer;
use crate::model::{Bounds, PerCol};
use crate::session::{EndSignal, Host, State, WorkModel};

/// Set from the times of SCIP 10 with SoPlex. It is often off by a factor of two.
pub const WORK_MODEL: WorkModel = WorkModel { iteration: [3.5e-5, 5e-9], lp: [1.5e-4, 6e-8], root_round: [0.0, 4e-6] };

/// The nodes of a large tree.
const LARGE_TREE: i64 = 500;

/// The share of its time limit that SCIP is taken to need for any step.
const LEAST_STEP: f64 = 0.02;

pub struct Solve<'a> {
    pub scip: Instance<'a>,
    /// The columns of the latest copy of the root LP.
    pub vars: Rc<[*mut Var]>,
    /// Whether a command has silenced SCIP. Warnings then go to the command's own log.
    pub is_scip_quiet: bool,
    /// Whether SCIP has called a separator of ours. At the end of the root it deletes the cuts that are slack, and keeps the
    /// others for good.
    pub is_in_cut_loop: bool,
    pub allows_heuristics: bool,
}

impl Solve<'_> {
    /// Whether SCIP will process no further node, unless the user resumes the solve.
    pub fn is_ending(&mut self) -> bool {
        // SAFETY: a live SCIP that is solving.
        let is_tree_empty = unsafe { (self.scip.api.getNNodesLeft)(self.scip.raw) } == 0;
        is_tree_empty
            || self.is_interrupted()
            || parameters::is_at_node_limit(self.scip)
            || parameters::is_stalled(self.scip)
    }

    /// SCIP has no event for its time limit. So near that, any call may be the last.
    pub fn is_near_time_limit(&self) -> bool {
        let limit = parameters::time_limit(self.scip);
        self.seconds() > (1.0 - LEAST_STEP) * limit
    }
}

impl Observer for Solve<'_> {
    fn is_interrupted(&mut self) -> bool {
        // SAFETY: a live SCIP, asked on its solving thread.
        unsafe { (self.scip.api.isStopped)(self.scip.raw) != 0 }
    }

    fn warning(&mut self, message: &str) {
        if self.is_scip_quiet { log::warn!("{message}") } else { self.scip.warn(message) }
    }
}

impl Host for Solve<'_> {
    fn seconds(&self) -> f64 {
        // SAFETY: a live SCIP that is solving.
        unsafe { (self.scip.api.getSolvingTime)(self.scip.raw) }
    }

    fn in_user_terms(&self, objective: f64) -> f64 {
        // SAFETY: a live SCIP that is solving.
        unsafe { (self.scip.api.retransformObj)(self.scip.raw, objective) }
    }

    fn state(&self) -> State {
        let Instance { api, raw } = self.scip;
        // SAFETY: a live SCIP that is solving.
        unsafe {
            let (nodes, primal_bound) = ((api.getNTotalNodes)(raw), self.scip.widen((api.getUpperbound)(raw)));
            // SCIP holds its gap limits against a solution's value in the user's terms, and not against a cutoff.
            let unit = (api.getTransObjscale)(raw);
            let allowed = |value| parameters::allowed_gap(self.scip, self.in_user_terms(value)) / unit;
            let has_solution = primal_bound.is_finite() && (api.getNLimSolsFound)(raw) > 0;
            // Where the objective is integral, this is nearly a whole step below the best solution.
            let cutoff = self.scip.widen((api.getCutoffbound)(raw));
            let closing_bound = dual_bound::closing_bound(self.scip);
            let least_gap = if primal_bound.is_finite() { primal_bound - closing_bound } else { 0.0 };
            // Reoptimisation carries what it has learnt over to the next objective.
            let is_last_objective = (api.isReoptEnabled)(raw) == 0;
            State {
                cutoff,
                allows_heuristics: is_last_objective && self.allows_heuristics,
                takes_bound: is_last_objective,
                closing_bound,
                precision: self.scip.epsilon(),
                has_solution,
                restarts: ((api.getNRuns)(raw) - 1).into(),
                scale: unit.copysign(self.in_user_terms(self.scip.infinity())),
                offset: self.in_user_terms(0.0),
                nodes,
                dual_bound: self.scip.widen((api.getLowerbound)(raw)),
                primal_bound: primal_bound.is_finite().then_some(primal_bound),
                allowed_gap: if has_solution { allowed(primal_bound).max(least_gap) } else { least_gap },
                dual_limit: parameters::dual_limit(self.scip).map(|limit| (api.transformObj)(raw, limit)),
                explored: 0.0,
                is_in_cut_loop: self.is_in_cut_loop,
                takes_cuts: true,
                drops_slack_cuts: self.is_in_cut_loop,
                bound_shows_pace: nodes >= LARGE_TREE,
                iterations: (api.getNLPIterations)(raw) + (api.getNStrongbranchLPIterations)(raw),
                lps: (api.getNLPs)(raw) + (api.getNStrongbranchs)(raw),
                root_rounds: if self.scip.is_at_root() { (api.getNSepaRounds)(raw).into() } else { 0 },
                threads: 1,
                workers: 1,
                seconds_left: parameters::time_limit(self.scip) - self.seconds(),
                is_root_only: parameters::is_root_only(self.scip),
                is_restart_due: false,
            }
        }
    }

    fn was_interrupted(&self) -> bool {
        self.scip.status() == "interrupted"
    }

    fn end_signal(&self) -> Option<EndSignal> {
        let (status, address) = (self.scip.api.getStatus, self.scip.raw as usize);
        // SAFETY: the call reads one word of a SCIP, which lives until `on_exit` has joined the threads that ask.
        Some(Arc::new(move || unsafe { status(address as Scip) } != constants::STATUS_UNKNOWN))
    }

    fn memory_left(&self) -> f64 {
        let Instance { api, raw } = self.scip;
        // SAFETY: a live SCIP that is solving. It holds this sum against its limit.
        parameters::memory_limit(self.scip) - unsafe { (api.getMemTotal)(raw) + (api.getMemExternEstim)(raw) } as f64
    }

    fn domains(&self) -> PerCol<Bounds> {
        assist::bounds(self.scip, &self.vars)
    }

    fn incumbent(&self) -> Option<Vec<f64>> {
        assist::best_solution(self.scip, &self.vars)
    }

    fn try_solution(&mut self, x: &[f64]) -> bool {
        assist::try_solution(self.scip, &self.vars, x).inspect_err(|error| self.warning(&error.to_string())) == Ok(true)
    }

    fn restart(&mut self) -> bool {
        restart::request(self.scip, LARGE_TREE)
    }

    fn log(&mut self, line: &str) {
        self.scip.log(line);
    }
}
