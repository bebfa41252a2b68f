//! The separators' half of the cut loop. It chooses the point to separate, and runs batches of tasks that search for
//! cuts there.

use std::sync::Arc;

use rayon::prelude::*;

use super::pool::Pool;
use super::scheduler::{self, Found, Slot};
use super::stabiliser::Stabiliser;
use super::workers::Link;
use crate::cut::{Point, Polyhedron};
use crate::model::Oddities;
use crate::options::Options;
use crate::separators::{CutRules, Family, Prices, Round, StoredProof, Timing, Valued};
use crate::work::Meter;

/// The cuts of the pool whose disjunctions are tried again after a search in vain.
const SPARE_DISJUNCTIONS: usize = 100;

/// What both sides of the loop read.
pub struct Context {
    pub p: Arc<Polyhedron>,
    pub rules: CutRules,
    pub proofs: Arc<[StoredProof]>,
    pub oddities: Arc<Oddities>,
    /// See [`Round::ceiling`].
    pub ceiling: f64,
}

impl Context {
    pub fn round<'a>(&'a self, point: &'a Point, random: &mut fastrand::Rng, link: &'a Link) -> Round<'a> {
        Round {
            // Where no cut is safe, the run is only for the bound.
            oddities: self.oddities.hazard.is_none().then_some(&self.oddities),
            proofs: &self.proofs,
            seed: random.u32(..).into(),
            threads: link.threads,
            ceiling: self.ceiling,
            ..Round::at(&self.p, self.rules, point, link.stop)
        }
    }
}

pub struct Search {
    pub slots: Vec<Slot>,
    /// Whether the PMILP takes part although the others still find cuts.
    pub is_pmilp_invited: bool,
    point: Arc<Point>,
    point_number: u64,
    stabiliser: Stabiliser,
    stabilised: Option<Point>,
    /// Whether the point has yet to be stabilised. That is left to the batch, off the master LP's path.
    is_new: bool,
    recycled: Vec<Valued>,
    prices: Option<Prices>,
    random: fastrand::Rng,
}

impl Search {
    pub fn new(point: Arc<Point>, stabiliser: Stabiliser, is_lp_dear: bool, options: &Options) -> Self {
        Self {
            slots: Slot::all(options, false, is_lp_dear, &[Timing::Batch, Timing::LateBatch]),
            is_pmilp_invited: false,
            point,
            point_number: 1,
            stabiliser,
            stabilised: None,
            is_new: true,
            recycled: Vec::new(),
            prices: None,
            random: fastrand::Rng::with_seed(options.seed),
        }
    }

    /// Whether a batch has searched at this very point.
    pub fn has_searched(&self, point: &Arc<Point>) -> bool {
        !self.is_new && Arc::ptr_eq(&self.point, point)
    }

    /// Aims at a point, with what the master LP knows beyond it.
    pub fn aim(&mut self, point: &Arc<Point>, recycled: Vec<Valued>, prices: Prices) {
        (self.point, self.stabilised, self.is_new) = (Arc::clone(point), None, true);
        (self.recycled, self.prices) = (recycled, Some(prices));
        self.point_number += 1;
        self.slots.iter_mut().for_each(|slot| slot.work_here = 0.0);
    }

    /// Lets the separators try the point again, under looser rules.
    pub fn reopen(&mut self) {
        self.point_number += 1;
    }

    /// Gives the separators something new to try after a search in vain: first the point itself in place of the stabilised
    /// one, then the PMILP, and beside that the disjunctions of cuts in the pool. False if there is nothing left.
    pub fn widen(&mut self, pool: &Pool) -> bool {
        if self.stabilised.take().is_some() {
            self.point_number += 1;
        }
        let open = |timing| self.slots.iter().find(|slot| slot.timing == timing && slot.is_open(self.point_number));
        let (is_early_open, pmilp_work) =
            (open(Timing::Batch).is_some(), open(Timing::LateBatch).map(|slot| slot.work_here));
        self.is_pmilp_invited |= !is_early_open;
        let is_behind = |slot: &&mut Slot| {
            slot.family == Family::LiftAndProject
                && !slot.is_open(self.point_number)
                && Some(slot.work_here) < pmilp_work
        };
        if let Some(slot) = self.slots.iter_mut().find(is_behind) {
            slot.done_with = None;
            self.recycled.retain(|valued| valued.value > 0.0);
            let spares = pool.sample(SPARE_DISJUNCTIONS, &mut self.random);
            self.recycled.extend(spares.into_iter().map(|cut| Valued { cut, value: 0.0 }));
            self.random.shuffle(&mut self.recycled);
        }
        is_early_open || pmilp_work.is_some()
    }

    /// Pays the separators for a batch. See [`scheduler::pay`].
    pub fn pay(&mut self, at_optima: &mut [Slot], budget: f64) {
        scheduler::pay(&mut open(&mut self.slots, self.point_number, self.is_pmilp_invited), at_optima, budget);
    }

    /// Runs the separators that have credit side by side, in tasks of about `grain`. Their cuts come in a fixed order.
    pub fn batch(&mut self, context: &Context, grain: f64, link: &Link) -> Found {
        let mut meter = Meter::new(f64::INFINITY, link.stop);
        if std::mem::take(&mut self.is_new) {
            self.stabilised = self.stabiliser.mix(&context.p, self.point.x(), &mut meter);
        }
        let round = Round {
            stabilised: self.stabilised.as_ref(),
            point_number: self.point_number,
            recycled: &self.recycled,
            prices: self.prices.as_ref(),
            grain,
            ..context.round(&self.point, &mut self.random, link)
        };
        let mut due = open(&mut self.slots, self.point_number, self.is_pmilp_invited);
        due.retain(|slot| slot.may_run());
        // The short ones come last, to even out the threads.
        due.sort_by(|a, b| b.span.total_cmp(&a.span));
        let all: Vec<_> = due.par_iter_mut().with_max_len(1).map(|slot| slot.run(&round, slot.credit, link)).collect();
        Found {
            work: meter.spent() + all.iter().map(|found| found.work).sum::<f64>(),
            span: meter.spent() + all.iter().map(|found| found.span).fold(0.0, f64::max),
            cuts: all.into_iter().flat_map(|found| found.cuts).collect(),
        }
    }
}

fn open(slots: &mut [Slot], point_number: u64, is_pmilp_invited: bool) -> Vec<&mut Slot> {
    let takes_part = |slot: &Slot| is_pmilp_invited || slot.timing != Timing::LateBatch;
    slots.iter_mut().filter(|slot| slot.is_open(point_number) && takes_part(slot)).collect()
}
