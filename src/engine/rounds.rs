//! The master LP's half of the cut loop. A round adds the violated cuts from the pool, and solves the LP again.
//!
//! Like every step of the loop, a round that must end the run returns the run's final status as its error.

use std::sync::Arc;

use super::budget;
use super::incumbent::{INTEGRAL_GAP, Incumbent, SAME_OBJECTIVE};
use super::master::{Master, Vertex, as_row};
use super::pool::{Entry, Pool};
use super::records::{RoundRecord, Tally};
use super::scheduler::{Gains, Slot};
use super::search::Context;
use super::status::Status;
use super::tolerated;
use super::workers::Link;
use crate::cut::Point;
use crate::lp::{LpError, LpStatus, Optimum};
use crate::options::Options;
use crate::separators::{Prices, Timing, Valued};
use crate::work::Meter;

/// The master LP takes one cut for each interior column at once, and this many more.
const EXTRA_CUTS: usize = 50;

/// The run ends after this many sets of cuts in a row that the master LP could not be solved with.
const MAX_FAILURES: usize = 5;

/// The cuts give way to the tolerance too, which keeps open a gap of up to so many times the bound's own sensitivity.
const TOLERANCE_GAP: f64 = 10.0;

pub struct Rounds {
    /// `None` when it must be built again from `best`.
    master: Option<Master>,
    /// `None` while the master LP has rows that it has not been solved with.
    optimum: Option<Optimum>,
    /// The last optimum, kept apart so that a stop in the middle of a solve loses nothing.
    pub best: Vertex,
    pub point: Arc<Point>,
    pub pool: Pool,
    /// The separators that run at each optimum.
    pub slots: Vec<Slot>,
    pub incumbent: Incumbent,
    /// The cuts with which the master LP has become infeasible.
    pub refutation: Option<Vec<Entry>>,
    pub trace: Vec<RoundRecord>,
    /// Since they were last taken.
    pub gains: Gains,
    /// The work of one solve, lately.
    pub solve_work: f64,
    /// Of the round that is under way.
    tally: Option<Tally>,
    failures: usize,
    random: fastrand::Rng,
}

impl Rounds {
    pub fn new(context: &Context, master: Master, optimum: Optimum, options: &Options) -> Self {
        Self {
            best: master.vertex(&optimum),
            point: Arc::new(Point::new(&context.p, optimum.x.clone())),
            master: Some(master),
            optimum: Some(optimum),
            pool: Pool::default(),
            slots: Slot::all(
                options,
                !context.proofs.is_empty(),
                budget::is_lp_dear(&context.p),
                &[Timing::EachOptimum],
            ),
            incumbent: Incumbent::default(),
            refutation: None,
            trace: Vec::new(),
            gains: Gains::default(),
            solve_work: 0.0,
            tally: None,
            failures: 0,
            random: fastrand::Rng::with_seed(!options.seed),
        }
    }

    pub fn is_solved(&self) -> bool {
        self.optimum.is_some()
    }

    /// See [`Engine::bounds_tolerated_points`](super::Engine::bounds_tolerated_points).
    fn bound(&self, context: &Context) -> f64 {
        self.best.bound(context.oddities.is_rounded() || self.incumbent.needs_tolerance)
    }

    /// Drops the master LP, to be built again from `best`. Its other cuts go back to the pool.
    pub fn drop_master(&mut self) {
        let members = self.master.take().into_iter().flat_map(|master| master.members().to_vec());
        self.pool.extend(members);
        (self.optimum, self.tally) = (None, None);
    }

    /// What the master LP can tell the separators of its optimum.
    pub fn advice(&self, meter: &mut Meter) -> Option<(Vec<Valued>, Prices)> {
        let (master, optimum) = self.master.as_ref().zip(self.optimum.as_ref())?;
        Some((master.most_valuable(optimum), master.prices(optimum, meter)))
    }

    pub fn violated_cuts(&mut self, context: &Context, meter: &mut Meter) -> Vec<Entry> {
        self.pool.take_violated(&self.point, context.rules.limits, EXTRA_CUTS + self.point.interior().len(), meter)
    }

    /// Rounds that begin with `cuts`, until the pool has no violated cut left or they have had the work `enough`.
    pub fn run(
        &mut self,
        mut cuts: Vec<Entry>,
        enough: f64,
        context: &Context,
        meter: &mut Meter,
        link: &Link,
    ) -> Result<(), Status> {
        while !cuts.is_empty() {
            self.add(cuts, context, meter, link)?;
            if !self.is_solved() || meter.spent() + self.solve_work >= enough || meter.is_out() {
                break;
            }
            cuts = self.violated_cuts(context, meter);
        }
        Ok(())
    }

    /// One round. It stays unfinished if the meter runs out.
    pub fn add(&mut self, cuts: Vec<Entry>, context: &Context, meter: &mut Meter, link: &Link) -> Result<(), Status> {
        let (mut tally, before) = (Tally::default(), meter.spent());
        cuts.iter().for_each(|entry| tally.count(&entry.cut, &self.point));
        self.tally = Some(tally);
        if let Some((master, optimum)) = self.master.as_mut().zip(self.optimum.take()) {
            let retired = master.retire(&optimum).and_then(|retired| master.add(cuts, meter).map(|()| retired));
            let retired = retired.map_err(|_| self.give_up(link))?;
            self.pool.extend(retired);
        }
        self.solve_work = 0.5 * (self.solve_work + meter.spent() - before);
        self.solve(context, meter, link)
    }

    /// Solves the master LP, or goes on with that. If it cannot be solved with the last cuts, it goes on without them.
    pub fn solve(&mut self, context: &Context, meter: &mut Meter, link: &Link) -> Result<(), Status> {
        let before = meter.spent();
        let master = self.master.take().map_or_else(|| Master::at(&context.p, &self.best, meter), Ok);
        let master = master.map_err(|_| self.give_up(link))?;
        let master = self.master.insert(master);
        let mut solved = master.solve(meter);
        self.failures = if matches!(solved, Err(_) | Ok(Err(LpStatus::Unbounded))) { self.failures + 1 } else { 0 };
        if (1..MAX_FAILURES).contains(&self.failures) {
            log::debug!("the master LP could not be solved with a set of cuts, which is dropped");
            solved = master.undo().and_then(|()| master.solve(meter));
        }
        self.solve_work += 0.5 * (meter.spent() - before);
        match solved {
            Ok(Ok(optimum)) => self.move_to(optimum, context, meter, link),
            Ok(Err(LpStatus::Stopped)) => Ok(()),
            Ok(Err(LpStatus::Infeasible)) => Err(self.confirm_infeasibility(context, meter, link)),
            Ok(Err(_)) | Err(LpError(_)) => Err(self.give_up(link)),
        }
    }

    fn give_up(&mut self, link: &Link) -> Status {
        self.drop_master();
        link.warn("HiGHS failed to solve the master LP, so the run ends with the cuts found so far".into());
        Status::Stalled
    }

    /// The master LP has become infeasible. That counts only if no tolerated point is left either.
    fn confirm_infeasibility(&mut self, Context { p, .. }: &Context, meter: &mut Meter, link: &Link) -> Status {
        let members = self.master.as_ref().map_or(&[][..], Master::members);
        let cuts = members.iter().map(|member| as_row(&member.cut));
        let solved =
            (p.tolerance().epsilon > 0.0).then(|| tolerated::solve_widened(p, &self.best.host_rows, cuts, meter));
        if matches!(solved, None | Some(Ok(Err(LpStatus::Infeasible)))) {
            self.refutation = Some(members.to_vec());
            return Status::Infeasible;
        }
        self.incumbent.needs_tolerance = true;
        link.stopped().unwrap_or(Status::Stalled)
    }

    fn move_to(&mut self, optimum: Optimum, context: &Context, meter: &mut Meter, link: &Link) -> Result<(), Status> {
        let (Some(master), p) = (&self.master, &context.p) else { return Ok(()) };
        let (rise, credits): (_, Vec<_>) =
            (optimum.objective - self.best.objective, master.credits(&optimum).collect());
        let total: f64 = credits.iter().map(|credit| credit.1).sum();
        if rise > 0.0 && total > 0.0 {
            credits.iter().for_each(|&(family, credit)| self.gains[family as usize] += rise * credit / total);
        }
        (self.best, self.point) = (master.vertex(&optimum), Arc::new(Point::new(p, optimum.x.clone())));
        let interior = self.point.interior_rows();
        meter.charge_entries(10 * (optimum.x.len() + interior.lines()) + 4 * interior.nonzeros());
        self.optimum = Some(optimum);
        if let Some(tally) = self.tally.take() {
            let record =
                tally.record(link.seconds(), p.objective_unit() * p.problem().in_own_terms(self.bound(context)));
            self.trace.push(record);
            link.report(record);
        }
        self.arrive(context, meter, link)
    }

    /// What each optimum gets: the check of the gap, and the separators that the master LP waits for.
    pub fn arrive(&mut self, context: &Context, meter: &mut Meter, link: &Link) -> Result<(), Status> {
        self.check_gap(context, meter)?;
        let round = context.round(&self.point, &mut self.random, link);
        for slot in self.slots.iter_mut().filter(|slot| slot.may_run()) {
            let found = slot.run(&round, f64::INFINITY, link);
            meter.charge_parallel(found.work, found.span);
            self.pool.extend(found.cuts);
        }
        Ok(())
    }

    /// Ends the run if rounding gives a solution that leaves no gap, or only the one that the tolerance keeps open.
    fn check_gap(&mut self, context: &Context, meter: &mut Meter) -> Result<(), Status> {
        let p = &context.p;
        let mut own = Meter::new(meter.left().min(budget::LARGEST), meter.stop());
        self.optimum.iter().for_each(|optimum| self.incumbent.round(p, optimum, &mut own));
        meter.charge(own.spent());
        let [objective, bound] = [self.best.objective, self.bound(context)].map(|each| p.problem().in_own_terms(each));
        let size = (objective - p.model().constant() / p.objective_unit()).abs().max(1.0);
        let gap = self.incumbent.gap(p, objective);
        if gap <= SAME_OBJECTIVE * size && self.incumbent.gap(p, bound) <= INTEGRAL_GAP * size {
            Err(Status::Integral)
        } else if gap <= SAME_OBJECTIVE * size + TOLERANCE_GAP * self.best.sensitivity {
            Err(Status::Stalled)
        } else {
            Ok(())
        }
    }
}
