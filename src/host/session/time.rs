//! The goal `time`: tells the [policy](crate::policy) what the host has done, and carries out its actions.
//!
//! Everything here depends on counted work, so solves repeat.

use std::sync::Arc;

use super::account::{Account, Decision};
use super::advance::{Advance, Advanced};
use super::background::Background;
use super::host_work::HostWork;
use super::kept::KeptRoot;
use super::limits::{self, Waiting};
use crate::closure::{Error, ProofStore, Status};
use crate::cut::Cut;
use crate::engine::{Workers, as_row};
use crate::host::interface::{Host, RootLp};
use crate::lp::BasisStatus;
use crate::options::{Goal, Options};
use crate::policy::{Action, Offer, Price, Situation};
use crate::select::Subset;

/// The work of the first advance, with which an engine gets through a few rounds: a constant, and a part for each non-zero
/// of the LP. Each further one has twice that of the last, so that choosing among the cuts stays a fixed share of the work.
const FIRST_WORK: [f64; 2] = [0.04, 5e-6];

/// The most work of one advance on spare threads, which bounds the host's wait where its own work is overestimated.
const MAX_BACKGROUND_WORK: f64 = 4.0;

/// The estimate of a host's work is often off by this factor. Spare threads get so much more time than they should need.
const WORK_ERROR: f64 = 3.0;

/// What a solve keeps from one root to the next.
pub struct Books {
    pub account: Account,
    pub host_work: HostWork,
    pub store: ProofStore,
}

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
    running: Option<Running>,
}

struct Running {
    advance: Background,
    /// On the host's clock.
    started: f64,
    /// The host's work at which it waits for the result.
    meeting: f64,
}

impl Follower {
    /// A host with several threads keeps its cores.
    pub fn new(lp: RootLp, options: &Options, host_threads: usize) -> Self {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let idle_cores = if host_threads > 1 { cores.saturating_sub(host_threads) } else { usize::MAX };
        let spare_threads = options.threads.map_or(0, |threads| threads - 1).min(idle_cores);
        let has_spare_threads = spare_threads > 0;
        let situation = Situation { lp: lp.summary(), has_spare_threads, ..Situation::default() };
        let (kept, options) = (KeptRoot::new(lp), options.clone());
        Self {
            kept,
            options,
            spare_threads,
            situation,
            cuts: Vec::new(),
            work: Some(0.0),
            max_length: None,
            running: None,
        }
    }

    /// See [`KeptRoot::renew`].
    pub fn renew(&mut self, lp: RootLp) -> Result<(), Error> {
        let summary = lp.summary();
        self.situation.lp = summary;
        self.retain_offers(|offer| summary.is_raised_by(offer));
        self.kept.renew(lp, self.work != Some(0.0))
    }

    /// Ends an advance in the background early, and keeps what it has found.
    pub fn pause(&mut self) {
        if let Some(Running { advance, .. }) = self.running.take() {
            advance.stop();
            self.kept.engine = advance.finish(&mut ()).ok().map(|advanced| advanced.engine);
            self.retain_offers(|_| false);
        }
    }

    /// Whether [`Self::poll`] would do anything.
    pub fn is_due(&mut self, books: &Books, host: &mut impl Host) -> bool {
        match &self.running {
            Some(running) => books.host_work.total() >= running.meeting,
            None => self.next_action(books, host) != Action::Wait,
        }
    }

    /// Does what the policy asks for, and returns the cuts to hand over.
    pub fn poll(&mut self, books: &mut Books, host: &mut impl Host) -> Result<Vec<Arc<Cut>>, Error> {
        let (mut cuts, mut has_news) = (Vec::new(), false);
        if let Some(Running { advance, started, .. }) = self.running.take_if(|it| books.host_work.total() >= it.meeting)
        {
            let (before, deadline) = (host.seconds(), limits::deadline(&books.account, host).unwrap_or(0.0));
            let advanced = advance.finish(&mut Waiting::new(host, deadline));
            books.account.seconds += host.seconds() - before;
            self.learn(advanced?, started, books, host);
            has_news = true;
        }
        // The engine knows nothing of cuts that the host gets while it is at work.
        while self.running.is_none() {
            let action = self.next_action(books, host);
            let is_settled = self.situation.has_spare_threads || !matches!(action, Action::Advance { .. });
            if has_news && is_settled || matches!(action, Action::HandOver { .. }) {
                log::trace!("{}", serde_json::json!(self.situation));
                self.announce(action, &mut books.account, host);
                has_news = false;
            }
            match action {
                Action::Wait => break,
                Action::HandOver { offer, .. } => cuts.extend(self.hand_over(offer, books)),
                Action::Advance { work, share } => {
                    self.advance(work, share, books, host)?;
                    has_news = true;
                }
            }
        }
        Ok(cuts)
    }

    fn next_action(&mut self, Books { account, host_work, store }: &Books, host: &mut impl Host) -> Action {
        // The LP must also take in the cuts of the option `start`, which is about twice the work of proving them again.
        let first = || FIRST_WORK[0] + FIRST_WORK[1] * self.situation.lp.nonzeros as f64 + 3.0 * store.work();
        let most = if self.situation.has_spare_threads { MAX_BACKGROUND_WORK } else { f64::INFINITY };
        let work = self.work.map(|work| if work > 0.0 { work } else { first() }.min(most));
        (self.situation.search, self.situation.host_work) = (host.state().search, host_work.unclaimed());
        self.situation.next_work = work.filter(|_| limits::is_left(&self.options, Goal::Time, account));
        let mut is_barred = || limits::deadline(account, host).is_none() || host.is_interrupted();
        if matches!(self.situation.next_action(), Action::Advance { .. }) && is_barred() {
            self.situation.next_work = None;
        }
        self.situation.next_action()
    }

    fn advance(&mut self, work: f64, share: f64, books: &mut Books, host: &mut impl Host) -> Result<(), Error> {
        let (started, (work_limit, seconds)) = (host.seconds(), limits::limits(&self.options, Goal::Time));
        let deadline = limits::deadline(&books.account, host).unwrap_or(0.0);
        let mut engine = self.kept.take_engine(&self.options, &mut books.store);
        engine.limit_length(self.max_length);
        self.situation.search.target().into_iter().for_each(|target| engine.aim_at(target));
        let threads = self.spare_threads.max(1);
        // Threads are no quicker than the engine's tasks have let them be so far.
        let speed = engine.parallelism().min(threads as f64) / WORK_ERROR;
        let advance = Advance {
            engine,
            workers: Workers { threads, seconds: (seconds - books.account.seconds).min(host.state().seconds_left) },
            work,
            work_limit: work_limit - books.account.work,
            lp_nonzeros: self.situation.lp.nonzeros,
            dives: self.situation.search.is_at_root() && self.kept.lp.is_whole_model,
        };
        self.work = Some(2.0 * work);
        if self.situation.has_spare_threads {
            let meeting = books.host_work.total() + work / speed;
            self.running = Some(Running { advance: Background::start(advance)?, started, meeting });
            books.account.decline("the solve ended before a spare thread had any cuts");
        } else {
            let advanced = advance.run(&mut Waiting::new(host, deadline))?;
            let unasked = (advanced.outcome.work - work).max(0.0);
            self.learn(advanced, started, books, host);
            // What an advance took beyond its due is paid for at the share that it has earned.
            books.host_work.claim(work / share + unasked / self.situation.share());
        }
        books.account.seconds += host.seconds() - started;
        Ok(())
    }

    /// Makes offers of an advance's cuts.
    fn learn(
        &mut self,
        Advanced { engine, mut outcome, subsets, solution }: Advanced,
        started: f64,
        books: &mut Books,
        host: &mut impl Host,
    ) {
        self.kept.engine = Some(engine);
        books.store.remember(&mut outcome, self.kept.lp.names()).unwrap_or_else(|message| host.warning(&message));
        let bound = books.account.book(self.situation.lp.bound, &outcome, started, host);
        let affordable =
            |it: &Situation| it.affordable_offer().map_or(it.lp.bound, |offer| offer.bound.max(it.lp.bound));
        let (before, all) = (affordable(&self.situation), subsets.first().map(offer_of));
        self.retain_offers(|_| !books.account.withholds);
        for subset in subsets {
            let offer = offer_of(&subset);
            self.retain_offers(|other| !offer.dominates(other));
            self.situation.offers.push(offer);
            self.cuts.push(subset.cuts);
        }
        let situation = &mut self.situation;
        situation.rise = affordable(situation) - before;
        situation.our_bound = situation.our_bound.into_iter().chain([bound]).reduce(f64::max);
        let solution = solution.filter(|_| self.kept.lp.is_whole_model);
        situation.our_solution = situation.our_solution.into_iter().chain(solution).reduce(f64::min);

        // A stall under a limit on the length leaves longer cuts to try.
        let is_stalled = outcome.status == Status::Stalled;
        let is_final = matches!(outcome.status, Status::Integral | Status::Infeasible | Status::Unbounded);
        self.work.take_if(|_| is_final || books.account.withholds || (is_stalled && self.max_length.is_none()));
        self.max_length = all.and_then(|all| situation.max_length(&all)).filter(|_| !is_stalled);
    }

    fn retain_offers(&mut self, keep: impl Fn(&Offer) -> bool) {
        let pairs = self.situation.offers.drain(..).zip(self.cuts.drain(..));
        (self.situation.offers, self.cuts) = pairs.filter(|(offer, _)| keep(offer)).unzip();
    }

    /// Logs the price of the best offer, and asks for the restart that goes with it.
    fn announce(&self, action: Action, account: &mut Account, host: &mut impl Host) {
        let Some((at, Price { gain, growth, time_ratio })) = self.situation.best_offer() else { return };
        let decision = Decision {
            seconds: host.seconds(),
            nodes: self.situation.search.nodes,
            cuts: self.cuts[at].len(),
            nonzeros: self.situation.offers[at].nonzeros,
            gap_closed: 100.0 * gain,
            growth,
            time_ratio,
            handed_over: matches!(action, Action::HandOver { .. }),
            restarted: matches!(action, Action::HandOver { restarts: true, .. }) && host.restart(),
        };
        account.decide(decision, host);
    }

    fn hand_over(&mut self, offer: usize, books: &mut Books) -> Vec<Arc<Cut>> {
        let cuts = self.kept.engine.as_mut().map(|engine| engine.hand_over(&self.cuts[offer])).unwrap_or_default();
        // The engine may have yet to see this copy of the LP.
        let root = &mut self.kept.lp.root;
        root.host_rows.extend(cuts.iter().map(|cut| as_row(cut)));
        root.basis.iter_mut().for_each(|basis| basis.rows.extend(cuts.iter().map(|_| BasisStatus::Basic)));
        self.situation.lp = self.situation.lp_with(&self.situation.offers[offer]);
        self.retain_offers(|_| false);
        if self.situation.search.is_in_cut_loop {
            books.host_work.cap_nonzeros();
        }
        books.account.cuts += cuts.len();
        cuts
    }
}

fn offer_of(subset: &Subset) -> Offer {
    let max_length = subset.cuts.iter().map(|cut| cut.alpha().len()).max().unwrap_or_default();
    Offer { bound: subset.bound, nonzeros: subset.nonzeros(), max_length, host_nonzeros: subset.host_nonzeros }
}
