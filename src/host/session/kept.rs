//! A host's root with the engine that works on it, until the host restarts.

use crate::closure::{Error, ProofStore};
use crate::engine::Engine;
use crate::host::interface::RootLp;
use crate::options::Options;

pub struct KeptRoot {
    /// The latest copy.
    pub lp: RootLp,
    /// `None` before its first run, and while it is at work.
    pub engine: Option<Engine>,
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

    /// The engine, up to date, for a run.
    pub fn take_engine(&mut self, options: &Options, store: &mut ProofStore) -> Engine {
        let (root, is_stale) = (&self.lp.root, std::mem::take(&mut self.is_stale));
        let Some(mut engine) = self.engine.take() else {
            return Engine::new(root.clone(), store.proofs(&root.problem, self.lp.names()), options);
        };
        if is_stale {
            engine.update(root.clone());
        }
        engine
    }
}
