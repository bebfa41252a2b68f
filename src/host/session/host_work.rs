//! The host's effort in our units of work, estimated from its counters. Its clock would keep runs from repeating.

use crate::host::interface::State;
use crate::policy::Task;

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
    /// The part that it did at a stretch before its latest call.
    lull: f64,
    /// The part that has paid for each of our tasks.
    claimed: [f64; Task::ALL.len()],
    is_settled: bool,
}

impl HostWork {
    pub fn new(model: WorkModel) -> Self {
        Self {
            model,
            nonzeros: 0,
            max_nonzeros: usize::MAX,
            counted: State::default(),
            total: 0.0,
            lull: 0.0,
            claimed: Default::default(),
            is_settled: false,
        }
    }

    /// The work of the whole solve, as of the last update.
    pub fn total(&self) -> f64 {
        self.total
    }

    /// The work until the host's next call, going by the last.
    pub fn lull(&self) -> f64 {
        self.lull
    }

    pub fn unclaimed(&self, task: Task) -> f64 {
        self.total - self.claimed[task as usize]
    }

    pub fn claim(&mut self, task: Task, work: f64) {
        self.claimed[task as usize] += work;
    }

    /// Forgets what each task is owed or has had in advance, the first time that it is called.
    pub fn settle(&mut self) {
        if !std::mem::replace(&mut self.is_settled, true) {
            self.claimed.fill(self.total);
        }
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
        let work = work / state.workers.max(1) as f64;
        self.total += work;
        if work > 0.0 {
            self.lull = work;
        }
        self.counted = state;
        if !state.search.is_at_root() {
            self.max_nonzeros = usize::MAX;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::policy::Search;

    #[test]
    fn an_lp_that_our_cuts_have_swollen_counts_in_full_only_in_the_tree() {
        let mut work = HostWork::new(WorkModel { iteration: [0.0, 1.0], lp: [0.0; 2], root_round: [0.0; 2] });
        work.nonzeros = 100;
        work.cap_nonzeros();
        work.nonzeros = 700;
        let totals = [(1, 1), (500, 1), (500, 2)].map(|(nodes, iterations)| {
            work.update(State { iterations, search: Search { nodes, ..Search::default() }, ..State::default() });
            work.total()
        });
        assert_eq!(totals, [100.0, 100.0, 800.0]);
    }

    #[test]
    fn a_second_look_in_one_call_is_no_lull() {
        let mut work = HostWork::new(WorkModel { iteration: [1.0, 0.0], lp: [0.0; 2], root_round: [0.0; 2] });
        let lulls = [30, 30, 32].map(|iterations| {
            work.update(State { iterations, ..State::default() });
            work.lull()
        });
        assert_eq!(lulls, [30.0, 30.0, 2.0]);
    }
}
