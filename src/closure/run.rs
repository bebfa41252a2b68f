//! The loop of section 2: solve the master LP, separate its optimum, add the cuts, and again.
//!
//! The finders do not wait for the master LP. While it takes in the cuts that the pool has for one optimum, they search
//! for more at that optimum. They aim at a mix of recent optima, so their cuts are still good for the next one.

use super::master::{Duals, Master};
use super::outcome::{Outcome, RoundRecord, Status, Tally};
use super::pool::Entry;
use super::progress::Progress;
use super::separator::Separator;
use super::watch::Link;
use super::{Error, Setting};
use crate::cut::Polyhedron;
use crate::find::Kernel;
use crate::lp::{LpStatus, Optimum};
use crate::model::Problem;
use crate::options::Options;
use crate::work::Meter;

/// A search gets this multiple of the work of a solve of the master LP.
const SEARCH_TO_SOLVE: f64 = 1.5;

/// But it gets at least a constant and a part for each non-zero of P, and doubling stops at the largest budget.
const LEAST_BUDGET: [f64; 2] = [5e-3, 1e-7];
const LARGEST_BUDGET: f64 = 1.0;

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
    master: Master<'p>,
    separator: Separator<'p>,
    optimum: Optimum,
    first_objective: f64,
    best: Best,
    progress: Progress,
    trace: Vec<RoundRecord>,
    /// The work of one solve of the master LP, lately.
    master_work: f64,
    failures: usize,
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
        let kernel = setting.kernel(p, options, &optimum.x);
        Self {
            kernel,
            setting,
            link,
            master,
            separator: Separator::new(kernel, optimum.x.clone(), options, setting.work_limit, link),
            optimum,
            first_objective: objective,
            best: Best { objective, binding, duals },
            progress: Progress::new(origin, 0.0, objective),
            trace: Vec::new(),
            master_work: 0.0,
            failures: 0,
        }
    }

    fn until_done(&mut self) -> Status {
        let rounded = self.kernel.certifier().round_bounds();
        let mut step = if rounded.is_empty() {
            Ok(())
        } else {
            self.check_limits()
                .and_then(|()| self.resolve(rounded.into_iter().map(|cut| Entry::new(cut, None)).collect(), 0.0))
        };
        loop {
            match step {
                Ok(()) => step = self.round(),
                Err(status) => return status,
            }
        }
    }

    /// One solve of the master LP with new cuts. Like each step, it fails with the status that ends the run.
    fn round(&mut self) -> Result<(), Status> {
        if self.separator.point().fractional(self.kernel.p).next().is_none() {
            return Err(Status::Integral);
        }
        self.check_limits()?;
        let prices = self.master.prices(&self.optimum, &mut self.separator.meter);
        self.separator.advise(self.master.most_valuable(&self.optimum), prices);
        let least = LEAST_BUDGET[0] + LEAST_BUDGET[1] * self.kernel.p.rows().nonzeros() as f64;
        let budget = least.max(SEARCH_TO_SOLVE * self.master_work);
        let cuts = self.violated_cuts(budget, least)?;

        let mut tally = Tally::default();
        cuts.iter().for_each(|entry| tally.count(&entry.cut, self.separator.point()));
        let result = self.resolve(cuts, budget.min(self.separator.meter.left() / 3.0));
        self.progress.note(self.separator.meter.spent(), self.best.objective);
        self.trace.push(tally.record(self.link.seconds(), self.in_own_terms(self.best.objective)));
        self.link.report(self.trace[self.trace.len() - 1]);
        result
    }

    /// Cuts from the pool. While it has none, the finders search with a growing budget.
    fn violated_cuts(&mut self, mut budget: f64, least: f64) -> Result<Vec<Entry>, Status> {
        let count = EXTRA_CUTS + self.separator.point().interior().len();
        self.judge_progress()?;
        self.separator.glance();
        let mut cuts = self.separator.take_violated(count);
        while cuts.is_empty() {
            self.check_limits()?;
            self.judge_progress()?;
            let could_search = self.separator.search(budget.min(self.separator.meter.left() / 2.0).max(least));
            cuts = self.separator.take_violated(count);
            if cuts.is_empty() && !self.separator.vary() && !could_search {
                return Err(self.link.stopped().unwrap_or(Status::Stalled));
            }
            budget = (2.0 * budget).min(LARGEST_BUDGET);
        }
        Ok(cuts)
    }

    fn check_limits(&self) -> Result<(), Status> {
        if self.separator.meter.is_out() { Err(self.link.stopped().unwrap_or(Status::WorkLimit)) } else { Ok(()) }
    }

    /// Invites the PMILP when the bound tails off, and ends a thrifty run when that has not helped.
    fn judge_progress(&mut self) -> Result<(), Status> {
        let work = self.separator.meter.spent();
        self.separator.team.is_pmilp_invited |= self.progress.is_tailing_off(work);
        let had_its_turn = self.separator.team.pmilp_work().is_none_or(|spent| spent >= PMILP_TURN);
        let is_over = self.setting.is_thrifty && had_its_turn && self.progress.is_tailing_off(work);
        if is_over { Err(Status::Stalled) } else { Ok(()) }
    }

    /// Adds the cuts and moves to the new optimum, while the finders spend `budget` on the old one. If the LP cannot be
    /// solved with the cuts, it goes on without them.
    fn resolve(&mut self, cuts: Vec<Entry>, budget: f64) -> Result<(), Status> {
        /// The cuts are paid for, so their solve may overrun the work limit by this much.
        const OVERRUN: f64 = 0.5;
        let mut meter = Meter::new(self.separator.meter.left() + OVERRUN, self.link.stop);
        let mut retired = Vec::new();
        let solve = || {
            retired = self.master.retire(&self.optimum)?;
            self.master.add(cuts, &mut meter)?;
            self.master.solve(&mut meter)
        };
        let (mut solved, _) = rayon::join(solve, || budget > 0.0 && self.separator.search(budget));
        retired.into_iter().for_each(|entry| self.separator.pool.insert(entry, &mut meter));
        self.failures = if matches!(solved, Err(_) | Ok(Err(LpStatus::Unbounded))) { self.failures + 1 } else { 0 };
        if (1..MAX_FAILURES).contains(&self.failures) {
            log::debug!("the master LP could not be solved with a batch of cuts, which is dropped");
            solved = self.master.undo().and_then(|()| self.master.solve(&mut meter));
        }
        self.separator.meter.charge(meter.spent());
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

    fn move_to(&mut self, optimum: Optimum) {
        self.separator.team.schedule.reward(optimum.objective - self.optimum.objective, self.master.credits(&optimum));
        let (binding, duals) = self.master.binding(&optimum);
        self.best = Best { objective: optimum.objective, binding, duals };
        self.separator.move_to(optimum.x.clone());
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
            work: self.separator.meter.spent(),
            finders: self.separator.team.records(cuts),
            trace: self.trace,
            stall: self.separator.team.stall().filter(|_| status == Status::Stalled),
            assumed_bound: self.kernel.assumed_bound,
            duals: is_feasible.then_some(self.best.duals),
            ..Outcome::bare(status)
        }
    }
}
