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
}

impl Books {
    pub fn new(model: WorkModel) -> Self {
        let (account, store, core) = Default::default();
        Self { account, host_work: HostWork::new(model), store, core }
    }
}
