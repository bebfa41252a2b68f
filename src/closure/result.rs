//! From the outcome of a run on the scaled problem to that for the model: cuts that a solver can take, and a proved bound.

use std::sync::Arc;

use super::bound::{Claim, Finding, Prover, crossing};
use super::master::{Duals, as_row};
use super::outcome::{Outcome, Status};
use super::pool::WarmStart;
use super::run::INTEGRAL_GAP;
use super::scaled::{Scaled, Unscaler};
use super::setting::Setting;
use super::thinning::Subset;
use super::watch::Link;
use crate::cut::{Cut, Polyhedron};
use crate::lp::{Basis, ExtraRow};
use crate::options::Options;
use crate::work::{Meter, Stop};

/// A proof that is this close to its LP's optimum, relative to that, needs no repair: for the bound, and for the first LP.
const CLOSE_ENOUGH: [f64; 2] = [1e-8, 1e-6];

/// A proof loses up to this share of its bound to rounding.
const ROUNDING: f64 = 1e-12;

/// The most work for repairs, and the same for a run that has been told to stop.
const REPAIR_WORK: [f64; 2] = [1.0, 0.05];

pub struct Conclusion<'a> {
    pub scaled: &'a Scaled<'a>,
    /// The scaled P.
    pub p: &'a Polyhedron<'a>,
    /// In the model's units.
    pub setting: &'a Setting,
    pub link: &'a Link<'a>,
}

/// A cut of the run as one for the model.
struct Stated {
    /// Its place among the run's.
    place: usize,
    cut: Arc<Cut>,
    /// It is this multiple of the run's.
    factor: f64,
}

impl Conclusion<'_> {
    pub fn of(&self, run: Outcome, options: &Options) -> Outcome {
        let (unit, assumed_bound) =
            (self.scaled.units.objective, self.scaled.assumed_bound(options, run.assumed_bound));
        let mut unscaler = self.scaled.unscaler(self.setting, assumed_bound);
        let state = |(place, cut)| Some(Stated { place, cut: unscaler.unscale(cut)?, factor: unscaler.factor(cut) });
        let mut stated: Vec<Stated> = run.cuts.iter().enumerate().filter_map(state).collect();
        stated.sort_by_key(|each| !self.scaled.is_safe(&each.cut));
        let (cuts, withheld) =
            stated.iter().map(|each| Arc::clone(&each.cut)).partition(|cut| self.scaled.is_safe(cut));
        let mut outcome = Outcome {
            lp_bound: run.lp_bound.map(|bound| unit * bound),
            bound: run.bound.map(|bound| unit * bound),
            primal_bound: run.primal_bound.map(|bound| unit * bound),
            cuts,
            withheld,
            subsets: run.subsets.iter().map(|subset| self.subset(subset, &mut unscaler)).collect(),
            warm_start: self.warm_start(&run.warm_start, &mut unscaler),
            assumed_bound,
            objective_unit: unit,
            hazard: self.scaled.hazard,
            ..run
        };
        if self.setting.proves_result {
            self.prove(&mut outcome, &stated);
        }
        outcome
    }

    fn subset(&self, subset: &Subset, unscaler: &mut Unscaler) -> Subset {
        let cuts = subset.cuts.iter().filter_map(|cut| unscaler.unscale(cut)).filter(|cut| self.scaled.is_safe(cut));
        Subset { cuts: cuts.collect(), bound: self.scaled.units.objective * subset.bound, ..*subset }
    }

    fn warm_start(&self, scaled: &WarmStart, unscaler: &mut Unscaler) -> WarmStart {
        let pairs = scaled.entries.iter().filter_map(|entry| Some((entry.clone(), unscaler.unscale(&entry.cut)?)));
        let (entries, stated) = pairs.unzip();
        WarmStart { entries, stated, column_units: Some(self.scaled.units.columns.clone()) }
    }

    /// Replaces the status and the bounds by what can be proved.
    fn prove(&self, outcome: &mut Outcome, stated: &[Stated]) {
        // The run's own flag may be raised already.
        let stop = Stop::default();
        let mut meter = Meter::new(REPAIR_WORK[usize::from(self.link.stopped().is_some())], &stop);
        outcome.implied_bounds = self.scaled.model.implied_bounds().to_vec();
        let mut is_unbounded = false;
        if let Some(duals) = outcome.duals.take() {
            match self.find(&duals, stated, outcome.assumed_bound, CLOSE_ENOUGH[0], &mut meter) {
                Finding::Optimum(_, proof) => outcome.proof = proof,
                Finding::Unbounded => is_unbounded = true,
            }
            outcome.bound = outcome.proof.as_ref().map(|proof| proof.bound);
        }
        if let Some(duals) = outcome.first_duals.take() {
            match self.find(&duals, &[], outcome.assumed_bound, CLOSE_ENOUGH[1], &mut meter) {
                Finding::Optimum(optimum, _) => outcome.lp_bound = Some(optimum),
                Finding::Unbounded => is_unbounded = true,
            }
        }
        // Without cuts or a tolerance to allow for, the two differ only by the proof's rounding.
        let is_same = |(lp, bound): (f64, f64)| (lp - bound).abs() <= ROUNDING * lp.abs();
        if stated.is_empty() && outcome.lp_bound.zip(outcome.bound).is_some_and(is_same) {
            outcome.lp_bound = outcome.bound;
        }
        outcome.work += meter.spent();
        let sign = self.p.problem().sense().sign();
        if is_unbounded {
            (outcome.status, outcome.lp_bound, outcome.bound, outcome.proof) = (Status::Unbounded, None, None, None);
        } else if let Some(bound) = outcome.bound {
            let beyond = outcome.trace.iter_mut().filter(|round| sign * (round.bound - bound) > 0.0);
            beyond.for_each(|round| round.bound = bound);
        }
        let has_no_gap = |(solution, bound): (f64, f64)| {
            sign * (solution - bound) <= INTEGRAL_GAP * bound.abs().max(self.scaled.units.objective)
        };
        match outcome.status {
            Status::Integral if !outcome.primal_bound.zip(outcome.bound).is_some_and(has_no_gap) => {
                outcome.status = Status::Stalled;
            }
            Status::Infeasible => self.prove_infeasibility(outcome),
            _ => {}
        }
    }

    fn prove_infeasibility(&self, outcome: &mut Outcome) {
        let (scaled, p, assumed_bound) = (self.scaled, self.p, outcome.assumed_bound);
        if let Some((cuts, proof)) = crossing(scaled, p, assumed_bound).filter(|_| outcome.lp_bound.is_none()) {
            (outcome.withheld, outcome.proof) = (cuts, Some(proof));
            return;
        }
        let further = outcome.proved_cuts().map(|cut| as_row(cut)).chain(self.setting.host_rows.iter().cloned());
        let prover = Prover { scaled, p, further: further.collect(), assumed_bound };
        outcome.proof = prover.infeasibility(&mut Meter::new(f64::INFINITY, self.link.stop));
        if outcome.proof.is_none() {
            outcome.status = self.link.stopped().unwrap_or(Status::Stalled);
            self.link.warn("the LP solver finds the relaxation infeasible, but that could not be proved".into());
        }
    }

    /// What the duals of the master LP prove, with those of its cuts that are `stated`.
    fn find(&self, duals: &Duals, stated: &[Stated], assumed_bound: f64, close: f64, meter: &mut Meter) -> Finding {
        let (units, own) = (&self.scaled.units, self.p.rows().lines());
        let host_rows: Vec<&ExtraRow> = duals.host_rows.iter().map(|&at| &self.setting.host_rows[at]).collect();
        // Each row's place among the duals, and its unit.
        let rows: Vec<(usize, f64)> = (units.rows.iter().copied().enumerate())
            .chain(stated.iter().map(|each| (own + each.place, each.factor)))
            .chain((duals.values.len() - host_rows.len()..).zip(host_rows.iter().map(|row| self.scaled.unit_of(row))))
            .collect();
        let statuses = rows.iter().map(|&(at, _)| duals.basis.rows[at]).collect();
        let claim = Claim {
            objective: duals.objective,
            sensitivity: duals.sensitivity,
            multipliers: rows.iter().map(|&(at, unit)| duals.values[at] * units.objective / unit).collect(),
            basis: Basis { columns: duals.basis.columns.clone(), rows: statuses },
        };
        let further = stated.iter().map(|each| as_row(&each.cut)).chain(host_rows.into_iter().cloned()).collect();
        Prover { scaled: self.scaled, p: self.p, further, assumed_bound }.bound(&claim, close, meter)
    }
}
