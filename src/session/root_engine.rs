//! A copy of the host's root LP, with the cut engine that works on it. Both last until the host restarts.

use super::root_lp::RootLp;
use crate::closure::Error;
use crate::engine::Engine;
use crate::model::{Bounds, PerCol};
use crate::options::Options;
use crate::separators::StoredProof;

/// Tighter bounds on no more than this share of the open integer columns speed up no LP, and would cost us a new master LP.
const NOTABLE_SHARE: f64 = 0.05;

pub struct RootEngine {
    /// The latest copy.
    pub lp: RootLp,
    /// `None` before its first run.
    pub engine: Option<Box<Engine>>,
    /// Whether the engine has yet to see that copy.
    is_stale: bool,
}

impl RootEngine {
    pub fn new(lp: RootLp) -> Self {
        Self { lp, engine: None, is_stale: true }
    }

    /// Goes on with a later LP of the same root, which has the same columns.
    pub fn renew(&mut self, lp: RootLp) -> Result<(), Error> {
        self.lp = self.lp.followed_by(lp).map_err(|error| Error::Internal(error.to_string()))?;
        self.is_stale = true;
        Ok(())
    }

    /// Goes on within the host's present bounds, if enough of them have changed to repay a new master LP.
    pub fn tighten(&mut self, bounds: &PerCol<Bounds>) {
        let columns = self.lp.root.problem.columns().iter().zip(bounds);
        let open = columns.filter(|(column, _)| column.integer && !column.bounds.is_fixed());
        let (count, changed) =
            open.fold((0, 0), |(all, some), (column, &new)| (all + 1, some + usize::from(column.bounds != new)));
        if changed as f64 > NOTABLE_SHARE * f64::from(count) {
            log::debug!("{changed} of {count} integer columns have tighter bounds");
            (self.lp, self.is_stale) = (self.lp.within(bounds), true);
        }
    }

    /// Lets further cuts be derived from those of the host's that bind in our LP. They have what ours lack, and the others
    /// would only slow the separators. True if there are any.
    pub fn build_on_binding_cuts(&mut self) -> bool {
        let rows = self.engine.as_deref().map(Engine::binding_host_rows).unwrap_or_default();
        let Some(lp) = (!rows.is_empty()).then(|| self.lp.with_rows(&rows).ok()).flatten() else { return false };
        log::debug!("{} of the host's cuts join the model's rows", rows.len());
        (self.lp, self.is_stale) = (lp, true);
        true
    }

    /// The engine, up to date. A new one starts from `proofs`.
    pub fn engine(&mut self, options: &Options, proofs: impl FnOnce(&RootLp) -> Vec<StoredProof>) -> &mut Engine {
        if let Some(engine) = self.engine.as_mut().filter(|_| self.is_stale) {
            engine.update(self.lp.root.clone());
        }
        self.is_stale = false;
        self.engine.get_or_insert_with(|| Box::new(Engine::new(self.lp.root.clone(), proofs(&self.lp), options)))
    }
}
