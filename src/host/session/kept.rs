//! A host's root with the engine that works on it, until the host restarts.

use crate::closure::{Error, ProofStore};
use crate::engine::Engine;
use crate::host::interface::RootLp;
use crate::model::{Bounds, PerCol};
use crate::options::Options;

/// Tighter bounds on no more than this share of the open integer columns speed up no LP. They would only cost us a new
/// master LP, or send the host's search another way by chance.
pub const NOTABLE_SHARE: f64 = 0.05;

pub struct KeptRoot {
    /// The latest copy.
    pub lp: RootLp,
    /// `None` before its first run, and while it is at work.
    pub engine: Option<Box<Engine>>,
    /// Whether the engine has yet to see that copy.
    is_stale: bool,
}

impl KeptRoot {
    pub fn new(lp: RootLp) -> Self {
        Self { lp, engine: None, is_stale: true }
    }

    /// Goes on with a later LP of the same root, which has the same columns.
    pub fn renew(&mut self, lp: RootLp, has_run: bool) -> Result<(), Error> {
        self.lp =
            if has_run { self.lp.followed_by(lp).map_err(|error| Error::Internal(error.to_string()))? } else { lp };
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

    /// The engine, up to date, for a run.
    pub fn take_engine(&mut self, options: &Options, store: &mut ProofStore) -> Box<Engine> {
        let (root, is_stale) = (&self.lp.root, std::mem::take(&mut self.is_stale));
        let Some(mut engine) = self.engine.take() else {
            return Box::new(Engine::new(root.clone(), store.proofs(&root.problem, self.lp.names()), options));
        };
        if is_stale {
            engine.update(root.clone());
        }
        engine
    }
}
