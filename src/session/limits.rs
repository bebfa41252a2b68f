//! The limits on a run: the user's on splitcut, and splitcut's share of the user's on the host.

use super::host::{Host, State};
use crate::closure::{Observer, RoundRecord, work_in_host};
use crate::options::{Goal, Options};

/// With less than this share of the budget left, a further run would hardly get past its first LP.
const LEAST_SHARE: f64 = 0.05;

/// The share that splitcut may take, over all its runs, of the host's time limit. The goal `bound` makes the host wait before
/// it has searched at all, so there it is a share of what the limit leaves for the two of them.
const TIME_SHARE: f64 = 0.25;

/// The host keeps the end of its time limit, in which to use what it has got.
const LAST_SHARE: f64 = 0.1;

/// A host that stops after the root needs only to solve its LP with the cuts. For that it keeps as much time as it has
/// taken so far, within these shares.
const RESERVE_AT_ROOT: [f64; 2] = [0.2, 0.5];

/// The seconds between two lines of progress in the host's log.
const PROGRESS_INTERVAL: f64 = 5.0;

/// An amount of work and of time.
#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    pub work: f64,
    pub seconds: f64,
}

impl Usage {
    /// The limit on a whole solve. The goal `time` has no default one, since it follows the host's work.
    pub fn limit(options: &Options, goal: Goal) -> Self {
        let work = if goal == Goal::Time { options.work_limit_or(f64::INFINITY) } else { work_in_host(options) };
        Self { work, seconds: options.time_limit.unwrap_or(f64::INFINITY) }
    }

    /// Whether enough of the limit is left for a further run.
    pub fn is_well_within(self, limit: Self) -> bool {
        self.work < (1.0 - LEAST_SHARE) * limit.work && self.seconds < (1.0 - LEAST_SHARE) * limit.seconds
    }
}

/// When a run that begins now must end, on the clock of a host that has `waited` so many seconds. `None` if its time limit
/// leaves too little for a run.
pub fn deadline(goal: Goal, waited: f64, host: &impl Host) -> Option<f64> {
    deadline_within(allowance(host.state(), goal, waited, host.seconds() - waited), waited, host)
}

/// The same for a rival that is [winning its race](super::race). The host keeps only the end of its time limit.
pub fn deadline_for_leader(waited: f64, host: &impl Host) -> Option<f64> {
    let limit = host.seconds() + host.state().seconds_left;
    deadline_within((1.0 - LAST_SHARE) * limit - (host.seconds() - waited), waited, host)
}

fn deadline_within(allowance: f64, waited: f64, host: &impl Host) -> Option<f64> {
    (waited < (1.0 - LEAST_SHARE) * allowance).then(|| host.seconds() + allowance - waited)
}

/// The seconds that splitcut may take in all, when it has taken `ours` and the host `theirs`.
fn allowance(state: State, goal: Goal, ours: f64, theirs: f64) -> f64 {
    let (both, [least, most]) = ((state.seconds_left + ours).max(0.0), RESERVE_AT_ROOT);
    if state.is_root_only {
        (both - theirs).clamp((1.0 - most) * both, (1.0 - least) * both)
    } else if goal == Goal::Time {
        let limit = both + theirs;
        (TIME_SHARE * limit).min((1.0 - LAST_SHARE) * limit - theirs)
    } else {
        TIME_SHARE * both
    }
}

/// A host that waits for a run. It interrupts that at a deadline on its own clock, which may count CPU time, and logs
/// the progress of a long one.
pub struct Waiting<'a, H> {
    host: &'a mut H,
    deadline: f64,
    next_line: f64,
}

impl<'a, H: Host> Waiting<'a, H> {
    pub fn new(host: &'a mut H, deadline: f64) -> Self {
        Self { host, deadline, next_line: PROGRESS_INTERVAL }
    }
}

impl<H: Host> Observer for Waiting<'_, H> {
    fn is_interrupted(&mut self) -> bool {
        self.host.is_interrupted() || self.host.seconds() >= self.deadline
    }

    fn round(&mut self, record: &RoundRecord) {
        if record.seconds >= self.next_line {
            let bound = self.host.in_user_terms(record.bound);
            self.host
                .log(&format!("splitcut: still running after {:.0} s, with the bound {bound:.6e}", record.seconds));
            self.next_line = record.seconds + PROGRESS_INTERVAL;
        }
        self.host.round(record);
    }

    fn warning(&mut self, message: &str) {
        self.host.warning(message);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_host_keeps_most_of_its_time_or_at_the_root_what_its_lp_may_need() {
        let allowance = |seconds_left, is_root_only, theirs| {
            allowance(State { seconds_left, is_root_only, ..State::default() }, Goal::Bound, 2.0, theirs)
        };
        let [quick, slow, slowest] = [1.0, 30.0, 900.0].map(|theirs| allowance(98.0, true, theirs));
        assert!([0.0, allowance(98.0, false, 1.0), slowest, slow, quick, 98.0].is_sorted_by(|a, b| a < b));
        assert_eq!(slow, 100.0 - 30.0, "it leaves the host as much as that has taken");
        assert_eq!([f64::INFINITY, -5.0].map(|left| allowance(left, true, 1.0)), [f64::INFINITY, 0.0]);
    }

    #[test]
    fn under_the_goal_time_our_share_of_the_limit_lasts_until_its_last_tenth() {
        let allowance =
            |theirs| allowance(State { seconds_left: 98.0 - theirs, ..State::default() }, Goal::Time, 2.0, theirs);
        assert_eq!([1.0, 60.0, 80.0].map(allowance), [25.0, 25.0, 10.0]);
    }
}
