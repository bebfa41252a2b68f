//! The result of a solve in a host of our own, from the host's figures and splitcut's account.

use super::request::{Report, Solved};
use super::rounding::Mended;
use crate::cut::HOST_EPSILON;
use crate::model::Sense;
use crate::session::Account;

/// Two sums of the same costs may differ by this share.
const SUM_ERROR: f64 = 1e-14;

/// What a host says after its solve. Values are in the model's own sense, and not finite where there is none.
pub struct Ending {
    pub host: &'static str,
    pub host_version: String,
    pub status: &'static str,
    pub sense: Sense,
    pub root_bound: f64,
    pub dual_bound: f64,
    pub objective: f64,
    pub primal_dual_integral: f64,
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
        if let Some(mended) = self.mended.ok().flatten().filter(|_| account.has_helped()) {
            let is_same = (mended.objective - objective).abs() <= HOST_EPSILON + SUM_ERROR * objective.abs();
            (solution, objective) = (Some(mended.x), if is_same { objective } else { mended.objective });
        }
        let within_objective = |bound: f64| sign * (sign * bound).min(sign * objective);
        let proved_bound = account.proved_bound.map(within_objective);
        let is_mended = objective.is_finite() && objective != self.objective;
        let own_bound = if is_mended { within_objective(self.dual_bound) } else { self.dual_bound };
        // A host cannot take our bound at every limit.
        let dual_bound = proved_bound.map_or(own_bound, |ours| sign * (sign * own_bound).max(sign * ours));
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
            primal_dual_integral: finite(self.primal_dual_integral),
            fails_once_rounded,
            nodes: self.nodes,
            iterations: self.iterations,
            seconds: self.seconds,
            cpu_seconds: self.cpu_seconds,
            goal: account.goal,
            cuts_found: account.cuts,
            cuts_applied: self.cuts_applied,
            solutions: account.solutions,
            fixings: 0,
            proved_bound,
            splitcut_seconds: account.waited,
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
