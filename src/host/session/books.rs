//! What a solve keeps from one root to the next.

use super::account::Account;
use super::host_work::{HostWork, WorkModel};
use crate::closure::ProofStore;
use crate::host::interface::Host;
use crate::host::memory::Memory;
use crate::primal::LocalSearch;

pub struct Books {
    pub account: Account,
    pub host_work: HostWork,
    pub store: ProofStore,
    pub local_search: LocalSearch,
    pub tree: TreeWork,
    /// The limits for the current root.
    pub memory: Memory,
    /// When the host was first seen beyond its root.
    branched: Option<f64>,
}

/// A tree needs about this work to bound its root and find a first solution, so it is not judged by less.
const GRACE: f64 = 0.25;

/// The work of our own trees.
#[derive(Clone, Copy, Default)]
pub struct TreeWork {
    pub all: f64,
    /// The part since they last improved the solve's bound or its solution.
    pub in_vain: f64,
}

impl TreeWork {
    pub fn share_in_vain(self) -> f64 {
        self.in_vain / (self.all + GRACE)
    }
}

impl Books {
    pub fn new(model: WorkModel) -> Self {
        let (account, store, local_search, tree, memory, branched) = Default::default();
        Self { account, host_work: HostWork::new(model), store, local_search, tree, memory, branched }
    }

    /// Takes in what the host has done since the last call.
    pub fn follow(&mut self, host: &impl Host) {
        let state = host.state();
        self.host_work.update(state);
        self.branched = self.branched.or((!state.search.is_at_root()).then(|| host.seconds()));
    }

    /// The share that is gone of the host's time limit, or once it has a tree, of what the root has left to that.
    pub fn time_used(&self, host: &impl Host) -> f64 {
        let (used, left) = (host.seconds() - self.branched.unwrap_or(0.0), host.state().seconds_left);
        if left > 0.0 { used / (used + left) } else { 1.0 }
    }
}
