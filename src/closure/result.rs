//! Turns the final state of an engine into a result for the model: cuts that a solver can safely take, and a proved
//! bound.

use std::ops::Range;
use std::sync::Arc;

use super::bound::{Claim, Finding, Prover, crossing};
use super::outcome::Outcome;
use crate::cut::Cut;
use crate::engine::{Engine, INTEGRAL_GAP, Link, StartRecord, Statistics, Status, Vertex, as_row};
use crate::lp::Basis;
use crate::work::{Meter, Stop};

/// A proof that is this close to its LP's optimum, relative to that, needs no repair: for a certificate, and for any other.
const CLOSE_ENOUGH: [f64; 2] = [1e-8, 1e-6];

/// A proof loses up to this share of its bound to rounding.
const ROUNDING: f64 = 1e-12;

/// The most work for repairs, and the same for a run that has been told to stop.
const REPAIR_WORK: [f64; 2] = [1.0, 0.05];

/// A cut of the run as one for the model.
struct Stated {
    /// Its place among the run's.
    place: usize,
    cut: Arc<Cut>,
    /// It is this multiple of the run's.
    factor: f64,
}

/// The engine's cuts for the model.
fn stated(engine: &Engine) -> Vec<Stated> {
    let (scaled, cuts) = (&engine.scaled, engine.cuts());
    let mut unscaler = scaled.unscaler(engine.model_rules());
    let state = |(place, cut)| Some(Stated { place, cut: unscaler.unscale(cut)?, factor: scaled.factor(cut) });
    cuts.iter().enumerate().filter_map(state).collect()
}

impl Outcome {
    /// What the engine has done since it was last asked. The status and the bounds rest on the LP solver's word, which is
    /// enough to price cuts with.
    pub(crate) fn unproved(engine: &mut Engine, status: Status, link: &Link) -> Self {
        Self::with_cuts(&stated(engine), engine, status, link)
    }

    /// The same, and the bound that the master LP's duals prove with the host's cuts taken as given.
    pub(crate) fn with_dual_bound(
        engine: &mut Engine,
        status: Status,
        link: &Link,
        meter: &mut Meter,
    ) -> (Self, Option<f64>) {
        let stated = stated(engine);
        let best = engine.best().filter(|_| engine.is_safe_for_host() && !engine.is_infeasible());
        let dual = match best.map(|best| find(engine, best, &stated, CLOSE_ENOUGH[1], meter)) {
            Some(Finding::Optimum(_, Some(proof))) => Some(proof.bound),
            _ => None,
        };
        (Self::with_cuts(&stated, engine, status, link), dual)
    }

    fn with_cuts(stated: &[Stated], engine: &mut Engine, status: Status, link: &Link) -> Self {
        let Statistics { work, finders, trace, stall, stored: (proved, binding) } = engine.take_statistics();
        let (scaled, is_tolerant) = (&engine.scaled, engine.bounds_tolerated_points());
        let (cuts, withheld) = stated.iter().map(|each| Arc::clone(&each.cut)).partition(|_| engine.is_safe_for_host());
        Self {
            status,
            lp_bound: engine.first.as_ref().map(|first| scaled.in_model_terms(first.objective)),
            bound: engine
                .best()
                .filter(|_| !engine.is_infeasible())
                .map(|best| scaled.in_model_terms(best.bound(is_tolerant))),
            cuts,
            withheld,
            seconds: link.seconds(),
            work,
            parallelism: engine.parallelism(),
            finders,
            trace,
            stall: stall.filter(|_| status == Status::Stalled),
            start: Some(StartRecord { proved, binding, ..StartRecord::default() }),
            needs_tolerance: engine.needs_tolerance(),
            hazard: scaled.oddities.hazard,
            sense: scaled.p.problem().sense(),
            assumed_bound: engine.model_rules().assumed_bound,
            tolerance: scaled.p.tolerance(),
            objective_unit: scaled.units.objective,
            proof: None,
            implied_bounds: Vec::new(),
        }
    }

    /// The result of a whole run, with only the status and the bounds that can be proved.
    pub(crate) fn proved(engine: &mut Engine, status: Status, link: &Link) -> Self {
        let stated = stated(engine);
        let mut outcome = Self::with_cuts(&stated, engine, status, link);
        outcome.implied_bounds = engine.scaled.model.implied_bounds().to_vec();
        outcome.prove_bounds(engine, &stated, link);
        let has_no_gap = |(solution, bound): (f64, f64)| {
            let size = (bound - engine.root().problem.constant()).abs().max(outcome.objective_unit);
            outcome.sense.sign() * (solution - bound) <= INTEGRAL_GAP * size
        };
        match outcome.status {
            Status::Integral
                if !engine.solution().map(|it| it.objective).zip(outcome.bound).is_some_and(has_no_gap) =>
            {
                outcome.status = Status::Stalled;
            }
            Status::Infeasible => outcome.prove_infeasibility(engine, link),
            _ => {}
        }
        Self { seconds: link.seconds(), ..outcome }
    }

    fn prove_bounds(&mut self, engine: &Engine, stated: &[Stated], link: &Link) {
        // The run's own flag may be raised already.
        let stop = Stop::default();
        let mut meter = Meter::new(REPAIR_WORK[usize::from(link.stopped().is_some())], &stop);
        let mut is_unbounded = false;
        if let Some(best) = engine.best().filter(|_| !engine.is_infeasible()) {
            match find(engine, best, stated, CLOSE_ENOUGH[0], &mut meter) {
                Finding::Optimum(_, proof) => self.proof = proof,
                Finding::Unbounded => is_unbounded = true,
            }
            self.bound = self.proof.as_ref().map(|proof| proof.bound);
        }
        match engine.first.as_ref().map(|first| find(engine, first, &[], CLOSE_ENOUGH[1], &mut meter)) {
            Some(Finding::Optimum(optimum, _)) => self.lp_bound = Some(optimum),
            Some(Finding::Unbounded) => is_unbounded = true,
            None => {}
        }
        // Without cuts or a tolerance to allow for, the two differ only by the proof's rounding.
        let is_same = |(lp, bound): (f64, f64)| (lp - bound).abs() <= ROUNDING * lp.abs();
        if stated.is_empty() && self.lp_bound.zip(self.bound).is_some_and(is_same) {
            self.lp_bound = self.bound;
        }
        self.work += meter.spent();
        if is_unbounded {
            (self.status, self.lp_bound, self.bound, self.proof) = (Status::Unbounded, None, None, None);
        } else if let Some(bound) = self.bound {
            let beyond = self.trace.iter_mut().filter(|round| self.sense.sign() * (round.bound - bound) > 0.0);
            beyond.for_each(|round| round.bound = bound);
        }
    }

    fn prove_infeasibility(&mut self, engine: &Engine, link: &Link) {
        let (scaled, assumed_bound) = (&engine.scaled.whole(), self.assumed_bound);
        if let Some((cuts, proof)) = crossing(scaled, assumed_bound).filter(|_| self.lp_bound.is_none()) {
            (self.withheld, self.proof) = (cuts, Some(proof));
            return;
        }
        let further = self.proved_cuts().map(|cut| as_row(cut)).chain(engine.root().host_rows.iter().cloned());
        let prover = Prover::new(scaled, further.collect(), assumed_bound);
        self.proof = prover.infeasibility(&mut Meter::new(f64::INFINITY, link.stop));
        if self.proof.is_none() {
            self.status = link.stopped().unwrap_or(Status::Stalled);
            link.warn("the LP solver finds the relaxation infeasible, but that could not be proved".into());
        }
    }
}

/// What the duals of a vertex prove, with those of its cuts that are `stated`.
fn find(engine: &Engine, vertex: &Vertex, stated: &[Stated], close: f64, meter: &mut Meter) -> Finding {
    let (scaled, host_rows) = (&engine.scaled, &engine.root().host_rows);
    let own = scaled.p.rows().lines();
    let further: Vec<_> = stated.iter().map(|each| as_row(&each.cut)).chain(host_rows.iter().cloned()).collect();
    // Each row's place among the duals, and the factor on its dual: a cut comes back from the model in a unit of its own.
    let cuts =
        stated.iter().zip(&further).map(|(it, row)| (vertex.first_cut() + it.place, scaled.unit_of(row) / it.factor));
    let as_they_are = |places: Range<usize>| places.map(|at| (at, 1.0));
    let rows: Vec<_> = as_they_are(0..own).chain(cuts).chain(as_they_are(own..own + host_rows.len())).collect();
    let statuses = rows.iter().map(|&(at, _)| vertex.basis.rows[at]).collect();
    let bound = vertex.bound(engine.bounds_tolerated_points());
    let claim = Claim {
        objective: vertex.objective,
        bound,
        duals: rows.iter().map(|&(at, factor)| vertex.duals[at] * factor).collect(),
        basis: Basis { columns: vertex.basis.columns.clone(), rows: statuses },
    };
    let prover = Prover::new(scaled, further, engine.model_rules().assumed_bound);
    // Where the tolerance takes nothing off the bound, the stronger claim is free.
    if bound > vertex.bound(true) { prover.for_model_as_given() } else { prover }.bound(&claim, close, meter)
}
