//! What splitcut needs of a host: a copy of its root LP, the state of its search, and its log.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::closure::{Observer, Precedents, Setting, as_row};
use crate::cut::Cut;
use crate::lp::{Basis, BasisStatus, ExtraRow};
use crate::model::{Names, Problem, Tolerance};
use crate::options::Options;

/// A copy of a host's optimal root LP.
#[derive(Clone, Debug)]
pub struct RootLp {
    /// The global bounds and the rows that cuts are derived from. It minimises, and has the host's objective value.
    pub problem: Problem,
    /// False if the model has constraints that rows cannot express, so that an integer point may be far from a solution.
    pub is_whole_model: bool,
    /// The other global rows.
    pub host_rows: Vec<ExtraRow>,
    /// Over the problem's rows, then the others.
    pub basis: Option<Basis>,
    pub objective: f64,
    /// The objective before the host's first cut.
    pub first_bound: Option<f64>,
    /// The host drops or rounds coefficients that are this close to an integer.
    pub epsilon: f64,
    /// The host's feasibility tolerance.
    pub tolerance: Tolerance,
    /// Those of the problem's columns and rows, as far as possible the user's. Empty unless the session wants them.
    pub column_names: Vec<String>,
    pub row_names: Vec<String>,
    /// The session fills these in.
    pub precedents: Precedents,
}

impl RootLp {
    pub fn names(&self) -> Names<'_> {
        Names { columns: &self.column_names, rows: &self.row_names }
    }

    pub fn nonzeros(&self) -> usize {
        self.problem.matrix().nonzeros() + self.host_rows.iter().map(|row| row.entries.len()).sum::<usize>()
    }

    /// The non-zeros of the model's rows and of the host's cuts that bind, or of all without a basis.
    pub fn binding_nonzeros(&self) -> usize {
        let Some(basis) = &self.basis else { return self.nonzeros() };
        self.problem.matrix().nonzeros() + basis.binding_nonzeros(self.problem.sides().len(), &self.host_rows)
    }

    /// Adds cuts that the host has been given, and with which its LP has this objective.
    pub fn add_host_rows(&mut self, cuts: &[Arc<Cut>], objective: f64) {
        self.host_rows.extend(cuts.iter().map(|cut| as_row(cut)));
        self.basis.iter_mut().for_each(|basis| basis.rows.extend(cuts.iter().map(|_| BasisStatus::Basic)));
        self.objective = objective;
    }

    /// The setting of a run that starts from this LP, with the limits of a whole solve.
    pub fn setting(&self, options: &Options) -> Setting {
        let whole = Setting::in_host(options);
        Setting {
            host_epsilon: whole.host_epsilon.max(self.epsilon),
            tolerance: options.tolerance_or(self.tolerance),
            host_rows: self.host_rows.clone(),
            basis: self.basis.clone(),
            first_bound: self.first_bound,
            precedents: self.precedents.clone(),
            proves_result: false,
            ..whole
        }
    }
}

/// A host's names, made distinct: the second `a` is `a#2`.
#[derive(Default)]
pub struct UniqueNames {
    pub names: Vec<String>,
    counts: FxHashMap<String, usize>,
}

impl UniqueNames {
    pub fn push(&mut self, name: &str) {
        let count = self.counts.entry(name.into()).and_modify(|count| *count += 1).or_insert(1);
        match *count {
            1 => self.names.push(name.into()),
            count => self.push(&format!("{name}#{count}")),
        }
    }
}

/// The state of a host's search. Counts are over all restarts, and bounds are values of the root LP's objective.
#[derive(Clone, Copy, Debug, Default)]
pub struct Search {
    pub nodes: i64,
    /// Simplex iterations of every kind, strong branching included.
    pub iterations: i64,
    /// The LPs solved, of every kind.
    pub lps: i64,
    /// The rounds of cuts at the current node, if that is a root and the host counts them.
    pub root_rounds: i64,
    pub dual_bound: f64,
    /// Infinite without a solution.
    pub primal_bound: f64,
    /// What the host's time limit leaves.
    pub seconds_left: f64,
    /// Whether the host may process one node only.
    pub is_root_only: bool,
    /// Whether the host is still adding cuts to its root, so that its heuristics have hardly run.
    pub is_in_cut_loop: bool,
    /// Whether it would now give up those of its own cuts that ours make slack.
    pub drops_slack_cuts: bool,
    /// Whether it has had enough nodes for its dual bound to tell how fast it closes the gap.
    pub has_large_tree: bool,
    /// Whether it has no call for a restart, so that late cuts serve only the nodes that are open.
    pub keeps_tree: bool,
}

impl Search {
    /// Each restart counts as a node, so a few of them are no tree yet.
    pub fn is_at_root(self) -> bool {
        self.nodes <= 10
    }
}

/// A host that is solving. It is asked on its solving thread only.
pub trait Host: Observer {
    /// The seconds since its solve began.
    fn seconds(&self) -> f64;

    /// A value of its LP's objective, in the sense and scale of the user's model.
    fn in_user_terms(&self, objective: f64) -> f64;

    fn search(&self) -> Search;

    /// Asks it to give up its tree and begin again, once it has the cuts that are being handed over. False if it will not.
    fn restart(&mut self) -> bool {
        false
    }

    /// Writes a line to its log, if that is on.
    fn log(&mut self, line: &str);
}
