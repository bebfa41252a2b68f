//! Whether a set of cuts repays what it costs at every node.
//!
//! A node's time grows faster than the LP's non-zeros, since the cuts bind and fill the basis. The tree shrinks with a power
//! of the gap that is left, the more so the larger it is. The product must be clearly below 1. The constants are a
//! rule of thumb that separates the measured wins from the losses.

use std::sync::Arc;

use super::Decision;
use crate::closure::Subset;
use crate::cut::Cut;
use crate::host::interface::{RootLp, Search};

/// A node's time grows with this power of the LP's non-zeros.
const COST_POWER: f64 = 2.0;

/// The power of the gap that is left: this multiple of the logarithm of the tree's expected size, within these limits.
const POWER_PER_LOG_NODES: f64 = 0.17;
const POWERS: [f64; 2] = [1.5, 3.5];

/// Without a good solution, the cuts are taken to leave as much gap as they close, as the host's own have closed, or as this
/// multiple of what its search has closed, whichever is most.
const GAP_TO_SEARCH: f64 = 4.0;

/// A cut loop is long where the host's cuts close most of the gap. So only this share of their rise counts in it.
const GAP_TO_CUT_LOOP: f64 = 0.25;

/// The largest estimate of the time with the cuts, over that without, at which the host gets them.
const MAX_TIME_RATIO: f64 = 0.8;

/// A smaller share of the gap only perturbs a tree of fewer nodes. In the cut loop it still saves the host rounds.
const LEAST_GAIN: f64 = 0.2;
const LARGE_TREE: i64 = 10_000;

/// The host's root LP, with the cuts that it has been given since.
#[derive(Clone, Copy, Debug)]
pub struct Baseline {
    pub bound: f64,
    /// Those of the model's rows and of the cuts that bind.
    pub nonzeros: usize,
    model_nonzeros: usize,
    /// What the host's own cuts have added to the bound.
    own_rise: f64,
}

impl Baseline {
    pub fn of(root: &RootLp) -> Self {
        let (bound, model_nonzeros) = (root.objective, root.problem.matrix().nonzeros());
        let own_rise = root.first_bound.map_or(0.0, |first| bound - first);
        Self { bound, nonzeros: root.binding_nonzeros(), model_nonzeros, own_rise }
    }

    /// The share of the gap that `rise` closes, if the host's best solution is as poor as it may be.
    pub fn hopeful_gain(self, rise: f64, search: Search) -> f64 {
        let gap = (search.primal_bound - self.bound).min(self.guessed_gap(rise, search));
        if rise > 0.0 { rise / gap.max(rise) } else { 0.0 }
    }

    fn guessed_gap(self, rise: f64, search: Search) -> f64 {
        let own_rise = if search.is_in_cut_loop { GAP_TO_CUT_LOOP * self.own_rise } else { self.own_rise };
        rise + rise.max(own_rise).max(GAP_TO_SEARCH * (search.dual_bound - self.bound))
    }

    /// The distance to the optimum, as far as the host knows it, given cuts that raise the bound by `rise`.
    fn gap(self, rise: f64, search: Search) -> f64 {
        let (known, guessed) = (search.primal_bound - self.bound, self.guessed_gap(rise, search));
        // The first solutions are often far off.
        if search.is_in_cut_loop || !known.is_finite() { known.min(guessed) } else { known }
    }

    /// A tree that has closed the share s of the gap with n nodes is taken to end with n^(1/√s).
    fn power(self, gap: f64, search: Search) -> f64 {
        let closed = (search.dual_bound - self.bound) / gap;
        let closed = if closed.is_nan() { 1.0 } else { closed.clamp(0.25, 1.0) };
        let log_nodes = (search.nodes.max(1) as f64).ln() / closed.sqrt();
        (POWER_PER_LOG_NODES * log_nodes).clamp(POWERS[0], POWERS[1])
    }
}

/// Cuts that the host lacks.
#[derive(Debug)]
pub struct Offer {
    pub cuts: Vec<Arc<Cut>>,
    /// The root LP's objective with them.
    bound: f64,
    nonzeros: usize,
    /// See [`Subset::host_nonzeros`].
    host_nonzeros: usize,
}

impl Offer {
    pub fn new(subset: Subset) -> Self {
        let (nonzeros, Subset { cuts, bound, host_nonzeros }) = (subset.nonzeros(), subset);
        Self { cuts, bound, nonzeros, host_nonzeros }
    }

    pub fn dominates(&self, other: &Self) -> bool {
        self.bound >= other.bound && self.nonzeros <= other.nonzeros
    }

    /// The share of the gap that the cuts close.
    fn gain(&self, baseline: Baseline, search: Search) -> f64 {
        let rise = self.bound - baseline.bound;
        let gap = baseline.gap(rise, search);
        if rise <= 0.0 || gap <= 0.0 {
            0.0
        } else if rise >= gap {
            1.0
        } else {
            rise / gap
        }
    }

    /// The non-zeros of the LP with the cuts.
    fn nonzeros_after(&self, baseline: Baseline, search: Search) -> usize {
        let others =
            if search.drops_slack_cuts { baseline.model_nonzeros + self.host_nonzeros } else { baseline.nonzeros };
        (others + self.nonzeros).max(baseline.nonzeros)
    }

    fn growth(&self, baseline: Baseline, search: Search) -> f64 {
        self.nonzeros_after(baseline, search).max(1) as f64 / baseline.nonzeros.max(1) as f64
    }

    pub fn time_ratio(&self, baseline: Baseline, search: Search) -> f64 {
        let power = baseline.power(baseline.gap(self.bound - baseline.bound, search), search);
        let gain = self.gain(baseline, search);
        let is_felt = gain >= LEAST_GAIN || search.is_in_cut_loop || search.nodes >= LARGE_TREE;
        self.growth(baseline, search).powf(COST_POWER) * if is_felt { (1.0 - gain).powf(power) } else { 1.0 }
    }

    pub fn repays(&self, baseline: Baseline, search: Search) -> bool {
        self.time_ratio(baseline, search) <= MAX_TIME_RATIO
    }

    pub fn baseline_after(&self, baseline: Baseline, search: Search) -> Baseline {
        let own_rise = baseline.own_rise + self.bound - baseline.bound;
        Baseline { bound: self.bound, nonzeros: self.nonzeros_after(baseline, search), own_rise, ..baseline }
    }

    pub fn decision(&self, baseline: Baseline, search: Search, seconds: f64) -> Decision {
        Decision {
            seconds,
            nodes: search.nodes,
            cuts: self.cuts.len(),
            nonzeros: self.nonzeros,
            gap_closed: 100.0 * self.gain(baseline, search),
            growth: self.growth(baseline, search),
            time_ratio: self.time_ratio(baseline, search),
            handed_over: self.repays(baseline, search),
        }
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;

    /// The host's own cuts have 400 of the non-zeros.
    pub const BASELINE: Baseline = Baseline { bound: 100.0, nonzeros: 1000, model_nonzeros: 600, own_rise: 30.0 };

    fn offer(bound: f64, nonzeros: usize) -> Offer {
        Offer { cuts: Vec::new(), bound, nonzeros, host_nonzeros: 100 }
    }

    fn search(nodes: i64, dual_bound: f64, primal_bound: f64) -> Search {
        Search { nodes, dual_bound, primal_bound, ..Search::default() }
    }

    #[test]
    fn only_much_gain_for_little_growth_repays() {
        let repays = |bound, nonzeros| offer(bound, nonzeros).repays(BASELINE, search(1, 100.0, 200.0));
        assert_eq!([repays(150.0, 200), repays(150.0, 1500), repays(105.0, 0)], [true, false, false]);
    }

    #[test]
    fn a_large_tree_repays_more_growth() {
        let repays = |nodes| offer(150.0, 1000).repays(BASELINE, search(nodes, 100.0, 200.0));
        assert_eq!([repays(10), repays(100_000)], [false, true]);
    }

    #[test]
    fn a_small_gain_counts_only_in_a_large_tree() {
        let repays = |nodes| offer(115.0, 0).repays(BASELINE, search(nodes, 100.0, 200.0));
        assert_eq!([repays(5000), repays(50_000)], [false, true]);
    }

    #[test]
    fn the_cuts_take_the_place_of_the_hosts_own_only_while_it_would_drop_those() {
        let growth = |nonzeros, drops_slack_cuts| {
            offer(150.0, nonzeros).growth(BASELINE, Search { drops_slack_cuts, ..Search::default() })
        };
        assert_eq!([growth(500, false), growth(500, true), growth(100, true)], [1.5, 1.2, 1.0]);
    }

    #[test]
    fn the_gain_is_a_share_of_the_gap_to_the_best_solution() {
        let gain = |bound| offer(bound, 0).gain(BASELINE, search(1, 120.0, 200.0));
        assert_eq!([90.0, 150.0, 250.0].map(gain), [0.0, 0.5, 1.0]);
    }

    #[test]
    fn without_a_solution_only_a_proof_of_infeasibility_closes_over_half() {
        let gain = |bound| offer(bound, 0).gain(BASELINE, search(1, 100.0, f64::INFINITY));
        assert_eq!([110.0, 1e6, f64::INFINITY].map(gain), [0.25, 0.5, 1.0]);
    }

    #[test]
    fn a_poor_solution_does_not_hide_a_gain_in_the_cut_loop() {
        let gain =
            |is_in_cut_loop| offer(110.0, 0).gain(BASELINE, Search { is_in_cut_loop, ..search(1, 100.0, 2100.0) });
        assert_eq!([gain(false), gain(true)], [0.005, 0.5]);
    }
}
