//! The result of a solve in a host of our own, from the host's figures and splitcut's account.

use super::request::{Report, Solved};
use super::rounding::Mended;
use super::session::Account;
use crate::cut::HOST_EPSILON;
use crate::model::Sense;

/// What a host says after its solve. Values are in the model's own sense, and not finite where there is none.
pub struct Ending {
    pub host: &'static str,
    pub host_version: String,
    pub status: &'static str,
    pub sense: Sense,
    pub root_bound: f64,
    pub dual_bound: f64,
    pub objective: f64,
    /// The host's formula for the relative gap, from the objective and the dual bound.
    pub gap: fn(f64, f64) -> f64,
    pub solution: Option<Vec<f64>>,
    /// The verdict of [`super::rounding::mend`], where it applies.
    pub mended: Result<Option<Mended>, String>,
    pub nodes: i64,
    pub iterations: i64,
    pub seconds: f64,
    pub cpu_seconds: f64,
    pub cuts_applied: i64,
}

impl Ending {
    pub fn with(self, account: Account) -> Solved {
        let (sign, fails_once_rounded) = (self.sense.sign(), self.mended.is_err());
        let (mut solution, mut objective) = (self.solution, self.objective);
        // Our cuts give way by the tolerance, which leaves the vertices of the host's LP a little off the integers.
        if let Some(Mended { x, change }) = self.mended.ok().flatten().filter(|_| account.cuts + account.solutions > 0)
        {
            solution = Some(x);
            objective += if change.abs() > HOST_EPSILON { change } else { 0.0 };
        }
        // A host cannot take our bound at every limit.
        let mut dual_bound = self.dual_bound;
        if account.proved_bound().is_some() || objective != self.objective && objective.is_finite() {
            let ours = account.proved_bound().map_or(f64::NEG_INFINITY, |bound| sign * bound);
            dual_bound = sign * (sign * dual_bound).max(ours).min(sign * objective);
        }
        let finite = |value: f64| value.is_finite().then_some(value + 0.0);
        let report = Report {
            host: self.host,
            host_version: self.host_version,
            status: self.status,
            root_bound: finite(self.root_bound),
            dual_bound: finite(dual_bound),
            host_dual_bound: finite(self.dual_bound),
            objective: finite(objective),
            gap: finite(objective).and_then(|objective| finite((self.gap)(objective, dual_bound))),
            fails_once_rounded,
            nodes: self.nodes,
            iterations: self.iterations,
            seconds: self.seconds,
            cpu_seconds: self.cpu_seconds,
            goal: account.goal,
            cuts_found: account.cuts,
            cuts_applied: self.cuts_applied,
            solutions: account.solutions,
            fixings: account.fixings,
            proved_bound: account.proved_bound(),
            splitcut_seconds: account.seconds,
            summary: account.summary(),
            hint: account.hint(),
            decisions: account.decisions,
            start: account.start,
            finders: account.finders,
            trace: account.trace,
        };
        Solved { report, solution }
    }
}
