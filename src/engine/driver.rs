//! The engine's interface for its callers. Values are in the model's own units, and a run gives the same result however
//! the caller divides it into steps.

use std::ops::Range;
use std::sync::Arc;

use super::cut_loop::CutLoop;
use super::error::Error;
use super::incumbent::Solution;
use super::master::{Master, Vertex, as_row};
use super::pool::Entry;
use super::progress::Progress;
use super::records::{Stall, Statistics};
use super::root::Root;
use super::scaled::Scaled;
use super::search::Context;
use super::status::Status;
use super::tolerated;
use super::workers::Link;
use crate::cut::Cut;
use crate::lp::{BasisStatus, ExtraRow, LpStatus};
use crate::model::{PerCol, Units};
use crate::options::Options;
use crate::separators::{CutRules, Family, StoredProof};
use crate::work::Meter;

/// Steps shrink as a work limit comes near, but their smallest tasks could pass it. So none is begun in the first of these last
/// shares of the limit, nor in the second unless the step before would fit again.
const LAST_SHARES: [f64; 2] = [0.02, 0.15];

pub struct Engine {
    pub scaled: Scaled,
    root: Root,
    options: Options,
    proofs: Arc<[StoredProof]>,
    /// For the scaled problem. The first optimum settles them.
    rules: CutRules,
    /// The same for the box of the model.
    assumed_bound: f64,
    stage: Stage,
    /// The optimum without our cuts.
    pub first: Option<Vertex>,
    /// The scaled objective at which the bound has done all that is needed.
    target: f64,
    /// The work so far, its critical path, and the part of it that has been reported.
    work: f64,
    span: f64,
    reported: f64,
    /// That of the last step, and all that `advance` has asked for.
    last_step: f64,
    asked: f64,
    /// The work at which the current limit was set, and at which it is reached.
    limit: Range<f64>,
    stored_cuts: usize,
}

/// A cut in the engine's units, and the same for the model.
#[derive(Clone, Debug)]
pub struct HostCut {
    pub scaled: Arc<Cut>,
    pub for_host: Arc<Cut>,
}

enum Stage {
    /// With the LP, once its solve has begun.
    FirstLp(Option<Box<Master>>),
    Loop(Box<CutLoop>),
    /// The first LP has no optimum to separate. It has a tolerated one if the status is `Stalled`.
    Over(Status),
}

impl Engine {
    /// `proofs` are those of the option `start`.
    pub fn new(root: Root, proofs: Vec<StoredProof>, options: &Options) -> Self {
        Self::with(Scaled::new(&root, options), root, proofs, options)
    }

    /// An engine that works on what presolve leaves of a problem. It is not for a host, which has a presolve of its own.
    pub fn presolved(root: Root, proofs: Vec<StoredProof>, options: &Options) -> Self {
        Self::with(Scaled::new(&root, options).reduced(), root, proofs, options)
    }

    fn with(scaled: Scaled, root: Root, proofs: Vec<StoredProof>, options: &Options) -> Self {
        Self {
            proofs: scaled.proofs(proofs),
            rules: root.rules(options, &PerCol::new(), scaled.oddities.hazard),
            assumed_bound: scaled.assumed_bound(options, &PerCol::new()),
            scaled,
            root,
            options: options.clone(),
            stage: Stage::FirstLp(None),
            first: None,
            target: f64::INFINITY,
            work: 0.0,
            span: 0.0,
            reported: 0.0,
            asked: 0.0,
            last_step: 0.0,
            limit: 0.0..f64::INFINITY,
            stored_cuts: 0,
        }
    }

    /// Does about `work` more. The last step may pass that, and then the next call does less, so that ten calls for 1
    /// give the same cuts as one for 10.
    pub fn advance(&mut self, work: f64, link: &Link) -> Result<Status, Error> {
        self.asked += work;
        self.advance_until(link, |engine| engine.work >= engine.asked)
    }

    /// Goes on until the run ends, or `is_enough` holds between two steps, which counts as a work limit.
    pub fn advance_until(&mut self, link: &Link, is_enough: impl Fn(&Self) -> bool) -> Result<Status, Error> {
        loop {
            if let Some(status) = self.verdict().or(link.stopped()) {
                // A stop may have left the master LP empty.
                match &mut self.stage {
                    Stage::FirstLp(master) => *master = None,
                    Stage::Loop(it) if !it.rounds.is_solved() => it.rounds.drop_master(),
                    _ => {}
                }
                return Ok(status);
            } else if self.is_at_limit() || is_enough(self) {
                return Ok(Status::WorkLimit);
            }
            let mut meter = Meter::new(self.limit.end - self.work, link.stop);
            let result = match &mut self.stage {
                Stage::Loop(cut_loop) => cut_loop.step(self.work, &mut meter, link),
                _ => Ok(self.solve_first_lp(&mut meter)?),
            };
            (self.work, self.span) = (self.work + meter.spent(), self.span + meter.span());
            self.last_step = meter.spent();
            if let Err(status) = result {
                return Ok(link.stopped().filter(|_| status == Status::Stalled).unwrap_or(status));
            }
        }
    }

    fn is_at_limit(&self) -> bool {
        let [least, most] = LAST_SHARES.map(|share| share * (self.limit.end - self.limit.start));
        self.limit.end.is_finite() && self.limit.end - self.work <= self.last_step.clamp(least, most)
    }

    fn verdict(&self) -> Option<Status> {
        match &self.stage {
            Stage::Over(status) => Some(*status),
            Stage::Loop(it) if it.rounds.refutation.is_some() => Some(Status::Infeasible),
            Stage::Loop(it) if it.rounds.best.objective >= self.target => Some(Status::Stalled),
            _ => None,
        }
    }

    fn solve_first_lp(&mut self, meter: &mut Meter) -> Result<(), Error> {
        let (p, host_rows) = (&self.scaled.p, Arc::from(self.scaled.rows(&self.root.host_rows)));
        let mut master = match std::mem::replace(&mut self.stage, Stage::FirstLp(None)) {
            Stage::FirstLp(Some(master)) => *master,
            _ => Master::new(p, Arc::clone(&host_rows), Vec::new(), self.root.basis.as_ref(), meter)?,
        };
        // Only a solve without a limit may turn to the interior-point method.
        let mut own = if self.root.basis.is_some() {
            meter.slice(self.work, 0.0)
        } else {
            Meter::new(meter.left(), meter.stop())
        };
        let mut solved = master.solve(&mut own)?;
        if matches!(solved, Err(LpStatus::Infeasible)) && self.scaled.is_reduced() {
            // Whether the tolerance leaves a point is a question for the model's own rows.
            (self.scaled, self.proofs) = (self.scaled.whole(), Arc::new([]));
            meter.charge(own.spent());
            return Ok(());
        }
        let needs_tolerance = matches!(solved, Err(LpStatus::Infeasible)) && p.tolerance().epsilon > 0.0;
        if needs_tolerance {
            solved = tolerated::solve_widened(p, &host_rows, [], &mut own)?;
        }
        meter.charge(own.spent());
        self.stage = match solved {
            Ok(optimum) => {
                self.rules = CutRules {
                    max_length: self.rules.max_length,
                    ..self.root.rules(&self.options, &optimum.x, self.scaled.oddities.hazard)
                };
                self.assumed_bound = self.scaled.assumed_bound(&self.options, &optimum.x);
                let first = self.first.insert(master.vertex(&optimum));
                if needs_tolerance {
                    first.sensitivity = 0.0;
                    Stage::Over(Status::Stalled)
                } else {
                    let (p, proofs) = (Arc::clone(p), Arc::clone(&self.proofs));
                    let context = Context {
                        p,
                        rules: self.rules,
                        proofs,
                        oddities: Arc::clone(&self.scaled.oddities),
                        ceiling: f64::INFINITY,
                    };
                    let progress = self.progress_from(optimum.objective, self.work + meter.spent());
                    Stage::Loop(Box::new(CutLoop::new(
                        context,
                        master,
                        optimum,
                        progress,
                        meter.spent(),
                        &self.options,
                    )))
                }
            }
            Err(LpStatus::Infeasible) => Stage::Over(Status::Infeasible),
            Err(LpStatus::Unbounded) => Stage::Over(Status::Unbounded),
            Err(_) => Stage::FirstLp(Some(Box::new(master))),
        };
        Ok(())
    }

    fn progress_from(&self, objective: f64, work: f64) -> Progress {
        Progress::new(self.root.first_bound.map_or(objective, |bound| self.scaled.in_lp_terms(bound)), work, objective)
    }

    /// Lets all later steps have `work` at most.
    pub fn limit_work(&mut self, work: f64) {
        (self.limit, self.last_step) = (self.work..self.work + work, 0.0);
    }

    /// Lets new cuts have so many non-zeros at most.
    pub fn limit_length(&mut self, max_length: Option<usize>) {
        let is_looser = self.rules.max_length.is_some_and(|old| max_length.is_none_or(|new| new > old));
        self.rules.max_length = max_length;
        if let Stage::Loop(cut_loop) = &mut self.stage {
            cut_loop.context.rules = self.rules;
            if is_looser {
                cut_loop.search.reopen();
            }
        }
    }

    /// Ends the run once the bound reaches this value of the objective: a solution's, less the gap that the user allows.
    pub fn aim_at(&mut self, target: f64) {
        self.target = self.scaled.in_lp_terms(target);
    }

    /// Goes on with a later state of the host's LP. Its problem has the same columns, with bounds that are no wider, and the
    /// same first rows. So the cuts so far still hold, and the pool and the separators' accounts stay.
    pub fn update(&mut self, root: Root) {
        if root.problem != self.root.problem {
            let units = Units::with_columns(&root.problem, self.scaled.units.columns.clone());
            self.scaled =
                Scaled::in_units(&root, &self.options, |_| Units { objective: self.scaled.units.objective, ..units });
        }
        let has_same_rows = root.problem.sides() == self.root.problem.sides() && root.host_rows == self.root.host_rows;
        self.root = root;
        let progress = self.best().map(|best| self.progress_from(best.objective, self.work));
        let (Stage::Loop(cut_loop), Some(progress)) = (&mut self.stage, progress) else {
            return self.stage = Stage::FirstLp(None);
        };
        if !Arc::ptr_eq(&cut_loop.context.p, &self.scaled.p) {
            cut_loop.context.p = Arc::clone(&self.scaled.p);
            cut_loop.context.oddities = Arc::clone(&self.scaled.oddities);
            cut_loop.slots_mut().flat_map(|slot| &mut slot.separator).for_each(|it| it.forget_structure());
        }
        cut_loop.rounds.drop_master();
        cut_loop.progress = progress;
        let best = &mut cut_loop.rounds.best;
        best.host_rows = self.scaled.rows(&self.root.host_rows).into();
        if has_same_rows {
            return;
        }
        // The host's basis stays dual feasible with our cuts as slack rows.
        best.basis.rows.clear();
        self.root.basis.iter().for_each(|basis| best.basis.clone_from(basis));
        best.basis
            .rows
            .resize(self.root.problem.sides().len() + best.host_rows.len() + best.cuts.len(), BasisStatus::Basic);
        best.duals = vec![0.0; best.basis.rows.len()];
    }

    /// Those of these scaled cuts that a host may take.
    pub fn for_host(&self, cuts: &[Arc<Cut>]) -> Vec<HostCut> {
        if !self.is_safe_for_host() {
            return Vec::new();
        }
        let mut unscaler = self.scaled.unscaler(self.model_rules());
        cuts.iter()
            .filter_map(|cut| Some(HostCut { scaled: Arc::clone(cut), for_host: unscaler.unscale(cut)? }))
            .collect()
    }

    /// The host has got these cuts, so from now on they count among its rows.
    pub fn count_as_hosts(&mut self, cuts: &[HostCut]) {
        let rows: Vec<_> = cuts.iter().map(|cut| as_row(&cut.for_host)).collect();
        if let Stage::Loop(cut_loop) = &mut self.stage {
            cut_loop.rounds.drop_master();
            cut_loop.rounds.best.move_to_host(cuts.iter().map(|cut| &cut.scaled).zip(self.scaled.rows(&rows)));
            self.root.host_rows.extend(rows);
        }
    }

    /// Those with a dual in the last optimum.
    pub fn binding_host_rows(&self) -> Vec<ExtraRow> {
        let duals = self.best().map_or(&[][..], |best| &best.duals[best.first_cut() - best.host_rows.len()..]);
        self.root.host_rows.iter().zip(duals).filter(|row| *row.1 != 0.0).map(|row| row.0.clone()).collect()
    }

    /// Goes back to the first optimum, for good.
    pub fn drop_cuts(&mut self) {
        if let (Stage::Loop(cut_loop), Some(first)) = (&mut self.stage, &self.first) {
            cut_loop.rounds.drop_master();
            cut_loop.rounds.best = first.clone();
        }
    }

    fn cut_loop(&self) -> Option<&CutLoop> {
        if let Stage::Loop(cut_loop) = &self.stage { Some(cut_loop) } else { None }
    }

    /// The last optimum of the master LP.
    pub fn best(&self) -> Option<&Vertex> {
        self.cut_loop().map(|it| &it.rounds.best).or(self.first.as_ref())
    }

    /// The scaled cuts that bind, or that have made the master LP infeasible.
    pub fn cuts(&self) -> Vec<Arc<Cut>> {
        self.entries().iter().map(|entry| Arc::clone(&entry.cut)).collect()
    }

    fn entries(&self) -> &[Entry] {
        self.cut_loop().map_or(&[], |it| it.rounds.refutation.as_ref().unwrap_or(&it.rounds.best.cuts))
    }

    pub fn is_infeasible(&self) -> bool {
        self.verdict() == Some(Status::Infeasible)
    }

    /// The best that the run has come across.
    pub fn solution(&self) -> Option<&Solution> {
        self.cut_loop()?.rounds.incumbent.best.as_ref()
    }

    /// Whether the run has closed in on points that meet the rows only within the feasibility tolerance. Our cuts keep them.
    /// But a solver that is led there goes on with cuts and propagation of its own, which are exact and often lose them.
    pub fn needs_tolerance(&self) -> bool {
        matches!(self.stage, Stage::Over(Status::Stalled))
            || self.cut_loop().is_some_and(|it| it.rounds.incumbent.needs_tolerance)
    }

    /// Whether the bound allows for the feasibility tolerance, or is that of the model as given, as a solver's is.
    pub fn bounds_tolerated_points(&self) -> bool {
        self.scaled.oddities.is_rounded() || self.needs_tolerance()
    }

    /// Whether a host may still get cuts.
    pub fn is_safe_for_host(&self) -> bool {
        self.scaled.oddities.hazard.is_none() && !self.needs_tolerance()
    }

    #[cfg(test)]
    pub fn is_solved(&self) -> bool {
        self.cut_loop().is_some_and(|it| it.rounds.is_solved())
    }

    pub fn has_tailed_off(&self) -> bool {
        self.cut_loop().is_some_and(CutLoop::has_tailed_off)
    }

    pub fn root(&self) -> &Root {
        &self.root
    }

    pub fn model_rules(&self) -> CutRules {
        CutRules { assumed_bound: self.assumed_bound, ..self.rules }
    }

    pub fn work(&self) -> f64 {
        self.work
    }

    /// The work over its critical path: the number of cores that the run could have kept busy.
    pub fn parallelism(&self) -> f64 {
        if self.span > 0.0 { self.work / self.span } else { 1.0 }
    }

    pub fn take_statistics(&mut self) -> Statistics {
        let work = self.work - std::mem::replace(&mut self.reported, self.work);
        let (mut statistics, binding) = (Statistics { work, ..Statistics::default() }, self.entries().to_vec());
        let Stage::Loop(cut_loop) = &mut self.stage else { return statistics };
        statistics.trace = std::mem::take(&mut cut_loop.rounds.trace);
        for slot in cut_loop.slots_mut() {
            let mut record = std::mem::take(&mut slot.record);
            record.binding = binding.iter().filter(|entry| entry.family == Some(slot.family)).count();
            log::debug!("{:?}: {record:?}, work {:.3} in all", slot.family, slot.work);
            statistics.finders.entry(slot.family.finder().name()).or_default().add(record);
            let spacing = slot.separator.as_ref().and_then(|separator| separator.exhausted_grid());
            statistics.stall = statistics.stall.or(spacing.map(Stall::on));
            if slot.family == Family::Stored {
                self.stored_cuts += record.cuts;
                statistics.stored = (self.stored_cuts, record.binding);
            }
        }
        statistics
    }
}
