//! The host's effort in our units of work, estimated from its counters. Its clock would keep runs from repeating.

use crate::host::interface::Search;

/// The work of each thing that a host counts: a constant, and a part for each non-zero of its root LP.
#[derive(Clone, Copy, Debug)]
pub struct WorkModel {
    pub iteration: [f64; 2],
    pub lp: [f64; 2],
    pub root_round: [f64; 2],
}

#[derive(Debug)]
pub struct HostWork {
    model: WorkModel,
    /// Those of the latest root LP.
    pub nonzeros: usize,
    counted: Search,
    total: f64,
    /// The part that has paid for runs of ours.
    claimed: f64,
}

impl HostWork {
    pub fn new(model: WorkModel) -> Self {
        Self { model, nonzeros: 0, counted: Search::default(), total: 0.0, claimed: 0.0 }
    }

    /// The work of the whole solve, as of the last update.
    pub fn total(&self) -> f64 {
        self.total
    }

    pub fn unclaimed(&self) -> f64 {
        self.total - self.claimed
    }

    pub fn claim(&mut self, work: f64) {
        self.claimed += work;
    }

    pub fn update(&mut self, search: Search) {
        let (WorkModel { iteration, lp, root_round }, counted) = (self.model, self.counted);
        let cost =
            |count: i64, [each, nonzero]: [f64; 2]| count.max(0) as f64 * (each + nonzero * self.nonzeros as f64);
        self.total += cost(search.iterations - counted.iterations, iteration)
            + cost(search.lps - counted.lps, lp)
            + cost(search.root_rounds - counted.root_rounds, root_round);
        self.counted = search;
    }
}
