//! The request for a solve and the report on it, which are the same for every host.

use std::path::Path;

use indexmap::IndexMap;
use serde::Serialize;

use super::Decision;
use crate::closure::{FinderRecord, RoundRecord, StartRecord};
use crate::model::Model;
use crate::options::Goal;

/// Where the host gets the model from.
#[derive(Clone, Copy, Debug)]
pub enum Source<'a> {
    /// As our reader read it, so that every host solves the same model.
    Model(&'a Model),
    /// A file for the host's own reader, because it holds what a [`Model`] cannot.
    File(&'a Path),
}

#[derive(Clone, Copy, Debug)]
pub struct Request<'a> {
    pub source: Source<'a>,
    /// Stop after the root's cuts, with primal heuristics and strong branching off.
    pub root_only: bool,
    /// Whether to separate at all.
    pub with_splitcut: bool,
    /// Splitcut's options, by name.
    pub options: &'a [(String, String)],
    /// A file of the host's parameters, in its own format. They override those that `root_only` sets.
    pub settings: Option<&'a Path>,
    /// The host's parameters, by name. They override all others.
    pub parameters: &'a [(String, String)],
    /// Whether the host's log goes to standard error, or nowhere.
    pub with_log: bool,
    /// Whether the log ends with the host's own statistics.
    pub with_statistics: bool,
}

/// A finished solve.
#[derive(Clone, Debug)]
pub struct Solved {
    /// The status, the bounds and splitcut's account.
    pub report: Report,
    /// The best solution found, with a value for each of the problem's columns.
    pub solution: Option<Vec<f64>>,
}

/// The JSON of `splitcut solve`. Values are in the model's own sense; an infinite or unknown one is `None`.
#[derive(Clone, Debug, Serialize)]
pub struct Report {
    pub host: &'static str,
    pub host_version: String,
    pub status: &'static str,
    pub root_bound: Option<f64>,
    /// The better of the host's own and splitcut's, and the former alone.
    pub dual_bound: Option<f64>,
    pub host_dual_bound: Option<f64>,
    pub objective: Option<f64>,
    /// The relative gap between the objective and the dual bound, as a fraction and by the host's own formula.
    pub gap: Option<f64>,
    /// HiGHS's figure of that name, and `None` in SCIP.
    pub primal_dual_integral: Option<f64>,
    /// Whether the best solution breaks a row when its integer columns are rounded.
    pub fails_once_rounded: bool,
    pub nodes: i64,
    /// Of the simplex method.
    pub iterations: i64,
    pub seconds: f64,
    /// Of the whole process during the solve, with all its threads.
    pub cpu_seconds: f64,
    /// The goal that was in force, if the host offered a root.
    pub goal: Option<Goal>,
    /// The cuts handed to the host.
    pub cuts_found: usize,
    /// How often one entered the host's LP, by the host's own count.
    pub cuts_applied: i64,
    /// Splitcut's solutions that became the host's incumbent.
    pub solutions: usize,
    /// Always 0: splitcut fixes no columns.
    pub fixings: usize,
    /// The best bound that the goal `time` has proved.
    pub proved_bound: Option<f64>,
    /// The time that the host waited for splitcut.
    pub splitcut_seconds: f64,
    /// Splitcut's line at the end of the host's log.
    pub summary: Option<String>,
    /// What to try, if the host got no cuts.
    pub hint: Option<&'static str>,
    pub decisions: Vec<Decision>,
    /// How much of the option `start` could be used, if a run has read it.
    pub start: Option<StartRecord>,
    pub finders: IndexMap<&'static str, FinderRecord>,
    /// The rounds of all of splitcut's runs, with the time since the host's solve began.
    pub trace: Vec<RoundRecord>,
}
