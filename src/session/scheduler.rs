//! Which subsolver takes the next step. One rule serves all of them:
//!
//! ```text
//! pace = ((the share of the gap that it has lately closed)² + effort) / (its work, that of its next step included).
//! ```
//!
//! Progress slows down, and a small gain is followed by smaller ones. Hence the square.
//!
//! The highest pace goes first, and `effort` is the floor that each keeps. A spare thread always takes that step. On the host's
//! thread the host competes too, with the pace at which it is expected to close the whole gap. Only a rival that is [winning
//! its race](super::race) goes before them all.

use std::time::Instant;

use super::limits::Usage;
use super::parameters::{CATCH_UP_STEPS, MAX_CLOSED, MAX_SPARE_STEP, ROOT_EFFORT};
use super::proved::ProvedBound;
use super::race::Race;
use super::shared::{News, Shared, Update, share_of};
use super::subsolver::Subsolver;
use crate::closure::{Error, Observer};
use crate::engine::Workers;
use crate::memory::Memory;
use crate::work::Meter;

/// Starting a step's threads costs about this much work.
const LEAST_WORK: f64 = 1e-3;

#[derive(Default)]
pub struct Scheduler {
    pub shared: Shared,
    slots: Vec<Slot>,
    /// What the subsolvers have used, and what the user allows them.
    pub used: Usage,
    pub limit: Usage,
    pub memory: Memory,
    busy_threads: usize,
    /// For the host's next callback: the news of each step that has ended, with the time when it began.
    pub inbox: Vec<(Instant, Result<News, Error>)>,
}

struct Slot {
    /// `None` during its step.
    subsolver: Option<Box<dyn Subsolver>>,
    work: f64,
    /// The shares of the gap that its steps have closed. Each fades in proportion as the work grows.
    closed: f64,
    /// Its own best dual bound. To regain that after a restart closes no gap.
    bound: Option<ProvedBound>,
    race: Race,
}

/// A step that has been given out, with all that it needs to run on any thread.
pub struct Step {
    slot: usize,
    subsolver: Box<dyn Subsolver>,
    pub shared: Shared,
    workers: Workers,
    allowance: f64,
    memory: Memory,
    started: Instant,
}

impl Step {
    /// The update and its work. The observer will stop the step after so many `seconds` at the latest.
    pub fn run(&mut self, observer: &mut dyn Observer, seconds: f64) -> Result<(Update, f64), Error> {
        let Self { subsolver, shared, workers, allowance, memory, .. } = self;
        shared.step_seconds = seconds.min(workers.seconds);
        memory.watch(observer, |observer| {
            workers.run(observer, |link| {
                let mut meter = Meter::new(*allowance, link.stop);
                subsolver.step(shared, link, &mut meter).map(|update| (update, meter.spent()))
            })?
        })
    }
}

impl Shared {
    /// A step of this much work, unless it must be shorter.
    pub fn step_work(&self, work: f64) -> f64 {
        if self.spare_threads > 0 { work.min(MAX_SPARE_STEP) } else { work }
    }
}

impl Scheduler {
    pub fn has_subsolvers(&self) -> bool {
        !self.slots.is_empty()
    }

    pub fn set_subsolvers(&mut self, subsolvers: Vec<Box<dyn Subsolver>>) {
        let slot =
            |subsolver| Slot { subsolver: Some(subsolver), work: 0.0, closed: 0.0, bound: None, race: Race::default() };
        self.slots = subsolvers.into_iter().map(slot).collect();
    }

    fn is_open(&self) -> bool {
        let has_failed = self.inbox.iter().any(|(_, news)| news.is_err());
        !has_failed && !self.shared.is_solved() && self.used.is_well_within(self.limit)
    }

    /// The slot of a rival that has had less work than it may claim. Its step may be under way.
    pub fn leader(&self) -> Option<usize> {
        let (shared, threads) = (&self.shared, self.shared.spare_threads + 1);
        let leads = |slot: &Slot| {
            slot.work < slot.race.claim(shared) * threads as f64
                && slot.subsolver.as_ref().is_none_or(|subsolver| subsolver.next_work(shared).is_some())
        };
        self.slots.iter().position(leads).filter(|_| self.is_open())
    }

    /// The slot whose turn it is, if its pace is at least `least_pace`.
    pub fn choose(&self, least_pace: f64) -> Option<usize> {
        let shared = &self.shared;
        if !self.is_open() || self.busy_threads >= shared.spare_threads.max(1) {
            return None;
        }
        let effort = shared.options.effort * if shared.host.is_at_root() { ROOT_EFFORT } else { 1.0 };
        let paces = self.slots.iter().enumerate().filter_map(|(at, slot)| {
            let subsolver = slot.subsolver.as_ref()?;
            let next = subsolver.next_work(shared)?;
            let promised = subsolver.first_gain(shared) * next / (slot.work + next);
            let gain = (slot.closed.min(MAX_CLOSED) + promised).min(1.0);
            Some((at, (gain * gain + effort) / (slot.work + next)))
        });
        paces.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|&(_, pace)| pace >= least_pace).map(|(at, _)| at)
    }

    /// A subsolver that can use several threads gets half of the free ones, so that the others run too. If the host waits, it
    /// gets all of them and the host's.
    pub fn begin_step(&mut self, slot: usize, host_waits: bool) -> Option<Step> {
        let (subsolver, spare_threads) = (self.slots[slot].subsolver.take()?, self.shared.spare_threads);
        let most = if host_waits { spare_threads + 1 } else { (spare_threads - self.busy_threads).div_ceil(2) };
        let threads = if subsolver.is_parallel() { most } else { 1 };
        self.busy_threads += threads;
        Some(Step {
            slot,
            subsolver,
            shared: self.shared.clone(),
            workers: Workers { threads, seconds: self.limit.seconds - self.used.seconds },
            allowance: (self.limit.work - self.used.work) * threads as f64 / spare_threads.max(threads) as f64,
            memory: self.memory,
            started: Instant::now(),
        })
    }

    pub fn end_step(&mut self, step: Step, result: Result<(Update, f64), Error>) {
        let Step { slot, subsolver, shared: seen, workers, started, .. } = step;
        self.busy_threads -= workers.threads;
        self.used.seconds +=
            started.elapsed().as_secs_f64() * workers.threads as f64 / seen.spare_threads.max(workers.threads) as f64;
        let (slot, shared) = (&mut self.slots[slot], &mut self.shared);
        let news = result.map(|(update, work)| {
            let (bound, before) = (update.dual_bound, slot.bound.map(|it| it.value(&seen.host)));
            let mut closed = bound.map_or(0.0, |bound| closed_by_bound(&seen, before, bound));
            let (target, is_rival) = (shared.known_target(), update.is_rival);
            let news = shared.merge(update, &seen, subsolver.name());
            closed += closed_by_solution(shared, target);
            // A step without work would come again at once.
            let charged = work.max(LEAST_WORK);
            slot.closed = closed + slot.closed * slot.work / (slot.work + charged);
            slot.work += charged;
            let better = bound.filter(|&bound| before.is_none_or(|before| bound > before));
            slot.bound = better.map(|bound| ProvedBound::new(bound, subsolver.name(), &seen.host)).or(slot.bound);
            slot.race.record(slot.work, slot.bound.filter(|_| is_rival));
            self.used.work += work;
            log::debug!(
                "{}: work {work:.2} of {:.2}, closed {closed:.3}; the host's dual bound {}, ours {:?}, cutoff {}",
                subsolver.name(),
                slot.work,
                shared.host.dual_bound,
                shared.our_bound(),
                shared.cutoff(),
            );
            news
        });
        slot.subsolver = Some(subsolver);
        self.inbox.push((started, news));
    }
}

/// The share of its own gap that a subsolver has closed by raising its dual bound. What the host's LP has risen is not its gain.
fn closed_by_bound(shared: &Shared, before: Option<f64>, after: f64) -> f64 {
    let before = before.unwrap_or(shared.lp.bound);
    let before = if after > shared.lp.bound { before.max(shared.lp.bound) } else { before };
    let catches_up = after + CATCH_UP_STEPS * (after - before) >= shared.best_bound();
    let target = shared.likely_target(after);
    if catches_up { share_of(after - before, target - before) } else { 0.0 }
}

/// The share of the gap that a solution has closed. To improve on a first solution is no sign of more to come, so no more
/// counts than is left.
fn closed_by_solution(shared: &Shared, target_before: f64) -> f64 {
    let (target, bound) = (shared.known_target(), shared.best_bound());
    if target < target_before { share_of(target_before - target, target_before - bound).min(0.5) } else { 0.0 }
}
