//! Splitcut's stay in one solve of a host: when to run, on which share of one budget, and the account of it all.
//!
//! A host's root loop ends soon after cuts stop paying, so each run does a whole cut loop on a master LP of its own,
//! which starts from the host's LP, and hands back the cuts that bind at the end.

use std::fmt;
use std::sync::Arc;

use indexmap::IndexMap;

use crate::closure::{self, FinderRecord, Observer, RoundRecord, Setting, Status};
use crate::cut::Cut;
use crate::lp::{Basis, ExtraRow};
use crate::model::{Problem, Tolerance};
use crate::options::Options;

/// A root gets another run if the last one brought this share of its whole rise, the host's own included.
const PAID: f64 = 0.03;

/// The share of the budget left that a run may use. The rest waits for the host's answer to the cuts, or a restart.
const SHARE: f64 = 0.7;

/// With less than this share of the budget left, a further run would hardly get past its first LP.
const LEAST_SHARE: f64 = 0.05;

/// The share that splitcut may take, over all its runs, of the time that the host's limit leaves for the two of them.
const TIME_SHARE: f64 = 0.25;

/// A host that stops after the root needs only to solve its LP with the cuts. For that it keeps as much time as it has
/// taken so far, within these shares.
const RESERVE_AT_ROOT: [f64; 2] = [0.2, 0.5];

/// The limits that the user has set on the host.
#[derive(Clone, Copy, Debug)]
pub struct HostLimits {
    pub seconds_left: f64,
    /// Whether it may process one node only.
    pub is_root_only: bool,
}

impl HostLimits {
    /// The seconds that splitcut may take in all, when it has taken `ours` and the host `theirs`.
    fn allowance(self, ours: f64, theirs: f64) -> f64 {
        let (both, [least, most]) = ((self.seconds_left + ours).max(0.0), RESERVE_AT_ROOT);
        if self.is_root_only {
            (both - theirs).clamp((1.0 - most) * both, (1.0 - least) * both)
        } else {
            TIME_SHARE * both
        }
    }
}

/// A copy of a host's optimal root LP.
#[derive(Debug)]
pub struct RootLp {
    /// The global bounds and the rows that cuts are derived from. It minimises, and has the host's objective value.
    pub problem: Problem,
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
    pub limits: HostLimits,
}

/// A host that a run reports to.
pub trait Host: Observer {
    /// The seconds since its solve began.
    fn seconds(&self) -> f64;

    /// A value of its LP's objective, in the sense and scale of the user's model.
    fn in_user_terms(&self, objective: f64) -> f64;
}

#[derive(Clone, Debug, Default)]
pub struct Stay {
    pub seconds: f64,
    pub cuts: usize,
    pub finders: IndexMap<&'static str, FinderRecord>,
    pub trace: Vec<RoundRecord>,
    work: f64,
    runs: usize,
    /// The bound before the first run and after the last, for the user.
    bounds: Option<(f64, f64)>,
    /// How the last run ended, or why there was none.
    remark: String,
    /// Whether the last run found that this root has little more to give.
    is_spent: bool,
    /// Whether a run has withheld its cuts, which holds for every later root too.
    needs_tolerance: bool,
}

impl Stay {
    /// Notes that the host has a new root, after a restart.
    pub fn restart(&mut self) {
        self.is_spent = self.needs_tolerance;
    }

    /// Notes why splitcut does not run on this root.
    pub fn decline(&mut self, reason: impl fmt::Display) {
        if self.runs == 0 {
            self.remark = reason.to_string();
        }
    }

    /// Leaves this root alone after a failure.
    pub fn give_up(&mut self, reason: impl fmt::Display) {
        self.is_spent = true;
        self.decline(reason);
    }

    pub fn has_remark(&self) -> bool {
        !self.remark.is_empty()
    }

    /// Whether another run is worth copying the host's LP for.
    pub fn wants_run(&mut self, options: &Options) -> bool {
        let whole = Setting::in_host(options);
        let is_left = |spent: f64, limit: f64| spent < (1.0 - LEAST_SHARE) * limit;
        let has_budget = is_left(self.work, whole.work_limit) && is_left(self.seconds, whole.time_limit);
        if !has_budget {
            self.decline("its work or time limit is zero");
        }
        has_budget && !self.is_spent
    }

    /// The cuts for this root. A failure is a warning, and gives none.
    pub fn run(&mut self, root: RootLp, options: &Options, host: &mut impl Host) -> Vec<Arc<Cut>> {
        let (whole, started) = (Setting::in_host(options), host.seconds());
        let share = root.limits.allowance(self.seconds, started - self.seconds);
        if self.seconds >= (1.0 - LEAST_SHARE) * share {
            self.decline("the host's time is up");
            return Vec::new();
        }
        let deadline = started + share - self.seconds;
        let setting = Setting {
            work_limit: SHARE * (whole.work_limit - self.work),
            time_limit: SHARE * (whole.time_limit - self.seconds),
            host_epsilon: whole.host_epsilon.max(root.epsilon),
            tolerance: options.tolerance_or(root.tolerance),
            host_rows: root.host_rows,
            basis: root.basis,
            first_bound: root.first_bound,
            ..whole
        };
        let outcome = match closure::optimise(&root.problem, options, &setting, &mut Deadline(host, deadline)) {
            Ok(outcome) => outcome,
            Err(error) => {
                host.warning(&format!("the solve goes on without further split cuts: {error}"));
                self.give_up(error);
                return Vec::new();
            }
        };
        let bound = outcome.bound.map_or(root.objective, |bound| bound.max(root.objective));
        let (rise, whole_rise) = (bound - root.objective, bound - root.first_bound.unwrap_or(root.objective));
        let has_paid = rise > PAID * whole_rise && rise > 1e-6 * bound.abs().max(1.0);
        let was_cut_short = matches!(outcome.status, Status::WorkLimit | Status::TimeLimit);
        let is_done = outcome.cuts.is_empty() || !(has_paid || (was_cut_short && !setting.stops_on_tailing_off));
        // A solve that was stopped may be resumed.
        self.is_spent = is_done && outcome.status != Status::Interrupted;

        self.runs += 1;
        self.work += outcome.work;
        self.seconds += outcome.seconds;
        self.cuts += outcome.cuts.len();
        let before = self.bounds.map_or_else(|| host.in_user_terms(root.objective), |bounds| bounds.0);
        self.bounds = Some((before, host.in_user_terms(bound)));
        self.remark = outcome.stall.map_or_else(|| outcome.status.name().replace('_', " "), |stall| stall.to_string());
        if outcome.needs_tolerance {
            (self.needs_tolerance, self.is_spent) = (true, true);
            self.remark = format!("cuts withheld: {}", closure::NEEDS_TOLERANCE);
        }
        for (name, record) in outcome.finders {
            self.finders.entry(name).or_default().add(record);
        }
        let for_user = |record: RoundRecord| RoundRecord {
            seconds: started + record.seconds,
            bound: host.in_user_terms(record.bound),
            ..record
        };
        self.trace.extend(outcome.trace.into_iter().map(for_user));
        outcome.cuts
    }
}

/// Interrupts a run at the given seconds on the host's own clock, which may count CPU time.
struct Deadline<'a, H>(&'a mut H, f64);

impl<H: Host> Observer for Deadline<'_, H> {
    fn is_interrupted(&mut self) -> bool {
        self.0.is_interrupted() || self.0.seconds() >= self.1
    }

    fn round(&mut self, record: &RoundRecord) {
        self.0.round(record);
    }

    fn warning(&mut self, message: &str) {
        self.0.warning(message);
    }
}

/// The one line for the host's log.
impl fmt::Display for Stay {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { cuts, seconds, remark, .. } = self;
        let Some((before, after)) = self.bounds else { return write!(f, "splitcut: did not run: {remark}") };
        write!(f, "splitcut: {cuts} cuts in {seconds:.2} s, root bound {before:.6e} -> {after:.6e} ({remark})")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_host_keeps_most_of_its_time_or_at_the_root_what_its_lp_may_need() {
        let allowance =
            |seconds_left, is_root_only, theirs| HostLimits { seconds_left, is_root_only }.allowance(2.0, theirs);
        assert_eq!(allowance(98.0, false, 1.0), 25.0);
        assert_eq!([1.0, 30.0, 900.0].map(|theirs| allowance(98.0, true, theirs)), [80.0, 70.0, 50.0]);
        assert_eq!([f64::INFINITY, -5.0].map(|left| allowance(left, true, 1.0)), [f64::INFINITY, 0.0]);
    }
}
