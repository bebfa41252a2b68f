//! What a solve keeps from one root to the next.

use super::account::Account;
use super::host_work::{HostWork, WorkModel};
use crate::closure::ProofStore;
use crate::primal::CoreSearch;

pub struct Books {
    pub account: Account,
    pub host_work: HostWork,
    pub store: ProofStore,
    pub core: CoreSearch,
    pub tree: TreeWork,
}

/// The work of our own trees.
#[derive(Clone, Copy, Default)]
pub struct TreeWork {
    pub all: f64,
    /// The part since they last improved the solve's bound or its solution.
    pub in_vain: f64,
}

impl TreeWork {
    pub fn share_in_vain(self) -> f64 {
        if self.all > 0.0 { self.in_vain / self.all } else { 0.0 }
    }
}

impl Books {
    pub fn new(model: WorkModel) -> Self {
        let (account, store, core, tree) = Default::default();
        Self { account, host_work: HostWork::new(model), store, core, tree }
    }
}
