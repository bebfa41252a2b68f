//! The goal `time`: in each callback, the host and the [shared state](Shared) exchange what they have learnt.
//!
//! Without spare threads, the steps that are due run in the callback too. Until most of a time limit is gone they depend on
//! counted work alone, so such solves repeat.

use std::sync::Arc;
use std::time::Instant;

use super::account::{Account, Decision};
use super::horizon::{host_pace, is_late};
use super::host::{Host, State};
use super::host_work::{HostWork, WorkModel};
use super::limits::{self, Usage, Waiting};
use super::parameters::LAST_CALL;
use super::proved::ProvedBound;
use super::root_lp::RootLp;
use super::scheduler::Scheduler;
use super::shared::{Incumbent, Shared};
use super::spare_threads::SpareThreads;
use super::subsolver::Subsolver;
use crate::closure::Error;
use crate::cut::Cut;
use crate::memory::Memory;
use crate::options::{Goal, Options};

pub struct ForTime {
    threads: SpareThreads,
    pub host_work: HostWork,
    /// When the host was first seen beyond its root.
    branched: Option<f64>,
    /// Whether there are cuts whose price the log has yet to show.
    has_new_cuts: bool,
}

impl ForTime {
    pub fn new(model: WorkModel) -> Self {
        let (threads, branched, has_new_cuts) = Default::default();
        Self { threads, host_work: HostWork::new(model), branched, has_new_cuts }
    }

    pub fn has_subsolvers(&mut self) -> bool {
        self.threads.notice_fork();
        self.threads.scheduler().has_subsolvers()
    }

    /// The subsolvers for the rest of the solve, which has `used` so much of the user's limits.
    pub fn set_subsolvers(&mut self, subsolvers: Vec<Box<dyn Subsolver>>, used: Usage) {
        let scheduler = &mut *self.threads.scheduler();
        scheduler.set_subsolvers(subsolvers);
        scheduler.used = used;
    }

    /// The host has a root with other columns.
    pub fn begin_run(&mut self, lp: RootLp, options: &Options, spare_threads: usize, memory: Memory, host: State) {
        let (scheduler, root) = (&mut *self.threads.scheduler(), Arc::new(lp));
        (scheduler.limit, scheduler.memory) = (Usage::limit(options, Goal::Time), memory);
        scheduler.shared = Shared {
            options: Arc::new(options.clone()),
            run: scheduler.shared.run + 1,
            lp: root.summary(),
            domains: Arc::new(root.root.problem.columns().iter().map(|column| column.bounds).collect()),
            first_root: Arc::clone(&root),
            root,
            host,
            spare_threads,
            dual_bound: scheduler.shared.dual_bound,
            ..Shared::default()
        };
    }

    /// A later copy of the root LP, with the same columns.
    pub fn renew_root(&mut self, lp: RootLp) {
        self.threads.notice_fork();
        let shared = &mut self.threads.scheduler().shared;
        (shared.lp, shared.root) = (lp.summary(), Arc::new(lp));
        shared.offers.retain(|offer| shared.lp.is_below(offer.bound));
    }

    /// Joins the spare threads. The next [`Self::poll`] starts them again.
    pub fn pause(&mut self, account: &mut Account) {
        let started = Instant::now();
        if self.threads.stop() {
            account.waited += started.elapsed().as_secs_f64();
        }
    }

    /// Gives back all memory. Only the dual bound stays. True if there were subsolvers.
    pub fn release(&mut self) -> bool {
        self.threads.stop();
        let scheduler = &mut *self.threads.scheduler();
        if !scheduler.has_subsolvers() {
            return false;
        }
        let Shared { dual_bound, run, .. } = scheduler.shared;
        *scheduler = Scheduler::default();
        (scheduler.shared.dual_bound, scheduler.shared.run) = (dual_bound, run);
        true
    }

    pub fn is_solved(&mut self) -> bool {
        self.threads.notice_fork();
        self.threads.scheduler().shared.is_solved()
    }

    pub fn dual_bound(&mut self) -> Option<ProvedBound> {
        self.threads.notice_fork();
        self.threads.scheduler().shared.dual_bound
    }

    /// Whether [`Self::poll`] has use for a fresh copy of the root LP.
    pub fn is_due(&mut self, account: &Account, host: &mut impl Host) -> bool {
        self.follow(host);
        let scheduler = self.threads.scheduler();
        let Scheduler { shared, inbox, .. } = &*scheduler;
        let mut is_step_due = || next_step(&scheduler, account, account.waited, host).is_some();
        shared.best_offer().is_some_and(|(_, price)| price.repays) || !inbox.is_empty() || is_step_due()
    }

    /// Exchanges news with the host, and takes the steps that are due. Returns the cuts to hand over.
    pub fn poll(&mut self, account: &mut Account, host: &mut impl Host) -> Result<Vec<Arc<Cut>>, Error> {
        let started = host.seconds();
        self.follow(host);
        let mut has_worked = self.exchange(account, host)?;
        loop {
            let waited = account.waited + host.seconds() - started;
            let Some((slot, deadline)) = next_step(&self.threads.scheduler(), account, waited, host) else { break };
            // A rival needs the spare threads too, and what they have found may make its step needless.
            if self.threads.stop() {
                has_worked |= self.exchange(account, host)?;
                continue;
            }
            let mut scheduler = self.threads.scheduler();
            scheduler.shared.domains = Arc::new(host.domains());
            let Some(mut step) = scheduler.begin_step(slot, true) else { break };
            let seconds = deadline - host.seconds();
            let result = step.run(&mut Waiting::new(host, deadline), seconds);
            scheduler.end_step(step, result);
            drop(scheduler);
            has_worked |= self.exchange(account, host)?;
        }
        let cuts = self.choose_cuts(account, host);
        self.keep_threads_going(account, host)?;
        account.waited += if has_worked { host.seconds() - started } else { 0.0 };
        Ok(cuts)
    }

    /// Takes in what the host has done since the last callback.
    pub fn follow(&mut self, host: &impl Host) {
        self.threads.notice_fork();
        let (state, now) = (host.state(), host.seconds());
        self.host_work.update(state);
        self.branched = self.branched.or((!state.is_at_root()).then_some(now));
        let shared = &mut self.threads.scheduler().shared;
        (shared.host, shared.host_work) = (state, self.host_work.total());
        shared.is_late = is_late(shared, now - self.branched.unwrap_or(0.0));
        let is_new = |objective: f64| shared.incumbent.as_ref().is_none_or(|known| objective < known.objective);
        if state.has_solution && state.primal_bound.is_some_and(is_new) {
            shared.incumbent = incumbent_of(host, &state);
        }
    }

    pub fn keep_threads_going(&mut self, account: &mut Account, host: &impl Host) -> Result<(), Error> {
        let Shared { spare_threads, host: state, .. } = self.threads.scheduler().shared;
        if spare_threads == 0 {
            return Ok(());
        }
        account.decline("the solve ended before a spare thread had any cuts");
        let seconds = (1.0 - LAST_CALL) * state.seconds_left - LAST_CALL * host.seconds();
        self.threads.run_for(spare_threads, seconds, host.end_signal())
    }

    /// Books the steps that have ended. This changes nothing in the host, so any callback may do it. True if there were any.
    pub fn read_inbox(&mut self, account: &mut Account, host: &mut impl Host) -> Result<bool, Error> {
        self.threads.notice_fork();
        self.threads.take_warnings().iter().for_each(|warning| host.warning(warning));
        let scheduler = &mut *self.threads.scheduler();
        let has_news = !scheduler.inbox.is_empty();
        for (started, news) in std::mem::take(&mut scheduler.inbox) {
            let news = news?;
            news.line.inspect(|line| host.log(&format!("splitcut: {line}")));
            account.has_built_on_host_cuts |= news.has_built_on_host_cuts;
            account.used = scheduler.used;
            if let Some(outcome) = news.outcome {
                let started = host.seconds() - started.elapsed().as_secs_f64();
                account.book(scheduler.shared.lp.bound, &outcome, started, host);
                self.has_new_cuts = true;
            }
        }
        Ok(has_news)
    }

    /// Gives the host our solution, and takes its own. True if a step has ended since the last exchange.
    pub fn exchange(&mut self, account: &mut Account, host: &mut impl Host) -> Result<bool, Error> {
        let has_news = self.read_inbox(account, host)?;
        let shared = &mut self.threads.scheduler().shared;
        if account.withholds {
            shared.offers.clear();
            return Ok(has_news);
        }
        let primal_bound = shared.host.primal_bound.unwrap_or(f64::INFINITY);
        let ours = shared.incumbent.as_ref().filter(|incumbent| incumbent.objective < primal_bound);
        if let Some(incumbent) = ours {
            account.solutions += usize::from(host.try_solution(&incumbent.x));
            shared.host = host.state();
            shared.incumbent = incumbent_of(host, &shared.host);
        }
        snap_to_incumbent(shared);
        if has_news && shared.spare_threads > 0 {
            shared.domains = Arc::new(host.domains());
        }
        Ok(has_news)
    }

    /// Logs the price of new cuts, and hands over the best offer if it repays.
    fn choose_cuts(&mut self, account: &mut Account, host: &mut impl Host) -> Vec<Arc<Cut>> {
        let shared = &mut self.threads.scheduler().shared;
        let is_new = std::mem::take(&mut self.has_new_cuts);
        let best = shared.best_offer().filter(|(_, price)| shared.host.takes_cuts && (is_new || price.repays));
        let Some((offer, price)) = best else { return Vec::new() };
        let decision = Decision {
            seconds: host.seconds(),
            nodes: shared.host.nodes,
            cuts: offer.cuts.len(),
            nonzeros: offer.nonzeros,
            gap_closed: 100.0 * price.gain,
            growth: price.growth,
            time_ratio: price.time_ratio,
            handed_over: price.repays,
            // A restart loses nothing if the cuts lift the root LP past the whole tree.
            restarted: price.repays && offer.bound > shared.host.dual_bound && host.restart(),
        };
        account.decide(decision, host);
        if !price.repays {
            return Vec::new();
        }
        let cuts: Vec<_> = offer.cuts.iter().map(|cut| Arc::clone(&cut.for_host)).collect();
        shared.hand_over(offer.clone());
        if shared.host.is_in_cut_loop {
            self.host_work.cap_nonzeros();
        }
        account.cuts += cuts.len();
        cuts
    }
}

fn incumbent_of(host: &impl Host, state: &State) -> Option<Arc<Incumbent>> {
    let objective = state.primal_bound.filter(|_| state.has_solution)?;
    Some(Arc::new(Incumbent { x: host.incumbent()?, objective }))
}

/// The slot whose step the host should wait for, when it has `waited` so many seconds, and the time when that step must end.
fn next_step(scheduler: &Scheduler, account: &Account, waited: f64, host: &mut impl Host) -> Option<(usize, f64)> {
    let shared = Some(&scheduler.shared).filter(|_| !account.withholds)?;
    let step = match scheduler.leader() {
        Some(slot) => (slot, limits::deadline_for_leader(waited, host)?),
        None if shared.spare_threads > 0 => return None,
        None => (scheduler.choose(host_pace(shared))?, limits::deadline(Goal::Time, waited, host)?),
    };
    (!host.is_interrupted()).then_some(step)
}

/// Raises the dual bound to the host's incumbent if that costs no more than a proved optimum. Only the columns in which they
/// differ count, since two sums of all the costs can differ by more than the host's precision.
fn snap_to_incumbent(shared: &mut Shared) {
    let (Some(optimum), Some(incumbent), Some(bound)) = (&shared.optimum, &shared.incumbent, shared.dual_bound) else {
        return;
    };
    let differences = incumbent.x.iter().zip(&optimum.x).map(|(x, best)| x - best);
    let excess: f64 = shared.root.root.problem.columns().iter().zip(differences).map(|(it, by)| it.cost * by).sum();
    if excess <= shared.host.precision {
        shared.raise_dual_bound(ProvedBound::new(incumbent.objective, bound.prover, &shared.host));
    }
}
