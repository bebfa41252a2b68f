//! Divides the work among the separators. Most goes to those that recently raised the bound most per unit of work.
//!
//! Each separator has an account. Every batch credits the account with a share of the budget, the separator runs while
//! it has credit, and any further work leaves a debt. So an expensive or useless separator runs seldom, instead of
//! being interrupted.

use super::pool::Entry;
use super::records::FinderRecord;
use super::workers::Link;
use crate::guard;
use crate::options::Options;
use crate::separators::{Family, Round, Separation, Separator, Timing};

/// The weight of what the separators earn, beside the sum of their least shares.
const EARNED_SHARE: f64 = 0.25;

/// What is left of a separator's past gain and work after each batch in which it runs.
const FADING: f64 = 0.7;

/// One that the master LP waits for needs no credit while it raises the bound at this share of the best one's rate.
const PAYING: f64 = 0.1;

/// A batch pays the separators at most so many times.
const MOST_PAYMENTS: usize = 20;

/// The rise of the bound that each family's cuts have brought.
pub type Gains = [f64; Family::ALL.len()];

/// A separator with its account.
pub struct Slot {
    pub family: Family,
    pub timing: Timing,
    /// `None` once it has panicked.
    pub separator: Option<Box<dyn Separator>>,
    /// The number of the point on which it has nothing more to try.
    pub done_with: Option<u64>,
    pub credit: f64,
    is_free: bool,
    /// Both fade.
    gain: f64,
    recent_work: f64,
    /// Since the last batch was settled, at the current point, and in all.
    new_work: f64,
    pub work_here: f64,
    pub work: f64,
    /// The critical path of its last call.
    pub span: f64,
    pub record: FinderRecord,
}

/// Cuts for the pool, with their work and the part of it that is on the critical path.
#[derive(Default)]
pub struct Found {
    pub cuts: Vec<Entry>,
    pub work: f64,
    pub span: f64,
}

impl Slot {
    /// Those of the options' finders that have one of these timings.
    pub fn all(options: &Options, has_proofs: bool, is_lp_dear: bool, timings: &[Timing]) -> Vec<Self> {
        let is_on =
            |family: &Family| options.finders.contains(&family.finder()) || (*family == Family::Stored && has_proofs);
        let slot = |family: Family| Self {
            family,
            timing: family.timing(is_lp_dear),
            separator: Some(family.separator(options)),
            done_with: None,
            credit: 0.0,
            is_free: true,
            gain: 0.0,
            recent_work: 0.0,
            new_work: 0.0,
            work_here: 0.0,
            work: 0.0,
            span: 0.0,
            record: FinderRecord::default(),
        };
        Family::ALL
            .into_iter()
            .filter(|family| is_on(family) && timings.contains(&family.timing(is_lp_dear)))
            .map(slot)
            .collect()
    }

    /// Whether it has something left to try on the point with this number.
    pub fn is_open(&self, point_number: u64) -> bool {
        self.separator.is_some() && self.done_with != Some(point_number)
    }

    pub fn may_run(&self) -> bool {
        self.credit > 0.0 || (self.is_free && self.timing == Timing::EachOptimum)
    }

    /// A separator that panics is switched off.
    pub fn run(&mut self, round: &Round, allowance: f64, link: &Link) -> Found {
        let (name, separator) = (self.family.finder().name(), &mut self.separator);
        let result = guard::contain(|| separator.as_mut().map(|it| it.separate(round, allowance)).unwrap_or_default());
        let Separation { cuts, work, span, seconds, unfinished, failure } = result.unwrap_or_else(|message| {
            self.separator = None;
            link.warn(format!("the {name} finder is switched off after an internal error: {message}"));
            Separation::default()
        });
        failure.into_iter().for_each(|error| link.warn(format!("the {name} finder skipped a step: {error}")));
        self.record.add(FinderRecord { calls: usize::from(work > 0.0), cuts: cuts.len(), binding: 0, seconds });
        self.done_with = (!unfinished).then_some(round.point_number);
        self.credit -= if self.is_free && self.timing == Timing::EachOptimum { 0.0 } else { work };
        for sum in [&mut self.new_work, &mut self.work_here, &mut self.work] {
            *sum += work;
        }
        self.span = span;
        Found { cuts: cuts.into_iter().map(|cut| Entry::new(cut, Some(self.family))).collect(), work, span }
    }

    fn rate(&self) -> f64 {
        if self.recent_work > 0.0 { self.gain / self.recent_work } else { 0.0 }
    }
}

/// Books the work and the gains since the last batch.
pub fn settle(mut slots: Vec<&mut Slot>, gains: Gains) {
    for slot in &mut slots {
        let fading = if slot.new_work > 0.0 { FADING } else { 1.0 };
        slot.recent_work = fading * slot.recent_work + std::mem::take(&mut slot.new_work);
        slot.gain = fading * slot.gain + gains[slot.family as usize];
    }
    let best = slots.iter().map(|slot| slot.rate()).fold(0.0, f64::max);
    slots.iter_mut().for_each(|slot| slot.is_free = slot.recent_work == 0.0 || slot.rate() >= PAYING * best);
}

/// Shares a budget among the separators of a batch. Those that the master LP waits for get their least share on top.
pub fn pay(batch: &mut [&mut Slot], at_optima: &mut [Slot], budget: f64) {
    let rates: f64 = batch.iter().map(|slot| slot.rate()).sum();
    let weight =
        |slot: &Slot| slot.family.least_share() + EARNED_SHARE * if rates > 0.0 { slot.rate() / rates } else { 0.0 };
    let total: f64 = batch.iter().map(|slot| weight(slot)).sum();
    // Debts are relative: where they would leave the threads idle, all are paid again.
    for _ in 0..MOST_PAYMENTS {
        batch.iter_mut().for_each(|slot| slot.credit = (slot.credit + budget * weight(slot) / total).min(budget));
        if batch.is_empty() || batch.iter().map(|slot| slot.credit.max(0.0)).sum::<f64>() >= budget / 2.0 {
            break;
        }
    }
    at_optima.iter_mut().for_each(|slot| slot.credit = (slot.credit + budget * slot.family.least_share()).min(budget));
}
