//! All that the policy knows of a solve. Bounds are values of the root LP's objective, which is to be minimised.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Situation {
    pub search: Search,
    pub lp: HostLp,
    /// The sets of our cuts that the host could get now. None is both weaker and denser than another.
    pub offers: Vec<Offer>,
    /// The best bound of our own LP, and the objective of our best integer point.
    pub our_bound: Option<f64>,
    pub our_solution: Option<f64>,
    /// What our LP's bound adds to that of the host's, once it has had a fair trial on the host's present LP.
    pub our_rise: Option<f64>,
    /// Of each [`Task`].
    pub advance: Prospect,
    pub local_search: Prospect,
    pub tree: Prospect,
    /// The work of the local search since its last solution, over all of the host's.
    pub search_in_vain: f64,
    /// The share of our tree's work after which it has not improved the solve's bound or its solution any more.
    pub tree_in_vain: f64,
    /// The share of the host's work that a task gets although nothing promises a gain.
    pub effort: f64,
    /// The share of the host's time limit that is gone. A tree is judged by the time since its root.
    pub time_used: f64,
    /// Whether we have threads of our own, whose work costs the host nothing.
    pub has_spare_threads: bool,
    /// All of the host's work so far. They take no longer turn, so that a short solve is left alone.
    #[serde(default)]
    pub host_work: f64,
}

/// What we can spend work on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Task {
    /// The cut loop, for a bound, fixings and rows.
    Advance,
    /// A local search, for a solution.
    Improve,
    /// Our own tree, on a model that decomposes into knapsacks, for both.
    Branch,
}

impl Task {
    pub const ALL: [Self; 3] = [Self::Branch, Self::Improve, Self::Advance];
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Prospect {
    /// The work of its next turn, unless it has nothing more to give.
    pub work: Option<f64>,
    /// What a turn has lately taken off the gap, if it has had one.
    pub gain: Option<f64>,
    /// The host's work that has not yet paid for any of its turns.
    pub host_work: f64,
}

/// The state of a host's search.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Search {
    /// Over all restarts.
    pub nodes: i64,
    pub dual_bound: f64,
    /// The best solution's objective or the user's cutoff, whichever is less.
    pub primal_bound: Option<f64>,
    /// The distance from that at which the user lets the solve end.
    pub allowed_gap: f64,
    /// The dual bound at which the user lets it end, whatever its solutions are.
    #[serde(default)]
    pub dual_limit: Option<f64>,
    /// The share of its tree that it has done, where its bound does not show that: HiGHS's rises only near the end.
    pub explored: f64,
    /// Whether the host is still adding cuts to its root, so that its heuristics have hardly run.
    pub is_in_cut_loop: bool,
    /// Whether it would now give up those of its own cuts that ours make slack. HiGHS always does. SCIP does at the end of its
    /// root, and keeps the others for good.
    pub drops_slack_cuts: bool,
    /// Whether its tree runs local searches much like ours, which then add little. HiGHS's have the same solver.
    pub has_own_local_search: bool,
    /// Whether its dual bound tells how fast it closes the gap. SCIP's does in a large tree, and HiGHS's never.
    pub bound_shows_pace: bool,
}

impl Search {
    /// Each restart counts as a node, so a few of them are no tree yet.
    pub fn is_at_root(self) -> bool {
        self.nodes <= 10
    }

    /// The dual bound at which the solve ends.
    pub fn target(self) -> Option<f64> {
        self.primal_bound.map(|bound| bound - self.allowed_gap).into_iter().chain(self.dual_limit).reduce(f64::min)
    }
}

/// The host's root LP, with the cuts that it has been given since.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct HostLp {
    pub bound: f64,
    /// What cuts have added to that.
    pub rise: f64,
    /// Those of the model's rows and of the cuts that bind, and those of the model's rows alone.
    pub nonzeros: usize,
    pub model_nonzeros: usize,
}

/// Cuts that the host lacks.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Offer {
    /// The root LP's objective with them.
    pub bound: f64,
    pub nonzeros: usize,
    /// Those of the longest cut.
    pub max_length: usize,
    /// Those of the host's own cuts that still bind beside them.
    pub host_nonzeros: usize,
}

impl Offer {
    pub fn dominates(&self, other: &Self) -> bool {
        self.bound >= other.bound && self.nonzeros <= other.nonzeros
    }
}
