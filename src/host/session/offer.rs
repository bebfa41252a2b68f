//! Whether a set of cuts repays what it costs at every node.
//!
//! A node's time grows with the square of the LP's non-zeros, since the cuts bind and fill the basis. The tree shrinks with a
//! power of the gap that is left, the more so the larger it is. A small gain only perturbs the search, so the product must be
//! clearly below 1. The constants are a rule of thumb that separates the measured wins from the losses.

use std::sync::Arc;

use super::Decision;
use crate::cut::Cut;
use crate::host::interface::{Host, Search};

/// The power of the gap that is left: this multiple of the logarithm of the nodes so far, and at least the least power.
const POWER_PER_LOG_NODES: f64 = 0.2;
const LEAST_POWER: f64 = 1.5;

/// Without a solution, the cuts are taken to leave as much gap as they close, as the host's own have closed, or as this
/// multiple of what its search has closed, whichever is most.
const GAP_TO_SEARCH: f64 = 4.0;

/// The largest estimate of the time with the cuts, over that without, at which the host gets them.
const MAX_TIME_RATIO: f64 = 0.8;

/// The host's root LP, with the cuts that it has been given since.
#[derive(Clone, Copy, Debug)]
pub struct Baseline {
    pub bound: f64,
    pub nonzeros: usize,
    /// What the host's own cuts have added to the bound.
    pub own_rise: f64,
}

/// Cuts that the host lacks.
#[derive(Debug)]
pub struct Offer {
    pub cuts: Vec<Arc<Cut>>,
    /// The root LP's objective with them.
    pub bound: f64,
    pub nonzeros: usize,
}

impl Offer {
    pub fn new(cuts: Vec<Arc<Cut>>, bound: f64) -> Self {
        Self { nonzeros: cuts.iter().map(|cut| cut.alpha().len()).sum(), cuts, bound }
    }

    /// The non-zeros of the longest cut.
    pub fn longest(&self) -> usize {
        self.cuts.iter().map(|cut| cut.alpha().len()).max().unwrap_or(0)
    }

    /// The share that the cuts close of the gap between the baseline and the host's best solution.
    pub fn gain(&self, baseline: Baseline, search: Search) -> f64 {
        let (rise, searched) = (self.bound - baseline.bound, search.dual_bound - baseline.bound);
        let gap = match search.primal_bound.is_finite() {
            true => search.primal_bound - baseline.bound,
            false => rise + rise.max(baseline.own_rise).max(GAP_TO_SEARCH * searched),
        };
        if rise <= 0.0 || gap <= 0.0 {
            0.0
        } else if rise >= gap {
            1.0
        } else {
            rise / gap
        }
    }

    pub fn growth(&self, baseline: Baseline) -> f64 {
        1.0 + self.nonzeros as f64 / baseline.nonzeros.max(1) as f64
    }

    pub fn time_ratio(&self, baseline: Baseline, search: Search) -> f64 {
        let power = (POWER_PER_LOG_NODES * (search.nodes as f64).ln()).max(LEAST_POWER);
        self.growth(baseline).powi(2) * (1.0 - self.gain(baseline, search)).powf(power)
    }

    pub fn repays(&self, baseline: Baseline, search: Search) -> bool {
        self.time_ratio(baseline, search) <= MAX_TIME_RATIO
    }

    pub fn decision(&self, baseline: Baseline, handed_over: bool, host: &impl Host) -> Decision {
        let search = host.search();
        Decision {
            seconds: host.seconds(),
            nodes: search.nodes,
            cuts: self.cuts.len(),
            nonzeros: self.nonzeros,
            gap_closed: 100.0 * self.gain(baseline, search),
            growth: self.growth(baseline),
            time_ratio: self.time_ratio(baseline, search),
            handed_over,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BASELINE: Baseline = Baseline { bound: 100.0, nonzeros: 1000, own_rise: 30.0 };

    fn offer(bound: f64, nonzeros: usize) -> Offer {
        Offer { cuts: Vec::new(), bound, nonzeros }
    }

    fn search(nodes: i64, dual_bound: f64, primal_bound: f64) -> Search {
        Search { nodes, dual_bound, primal_bound, ..Search::default() }
    }

    #[test]
    fn only_much_gain_for_little_growth_repays() {
        let repays = |bound, nonzeros| offer(bound, nonzeros).repays(BASELINE, search(1, 100.0, 200.0));
        assert_eq!([repays(150.0, 200), repays(150.0, 1100), repays(105.0, 0)], [true, false, false]);
    }

    #[test]
    fn a_large_tree_repays_more_growth() {
        let repays = |nodes| offer(150.0, 700).repays(BASELINE, search(nodes, 100.0, 200.0));
        assert_eq!([repays(100), repays(100_000)], [false, true]);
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
}
