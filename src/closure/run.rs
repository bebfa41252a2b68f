//! The loop of section 2: solve the master LP, separate its optimum, add the cuts, and again.
//!
//! The finders do not wait for a dear master LP. While it takes in the cuts that the pool has for one optimum, they search
//! for more at that optimum. They aim at a mix of recent optima, so their cuts are still good for the next one. A cheap
//! master LP first drains the pool, so that they need not find again what it holds.

use super::budget::{self, Budget};
use super::incumbent::{Incumbent, SAME_OBJECTIVE};
use super::master::{Duals, Master, as_row};
use super::outcome::{Outcome, Status};
use super::pool::{Entry, WarmStart};
use super::progress::Progress;
use super::records::{RoundRecord, Tally};
use super::separator::Separator;
use super::setting::Setting;
use super::thinning::{self, Subset};
use super::trail::Trail;
use super::watch::Link;
use super::{dive, tolerated};
use crate::cut::Polyhedron;
use crate::find::Kernel;
use crate::lp::{LpStatus, Optimum, Relaxation, Tuning};
use crate::options::Options;
use crate::work::Meter;

/// The master LP takes one cut for each interior column at once, and this many more.
const EXTRA_CUTS: usize = 50;

/// The work that counts as the PMILP's turn before a run stops on tailing off.
const PMILP_TURN: f64 = 0.1;

/// The cuts are paid for, so their solve may overrun the work limit by this much.
const OVERRUN: f64 = 0.5;

/// The work for subsets of the cuts, as a share of the run's.
const THINNING_SHARE: f64 = 0.5;

/// The same for a dive.
const DIVING_SHARE: f64 = 0.25;

/// The run ends after this many batches of cuts in a row that the master LP could not be solved with.
const MAX_FAILURES: usize = 5;

/// The cuts give way to the tolerance too, which keeps open a gap of up to so many times the bound's own sensitivity.
const TOLERANCE_GAP: f64 = 10.0;

/// A run is not integral if the tolerance lets a point beat the solution by more than this share, HiGHS's default gap.
pub const INTEGRAL_GAP: f64 = 1e-4;

/// The rounds that follow the first `optimum` of the master LP.
pub fn rounds<'p>(
    p: &'p Polyhedron<'p>,
    options: &Options,
    setting: &'p Setting,
    link: &'p Link,
    master: Master<'p>,
    optimum: Optimum,
) -> Outcome {
    let mut run = Run::new(p, options, setting, link, master, optimum);
    let status = run.until_done();
    run.log_parallelism();
    run.into_outcome(status)
}

/// The best optimum so far, kept apart so that a stop in the middle of a solve loses nothing.
#[derive(Clone)]
struct Best {
    binding: Vec<Entry>,
    duals: Duals,
    /// See [`Subset::host_nonzeros`].
    host_nonzeros: usize,
}

impl Best {
    fn new(master: &Master, optimum: &Optimum) -> Self {
        let ((binding, duals), host_nonzeros) = (master.binding(optimum), master.binding_host_nonzeros(optimum));
        Self { binding, duals, host_nonzeros }
    }
}

struct Run<'p> {
    kernel: Kernel<'p>,
    setting: &'p Setting,
    link: &'p Link<'p>,
    master: Master<'p>,
    separator: Separator<'p>,
    optimum: Optimum,
    first: Best,
    best: Best,
    incumbent: Incumbent,
    /// See [`Outcome::needs_tolerance`].
    needs_tolerance: bool,
    progress: Progress,
    trace: Vec<RoundRecord>,
    budget: Budget,
    /// The work that left the critical path because the master LP and the finders ran side by side.
    overlap: f64,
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
        let first = Best::new(&master, &optimum);
        let (kernel, trail) = (setting.kernel(p, options, &optimum.x), Trail::starting_at(&optimum.x));
        Self {
            kernel,
            setting,
            link,
            master,
            separator: Separator::new(kernel, optimum.x.clone(), trail, options, setting.work_limit, link),
            optimum,
            best: first.clone(),
            first,
            incumbent: Incumbent::default(),
            needs_tolerance: false,
            progress: Progress::new(origin, 0.0, objective),
            trace: Vec::new(),
            budget: Budget::new(p),
            overlap: 0.0,
            failures: 0,
        }
    }

    fn until_done(&mut self) -> Status {
        let rounded = self.kernel.certifier().round_bounds().into_iter().map(|cut| Entry::new(cut, None));
        let is_short = |entry: &&Entry| self.kernel.max_length.is_none_or(|length| entry.cut.alpha().len() <= length);
        let known: Vec<_> = rounded.chain(self.setting.warm_start.entries.iter().filter(is_short).cloned()).collect();
        let mut step =
            if known.is_empty() { Ok(()) } else { self.check_limits().and_then(|()| self.resolve(known, 0.0)) };
        loop {
            match step {
                Ok(()) => step = self.round(),
                Err(status) => return status,
            }
        }
    }

    /// One solve of the master LP with new cuts. Like each step, it fails with the status that ends the run.
    fn round(&mut self) -> Result<(), Status> {
        self.check_gap()?;
        self.check_limits()?;
        let prices = self.master.prices(&self.optimum, &mut self.separator.meter);
        self.separator.advise(self.master.most_valuable(&self.optimum), prices);
        let budget = self.budget.for_round(self.separator.meter.spent());
        let cuts = match self.opening() {
            cuts if cuts.is_empty() => self.violated_cuts(budget)?,
            cuts => cuts,
        };

        let mut tally = Tally::default();
        cuts.iter().for_each(|entry| tally.count(&entry.cut, self.separator.point()));
        let ahead = if self.budget.is_search_due(budget, self.separator.work_since_search()) { budget } else { 0.0 };
        let result = self.resolve(cuts, ahead.min(self.separator.meter.left() / 3.0));
        self.progress.note(self.separator.meter.spent(), self.best.duals.objective);
        self.trace.push(tally.record(self.link.seconds(), self.kernel.p.objective_unit() * self.bound()));
        self.link.report(self.trace[self.trace.len() - 1]);
        result
    }

    /// Ends the run if rounding gives a solution that leaves no gap, or only the one that the tolerance keeps open.
    fn check_gap(&mut self) -> Result<(), Status> {
        let (p, bound) = (self.kernel.p, self.in_own_terms(self.best.duals.objective));
        let mut meter = Meter::new(self.separator.meter.left().min(budget::LARGEST), self.link.stop);
        self.incumbent.round(p, &self.optimum, &mut meter);
        self.separator.meter.charge(meter.spent());
        let (gap, no_gap) = (self.incumbent.gap(p, bound), SAME_OBJECTIVE * bound.abs().max(1.0));
        self.needs_tolerance |= self.incumbent.needs_tolerance;
        if self.needs_tolerance && self.setting.is_guest {
            Err(Status::Stalled)
        } else if gap <= no_gap && self.incumbent.gap(p, self.bound()) <= INTEGRAL_GAP * bound.abs().max(1.0) {
            Err(Status::Integral)
        } else if gap <= no_gap + TOLERANCE_GAP * self.best.duals.sensitivity {
            Err(Status::Stalled)
        } else {
            Ok(())
        }
    }

    /// The opening cuts of a run from scratch.
    fn opening(&mut self) -> Vec<Entry> {
        let is_first = self.trace.is_empty() && self.setting.warm_start.entries.is_empty();
        if is_first { self.separator.opening() } else { Vec::new() }
    }

    /// Cuts from the pool. While it has none, the finders search with a growing budget.
    fn violated_cuts(&mut self, mut budget: f64) -> Result<Vec<Entry>, Status> {
        let count = EXTRA_CUTS + self.separator.point().interior().len();
        self.judge_progress()?;
        self.separator.separate_fast();
        let mut cuts = self.separator.take_violated(count);
        while cuts.is_empty() {
            self.check_limits()?;
            self.judge_progress()?;
            let could_search =
                self.separator.search(budget.min(self.separator.meter.left() / 2.0).max(self.budget.least));
            cuts = self.separator.take_violated(count);
            if cuts.is_empty() && !self.separator.vary() && !could_search {
                return Err(self.link.stopped().unwrap_or(Status::Stalled));
            }
            budget = (2.0 * budget).min(budget::LARGEST);
        }
        Ok(cuts)
    }

    fn check_limits(&self) -> Result<(), Status> {
        if self.separator.meter.is_out() { Err(self.link.stopped().unwrap_or(Status::WorkLimit)) } else { Ok(()) }
    }

    /// Invites the PMILP when the bound tails off, and may end the run when that has not helped.
    fn judge_progress(&mut self) -> Result<(), Status> {
        let work = self.separator.meter.spent();
        self.separator.team.is_pmilp_invited |= self.progress.is_tailing_off(work);
        let had_its_turn = self.separator.team.pmilp_work().is_none_or(|spent| spent >= PMILP_TURN);
        let is_over = self.setting.stops_on_tailing_off && had_its_turn && self.progress.is_tailing_off(work);
        if is_over { Err(Status::Stalled) } else { Ok(()) }
    }

    /// Adds the cuts and moves to the new optimum, while the finders spend `budget` on the old one. If the LP cannot be
    /// solved with the cuts, it goes on without them.
    fn resolve(&mut self, cuts: Vec<Entry>, budget: f64) -> Result<(), Status> {
        let mut meter = Meter::new(self.separator.meter.left() + OVERRUN, self.link.stop);
        let mut retired = Vec::new();
        let solve = || {
            retired = self.master.retire(&self.optimum)?;
            self.master.add(cuts, &mut meter)?;
            self.master.solve(&mut meter)
        };
        let span = self.separator.team.span;
        let (mut solved, _) = rayon::join(solve, || budget > 0.0 && self.separator.search_ahead(budget));
        self.overlap += meter.spent().min(self.separator.team.span - span);
        retired.into_iter().for_each(|entry| self.separator.pool.insert(entry, &mut meter));
        self.failures = if matches!(solved, Err(_) | Ok(Err(LpStatus::Unbounded))) { self.failures + 1 } else { 0 };
        if (1..MAX_FAILURES).contains(&self.failures) {
            log::debug!("the master LP could not be solved with a batch of cuts, which is dropped");
            solved = self.master.undo().and_then(|()| self.master.solve(&mut meter));
        }
        self.separator.meter.charge(meter.spent());
        self.budget.note_solve(meter.spent());
        match solved {
            Ok(Ok(optimum)) => self.move_to(optimum),
            Ok(Err(LpStatus::Infeasible)) => return Err(self.confirm_infeasibility()),
            Ok(Err(LpStatus::Stopped)) => return Err(self.link.stopped().unwrap_or(Status::WorkLimit)),
            _ => {
                self.link
                    .warn("HiGHS failed to solve the master LP, so the run ends with the cuts found so far".into());
                return Err(Status::Stalled);
            }
        }
        Ok(())
    }

    /// The master LP has become infeasible. That counts only if no tolerated point is left either.
    fn confirm_infeasibility(&mut self) -> Status {
        if self.setting.tolerance.epsilon == 0.0 {
            return Status::Infeasible;
        }
        let cuts = self.master.members().iter().map(|member| as_row(&member.cut));
        let mut meter = Meter::new(self.separator.meter.left() + OVERRUN, self.link.stop);
        let solved = tolerated::solve_widened(self.kernel.p, &self.setting.host_rows, cuts, &mut meter);
        self.separator.meter.charge(meter.spent());
        if matches!(solved, Ok(Err(LpStatus::Infeasible))) {
            return Status::Infeasible;
        }
        self.needs_tolerance = true;
        self.link.stopped().unwrap_or(Status::Stalled)
    }

    fn move_to(&mut self, optimum: Optimum) {
        self.separator.team.schedule.reward(optimum.objective - self.optimum.objective, self.master.credits(&optimum));
        self.best = Best::new(&self.master, &optimum);
        self.separator.move_to(optimum.x.clone());
        self.optimum = optimum;
    }

    /// Work over span is the number of cores that could be kept busy.
    fn log_parallelism(&self) {
        let (work, searching, span) =
            (self.separator.meter.spent(), self.separator.team.work(), self.separator.team.span);
        let whole = work - searching + span - self.overlap;
        log::debug!("the rounds have work {work:.3} and span {whole:.3}, their searches {searching:.3} and {span:.3}");
    }

    fn bound(&self) -> f64 {
        tolerated::bound(self.kernel.p, self.best.duals.objective, self.best.duals.sensitivity)
    }

    fn in_own_terms(&self, objective: f64) -> f64 {
        let problem = self.kernel.p.problem();
        problem.sense().sign() * objective + problem.constant()
    }

    /// The cuts of the result, and ever fewer of them.
    fn subsets(&mut self, status: Status, least_nonzeros: usize) -> Vec<Subset> {
        if status == Status::Infeasible {
            return vec![Subset::new(self.master.members(), f64::INFINITY, 0)];
        }
        let Best { binding, duals, host_nonzeros } = &self.best;
        let mut subsets = vec![Subset::new(binding, self.in_own_terms(duals.objective), *host_nonzeros)];
        let mut meter = Meter::new(THINNING_SHARE * self.separator.meter.spent(), self.link.stop);
        subsets.extend(thinning::subsets(self.kernel.p.problem(), &mut self.master, least_nonzeros, &mut meter));
        self.separator.meter.charge(meter.spent());
        subsets
    }

    /// The objective of the best integer point so far, after a dive if the setting asks for one and the cuts have a gain to price.
    fn primal_bound(&mut self, status: Status) -> Option<f64> {
        let is_due =
            self.setting.dives && status == Status::WorkLimit && self.best.duals.objective > self.first.duals.objective;
        let mut meter = Meter::new(DIVING_SHARE * self.separator.meter.spent(), self.link.stop);
        let dived = if is_due { self.dive(&mut meter) } else { None };
        self.separator.meter.charge(meter.spent());
        dived.filter(|&objective| self.incumbent.gap(self.kernel.p, objective) > 0.0).or(self.incumbent.objective())
    }

    /// It has an LP of its own, of the rows that bind, so that the master LP keeps its basis for the thinning.
    fn dive(&self, meter: &mut Meter) -> Option<f64> {
        let (p, Best { binding, duals, .. }) = (self.kernel.p, &self.best);
        let host_rows = duals.host_rows.iter().map(|&at| self.setting.host_rows[at].clone());
        let rows = binding.iter().map(|entry| as_row(&entry.cut)).chain(host_rows).collect();
        let lp = Relaxation::new(p.problem(), p.columns(), rows, Some(&duals.basis), Tuning::Master, meter).ok()?;
        dive::dive(p.problem(), lp, meter).map(|objective| self.in_own_terms(objective))
    }

    fn into_outcome(mut self, status: Status) -> Outcome {
        if self.needs_tolerance && self.setting.is_guest {
            self.best = self.first.clone();
        }
        let is_feasible = status != Status::Infeasible;
        let primal_bound = self.primal_bound(status);
        let least_nonzeros = self.setting.subsets_down_to.filter(|_| !self.needs_tolerance);
        let subsets = least_nonzeros.map(|least| self.subsets(status, least)).unwrap_or_default();
        let cuts = if is_feasible { &self.best.binding } else { self.master.members() };
        Outcome {
            lp_bound: Some(self.in_own_terms(self.first.duals.objective)),
            bound: is_feasible.then(|| self.bound()),
            cuts: cuts.iter().map(|entry| entry.cut.clone()).collect(),
            warm_start: WarmStart::of(cuts.iter().filter(|entry| entry.finder.is_some()).cloned()),
            subsets,
            primal_bound,
            work: self.separator.meter.spent(),
            finders: self.separator.team.records(cuts),
            trace: self.trace,
            stall: self.separator.team.stall().filter(|_| status == Status::Stalled),
            assumed_bound: self.kernel.assumed_bound,
            needs_tolerance: self.needs_tolerance,
            first_duals: Some(self.first.duals),
            duals: is_feasible.then_some(self.best.duals),
            ..Outcome::bare(status)
        }
    }
}
