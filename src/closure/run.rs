//! The loop of section 2: solve the master LP, separate its optimum, add the cuts, and again.

use super::master::{Duals, Master};
use super::outcome::{Outcome, RoundRecord, Status, Tally};
use super::pool::{Entry, Pool};
use super::progress::Progress;
use super::team::Team;
use super::trail::Trail;
use super::watch::Link;
use super::{Error, Setting};
use crate::cut::{Point, Polyhedron};
use crate::find::{Kernel, Round};
use crate::lp::{LpError, LpStatus, Optimum};
use crate::model::Problem;
use crate::options::Options;
use crate::work::Meter;

/// A search gets this multiple of the work of a solve of the master LP.
const SEARCH_TO_SOLVE: f64 = 2.5;

/// But it gets at least a constant and a part for each non-zero of P, and doubling stops at the largest budget.
const LEAST_BUDGET: [f64; 2] = [2e-3, 1e-7];
const LARGEST_BUDGET: f64 = 1.0;

/// After a search, solves with cuts from the pool alone may take this share of its work.
const POOL_TO_SEARCH: f64 = 0.3;

/// The master LP takes one cut for each interior column at once, and this many more.
const EXTRA_CUTS: usize = 50;

/// The work that counts as the PMILP's turn in a thrifty run.
const PMILP_TURN: f64 = 0.1;

/// The run ends after this many batches of cuts in a row that the master LP could not be solved with.
const MAX_FAILURES: usize = 5;

pub fn run(problem: &Problem, options: &Options, setting: &Setting, link: &Link) -> Result<Outcome, Error> {
    let p = Polyhedron::new(problem);
    let mut master = Master::new(&p, setting)?;
    // Without the first LP there is no result at all, so only a host's run counts it against the work limit.
    let mut first = Meter::new(if setting.is_guest { setting.work_limit } else { f64::INFINITY }, link.stop);
    let outcome = match master.solve(&mut first)? {
        Ok(optimum) => {
            let mut run = Run::new(&p, options, setting, link, master, optimum);
            let status = run.until_done();
            run.into_outcome(status)
        }
        Err(LpStatus::Infeasible) => Outcome::bare(Status::Infeasible),
        Err(LpStatus::Unbounded) => Outcome::bare(Status::Unbounded),
        Err(_) => Outcome::bare(link.stopped().unwrap_or(Status::WorkLimit)),
    };
    Ok(Outcome { seconds: link.seconds(), work: outcome.work + first.spent(), sense: problem.sense(), ..outcome })
}

/// The best optimum so far, kept apart so that a stop in the middle of a solve loses nothing.
struct Best {
    objective: f64,
    binding: Vec<Entry>,
    duals: Duals,
}

struct Run<'p> {
    kernel: Kernel<'p>,
    setting: &'p Setting,
    link: &'p Link<'p>,
    random: fastrand::Rng,
    meter: Meter<'p>,
    master: Master<'p>,
    pool: Pool,
    team: Team<'p>,
    optimum: Optimum,
    point: Point,
    point_number: u64,
    first_objective: f64,
    best: Best,
    progress: Progress,
    trace: Vec<RoundRecord>,
    /// The work of one solve of the master LP, lately.
    master_work: f64,
    failures: usize,
    trail: Trail,
}

impl<'p> Run<'p> {
    fn new(
        p: &'p Polyhedron<'p>,
        options: &Options,
        setting: &'p Setting,
        link: &'p Link,
        master: Master<'p>,
        optimum: Optimum,
    ) -> Self {
        let (problem, objective) = (p.problem(), optimum.objective);
        let origin =
            setting.first_bound.map_or(objective, |bound| problem.sense().sign() * (bound - problem.constant()));
        let (binding, duals) = master.binding(&optimum);
        Self {
            kernel: setting.kernel(p, options, &optimum.x),
            setting,
            link,
            random: fastrand::Rng::with_seed(options.seed),
            meter: Meter::new(setting.work_limit, link.stop),
            master,
            pool: Pool::default(),
            team: Team::new(options),
            point: Point::new(p, optimum.x.clone()),
            point_number: 1,
            optimum,
            first_objective: objective,
            best: Best { objective, binding, duals },
            progress: Progress::new(origin, 0.0, objective),
            trace: Vec::new(),
            master_work: 0.0,
            failures: 0,
            trail: Trail::default(),
        }
    }

    fn until_done(&mut self) -> Status {
        let rounded = self.kernel.certifier().round_bounds();
        let mut step = if rounded.is_empty() {
            Ok(())
        } else {
            self.check_limits()
                .and_then(|()| self.resolve(rounded.into_iter().map(|cut| Entry::new(cut, None)).collect()))
        };
        loop {
            match step {
                Ok(()) => step = self.round(),
                Err(status) => return status,
            }
        }
    }

    /// One search and the master's answer to it. Like each step, it fails with the status that ends the run.
    fn round(&mut self) -> Result<(), Status> {
        if self.point.fractional(self.kernel.p).next().is_none() {
            return Err(Status::Integral);
        }
        let before = self.meter.spent();
        let mut cuts = self.search()?;
        let searched = self.meter.spent();
        let mut tally = Tally::default();
        // While the master LP is cheaper than a search, the pool gets to move the point first.
        let patience = searched + POOL_TO_SEARCH * (searched - before);
        let result = loop {
            cuts.iter().for_each(|entry| tally.count(&entry.cut, &self.point));
            let result = self.resolve(cuts);
            cuts = if result.is_ok() && self.meter.spent() < patience { self.take_violated() } else { Vec::new() };
            if cuts.is_empty() {
                break result;
            }
        };
        self.progress.note(self.meter.spent(), self.best.objective);
        self.trace.push(tally.record(self.link.seconds(), self.in_own_terms(self.best.objective)));
        self.link.report(self.trace[self.trace.len() - 1]);
        result
    }

    /// Searches with a growing budget until some cut is violated.
    fn search(&mut self) -> Result<Vec<Entry>, Status> {
        let recycled = self.master.most_valuable(&self.optimum);
        let prices = self.master.prices(&self.optimum, &mut self.meter);
        let least = LEAST_BUDGET[0] + LEAST_BUDGET[1] * self.kernel.p.rows().nonzeros() as f64;
        let mut budget = least.max(SEARCH_TO_SOLVE * self.master_work);
        let mut blend = self.trail.blend(self.kernel.p, &self.optimum.x, &mut self.meter);
        loop {
            self.check_limits()?;
            self.judge_progress()?;
            let round = Round {
                kernel: self.kernel,
                point: &self.point,
                blend: blend.as_ref(),
                point_number: self.point_number,
                recycled: &recycled,
                prices: Some(&prices),
                seed: self.random.u32(..).into(),
                stop: self.link.stop,
            };
            let could_search = self.team.search(
                &round,
                budget.min(self.meter.left() / 2.0).max(least),
                &mut self.pool,
                &mut self.meter,
                self.link,
            );
            let cuts = self.take_violated();
            if !cuts.is_empty() {
                return Ok(cuts);
            }
            if blend.take().is_some() {
                // The finders start afresh, on the point itself.
                self.point_number += 1;
            } else if !could_search {
                return Err(self.link.stopped().unwrap_or(Status::Stalled));
            }
            budget = (2.0 * budget).min(LARGEST_BUDGET);
        }
    }

    fn take_violated(&mut self) -> Vec<Entry> {
        let count = EXTRA_CUTS + self.point.interior().len();
        self.pool.take_violated(&self.point, self.kernel.limits, count, &mut self.meter)
    }

    fn check_limits(&self) -> Result<(), Status> {
        if self.meter.is_out() { Err(self.link.stopped().unwrap_or(Status::WorkLimit)) } else { Ok(()) }
    }

    /// Invites the PMILP when the bound tails off, and ends a thrifty run when that has not helped.
    fn judge_progress(&mut self) -> Result<(), Status> {
        let work = self.meter.spent();
        self.team.is_pmilp_invited |= self.progress.is_tailing_off(work);
        let had_its_turn = self.team.pmilp_work().is_none_or(|spent| spent >= PMILP_TURN);
        let is_over = self.setting.is_thrifty && had_its_turn && self.progress.is_tailing_off(work);
        if is_over { Err(Status::Stalled) } else { Ok(()) }
    }

    /// Adds the cuts and moves to the new optimum. If the LP cannot be solved with them, it goes on without them.
    fn resolve(&mut self, cuts: Vec<Entry>) -> Result<(), Status> {
        /// The cuts are paid for, so their solve may overrun the work limit by this much.
        const OVERRUN: f64 = 0.5;
        let mut meter = Meter::new(self.meter.left() + OVERRUN, self.link.stop);
        let mut solved = self.exchange(cuts, &mut meter).and_then(|()| self.master.solve(&mut meter));
        self.failures = if matches!(solved, Err(_) | Ok(Err(LpStatus::Unbounded))) { self.failures + 1 } else { 0 };
        if (1..MAX_FAILURES).contains(&self.failures) {
            log::debug!("the master LP could not be solved with a batch of cuts, which is dropped");
            solved = self.master.undo().and_then(|()| self.master.solve(&mut meter));
        }
        self.meter.charge(meter.spent());
        self.master_work = 0.5 * (self.master_work + meter.spent());
        match solved {
            Ok(Ok(optimum)) => self.move_to(optimum),
            Ok(Err(LpStatus::Infeasible)) => return Err(Status::Infeasible),
            Ok(Err(LpStatus::Stopped)) => return Err(self.link.stopped().unwrap_or(Status::WorkLimit)),
            _ => {
                self.link
                    .warn("HiGHS failed to solve the master LP, so the run ends with the cuts found so far".into());
                return Err(Status::Stalled);
            }
        }
        Ok(())
    }

    /// Sends the master's idle cuts to the pool, and adds `cuts`.
    fn exchange(&mut self, cuts: Vec<Entry>, meter: &mut Meter) -> Result<(), LpError> {
        self.master.retire(&self.optimum)?.into_iter().for_each(|entry| self.pool.insert(entry, meter));
        self.master.add(cuts, meter)
    }

    fn move_to(&mut self, optimum: Optimum) {
        self.team.schedule.reward(optimum.objective - self.optimum.objective, self.master.credits(&optimum));
        let (binding, duals) = self.master.binding(&optimum);
        self.best = Best { objective: optimum.objective, binding, duals };
        self.point = Point::new(self.kernel.p, optimum.x.clone());
        self.meter
            .charge_entries(10 * (optimum.x.len() + optimum.duals.len()) + 4 * self.point.interior_rows().nonzeros());
        self.point_number += 1;
        self.optimum = optimum;
    }

    fn in_own_terms(&self, objective: f64) -> f64 {
        let problem = self.kernel.p.problem();
        problem.sense().sign() * objective + problem.constant()
    }

    fn into_outcome(self, status: Status) -> Outcome {
        let is_feasible = status != Status::Infeasible;
        let cuts = if is_feasible { &self.best.binding } else { self.master.members() };
        Outcome {
            lp_bound: Some(self.in_own_terms(self.first_objective)),
            bound: is_feasible.then(|| self.in_own_terms(self.best.objective)),
            cuts: cuts.iter().map(|entry| entry.cut.clone()).collect(),
            work: self.meter.spent(),
            finders: self.team.records(cuts),
            trace: self.trace,
            stall: self.team.stall().filter(|_| status == Status::Stalled),
            assumed_bound: self.kernel.assumed_bound,
            duals: is_feasible.then_some(self.best.duals),
            ..Outcome::bare(status)
        }
    }
}
