//! The goal `time`: runs of doubling work on a kept root, paid for by a share of the host's own work.
//!
//! Each run goes on from the cuts of the last. Its cuts are an [`Offer`], which is priced again as the host's tree grows and
//! its best solution improves. Everything here depends on counted work, so solves repeat.

use std::sync::Arc;

use super::Account;
use super::background::Background;
use super::budget::{self, Waiting};
use super::next_run::NextRun;
use super::offer::{Baseline, Offer};
use crate::closure::{self, Error, Outcome, Setting, Status};
use crate::cut::Cut;
use crate::host::interface::{Host, RootLp};
use crate::options::{Goal, Options};

/// The most work of one run in the background, which bounds the host's wait where its own work is overestimated.
const MAX_BACKGROUND_WORK: f64 = 4.0;

/// Our work over the host's: as a rule, and while the runs are promising.
const SHARE: f64 = 0.05;
const PROMISING_SHARE: f64 = 0.4;

/// The work that a spare thread is expected to do for each unit of the host's.
const THREAD_SPEED: f64 = 0.6;

/// Runs are promising while their bound rises, and their cuts close this share of the gap and would not slow the search by
/// more than this factor.
const PROMISING_GAIN: f64 = 0.1;
const PROMISING_TIME_RATIO: f64 = 1.3;

pub struct KeptRoot {
    root: Arc<RootLp>,
    options: Options,
    baseline: Baseline,
    /// The cuts that the host has been given.
    given: Vec<Arc<Cut>>,
    offers: Vec<Offer>,
    next: Option<NextRun>,
    running: Option<Running>,
    has_run: bool,
}

struct Running {
    run: Background,
    /// On the host's clock.
    started: f64,
    /// The host's work at which it waits for the result.
    meeting: f64,
}

impl KeptRoot {
    pub fn new(root: RootLp, options: &Options) -> Self {
        let own_rise = root.first_bound.map_or(0.0, |first| root.objective - first);
        let baseline = Baseline { bound: root.objective, nonzeros: root.nonzeros(), own_rise };
        let (root, options, given, offers) = (Arc::new(root), options.clone(), Vec::new(), Vec::new());
        Self {
            root,
            options,
            baseline,
            given,
            offers,
            next: Some(NextRun::first(baseline)),
            running: None,
            has_run: false,
        }
    }

    pub fn has_run(&self) -> bool {
        self.has_run
    }

    pub fn pause(&mut self) {
        self.running = None;
    }

    /// Does the runs that `host_work` has paid for, and returns the cuts that now repay their cost.
    pub fn poll(
        &mut self,
        host_work: f64,
        account: &mut Account,
        host: &mut impl Host,
    ) -> Result<Vec<Arc<Cut>>, Error> {
        let search = host.search();
        let offers = self.offers.len();
        if let Some(Running { run, started, .. }) = self.running.take_if(|running| host_work >= running.meeting) {
            let (before, deadline) = (host.seconds(), budget::deadline(account, host).unwrap_or(0.0));
            let outcome = run.finish(&mut Waiting::new(host, deadline));
            account.seconds += host.seconds() - before;
            self.learn(outcome?, started, account, host);
        }
        while let Some((setting, deadline)) = self.due_run(host_work, account, host) {
            self.has_run = true;
            let (started, spare_threads) = (host.seconds(), setting.threads - 1);
            if spare_threads > 0 {
                let meeting = host_work + setting.work_limit / (THREAD_SPEED * (spare_threads as f64).sqrt());
                let time_limit = setting.time_limit.min(search.seconds_left);
                let setting = Setting { threads: spare_threads, time_limit, ..setting };
                let run = Background::start(Arc::clone(&self.root), self.options.clone(), setting)?;
                account.decline("the solve ended before a spare thread had any cuts");
                self.running = Some(Running { run, started, meeting });
            } else {
                let outcome =
                    closure::optimise(&self.root.problem, &self.options, &setting, &mut Waiting::new(host, deadline))?;
                account.seconds += outcome.seconds;
                self.learn(outcome, started, account, host);
            }
        }
        Ok(self.decide(self.offers.len() > offers, account, host))
    }

    /// The setting and the deadline of the next run, if it is paid for.
    fn due_run(&self, host_work: f64, account: &Account, host: &mut impl Host) -> Option<(Setting, f64)> {
        let next = self.next.as_ref().filter(|_| self.running.is_none() && !account.needs_tolerance)?;
        let has_spare_threads = self.options.threads.is_some_and(|threads| threads > 1);
        let (baseline, search) = (self.baseline, host.search());
        let is_near = |offer: &Offer| {
            offer.gain(baseline, search) >= PROMISING_GAIN && offer.time_ratio(baseline, search) <= PROMISING_TIME_RATIO
        };
        let share = if next.is_rising && self.offers.last().is_some_and(is_near) { PROMISING_SHARE } else { SHARE };
        let is_paid =
            if has_spare_threads { host_work >= next.work } else { share * host_work >= account.work + next.work };
        if !is_paid || !budget::is_left(&self.options, Goal::Time, account) || host.is_interrupted() {
            return None;
        }
        let (deadline, (work, seconds)) = (budget::deadline(account, host)?, budget::limits(&self.options, Goal::Time));
        let most = if has_spare_threads { MAX_BACKGROUND_WORK } else { f64::INFINITY };
        let setting = Setting {
            work_limit: next.work.min(most).min(work - account.work),
            time_limit: seconds - account.seconds,
            max_length: next.max_length,
            warm_start: next.warm_start.clone(),
            first_bound: None,
            stops_on_tailing_off: false,
            ..self.root.setting(&self.options)
        };
        Some((setting, deadline))
    }

    /// Makes an offer of a run's cuts, and plans the next run.
    fn learn(&mut self, outcome: Outcome, started: f64, account: &mut Account, host: &impl Host) {
        let bound = account.book(&self.root, &outcome, started, host);
        let bound = if outcome.status == Status::Infeasible { f64::INFINITY } else { bound };
        let is_new = |cut: &Arc<Cut>| !self.given.iter().any(|given| Arc::ptr_eq(given, cut));
        let offer = Offer::new(outcome.cuts.into_iter().filter(is_new).collect(), bound);
        self.next =
            self.next.take().and_then(|last| last.successor(outcome.status, outcome.warm_start, &offer, self.baseline));
        self.offers.push(offer);
    }

    /// Hands over the best offer if it repays its cost. That it does not is logged only after a run.
    fn decide(&mut self, has_news: bool, account: &mut Account, host: &mut impl Host) -> Vec<Arc<Cut>> {
        let (baseline, search) = (self.baseline, host.search());
        let ratio = |offer: &Offer| offer.time_ratio(baseline, search);
        let best = self.offers.iter().rev().min_by(|a, b| ratio(a).total_cmp(&ratio(b)));
        let Some(best) = best.filter(|_| !account.needs_tolerance) else { return Vec::new() };
        if !best.repays(baseline, search) {
            let latest = self.offers.last().filter(|_| has_news);
            latest.inspect(|offer| account.decide(offer.decision(baseline, false, host), host));
            return Vec::new();
        }
        account.decide(best.decision(baseline, true, host), host);
        let cuts = best.cuts.clone();
        self.baseline = Baseline { bound: best.bound, nonzeros: baseline.nonzeros + best.nonzeros, ..baseline };
        self.given.extend_from_slice(&cuts);
        self.offers.clear();
        cuts
    }
}
