//! Turns a separator's proposals into proved cuts. It calls `derive` and `certify`, and charges their work to the
//! separator's task.

use std::time::Instant;

use super::Round;
use crate::cut::{Certifier, Cut, Deriver, Draft, Limits, Point, Polyhedron, Proposal, Sparsifier};
use crate::lp::LpError;
use crate::model::{Col, Oddities, SparseVec};
use crate::work::Meter;

/// A task ends once its cuts and their proofs hold this many entries, which bounds a round's memory.
const MAX_ENTRIES: usize = 1_000_000;

const LP_OVERRUN: f64 = 0.5;

/// The result of a search.
#[derive(Debug, Default)]
pub struct Separation {
    pub cuts: Vec<Cut>,
    pub work: f64,
    /// The part of the work that is on the critical path.
    pub span: f64,
    /// Summed over the tasks.
    pub seconds: f64,
    /// Whether more work on the same point could find more.
    pub unfinished: bool,
    /// The first solve that failed. The search went on without it.
    pub failure: Option<LpError>,
}

impl Separation {
    /// What tasks have found side by side, in their order.
    pub fn merged(tasks: Vec<Self>) -> Self {
        let (mut separation, span) = (Self::default(), tasks.iter().map(|task| task.span).fold(0.0, f64::max));
        tasks.into_iter().for_each(|found| separation.absorb(found));
        Self { span, ..separation }
    }

    /// Adds what a later step has found.
    pub fn absorb(&mut self, other: Self) {
        self.cuts.extend(other.cuts);
        self.work += other.work;
        self.span += other.span;
        self.seconds += other.seconds;
        self.unfinished |= other.unfinished;
        self.failure = self.failure.take().or(other.failure);
    }
}

pub struct CutBuilder<'a> {
    pub meter: Meter<'a>,
    p: &'a Polyhedron,
    oddities: Option<&'a Oddities>,
    point: &'a Point,
    limits: Limits,
    ceiling: f64,
    deriver: Deriver<'a>,
    certifier: Certifier<'a>,
    /// With the length that it must keep to.
    sparsifier: Option<(Sparsifier<'a>, usize)>,
    cuts: Vec<Cut>,
    entries: usize,
    failure: Option<LpError>,
    started: Instant,
}

impl<'a> CutBuilder<'a> {
    pub fn new(round: &Round<'a>, allowance: f64) -> Self {
        let (started, Round { p, rules, ceiling, .. }) = (Instant::now(), *round);
        let mut meter = Meter::new(allowance.min(ceiling), round.stop);
        meter.charge_entries(2000 + 4 * p.columns().lines());
        let (deriver, certifier) = (Deriver::new(p, rules.limits), rules.certifier(p));
        let sparsifier = rules.max_length.map(|length| (Sparsifier::new(p), length));
        Self {
            meter,
            p,
            oddities: round.oddities,
            point: round.point,
            limits: rules.limits,
            ceiling,
            deriver,
            certifier,
            sparsifier,
            cuts: Vec::new(),
            entries: 0,
            failure: None,
            started,
        }
    }

    /// The violation and the strengthened π over the interior columns, if the proposal cuts off the point.
    pub fn screen(&mut self, proposal: &Proposal) -> Option<(f64, SparseVec<Col>)> {
        let screened = self.deriver.screen(self.point, proposal);
        self.meter.charge_entries(std::mem::take(&mut self.deriver.entries));
        screened
    }

    /// Makes and keeps the cut, if the proposal cuts off the point and the proof holds.
    pub fn add_if_violated(&mut self, proposal: &Proposal) -> Option<&Cut> {
        let cut = self.make(proposal, true).filter(|cut| cut.violation(self.point).0.is_some())?;
        self.keep(cut);
        self.cuts.last()
    }

    /// Makes and keeps the cut for later points, even if this one satisfies it.
    pub fn add(&mut self, proposal: &Proposal) {
        self.make(proposal, false).into_iter().for_each(|cut| self.keep(cut));
    }

    /// The same for a cut that a separator has drafted itself.
    pub fn add_draft(&mut self, draft: &Draft) {
        let is_admitted = self.limits.admit(draft.disjunction.interior(self.point));
        let cut = is_admitted.then(|| self.certifier.certify(draft)).flatten();
        cut.and_then(|cut| self.within_rules(cut)).into_iter().for_each(|cut| self.keep(cut));
        self.meter.charge_entries(std::mem::take(&mut self.certifier.entries));
    }

    fn make(&mut self, proposal: &Proposal, must_cut_off: bool) -> Option<Cut> {
        let cut =
            self.deriver.derive(self.point, proposal, must_cut_off).and_then(|draft| self.certifier.certify(draft));
        let cut = cut.and_then(|cut| self.within_rules(cut));
        self.meter
            .charge_entries(std::mem::take(&mut self.deriver.entries) + std::mem::take(&mut self.certifier.entries));
        cut
    }

    fn keep(&mut self, cut: Cut) {
        self.meter.charge_entries(50 + 2 * cut.alpha().len());
        self.entries += cut.size();
        self.cuts.push(cut);
    }

    fn within_rules(&mut self, cut: Cut) -> Option<Cut> {
        self.within_length(cut).filter(|cut| self.oddities.is_none_or(|oddities| cut.is_safe(self.p, oddities)))
    }

    fn within_length(&mut self, cut: Cut) -> Option<Cut> {
        let Some((sparsifier, length)) = self.sparsifier.as_mut().filter(|limit| cut.alpha().len() > limit.1) else {
            return Some(cut);
        };
        let draft = sparsifier.sparsify(&cut, self.point, *length);
        self.meter.charge_entries(std::mem::take(&mut sparsifier.entries));
        self.certifier.certify(&draft?).filter(|cut| cut.alpha().len() <= *length)
    }

    pub fn cuts(&self) -> &[Cut] {
        &self.cuts
    }

    /// Whether the task should end.
    pub fn is_done(&self) -> bool {
        self.meter.is_out() || self.is_full()
    }

    /// Whether the task must end at once.
    pub fn is_full(&self) -> bool {
        self.entries >= MAX_ENTRIES || self.meter.spent() >= self.ceiling || self.meter.stop().is_raised()
    }

    /// The work that an LP may take now. Half a solve is worth nothing, so that is more than the allowance leaves.
    pub fn lp_limit(&self) -> f64 {
        (self.meter.left() + LP_OVERRUN).min(self.ceiling - self.meter.spent()).max(0.0)
    }

    /// Notes a failed solve for the run's warning.
    pub fn tolerate<T>(&mut self, result: Result<T, LpError>) -> Option<T> {
        result.map_err(|error| self.failure = self.failure.take().or(Some(error))).ok()
    }

    pub fn finish(self, unfinished: bool) -> Separation {
        let (work, seconds) = (self.meter.spent(), self.started.elapsed().as_secs_f64());
        Separation { cuts: self.cuts, work, span: work, seconds, unfinished, failure: self.failure }
    }
}
