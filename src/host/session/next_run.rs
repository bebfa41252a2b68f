//! The plan for the next run under the goal `time`: its work, its longest cut, and the share of the host's work that pays for it.

use std::sync::Arc;

use super::offer::Baseline;
use crate::closure::{Outcome, Status, Subset, WarmStart};
use crate::cut::Cut;
use crate::host::interface::Search;

/// The work of the first run: a constant, and a part for each non-zero of the LP. Each further run has twice that of the last.
const FIRST_WORK: [f64; 2] = [0.04, 5e-6];

/// The first run with a start gets this many times the work of its proofs, since the LP must also take their cuts in.
const START_TO_REPLAY: f64 = 3.0;

/// Our work over the host's: at its root, where cuts are worth most, and in its tree.
const PROMISING_SHARES: [f64; 2] = [0.4, 0.15];
const USUAL_SHARES: [f64; 2] = [0.08, 0.04];
const HOPELESS_SHARES: [f64; 2] = [0.02, 0.02];

/// A large tree that has closed less than this share of the gap is stalled, and yields at least this share of its work.
const STALLED_PROGRESS: f64 = 0.05;
const STALLED_SHARE: f64 = 0.1;

/// A tree that is never restarted profits only from strong cuts. So its share is this multiple of the last run's gain, from
/// the hopeless share up to the promising one.
const KEPT_TREE_SHARE_TO_GAIN: f64 = 0.75;

/// Beyond this work of the host, the shares at its root grow in step with that, up to this factor. Cuts can end a long root
/// early, and a short one leaves nothing to save.
const LONG_ROOT: f64 = 0.25;
const MAX_ROOT_FACTOR: f64 = 2.5;

/// A promising share grows to no more than this multiple of the last run's gain, since small gains end no root.
const SHARE_TO_GAIN: f64 = 3.0;

/// The share of the gap that the last run must have closed to be promising, and not to look hopeless.
const PROMISING_GAIN: f64 = 0.05;
const HOPELESS_GAIN: f64 = 0.01;

/// Nothing looks hopeless before so many rounds, since the bound of a degenerate LP is slow to start.
const FAIR_TRIAL: usize = 40;

/// A run is judged by those of its cuts that add this share to the LP's non-zeros.
const AFFORDABLE: f64 = 0.3;

/// If all of them add more than this share, no new cut may be longer than the affordable ones.
const TOO_DENSE: f64 = 0.8;

pub struct NextRun {
    pub work: f64,
    pub max_length: Option<usize>,
    pub warm_start: WarmStart,
    /// Those of the runs before it.
    rounds: usize,
    /// The best bound of their affordable cuts, and what the last one added to it.
    bound: f64,
    rise: f64,
}

impl NextRun {
    /// `replay` is the work of proving the cuts of the option `start` again.
    pub fn first(Baseline { bound, nonzeros, .. }: Baseline, replay: f64) -> Self {
        let work = FIRST_WORK[0] + FIRST_WORK[1] * nonzeros as f64 + START_TO_REPLAY * replay;
        Self { work, max_length: None, warm_start: WarmStart::default(), rounds: 0, bound, rise: 0.0 }
    }

    /// The run after this one, unless the finders have nothing more to give.
    pub fn successor(self, outcome: &Outcome, baseline: Baseline) -> Option<Self> {
        let is_stalled = outcome.status == Status::Stalled;
        let is_final = matches!(outcome.status, Status::Integral | Status::Infeasible | Status::Unbounded);
        if is_final || is_stalled && self.max_length.is_none() {
            return None;
        }
        let bound = affordable(&outcome.subsets, baseline.nonzeros).map_or(self.bound, |subset| subset.bound);
        Some(Self {
            work: 2.0 * self.work,
            max_length: max_length(&outcome.subsets, baseline.nonzeros).filter(|_| !is_stalled),
            warm_start: outcome.warm_start.clone(),
            rounds: self.rounds + outcome.trace.len(),
            bound: bound.max(self.bound),
            rise: bound - self.bound.max(baseline.bound),
        })
    }

    /// Forgets cuts that the host now has.
    pub fn leave_out(&mut self, cuts: &[Arc<Cut>]) {
        self.warm_start.remove(cuts);
    }

    /// Our work over that of the host which pays for it, when the host has done `host_work` in all.
    pub fn share(&self, baseline: Baseline, search: Search, host_work: f64) -> f64 {
        if search.keeps_tree && !search.is_at_root() {
            let share = KEPT_TREE_SHARE_TO_GAIN * baseline.gain(self.rise, search);
            return share.clamp(HOPELESS_SHARES[1], PROMISING_SHARES[1]);
        }
        let grown = |[at_root, in_tree]: [f64; 2], most: f64| {
            [at_root * (host_work / LONG_ROOT).min(most / at_root).clamp(1.0, MAX_ROOT_FACTOR), in_tree]
        };
        let [at_root, in_tree] = match baseline.hopeful_gain(self.rise, search) {
            gain if gain >= PROMISING_GAIN => grown(PROMISING_SHARES, SHARE_TO_GAIN * gain),
            gain if gain < HOPELESS_GAIN && self.rounds >= FAIR_TRIAL => HOPELESS_SHARES,
            _ => grown(USUAL_SHARES, f64::INFINITY),
        };
        match baseline.progress(0.0, search) {
            Some(progress) if progress < STALLED_PROGRESS => in_tree.max(STALLED_SHARE),
            _ if search.is_at_root() => at_root,
            _ => in_tree,
        }
    }
}

/// The largest of a run's subsets that the host can afford, or else the smallest.
fn affordable(subsets: &[Subset], lp_nonzeros: usize) -> Option<&Subset> {
    subsets.iter().find(|subset| subset.nonzeros() as f64 <= AFFORDABLE * lp_nonzeros as f64).or(subsets.last())
}

fn max_length(subsets: &[Subset], lp_nonzeros: usize) -> Option<usize> {
    subsets.first().filter(|all| all.nonzeros() as f64 > TOO_DENSE * lp_nonzeros as f64)?;
    affordable(subsets, lp_nonzeros)?.cuts.iter().map(|cut| cut.alpha().len()).max()
}

#[cfg(test)]
mod tests {
    use super::super::offer::tests::{BASELINE, search};
    use super::*;

    /// After a run that has closed `percent` of the gap.
    fn share(percent: f64, rounds: usize, nodes: i64) -> f64 {
        let search = search(nodes, 150.0, 200.0);
        NextRun { rise: percent, rounds, ..NextRun::first(BASELINE, 0.0) }.share(BASELINE, search, 0.0)
    }

    #[test]
    fn a_rising_bound_earns_more_work_and_most_at_the_root() {
        for nodes in [1, 500] {
            assert!(share(10.0, 5, nodes) > share(2.0, 5, nodes));
        }
        for percent in [2.0, 10.0] {
            assert!(share(percent, 5, 1) > share(percent, 5, 500));
        }
    }

    #[test]
    fn a_long_root_earns_more_but_never_more_than_the_hosts_own_work() {
        let share = |rise, nodes, host_work| {
            let run = NextRun { rise, rounds: 50, ..NextRun::first(BASELINE, 0.0) };
            run.share(BASELINE, search(nodes, 150.0, 200.0), host_work)
        };
        assert!(share(50.0, 1, 0.0) < share(50.0, 1, 9.0) && share(100.0, 1, 1e6) <= 1.0);
        assert!(share(10.0, 1, 9.0) < share(25.0, 1, 9.0));
        assert_eq!([share(50.0, 500, 9.0), share(0.0, 1, 9.0)], [share(50.0, 500, 0.0), share(0.0, 1, 0.0)]);
    }

    #[test]
    fn a_bound_that_stands_still_is_given_up_only_after_many_rounds() {
        assert!(share(0.0, 5, 500) == share(2.0, 5, 500) && share(0.0, 50, 500) < share(0.0, 5, 500));
    }

    #[test]
    fn but_not_while_that_of_a_large_tree_stands_still_too() {
        let hopeless = NextRun { rounds: 50, ..NextRun::first(BASELINE, 0.0) };
        let [small, large] = [100, 500].map(|nodes| hopeless.share(BASELINE, search(nodes, 101.0, 200.0), 0.0));
        assert!(small == share(0.0, 50, 500) && large > share(2.0, 5, 500));
    }

    #[test]
    fn a_tree_that_is_never_restarted_pays_by_the_gain_alone() {
        let kept = |rise, dual_bound| {
            let tree = Search { keeps_tree: true, ..search(500, dual_bound, 200.0) };
            NextRun { rise, ..NextRun::first(BASELINE, 0.0) }.share(BASELINE, tree, 0.0)
        };
        assert!(kept(0.0, 101.0) < kept(12.5, 101.0) && kept(12.5, 101.0) < kept(50.0, 101.0));
        assert_eq!(kept(0.0, 101.0), kept(0.0, 150.0));
    }

    #[test]
    fn a_start_makes_the_first_run_larger_but_earns_no_larger_share() {
        let [plain, started] = [0.0, 1.0].map(|replay| NextRun::first(BASELINE, replay));
        let share = |run: &NextRun| run.share(BASELINE, search(1, 100.0, 200.0), 0.0);
        assert!(started.work > plain.work + 1.0 && share(&started) == share(&plain));
    }

    #[test]
    fn a_stall_ends_the_runs_unless_longer_cuts_are_left_to_try() {
        let next = |max_length| {
            NextRun { max_length, ..NextRun::first(BASELINE, 0.0) }.successor(&Outcome::bare(Status::Stalled), BASELINE)
        };
        assert_eq!([None, Some(8)].map(|limit| next(limit).map(|run| run.max_length)), [None, Some(None)]);
    }
}
