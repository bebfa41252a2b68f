//! The entry points for a host's callbacks. A failure becomes a warning, and the host goes on without splitcut.

use std::fmt;
use std::sync::{Arc, Mutex};
use std::time::Instant;

use super::account::Account;
use super::for_bound;
use super::for_time::ForTime;
use super::host::{Host, State};
use super::host_work::WorkModel;
use super::limits::Usage;
use super::proved::{DueBound, Effect, ProvedBound};
use super::root_engine::RootEngine;
use super::root_lp::RootLp;
use super::subsolver::Subsolvers;
use crate::closure::{Error, ProofStore};
use crate::cut::Cut;
use crate::guard::locked;
use crate::lp;
use crate::memory::{LpSize, Memory, is_shortage};
use crate::options::{Base, Goal, Options};

pub struct Session {
    pub account: Account,
    root: Root,
    for_time: ForTime,
    subsolvers: Subsolvers,
    store: Arc<Mutex<ProofStore>>,
    has_files: bool,
    /// The limits for the current root.
    memory: Memory,
    /// When the host began to copy its root LP.
    copy_began: Instant,
}

/// What splitcut does with the host's current root.
enum Root {
    Unseen,
    ForBound(Box<RootEngine>),
    ForTime,
    /// It has little more to give.
    Spent,
}

impl Session {
    pub fn new(model: WorkModel, subsolvers: Subsolvers) -> Self {
        let (account, store, has_files, memory) = Default::default();
        Self {
            account,
            root: Root::Unseen,
            for_time: ForTime::new(model),
            subsolvers,
            store,
            has_files,
            memory,
            copy_began: Instant::now(),
        }
    }

    /// Reads the option `start`, and prepares `save`, when the solve begins.
    pub fn open_files(&mut self, options: &Options, host: &mut impl Host) {
        match ProofStore::open(options) {
            Ok(store) => (self.has_files, self.store) = (store.is_in_use(), Arc::new(store.into())),
            Err(error) => host.warning(&format!("the solve goes on without the options start and save: {error}")),
        }
    }

    /// Whether the next copy of the root LP should have its names.
    pub fn wants_names(&self) -> bool {
        self.has_files || !self.keeps_root()
    }

    /// Forgets the root. Over a restart, spare threads go on with it until there is a new one. Otherwise no thread of ours
    /// runs after this.
    pub fn leave_root(&mut self, is_restart: bool) {
        let old = std::mem::replace(&mut self.root, Root::Unseen);
        let frees_memory = matches!(old, Root::ForBound(_)) || !is_restart && self.for_time.release();
        drop(old);
        if frees_memory {
            lp::return_free_memory_after(self.account.used.work);
        }
    }

    /// The host stops, but may resume. No thread of ours runs until then.
    pub fn pause(&mut self) {
        self.for_time.pause(&mut self.account);
    }

    /// Gives the host our solution if that ends its solve, or if this `is_last` chance. Any callback in which the host could
    /// find a solution itself may do so.
    pub fn pass_on_last_solution(&mut self, host: &mut impl Host, is_last: bool) {
        if self.keeps_root() && (is_last || self.for_time.is_solved()) {
            self.pause();
            self.for_time.follow(host);
            let result = self.for_time.exchange(&mut self.account, host);
            self.or_give_up(result, host);
        }
    }

    /// Leaves this root alone after a failure.
    pub fn give_up(&mut self, reason: impl fmt::Display) {
        self.leave_root(false);
        self.root = Root::Spent;
        self.account.decline(reason);
    }

    fn give_up_after(&mut self, error: Error) {
        let is_short = is_shortage(&error);
        self.account.lacks_memory |= is_short;
        self.give_up(error);
        if is_short {
            lp::return_free_memory_after(f64::INFINITY);
        }
    }

    fn or_give_up<T: Default>(&mut self, result: Result<T, Error>, host: &mut impl Host) -> T {
        let result = result.unwrap_or_else(|error| {
            host.warning(&format!("the solve goes on without further split cuts: {error}"));
            self.give_up_after(error);
            T::default()
        });
        if self.account.withholds && self.keeps_root() {
            self.give_up("");
        }
        result
    }

    /// Our dual bound, if it ends the host's solve, or if this `is_last` chance to improve the host's. The host must take it.
    pub fn due_bound(&mut self, host: &impl Host, is_last: bool) -> Option<DueBound> {
        let due = self.book_bound(host)?.due(&host.state(), is_last)?;
        self.account.effect = Some(due.effect);
        Some(due)
    }

    /// Brings the account up to date when the host has stopped, and notes whether that is short of our dual bound.
    pub fn settle_account(&mut self, host: &mut impl Host) {
        self.pause();
        let result = self.for_time.read_inbox(&mut self.account, host);
        self.or_give_up(result, host);
        if let (Some(bound), None | Some(Effect::Leads(_))) = (self.book_bound(host), self.account.effect) {
            let state = host.state();
            self.account.effect = bound.leads(&state).then(|| Effect::Leads(host.in_user_terms(state.dual_bound)));
        }
    }

    fn book_bound(&mut self, host: &impl Host) -> Option<ProvedBound> {
        let bound = self.for_time.dual_bound()?;
        self.account.book_bound(host.in_user_terms(bound.capped(&host.state())), bound.prover);
        Some(bound)
    }

    /// Whether there is a root for [`Self::poll`] to work on.
    pub fn keeps_root(&self) -> bool {
        matches!(self.root, Root::ForTime)
    }

    /// The goal, if the host's root LP, which has this size, is worth copying now.
    pub fn wants_root(&mut self, options: &Options, size: LpSize, host: &impl Host) -> Option<Goal> {
        let (state, account) = (host.state(), &mut self.account);
        let goal = *account.goal.insert(options.goal(state.is_root_only));
        account.has_built_on_host_cuts |= options.base == Base::Lp;
        if !account.used.is_well_within(Usage::limit(options, goal)) {
            account.decline("its work or time limit is zero");
            return None;
        }
        if goal == Goal::Bound && (state.is_restart_due || !state.takes_cuts) {
            if state.takes_cuts {
                account.decline("the solve was over after a restart");
            }
            return None;
        }
        // Each spare thread has a second one that watches it.
        let threads =
            if goal == Goal::Time { (2 * spare_threads(options, &state)).max(1) } else { options.threads.unwrap_or(1) };
        let room = match self.root {
            _ if account.withholds => return None,
            Root::Spent => return None,
            Root::Unseen => Memory::claim(size, threads, host.memory_left()).map(|memory| self.memory = memory),
            Root::ForBound(_) | Root::ForTime => self.memory.check(),
        };
        self.copy_began = Instant::now();
        room.map_err(|error| self.give_up_after(error)).ok().map(|()| goal)
    }

    /// Whether the goal `time` has use for a copy of the root LP, which has so many non-zeros, in the host's cut loop.
    pub fn is_due(&mut self, nonzeros: usize, host: &mut impl Host) -> bool {
        self.for_time.host_work.nonzeros = nonzeros;
        !self.keeps_root() || self.for_time.is_due(&self.account, host)
    }

    /// The cuts for the host's root loop. `lp` has the columns of any earlier copy since [`Self::leave_root`].
    pub fn separate_root(&mut self, lp: RootLp, options: &Options, host: &mut impl Host) -> Vec<Arc<Cut>> {
        if self.account.goal == Some(Goal::Time) {
            self.keep_root(lp, options, host);
            return self.poll(host);
        }
        let result = self.run_for_bound(lp, options, host);
        self.or_give_up(result, host)
    }

    fn run_for_bound(&mut self, lp: RootLp, options: &Options, host: &mut impl Host) -> Result<Vec<Arc<Cut>>, Error> {
        let mut root = match std::mem::replace(&mut self.root, Root::Unseen) {
            Root::ForBound(mut root) => root.renew(lp).map(|()| root)?,
            _ => Box::new(RootEngine::new(lp)),
        };
        self.for_time.release();
        let (cuts, is_last) =
            for_bound::run(&mut root, options, self.memory, &mut locked(&self.store), &mut self.account, host)?;
        self.root = Root::ForBound(root);
        if is_last {
            self.leave_root(false);
            self.root = Root::Spent;
        }
        Ok(cuts)
    }

    /// Keeps the root for [`Self::poll`]. It has the columns of any earlier copy since [`Self::leave_root`].
    pub fn keep_root(&mut self, lp: RootLp, options: &Options, host: &mut impl Host) {
        self.for_time.host_work.nonzeros = lp.nonzeros();
        self.account.decline("the solve was too short to repay a search for cuts");
        let spare_threads = spare_threads(options, &host.state());
        if matches!(std::mem::replace(&mut self.root, Root::ForTime), Root::ForTime) {
            self.for_time.renew_root(lp);
        } else {
            if !self.for_time.has_subsolvers() {
                self.for_time.set_subsolvers((self.subsolvers)(spare_threads, &self.store), self.account.used);
            }
            self.for_time.begin_run(lp, options, spare_threads, self.memory, host.state());
        }
        self.for_time.follow(host);
        let result = self.for_time.keep_threads_going(&mut self.account, host);
        self.or_give_up(result, host);
        if spare_threads > 0 {
            self.account.waited += self.copy_began.elapsed().as_secs_f64();
        }
    }

    /// The host has a new incumbent, in a callback that may change nothing.
    pub fn read_incumbent(&mut self, host: &impl Host) {
        if self.keeps_root() {
            self.for_time.follow(host);
        }
    }

    /// Lets the subsolvers work on the kept root. Returns cuts that hold in the whole tree.
    pub fn poll(&mut self, host: &mut impl Host) -> Vec<Arc<Cut>> {
        if !self.keeps_root() {
            return Vec::new();
        }
        let result = self.memory.check().and_then(|()| self.for_time.poll(&mut self.account, host));
        self.or_give_up(result, host)
    }
}

/// The first of the user's `threads` is the host's own. The others take only cores that the host leaves idle.
fn spare_threads(options: &Options, host: &State) -> usize {
    let idle_cores = || std::thread::available_parallelism().map_or(1, usize::from).saturating_sub(host.threads);
    options.threads.filter(|&threads| threads > 1).map_or(0, |threads| idle_cores().min(threads - 1))
}
