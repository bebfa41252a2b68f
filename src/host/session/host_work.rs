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
    work: f64,
}

impl HostWork {
    pub fn new(model: WorkModel) -> Self {
        Self { model, nonzeros: 0, counted: Search::default(), work: 0.0 }
    }

    /// The work of the whole solve so far.
    pub fn update(&mut self, search: Search) -> f64 {
        let (WorkModel { iteration, lp, root_round }, counted) = (self.model, self.counted);
        let cost =
            |count: i64, [each, nonzero]: [f64; 2]| count.max(0) as f64 * (each + nonzero * self.nonzeros as f64);
        self.work += cost(search.iterations - counted.iterations, iteration)
            + cost(search.lps - counted.lps, lp)
            + cost(search.root_rounds - counted.root_rounds, root_round);
        self.counted = search;
        self.work
    }
}
