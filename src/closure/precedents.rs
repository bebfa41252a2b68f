//! The option `start`, as one run gets it.

use std::sync::Arc;

use super::records::{FinderRecord, StartRecord};
use crate::find::Precedent;

/// A start's proofs, in the terms of one problem.
#[derive(Clone, Debug, Default)]
pub struct Precedents {
    pub all: Arc<[Precedent]>,
    /// Without what only a run can tell. `None` if there is no start.
    pub(super) record: Option<StartRecord>,
}

impl Precedents {
    pub(super) fn record(&self, found: Option<&FinderRecord>) -> Option<StartRecord> {
        let found = found.copied().unwrap_or_default();
        self.record.map(|record| StartRecord { proved: found.cuts, binding: found.binding, ..record })
    }
}
