//! Splitcut in one solve of a host: when it runs, on which budget, and which cuts the host gets.
//!
//! A host's root loop ends soon after cuts stop paying, so an engine does a whole cut loop of its own, from a copy of the
//! host's root LP. The goal `bound` runs it at once and hands over every cut that binds. The goal `time` advances it as the
//! host's search goes on.

mod account;
mod books;
mod bound;
mod host_work;
mod kept;
mod limits;
mod proved;
mod time;

use std::fmt;
use std::sync::Arc;

pub use account::{Account, Decision};
pub use host_work::WorkModel;
pub use proved::{DueBound, Effect};

use super::interface::{Host, RootLp, State};
use super::memory::{LpSize, Memory, is_shortage};
use crate::closure::{Error, ProofStore};
use crate::cut::Cut;
use crate::lp;
use crate::options::{Base, Goal, Options};
use books::Books;
use kept::KeptRoot;
use time::Follower;

pub struct Session {
    books: Books,
    root: Current,
}

/// What splitcut has of the host's current root.
enum Current {
    Nothing,
    ForBound(Box<KeptRoot>),
    ForTime(Box<Follower>),
    /// It has little more to give.
    Spent,
}

impl Session {
    pub fn new(model: WorkModel) -> Self {
        Self { books: Books::new(model), root: Current::Nothing }
    }

    pub fn account(&mut self) -> &mut Account {
        &mut self.books.account
    }

    /// Reads the option `start`, and prepares `save`, when the solve begins. A failure is a warning.
    pub fn open_files(&mut self, options: &Options, host: &mut impl Host) {
        match ProofStore::open(options) {
            Ok(store) => self.books.store = store,
            Err(error) => host.warning(&format!("the solve goes on without the options start and save: {error}")),
        }
    }

    /// Whether a copy of the root LP should have its names.
    pub fn wants_names(&self) -> bool {
        self.books.store.is_in_use()
    }

    /// Forgets the root, when the host restarts or stops. No thread of ours runs after this.
    pub fn leave_root(&mut self) {
        self.end_root(Current::Nothing);
    }

    fn end_root(&mut self, next: Current) {
        let had_engine = matches!(std::mem::replace(&mut self.root, next), Current::ForBound(_) | Current::ForTime(_));
        if had_engine {
            self.books.local_search.reopen();
            lp::return_free_memory_after(self.books.account.work);
        }
    }

    /// Ends a job in the background, when the host stops but may resume.
    pub fn pause(&mut self) {
        if let Current::ForTime(follower) = &mut self.root {
            follower.pause();
        }
    }

    /// Brings the bound up to date if the host's time is up. This changes nothing in the host, so it may be inside a node.
    pub fn meet_at_time_limit(&mut self, host: &mut impl Host) {
        let Current::ForTime(follower) = &mut self.root else { return };
        let result = follower.meet_at_time_limit(&mut self.books, host);
        self.or_give_up(result, host);
    }

    /// Leaves this root alone after a failure.
    pub fn give_up(&mut self, reason: impl fmt::Display) {
        self.end_root(Current::Spent);
        self.books.account.decline(reason);
    }

    fn give_up_after(&mut self, error: Error) {
        let is_short = is_shortage(&error);
        self.books.account.lacks_memory |= is_short;
        self.give_up(error);
        if is_short {
            lp::return_free_memory_after(f64::INFINITY);
        }
    }

    /// Our bound, if it ends the host's solve, or if this `is_last` chance to improve the host's. The host must take it.
    pub fn due_bound(&mut self, host: &impl Host, is_last: bool) -> Option<DueBound> {
        self.books.account.proved.as_mut()?.hand_over(host, is_last)
    }

    /// Notes for the summary whether the host has stopped short of our bound.
    pub fn compare_bounds(&mut self, host: &impl Host) {
        self.books.account.proved.iter_mut().for_each(|proved| proved.compare(host));
    }

    /// Whether there is a root for [`Self::poll`] to work on.
    pub fn keeps_root(&self) -> bool {
        matches!(self.root, Current::ForTime(_))
    }

    /// The goal, if the host's root LP, which has this size, is worth copying now.
    pub fn wants_root(&mut self, options: &Options, size: LpSize, host: &impl Host) -> Option<Goal> {
        let (goal, account) = (options.goal(host.state().is_root_only), &mut self.books.account);
        account.goal = Some(goal);
        account.has_built_on_host_cuts |= options.base == Base::Lp;
        if !limits::is_left(options, goal, account) {
            account.decline("its work or time limit is zero");
            return None;
        }
        if goal == Goal::Bound && host.state().is_restart_due {
            account.decline("the solve was over after a restart");
            return None;
        }
        let room = match self.root {
            _ if account.withholds => return None,
            Current::Spent => return None,
            Current::Nothing => Memory::claim(size, options.threads.unwrap_or(1), host.memory_left())
                .map(|memory| self.books.memory = memory),
            Current::ForBound(_) | Current::ForTime(_) => self.books.memory.check(),
        };
        room.map_err(|error| self.give_up_after(error)).ok().map(|()| goal)
    }

    /// Whether the goal `time` has use for a copy of the root LP, which has so many non-zeros, in the host's cut loop.
    pub fn is_due(&mut self, nonzeros: usize, host: &mut impl Host) -> bool {
        let Current::ForTime(follower) = &mut self.root else { return true };
        self.books.host_work.nonzeros = nonzeros;
        self.books.follow(host);
        follower.is_due(&mut self.books, host)
    }

    /// The cuts for the host's root loop. `lp` has the columns of any earlier copy since [`Self::leave_root`]. A failure is a
    /// warning, and gives none.
    pub fn separate_root(&mut self, lp: RootLp, options: &Options, host: &mut impl Host) -> Vec<Arc<Cut>> {
        if self.books.account.goal == Some(Goal::Time) {
            self.keep_root(lp, options, host.state());
            return self.poll(host);
        }
        let result = self.run_for_bound(lp, options, host);
        self.or_give_up(result, host)
    }

    fn run_for_bound(&mut self, lp: RootLp, options: &Options, host: &mut impl Host) -> Result<Vec<Arc<Cut>>, Error> {
        let mut kept = match std::mem::replace(&mut self.root, Current::Nothing) {
            Current::ForBound(mut kept) => kept.renew(lp, true).map(|()| kept)?,
            _ => Box::new(KeptRoot::new(lp)),
        };
        let (cuts, is_last) = bound::run(&mut kept, options, &mut self.books, host)?;
        self.root = Current::ForBound(kept);
        if is_last {
            self.end_root(Current::Spent);
        }
        Ok(cuts)
    }

    /// Keeps the root for [`Self::poll`]. It has the columns of any earlier copy since [`Self::leave_root`].
    pub fn keep_root(&mut self, lp: RootLp, options: &Options, state: State) {
        self.books.host_work.nonzeros = lp.nonzeros();
        self.books.account.decline("the solve was too short to repay a search for cuts");
        match &mut self.root {
            Current::ForTime(follower) => follower.renew(lp).unwrap_or_else(|error| self.give_up(error)),
            _ => self.root = Current::ForTime(Box::new(Follower::new(lp, options, state))),
        }
    }

    /// Works on the kept root, if the host's own work has paid for that. Returns cuts that hold in the whole tree.
    pub fn poll(&mut self, host: &mut impl Host) -> Vec<Arc<Cut>> {
        let Current::ForTime(follower) = &mut self.root else { return Vec::new() };
        self.books.follow(host);
        let result = self.books.memory.check().and_then(|()| follower.poll(&mut self.books, host));
        if self.books.account.withholds {
            self.end_root(Current::Spent);
        }
        self.or_give_up(result, host)
    }

    fn or_give_up<T: Default>(&mut self, result: Result<T, Error>, host: &mut impl Host) -> T {
        result.unwrap_or_else(|error| {
            host.warning(&format!("the solve goes on without further split cuts: {error}"));
            self.give_up_after(error);
            T::default()
        })
    }
}
