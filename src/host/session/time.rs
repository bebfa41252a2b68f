//! The goal `time`: runs of doubling work on a kept root, paid for by a share of the host's own work.
//!
//! Each run goes on from the cuts of the last. Ever smaller subsets of its cuts are [`Offer`]s, which are priced again as the
//! host's tree grows and its best solution improves. Everything here depends on counted work, so solves repeat.

use std::sync::Arc;

use super::background::Background;
use super::budget::{self, Waiting};
use super::host_work::HostWork;
use super::next_run::NextRun;
use super::offer::{Baseline, Offer};
use super::{Account, Decision};
use crate::closure::{self, Error, Memory, Outcome, Setting};
use crate::cut::Cut;
use crate::host::interface::{Host, RootLp, Search};
use crate::model::Bounds;
use crate::options::{Goal, Options};

/// The most work of one run in the background, which bounds the host's wait where its own work is overestimated.
const MAX_BACKGROUND_WORK: f64 = 4.0;

/// The work that a spare thread is expected to do for each unit of the host's. Both are estimates, and the host waits
/// for a run that is late, so this leaves room for their ratio to be off by a factor of two or more.
const THREAD_SPEED: f64 = 0.4;

/// Runs are hardly worth a wait if they have grown to the most work, and their cuts still close less than this share of
/// the gap. So they are expected at this lower speed.
const FRUITLESS_GAIN: f64 = 0.01;
const FRUITLESS_SPEED: f64 = 0.15;

/// Subsets of the cuts are offered down to this share of the LP's non-zeros.
const LEAST_GROWTH: f64 = 0.05;

pub struct KeptRoot {
    /// With the cuts that the host has been given since it was copied.
    root: Arc<RootLp>,
    options: Options,
    baseline: Baseline,
    offers: Vec<Offer>,
    next: Option<NextRun>,
    running: Option<Running>,
}

struct Running {
    run: Background,
    /// The one that it works on, whose rows a later copy need not have.
    root: Arc<RootLp>,
    /// On the host's clock.
    started: f64,
    /// The host's work at which it waits for the result.
    meeting: f64,
}

/// A run that is paid for.
struct DueRun {
    setting: Setting,
    /// On the host's clock.
    deadline: f64,
    /// Our work over the host's.
    share: f64,
}

impl KeptRoot {
    pub fn new(root: RootLp, options: &Options) -> Self {
        let baseline = Baseline::of(&root);
        let next = Some(NextRun::first(
            baseline,
            root.precedents.all.iter().map(|each| each.work(root.problem.matrix())).sum(),
        ));
        Self { root: Arc::new(root), options: options.clone(), baseline, offers: Vec::new(), next, running: None }
    }

    /// Goes on with a later LP of the same root, which has the same columns. The cuts so far hold for it too.
    pub fn renew(&mut self, root: RootLp) {
        self.baseline = Baseline::of(&root).with_optimum_in(self.baseline.optimum);
        self.root = Arc::new(root);
        self.offers.retain(|offer| offer.raises(self.baseline));
    }

    pub fn pause(&mut self) {
        self.running = None;
    }

    /// Whether [`Self::poll`] would do anything.
    pub fn is_due(&self, host_work: &HostWork, account: &Account, host: &mut impl Host) -> bool {
        let search = host.search();
        match &self.running {
            Some(running) => host_work.total() >= running.meeting,
            None => {
                self.best_offer(search).is_some_and(|offer| offer.repays(self.baseline, search))
                    || self.due_run(host_work, search, account, host).is_some()
            }
        }
    }

    /// Does the runs that the host's work has paid for, and returns the cuts that now repay their cost.
    pub fn poll(
        &mut self,
        search: Search,
        host_work: &mut HostWork,
        account: &mut Account,
        memory: &mut Memory,
        host: &mut impl Host,
    ) -> Result<Vec<Arc<Cut>>, Error> {
        let mut has_news = false;
        if let Some(Running { run, root, started, .. }) =
            self.running.take_if(|running| host_work.total() >= running.meeting)
        {
            let (before, deadline) = (host.seconds(), budget::deadline(account, host).unwrap_or(0.0));
            let outcome = run.finish(&mut Waiting::new(host, deadline));
            account.seconds += host.seconds() - before;
            self.learn(outcome?, &root, started, account, memory, host);
            has_news = true;
        }
        // A run that is under way knows nothing of cuts that the host gets meanwhile.
        if self.running.is_some() {
            return Ok(Vec::new());
        }
        while !self.has_spare_threads()
            && let Some(DueRun { setting, deadline, share }) = self.due_run(host_work, search, account, host)
        {
            let started = host.seconds();
            let outcome =
                closure::optimise(&self.root.problem, &self.options, &setting, &mut Waiting::new(host, deadline))?;
            account.seconds += outcome.seconds;
            host_work.claim(outcome.work / share);
            self.learn(outcome, &Arc::clone(&self.root), started, account, memory, host);
            has_news = true;
        }
        let cuts = self.decide(has_news, search, account, host);
        if !cuts.is_empty() && search.is_in_cut_loop {
            host_work.cap_nonzeros();
        }
        if self.has_spare_threads()
            && let Some(DueRun { setting, .. }) = self.due_run(host_work, search, account, host)
        {
            let gains = self.offers.iter().map(|offer| offer.gain(self.baseline, search));
            let speed = thread_speed(setting.work_limit, gains.fold(0.0, f64::max), account);
            let meeting = host_work.total() + setting.work_limit / (speed * (self.spare_threads() as f64).sqrt());
            self.start_in_background(setting, meeting, host)?;
            account.decline("the solve ended before a spare thread had any cuts");
        }
        Ok(cuts)
    }

    fn spare_threads(&self) -> usize {
        self.options.threads.map_or(0, |threads| threads.saturating_sub(1))
    }

    fn has_spare_threads(&self) -> bool {
        self.spare_threads() > 0
    }

    fn start_in_background(&mut self, setting: Setting, meeting: f64, host: &impl Host) -> Result<(), Error> {
        let threads = self.spare_threads();
        let setting = Setting { threads, time_limit: setting.time_limit.min(host.search().seconds_left), ..setting };
        let run = Background::start(Arc::clone(&self.root), self.options.clone(), setting)?;
        self.running = Some(Running { run, root: Arc::clone(&self.root), started: host.seconds(), meeting });
        Ok(())
    }

    fn due_run(&self, host_work: &HostWork, search: Search, account: &Account, host: &mut impl Host) -> Option<DueRun> {
        let next = self.next.as_ref().filter(|_| !account.withholds)?;
        let share = next.share(self.baseline, search, host_work.total());
        let (paid, most) = match self.has_spare_threads() {
            true => (host_work.total(), MAX_BACKGROUND_WORK),
            false => (share * host_work.unclaimed(), f64::INFINITY),
        };
        if paid < next.work.min(most) || !budget::is_left(&self.options, Goal::Time, account) || host.is_interrupted() {
            return None;
        }
        let (deadline, (work, seconds)) = (budget::deadline(account, host)?, budget::limits(&self.options, Goal::Time));
        let setting = Setting {
            work_limit: next.work.min(most).min(work - account.work),
            time_limit: seconds - account.seconds,
            max_length: next.max_length,
            warm_start: next.warm_start.clone(),
            subsets_down_to: Some((LEAST_GROWTH * self.baseline.nonzeros as f64) as usize),
            dives: search.is_at_root() && self.root.is_whole_model,
            first_bound: None,
            stops_on_tailing_off: false,
            ..self.root.setting(&self.options)
        };
        Some(DueRun { setting, deadline, share })
    }

    /// Makes offers of a run's cuts, and plans the next run.
    fn learn(
        &mut self,
        outcome: Outcome,
        root: &RootLp,
        started: f64,
        account: &mut Account,
        memory: &mut Memory,
        host: &mut impl Host,
    ) {
        memory.remember(&outcome, root.names()).unwrap_or_else(|message| host.warning(&message));
        account.book(&self.root, &outcome, started, host);
        let primal_bound = outcome.primal_bound.filter(|_| root.is_whole_model);
        let optimum = Bounds::new(outcome.bound.unwrap_or(f64::NEG_INFINITY), primal_bound.unwrap_or(f64::INFINITY));
        self.baseline = self.baseline.with_optimum_in(optimum);
        self.next = self.next.take().and_then(|last| last.successor(&outcome, self.baseline));
        for offer in outcome.subsets.into_iter().map(Offer::new) {
            self.offers.retain(|other| !offer.dominates(other));
            self.offers.push(offer);
        }
    }

    fn best_offer(&self, search: Search) -> Option<&Offer> {
        let priced = self.offers.iter().rev().map(|offer| (offer.time_ratio(self.baseline, search), offer));
        priced.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, offer)| offer)
    }

    /// Hands over the best offer if it repays its cost. That it does not is logged only after a run.
    fn decide(&mut self, has_news: bool, search: Search, account: &mut Account, host: &mut impl Host) -> Vec<Arc<Cut>> {
        let Some(best) = self.best_offer(search).filter(|_| !account.withholds) else { return Vec::new() };
        let repays = best.repays(self.baseline, search);
        if repays || has_news {
            let restarted = repays && best.passes_tree(search) && host.restart();
            account.decide(Decision { restarted, ..best.decision(self.baseline, search, host.seconds()) }, host);
        }
        if !repays {
            return Vec::new();
        }
        let (cuts, baseline) = (best.cuts.clone(), best.baseline_after(self.baseline, search));
        Arc::make_mut(&mut self.root).add_host_rows(&cuts, baseline.bound);
        self.next.iter_mut().for_each(|next| next.leave_out(&cuts));
        self.baseline = baseline;
        self.offers.clear();
        cuts
    }
}

/// For a run of this `work`, when the best offer closes the share `gain` of the gap.
fn thread_speed(work: f64, gain: f64, account: &Account) -> f64 {
    let is_fruitless = work >= MAX_BACKGROUND_WORK && gain < FRUITLESS_GAIN && account.cuts == 0;
    if is_fruitless { FRUITLESS_SPEED } else { THREAD_SPEED }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_host_leaves_more_time_only_to_long_runs_that_have_brought_nothing() {
        let speed = |(work, gain, cuts)| {
            let mut account = Account::default();
            account.cuts = cuts;
            thread_speed(work, gain, &account)
        };
        let fruitless = speed((100.0, 0.0, 0));
        assert!([(0.1, 0.0, 0), (100.0, 0.5, 0), (100.0, 0.0, 5)].map(speed).iter().all(|&usual| usual > fruitless));
    }
}
