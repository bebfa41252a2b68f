//! The goal `time`: tells the [policy](crate::policy) what the host has done, and carries out its actions.
//!
//! Until most of a time limit is gone, everything here depends on counted work, so solves repeat.

mod background;
mod fixing;
mod job;
mod learning;
mod meeting;
mod rows;

use std::sync::Arc;

use super::books::Books;
use super::kept::KeptRoot;
use super::limits::{self, Waiting};
use crate::closure::Error;
use crate::cut::Cut;
use crate::engine::{Engine, Workers};
use crate::host::interface::{Host, RootLp, State};
use crate::model::Oddities;
use crate::options::{Base, Goal, Options};
use crate::policy::{Action, Prospect, Situation, Task};
use crate::subsolvers::lagrangian_tree::KnapsackTree;
use background::{MAX_BACKGROUND_WORK, Running};
use fixing::Fixing;
use job::{Job, Order};

/// The work of the first advance, with which an engine gets through a few rounds: a constant, and a part for each non-zero
/// of the LP. Each further one has twice that of the last, so that choosing among the cuts stays a fixed share of the work.
const FIRST_WORK: [f64; 2] = [0.04, 5e-6];

/// A turn of our tree has this work, and this share of all that it has had.
const TREE_WORK: [f64; 2] = [0.04, 0.2];

pub struct Follower {
    kept: KeptRoot,
    options: Options,
    spare_threads: usize,
    situation: Situation,
    /// The cuts of each of its offers.
    cuts: Vec<Vec<Arc<Cut>>>,
    /// The work of the next advance. It is 0 before the first, and `None` once the engine has nothing more to give.
    work: Option<f64>,
    max_length: Option<usize>,
    fixing: Fixing,
    /// `None` for a model of another kind, while it is at work, and once it is complete.
    tree: Option<Box<KnapsackTree>>,
    running: Option<Running>,
}

impl Follower {
    /// A host with several threads keeps its cores.
    pub fn new(lp: RootLp, options: &Options, state: State) -> Self {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let idle_cores = if state.threads > 1 { cores.saturating_sub(state.threads) } else { usize::MAX };
        let spare_threads = options.threads.map_or(0, |threads| threads - 1).min(idle_cores);
        let has_spare_threads = spare_threads > 0;
        let situation =
            Situation { lp: lp.summary(), has_spare_threads, effort: options.effort, ..Situation::default() };
        let (problem, tolerance) = (&lp.root.problem, options.tolerance_or(lp.root.tolerance));
        let tree = KnapsackTree::of(problem, tolerance, state.precision, options.seed)
            .filter(|_| state.takes_bound && Oddities::of(problem, tolerance).are_none());
        let (kept, options) = (KeptRoot::new(lp), options.clone());
        Self {
            kept,
            options,
            spare_threads,
            situation,
            cuts: Vec::new(),
            work: (!state.is_restart_due || has_spare_threads).then_some(0.0),
            max_length: None,
            fixing: Fixing::default(),
            tree: tree.map(Box::new),
            running: None,
        }
    }

    /// See [`KeptRoot::renew`].
    pub fn renew(&mut self, lp: RootLp) -> Result<(), Error> {
        let summary = lp.summary();
        (self.situation.lp, self.situation.our_rise) = (summary, None);
        self.retain_offers(|offer| summary.is_raised_by(offer));
        self.kept.renew(lp, self.work != Some(0.0))
    }

    /// Whether [`Self::poll`] would do anything.
    pub fn is_due(&mut self, books: &mut Books, host: &mut impl Host) -> bool {
        match &self.running {
            Some(_) => self.is_meeting_due(books, host),
            None => self.next_action(books, host) != Action::Wait,
        }
    }

    /// Does what the policy asks for, and returns the cuts to hand over.
    pub fn poll(&mut self, books: &mut Books, host: &mut impl Host) -> Result<Vec<Arc<Cut>>, Error> {
        let (mut cuts, mut has_news) = (Vec::new(), self.meet(books, host)? == Some(Task::Advance));
        books.account.fixings += self.fixing.apply(&self.kept.lp, host);
        // The engine knows nothing of cuts that the host gets while it is at work.
        while self.running.is_none() {
            let action = self.next_action(books, host);
            let is_settled = !matches!(action, Action::Work { beside: false, .. });
            if has_news && is_settled || matches!(action, Action::HandOver { .. }) {
                log::trace!("{}", serde_json::json!(self.situation));
                self.announce(action, &mut books.account, host);
                has_news = false;
            }
            match action {
                Action::Wait => break,
                Action::HandOver { offer, .. } => cuts.extend(self.hand_over(offer, books)),
                Action::Work { task, work, share, beside: true } => {
                    self.start_beside(task, work, share, books, host)?
                }
                Action::Work { task, work, share, beside: false } => {
                    self.work_on(task, work, share, books, host)?;
                    books.account.fixings += self.fixing.apply(&self.kept.lp, host);
                    has_news |= task == Task::Advance;
                }
            }
        }
        Ok(cuts)
    }

    fn next_action(&mut self, books: &mut Books, host: &mut impl Host) -> Action {
        (self.situation.search, self.situation.time_used) = (host.state().search, books.time_used(host));
        // Under the shares that hold from then on, the old accounts would decide for the rest of the solve.
        if self.situation.runs_out_of_time() {
            books.host_work.settle();
        }
        let Books { account, host_work, store, local_search, tree, .. } = &*books;
        let (state, situation) = (host.state(), &mut self.situation);
        // The LP must also take in the cuts of the option `start`, which is about twice the work of proving them again.
        let first = || FIRST_WORK[0] + FIRST_WORK[1] * situation.lp.nonzeros as f64 + 3.0 * store.work();
        let most = if situation.has_spare_threads { MAX_BACKGROUND_WORK } else { f64::INFINITY };
        let advance = self.work.map(|work| if work > 0.0 { work } else { first() }.min(most));
        let may_search = state.allows_heuristics && self.kept.lp.is_whole_model && self.kept.engine.is_some();
        let search = local_search.next_work().filter(|_| may_search && !account.withholds);

        let is_left = limits::is_left(&self.options, Goal::Time, account);
        let prospect = |task, work: Option<f64>, gain| Prospect {
            work: work.filter(|_| is_left),
            gain,
            host_work: host_work.unclaimed(task),
        };
        situation.advance = prospect(Task::Advance, advance, situation.advance.gain);
        situation.local_search = prospect(Task::Improve, search, local_search.gain);
        situation.search_in_vain = local_search.in_vain / host_work.total().max(f64::MIN_POSITIVE);
        let turn = self.tree.is_some().then(|| (TREE_WORK[0] + TREE_WORK[1] * tree.all).min(most));
        (situation.tree, situation.tree_in_vain) = (prospect(Task::Branch, turn, None), tree.share_in_vain());
        situation.host_work = host_work.total();
        situation.our_bound = account.proved.map(|proved| proved.value(host));
        let mut is_barred = || limits::deadline(account, host).is_none() || host.is_interrupted();
        if matches!(situation.next_action(), Action::Work { .. }) && is_barred() {
            (situation.advance.work, situation.local_search.work, situation.tree.work) = (None, None, None);
        }
        situation.next_action()
    }

    fn work_on(
        &mut self,
        task: Task,
        work: f64,
        share: f64,
        books: &mut Books,
        host: &mut impl Host,
    ) -> Result<(), Error> {
        let (started, deadline) = (host.seconds(), limits::deadline(&books.account, host).unwrap_or(0.0));
        let done = self.job(task, work, false, books, host).run(&mut Waiting::new(host, deadline))?;
        let (unasked, work) = (done.work - work, work.min(done.work));
        self.learn(done, started, books, host);
        // What a task took beyond its due is paid for at the share that it has earned.
        books.host_work.claim(task, work / share + unasked.max(0.0) / self.situation.share(task));
        books.account.seconds += host.seconds() - started;
        Ok(())
    }

    fn job(&mut self, task: Task, work: f64, beside: bool, books: &mut Books, host: &impl Host) -> Job {
        let ((work_limit, seconds), state) = (limits::limits(&self.options, Goal::Time), host.state());
        let order = if let Some(tree) = self.tree.take_if(|_| task == Task::Branch) {
            // The tree stops right at its target, and a restart takes a little off its bound.
            let margin = 1e-3 * state.search.allowed_gap.abs();
            let target = state.search.target().map_or(f64::INFINITY, |target| target + margin);
            Order::Branch { tree, work, known: self.situation.best_bound(), target }
        } else if task == Task::Improve {
            let cutoff = state.cutoff.min(state.search.primal_bound.unwrap_or(f64::INFINITY));
            let engine = self.take_engine(books, host);
            Order::Improve {
                engine,
                search: books.local_search.clone(),
                best: host.best_solution(),
                cutoff,
                span: if beside { work } else { 0.0 },
            }
        } else {
            // A proof that rests on a host's cut is of no use to a later model.
            if self.options.base == Base::Auto && self.options.save.is_none() {
                books.account.has_built_on_host_cuts |= self.kept.build_on_binding_cuts();
            }
            self.work = Some(2.0 * work);
            let dives = state.search.is_at_root() && self.kept.lp.is_whole_model && books.local_search.gain.is_none();
            Order::Advance {
                engine: self.take_engine(books, host),
                work,
                situation: Box::new(self.situation.clone()),
                dives,
            }
        };
        let seconds = (seconds - books.account.seconds).min(state.seconds_left);
        let workers = Workers { threads: self.spare_threads.max(1), seconds };
        Job { workers, work_limit: work_limit - books.account.work, memory: books.memory, order }
    }

    fn take_engine(&mut self, books: &mut Books, host: &impl Host) -> Box<Engine> {
        self.kept.tighten(&host.bounds());
        let mut engine = self.kept.take_engine(&self.options, &mut books.store);
        engine.limit_length(self.max_length.filter(|_| !self.situation.runs_out_of_time()));
        host.state().search.target().into_iter().for_each(|target| engine.aim_at(target));
        engine
    }
}
