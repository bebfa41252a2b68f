//! The cut loop of Balas and Saxena, section 2: solve the master LP, separate its optimum, add the cuts, and repeat.
//!
//! With several threads, the separators do not wait for the master LP. While the LP is solved with the cuts of one
//! batch, they search for more cuts at its previous optimum. They separate a mix of recent optima, so their cuts are
//! still useful for the next optimum.

use std::sync::Arc;

use super::budget::{self, ROUNDS_SHARES};
use super::master::Master;
use super::pool::Entry;
use super::progress::Progress;
use super::rounds::Rounds;
use super::scheduler::{self, Found, Slot};
use super::search::{Context, Search};
use super::stabiliser::Stabiliser;
use super::status::Status;
use super::workers::Link;
use crate::lp::Optimum;
use crate::options::Options;
use crate::separators::{Family, Round, Timing};
use crate::work::Meter;

/// The most of a run's work that goes into the separators that run once, as a share and in all.
const FIRST_CUTS_SHARE: f64 = 0.3;
const FIRST_CUTS_WORK: f64 = 10.0;

/// The work that counts as the PMILP's turn before the bound has tailed off.
const PMILP_TURN: f64 = 0.1;

pub struct CutLoop {
    pub context: Context,
    pub rounds: Rounds,
    pub search: Search,
    /// The separators that run once, before the first round.
    once: Vec<Slot>,
    has_begun: bool,
    /// Whether the last pass had cuts for the master LP.
    has_moved: bool,
    pub progress: Progress,
    /// The batches in a row that have found no cut for the current point.
    in_vain: i32,
}

impl CutLoop {
    pub fn new(
        context: Context,
        master: Master,
        optimum: Optimum,
        progress: Progress,
        first_lp: f64,
        options: &Options,
    ) -> Self {
        let stabiliser = Stabiliser::starting_at(&optimum.x);
        let mut rounds = Rounds::new(&context, master, optimum, options);
        rounds.solve_work = budget::FIRST_LP_SHARE * first_lp;
        let search = Search::new(Arc::clone(&rounds.point), stabiliser, budget::is_lp_dear(&context.p), options);
        let once = Slot::all(options, false, false, &[Timing::Once]);
        Self { context, rounds, search, once, has_begun: false, has_moved: false, progress, in_vain: 0 }
    }

    /// One pass of the loop, in a run that has `spent` so much. The meter's allowance is a limit, not an aim. It fails
    /// with the status that ends the run.
    pub fn step(&mut self, spent: f64, meter: &mut Meter, link: &Link) -> Result<(), Status> {
        self.context.ceiling = meter.left() / (1 + 3 * link.threads) as f64;
        let mut lp_meter = meter.slice(spent, 0.0);
        let result = if !self.has_begun {
            self.begin(meter, &mut lp_meter, link)
        } else if !self.rounds.is_solved() {
            self.has_moved = false;
            self.rounds.solve(&self.context, &mut lp_meter, link)
        } else {
            self.separate_and_solve(spent, meter, link)
        };
        meter.charge_parallel(lp_meter.spent(), lp_meter.span());
        let gains = std::mem::take(&mut self.rounds.gains);
        scheduler::settle(self.slots_mut().collect(), gains);
        self.progress.note(spent + meter.spent(), self.rounds.best.objective);
        self.search.is_pmilp_invited |= self.progress.is_tailing_off();
        result
    }

    fn separate_and_solve(&mut self, spent: f64, meter: &mut Meter, link: &Link) -> Result<(), Status> {
        let is_sequential = link.threads == 1;
        let is_search_due = is_sequential && self.has_moved;
        let mut cuts = if is_search_due { Vec::new() } else { self.rounds.violated_cuts(&self.context, meter) };
        let has_failed = cuts.is_empty() && self.search.has_searched(&self.rounds.point);
        self.in_vain = if has_failed { self.in_vain + 1 } else { 0 };
        if has_failed && !self.search.widen(&self.rounds.pool) {
            return Err(Status::Stalled);
        }
        let usual = budget::for_batch(&self.context.p, spent, self.rounds.solve_work, self.in_vain);
        // The work limit must leave room for the solves with these cuts and with the batch's.
        let budget = (usual * (link.threads as f64 / 2.0).max(1.0)).min(meter.left() / 3.0);
        if is_sequential && cuts.is_empty() {
            self.aim(budget, meter);
            let found = self.search.batch(&self.context, f64::INFINITY, link);
            meter.charge(found.work);
            self.rounds.pool.extend(found.cuts);
            cuts = self.rounds.violated_cuts(&self.context, meter);
        }
        self.has_moved = !cuts.is_empty();

        let enough = usual * ROUNDS_SHARES[usize::from(!is_sequential)];
        let mut lp_meter = meter.slice(spent, if is_sequential { 0.0 } else { budget });
        if !is_sequential {
            self.aim(budget, meter);
        }
        let Self { context, rounds, search, .. } = self;
        let (solved, found) = rayon::join(
            || rounds.run(cuts, enough, context, &mut lp_meter, link),
            || if is_sequential { Found::default() } else { search.batch(context, budget / link.threads as f64, link) },
        );
        meter.charge_parallel(lp_meter.spent() + found.work, lp_meter.span().max(found.span));
        rounds.pool.extend(found.cuts);
        solved
    }

    /// Points the next batch at the master LP's optimum, and pays for it.
    fn aim(&mut self, budget: f64, meter: &mut Meter) {
        if !self.search.has_searched(&self.rounds.point)
            && let Some((recycled, prices)) = self.rounds.advice(meter)
        {
            self.search.aim(&self.rounds.point, recycled, prices);
        }
        self.search.pay(&mut self.rounds.slots, budget);
    }

    /// The cuts that need no point: rounded bounds, and those of the separators that run once.
    fn begin(&mut self, meter: &mut Meter, lp_meter: &mut Meter, link: &Link) -> Result<(), Status> {
        self.has_begun = true;
        let Self { context, rounds, once, .. } = self;
        let rounded = context.rules.certifier(&context.p).round_bounds();
        let mut cuts: Vec<_> = rounded.into_iter().map(|cut| Entry::new(cut, None)).collect();
        rounds.arrive(context, meter, link)?;
        let advice = rounds.advice(meter);
        let round = Round {
            prices: advice.as_ref().map(|advice| &advice.1),
            ceiling: meter.left() / 2.0,
            ..context.round(&rounds.point, &mut fastrand::Rng::with_seed(0), link)
        };
        for slot in once {
            let found = slot.run(&round, (FIRST_CUTS_SHARE * meter.left()).min(FIRST_CUTS_WORK), link);
            meter.charge_parallel(found.work, found.span);
            cuts.extend(found.cuts);
        }
        *lp_meter = Meter::new(lp_meter.left().min(meter.left()), lp_meter.stop());
        if cuts.is_empty() { Ok(()) } else { rounds.add(cuts, context, lp_meter, link) }
    }

    /// Whether the bound has all but stopped moving, though the PMILP has had its turn.
    pub fn has_tailed_off(&self) -> bool {
        let is_waiting =
            |slot: &Slot| slot.family == Family::Pmilp && slot.separator.is_some() && slot.work < PMILP_TURN;
        self.rounds.is_solved() && self.progress.is_tailing_off() && !self.search.slots.iter().any(is_waiting)
    }

    pub fn slots_mut(&mut self) -> impl Iterator<Item = &mut Slot> {
        self.search.slots.iter_mut().chain(&mut self.rounds.slots).chain(&mut self.once)
    }
}
