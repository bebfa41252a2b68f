//! The host's effort in our units of work, estimated from its counters. With its clock, solves would not repeat.

use super::host::State;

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
    /// No more count while the host stays at its root. See [`Self::cap_nonzeros`].
    max_nonzeros: usize,
    counted: State,
    total: f64,
}

impl HostWork {
    pub fn new(model: WorkModel) -> Self {
        Self { model, nonzeros: 0, max_nonzeros: usize::MAX, counted: State::default(), total: 0.0 }
    }

    /// The work of the whole solve, as of the last update.
    pub fn total(&self) -> f64 {
        self.total
    }

    /// Called when the host's cut loop gets cuts. They swell its LP and prolong the loop, and that work must not pay for
    /// ever longer runs of ours.
    pub fn cap_nonzeros(&mut self) {
        self.max_nonzeros = self.max_nonzeros.min(self.nonzeros);
    }

    pub fn update(&mut self, state: State) {
        let (WorkModel { iteration, lp, root_round }, counted) = (self.model, self.counted);
        let nonzeros = self.nonzeros.min(self.max_nonzeros) as f64;
        let cost = |count: i64, [each, nonzero]: [f64; 2]| count.max(0) as f64 * (each + nonzero * nonzeros);
        let work = cost(state.iterations - counted.iterations, iteration)
            + cost(state.lps - counted.lps, lp)
            + cost(state.root_rounds - counted.root_rounds, root_round);
        // What counts is the time that a wait costs the host.
        self.total += work / state.workers.max(1) as f64;
        self.counted = state;
        if !state.is_at_root() {
            self.max_nonzeros = usize::MAX;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_lp_that_our_cuts_have_swollen_counts_in_full_only_in_the_tree() {
        let mut work = HostWork::new(WorkModel { iteration: [0.0, 1.0], lp: [0.0; 2], root_round: [0.0; 2] });
        work.nonzeros = 100;
        work.cap_nonzeros();
        work.nonzeros = 700;
        let totals = [(1, 1), (500, 1), (500, 2)].map(|(nodes, iterations)| {
            work.update(State { iterations, nodes, ..State::default() });
            work.total()
        });
        assert_eq!(totals, [100.0, 100.0, 800.0]);
    }
}
