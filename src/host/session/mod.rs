//! Splitcut in one solve of a host: when it runs, on which budget, and which cuts the host gets.
//!
//! A host's root loop ends soon after cuts stop paying, so each run does a whole cut loop on a master LP of its own,
//! which starts from a copy of the host's root LP. The goal `bound` runs at once and hands over every cut that binds. The
//! goal `time` keeps the copy, and works on it as the host's search goes on.

mod account;
mod background;
mod bound;
mod budget;
mod host_work;
mod next_run;
mod offer;
mod time;

use std::fmt;
use std::sync::Arc;

pub use account::{Account, Decision};
pub use host_work::WorkModel;

use super::interface::{Host, RootLp};
use crate::closure::{Error, Memory};
use crate::cut::Cut;
use crate::options::{Goal, Options};
use host_work::HostWork;
use time::KeptRoot;

pub struct Session {
    pub account: Account,
    host_work: HostWork,
    memory: Memory,
    /// Under the goal `time`, the root that it works on.
    kept: Option<KeptRoot>,
    /// Whether this root has little more to give.
    is_spent: bool,
}

impl Session {
    pub fn new(model: WorkModel) -> Self {
        Self {
            account: Account::default(),
            host_work: HostWork::new(model),
            memory: Memory::default(),
            kept: None,
            is_spent: false,
        }
    }

    /// Reads the option `start`, and prepares `save`, when the solve begins. A failure is a warning.
    pub fn open_files(&mut self, options: &Options, host: &mut impl Host) {
        match Memory::open(options) {
            Ok(memory) => self.memory = memory,
            Err(error) => host.warning(&format!("the solve goes on without the options start and save: {error}")),
        }
    }

    /// Whether a copy of the root LP should have its names.
    pub fn wants_names(&self) -> bool {
        self.memory.is_in_use()
    }

    /// Forgets the root, when the host restarts or stops. No thread of ours runs after this.
    pub fn leave_root(&mut self) {
        self.kept = None;
        self.is_spent = false;
    }

    /// Ends a run in the background, when the host stops but may resume.
    pub fn pause(&mut self) {
        self.kept.iter_mut().for_each(KeptRoot::pause);
    }

    /// Leaves this root alone after a failure.
    pub fn give_up(&mut self, reason: impl fmt::Display) {
        (self.kept, self.is_spent) = (None, true);
        self.account.decline(reason);
    }

    /// Whether there is a root for [`Self::poll`] to work on.
    pub fn keeps_root(&self) -> bool {
        self.kept.is_some()
    }

    /// The goal, if the host's root LP is worth copying now.
    pub fn wants_root(&mut self, options: &Options, host: &impl Host) -> Option<Goal> {
        let goal = options.goal(host.search().is_root_only);
        self.account.goal = Some(goal);
        if !budget::is_left(options, goal, &self.account) {
            self.account.decline("its work or time limit is zero");
            return None;
        }
        (!self.is_spent && !self.account.withholds).then_some(goal)
    }

    /// Whether the goal `time` has use for a copy of the root LP, which has so many non-zeros, in the host's cut loop.
    pub fn is_due(&mut self, nonzeros: usize, host: &mut impl Host) -> bool {
        let Some(kept) = &self.kept else { return true };
        self.host_work.nonzeros = nonzeros;
        self.host_work.update(host.search());
        kept.is_due(&self.host_work, &self.account, host)
    }

    /// The cuts for the host's root loop. A failure is a warning, and gives none.
    pub fn separate_root(&mut self, root: RootLp, options: &Options, host: &mut impl Host) -> Vec<Arc<Cut>> {
        if self.account.goal == Some(Goal::Time) {
            self.keep_root(root, options);
            return self.poll(host);
        }
        let result =
            bound::run(&self.with_precedents(root), options, &mut self.account, &mut self.memory, host).map(|run| {
                self.is_spent = run.is_last;
                run.cuts
            });
        self.or_give_up(result, host)
    }

    /// Keeps the root for [`Self::poll`]. It has the columns of any earlier copy since [`Self::leave_root`].
    pub fn keep_root(&mut self, root: RootLp, options: &Options) {
        let root = self.with_precedents(root);
        self.host_work.nonzeros = root.nonzeros();
        match &mut self.kept {
            Some(kept) => kept.renew(root),
            None => self.kept = Some(KeptRoot::new(root, options)),
        }
        self.account.decline("the solve was too short to repay a search for cuts");
    }

    /// Works on the kept root, if the host's own work has paid for that. Returns cuts that hold in the whole tree.
    pub fn poll(&mut self, host: &mut impl Host) -> Vec<Arc<Cut>> {
        let Some(kept) = &mut self.kept else { return Vec::new() };
        let search = host.search();
        self.host_work.update(search);
        let result = kept.poll(search, &mut self.host_work, &mut self.account, &mut self.memory, host);
        self.kept.take_if(|_| self.account.withholds);
        self.or_give_up(result, host)
    }

    fn with_precedents(&self, root: RootLp) -> RootLp {
        RootLp { precedents: self.memory.precedents(&root.problem, root.names()), ..root }
    }

    fn or_give_up(&mut self, result: Result<Vec<Arc<Cut>>, Error>, host: &mut impl Host) -> Vec<Arc<Cut>> {
        result.unwrap_or_else(|error| {
            host.warning(&format!("the solve goes on without further split cuts: {error}"));
            self.give_up(error);
            Vec::new()
        })
    }
}
