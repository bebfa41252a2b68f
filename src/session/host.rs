//! What splitcut needs of a host: the state of its search, ways to help that search, and its log.
//!
//! Objective values are those of the host's root LP, which minimises and has no constant. A large constant would round small
//! gaps away.

use std::sync::Arc;

use crate::engine::Observer;
use crate::model::{Bounds, PerCol};

/// The state of a host's solve. Counts are over all restarts.
#[derive(Clone, Copy, Debug, Default)]
pub struct State {
    pub nodes: i64,
    /// Simplex iterations of every kind, strong branching included.
    pub iterations: i64,
    /// The LPs solved, of every kind.
    pub lps: i64,
    /// The rounds of cuts at the current node, if that is a root and the host counts them.
    pub root_rounds: i64,
    pub restarts: i64,
    /// The user's objective is about `scale` times the LP's, plus `offset`. A restart may change both.
    pub scale: f64,
    pub offset: f64,

    pub dual_bound: f64,
    /// The incumbent's objective or the user's cutoff, whichever is less.
    pub primal_bound: Option<f64>,
    /// Whether the primal bound is an incumbent's.
    pub has_solution: bool,
    /// The distance from the primal bound at which the user lets the solve end.
    pub allowed_gap: f64,
    /// The dual bound at which the user lets the solve end, whatever its incumbent is.
    pub dual_limit: Option<f64>,
    /// The least dual bound which shows that no solution beats the primal bound, by the host's own tolerance.
    pub closing_bound: f64,
    /// The host takes objective values this close for the same.
    pub precision: f64,
    /// The host has no use for a solution beyond this value.
    pub cutoff: f64,
    /// The share of its tree that the host has explored, where its dual bound does not show that.
    pub explored: f64,
    /// Whether its dual bound tells how fast it closes the gap. SCIP's does in a large tree, and HiGHS's never.
    pub bound_shows_pace: bool,

    /// Its threads, and the workers that search its tree side by side now. All of those wait during a callback.
    pub threads: usize,
    pub workers: usize,
    /// What the host's time limit leaves.
    pub seconds_left: f64,
    /// Whether the host may process one node only.
    pub is_root_only: bool,
    /// Whether it is sure to restart at the end of this root. Cuts are better sought in the smaller model.
    pub is_restart_due: bool,
    /// Whether it is still adding cuts to its root, so that its heuristics have hardly run.
    pub is_in_cut_loop: bool,
    /// Whether it can take cuts in this callback.
    pub takes_cuts: bool,
    /// Whether it would now give up those of its own cuts that ours make slack. HiGHS always does. SCIP does at the end of its
    /// root, and keeps the others for good.
    pub drops_slack_cuts: bool,
    /// Whether the user lets heuristics run.
    pub allows_heuristics: bool,
    /// Whether the host can end its solve with a dual bound of ours.
    pub takes_bound: bool,
}

impl State {
    /// Each restart counts as a node, so a few nodes are no tree yet.
    pub fn is_at_root(&self) -> bool {
        self.nodes <= 10
    }

    /// The dual bound at which the solve ends.
    pub fn target(&self) -> Option<f64> {
        self.primal_bound.map(|bound| bound - self.allowed_gap).into_iter().chain(self.dual_limit).reduce(f64::min)
    }
}

/// Tells any thread whether the solve has stopped.
pub type EndSignal = Arc<dyn Fn() -> bool + Send + Sync>;

/// A host that is solving. It is asked on its solving thread only. Columns are those of the latest copy of its root LP.
pub trait Host: Observer {
    /// The seconds since its solve began.
    fn seconds(&self) -> f64;

    /// A value of its LP's objective with the sense, the scale and the constant of the user's model, as the host rounds it.
    fn in_user_terms(&self, objective: f64) -> f64;

    fn state(&self) -> State;

    /// Whether somebody has interrupted its solve. A limit does not count.
    fn was_interrupted(&self) -> bool;

    /// For a host whose solve can stop without a callback.
    fn end_signal(&self) -> Option<EndSignal> {
        None
    }

    /// The bytes that its own limit on memory leaves.
    fn memory_left(&self) -> f64 {
        f64::INFINITY
    }

    /// The columns' global bounds.
    fn domains(&self) -> PerCol<Bounds>;

    fn incumbent(&self) -> Option<Vec<f64>>;

    /// Lets it check a solution. True if that is its incumbent now.
    fn try_solution(&mut self, x: &[f64]) -> bool;

    /// Asks it to give up its tree and begin again, once it has the cuts that are being handed over. False if it will not.
    fn restart(&mut self) -> bool {
        false
    }

    /// Writes a line to its log, if that is on.
    fn log(&mut self, line: &str);
}
