//! Whether a set of cuts repays what it costs at every node.
//!
//! A node's time grows faster than the LP's non-zeros, since the cuts bind and fill the basis. A small tree shrinks with a
//! power of the gap that is left. In a large one, each share of the gap takes the same factor of nodes (Le Bodic and
//! Nemhauser, 2017), which the search so far tells. The product of time and nodes must be clearly below 1. The constants are
//! a rule of thumb that separates the measured wins from the losses.

use std::sync::Arc;

use super::Decision;
use crate::closure::Subset;
use crate::cut::Cut;
use crate::host::interface::{RootLp, Search};
use crate::model::Bounds;

/// A node's time grows with this power of the LP's non-zeros.
const COST_POWER: f64 = 2.0;

/// A small tree shrinks with this power of the gap that is left.
const GAP_POWER: f64 = 1.5;

/// Cuts and branching close much the same gap. So cuts that match all that n nodes have closed save only n to this power.
const OVERLAP_POWER: f64 = 0.15;

/// A search is taken to have closed at least this share of the gap, and the cuts at most so many times as much.
const LEAST_PROGRESS: f64 = 0.1;
const MAX_LEAD: f64 = 1.5;

/// Without a good solution, the cuts are taken to leave as much gap as they close, as the host's own have closed, or as this
/// multiple of what its search has closed, whichever is most.
const GAP_TO_SEARCH: f64 = 4.0;

/// A cut loop is long where the host's cuts close most of the gap. So only this share of their rise counts in it.
const GAP_TO_CUT_LOOP: f64 = 0.25;

/// The largest estimate of the time with the cuts, over that without, at which the host gets them.
const MAX_TIME_RATIO: f64 = 0.8;

/// A smaller share of the gap only perturbs a small tree. In the cut loop it still saves the host rounds.
const LEAST_GAIN: f64 = 0.2;

/// Two solves of one LP may differ by this share of its objective.
const LP_ERROR: f64 = 1e-9;

/// The host's root LP, with the cuts that it has been given since.
#[derive(Clone, Copy, Debug)]
pub struct Baseline {
    pub bound: f64,
    /// Those of the model's rows and of the cuts that bind.
    pub nonzeros: usize,
    model_nonzeros: usize,
    /// What the host's own cuts have added to the bound.
    own_rise: f64,
    /// From the best bound of our runs to the objective of their best integer point.
    pub optimum: Bounds,
}

impl Baseline {
    pub fn of(root: &RootLp) -> Self {
        let (bound, model_nonzeros) = (root.objective, root.problem.matrix().nonzeros());
        let own_rise = root.first_bound.map_or(0.0, |first| bound - first);
        Self { bound, nonzeros: root.binding_nonzeros(), model_nonzeros, own_rise, optimum: Bounds::FREE }
    }

    pub fn with_optimum_in(self, Bounds { lower, upper }: Bounds) -> Self {
        Self { optimum: Bounds::new(self.optimum.lower.max(lower), self.optimum.upper.min(upper)), ..self }
    }

    /// The share of the gap that `rise` closes.
    pub fn gain(self, rise: f64, search: Search) -> f64 {
        share_of_gap(rise, self.gap(rise, search))
    }

    /// The same, if the host's best solution is as poor as it may be.
    pub fn hopeful_gain(self, rise: f64, search: Search) -> f64 {
        share_of_gap(rise, self.known_gap(search).min(self.guessed_gap(rise, search)))
    }

    /// The share of the gap that the host's search has closed, once its tree is large enough to tell.
    pub fn progress(self, rise: f64, search: Search) -> Option<f64> {
        search.has_large_tree.then(|| (search.dual_bound - self.bound) / self.gap(rise, search))
    }

    /// Our own point counts until the host's bound passes it, which shows that it breaks a constraint that the LP lacks.
    fn known_gap(self, search: Search) -> f64 {
        let ours = if self.optimum.upper < search.dual_bound { f64::INFINITY } else { self.optimum.upper };
        search.primal_bound.min(ours) - self.bound
    }

    /// All subsets of the cuts share the guess for the whole set, or else the smallest would seem to close as much.
    fn guessed_gap(self, rise: f64, search: Search) -> f64 {
        let rise = rise.max(self.optimum.lower - self.bound);
        let own_rise = if search.is_in_cut_loop { GAP_TO_CUT_LOOP * self.own_rise } else { self.own_rise };
        rise + rise.max(own_rise).max(GAP_TO_SEARCH * (search.dual_bound - self.bound))
    }

    /// The distance to the optimum, as far as it is known, given cuts that raise the bound by `rise`.
    fn gap(self, rise: f64, search: Search) -> f64 {
        let (known, guessed) = (self.known_gap(search), self.guessed_gap(rise, search));
        // The first solutions are often far off.
        if search.is_in_cut_loop || !known.is_finite() { known.min(guessed) } else { known }
    }
}

/// From 0 to 1, also where no gap is left.
fn share_of_gap(rise: f64, gap: f64) -> f64 {
    if rise <= 0.0 {
        0.0
    } else if rise >= gap {
        1.0
    } else {
        rise / gap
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

    /// Whether the bound rises by more than the error of an LP's optimum.
    pub fn raises(&self, baseline: Baseline) -> bool {
        self.bound - baseline.bound > LP_ERROR * baseline.bound.abs().max(1.0)
    }

    /// Whether the root LP with the cuts is ahead of the host's whole tree, so that a restart would lose none of the bound.
    pub fn passes_tree(&self, search: Search) -> bool {
        self.bound > search.dual_bound
    }

    /// The share of the gap that the cuts close.
    pub fn gain(&self, baseline: Baseline, search: Search) -> f64 {
        let rise = self.bound - baseline.bound;
        let gap = baseline.gap(rise, search);
        if self.raises(baseline) && gap > 0.0 { share_of_gap(rise, gap) } else { 0.0 }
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

    /// The nodes of the remaining search with the cuts, over those without.
    fn node_ratio(&self, baseline: Baseline, search: Search) -> f64 {
        let gain = self.gain(baseline, search);
        let is_felt = gain >= LEAST_GAIN || search.is_in_cut_loop;
        let in_small_tree = if is_felt { (1.0 - gain).powf(GAP_POWER) } else { 1.0 };
        let Some(progress) = baseline.progress(self.bound - baseline.bound, search) else { return in_small_tree };
        let lead = (gain / progress.max(LEAST_PROGRESS)).min(MAX_LEAD);
        in_small_tree.min((search.nodes as f64).powf(-OVERLAP_POWER * lead))
    }

    pub fn time_ratio(&self, baseline: Baseline, search: Search) -> f64 {
        self.growth(baseline, search).powf(COST_POWER) * self.node_ratio(baseline, search)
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
            restarted: false,
        }
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;

    /// The host's own cuts have 400 of the non-zeros.
    pub const BASELINE: Baseline =
        Baseline { bound: 100.0, nonzeros: 1000, model_nonzeros: 600, own_rise: 30.0, optimum: Bounds::FREE };

    fn offer(bound: f64, nonzeros: usize) -> Offer {
        Offer { cuts: Vec::new(), bound, nonzeros, host_nonzeros: 100 }
    }

    pub fn search(nodes: i64, dual_bound: f64, primal_bound: f64) -> Search {
        Search { nodes, dual_bound, primal_bound, has_large_tree: nodes >= 500, ..Search::default() }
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
        assert_eq!([repays(400), repays(600)], [false, true]);
    }

    #[test]
    fn it_counts_for_less_where_the_search_closes_the_gap_quickly() {
        let repays = |dual_bound| offer(110.0, 50).repays(BASELINE, search(2000, dual_bound, 200.0));
        assert_eq!([repays(110.0), repays(160.0)], [true, false]);
    }

    #[test]
    fn a_search_that_stands_still_makes_no_trifle_count() {
        let repays = |bound, primal_bound| offer(bound, 0).repays(BASELINE, search(100_000, 100.0, primal_bound));
        assert_eq!([repays(100.5, 200.0), repays(100.0 + 1e-12, f64::INFINITY)], [false, false]);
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

    #[test]
    fn a_better_point_of_our_own_shows_the_gain_until_the_hosts_bound_refutes_it() {
        let baseline = BASELINE.with_optimum_in(Bounds::new(110.0, 120.0));
        let gain = |dual_bound| offer(110.0, 0).gain(baseline, search(1, dual_bound, 2100.0));
        assert_eq!([gain(100.0), gain(125.0)], [0.5, 0.005]);
    }

    #[test]
    fn without_a_solution_a_subset_closes_less_than_the_whole_set() {
        let baseline = BASELINE.with_optimum_in(Bounds::at_least(300.0));
        let gain = |bound| offer(bound, 0).gain(baseline, search(1, 100.0, f64::INFINITY));
        assert_eq!([200.0, 300.0].map(gain), [0.25, 0.5]);
    }
}
