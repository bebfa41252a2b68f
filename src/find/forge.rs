//! The way from a proposal to a cut, for one lane of work: `derive`, `certify`, and the bill for both.

use std::time::Instant;

use super::Round;
use crate::cut::{Certifier, Cut, Deriver, Draft, Limits, Point, Proposal, Sparsifier};
use crate::lp::LpError;
use crate::model::{Col, SparseVec};
use crate::work::Meter;

/// A lane ends once its cuts and their proofs hold this many entries, which bounds a round's memory.
const MAX_ENTRIES: usize = 1_000_000;

/// The result of a search.
#[derive(Debug, Default)]
pub struct Harvest {
    pub cuts: Vec<Cut>,
    pub work: f64,
    /// The part of the work that is on the critical path.
    pub span: f64,
    /// Summed over the lanes.
    pub seconds: f64,
    /// Whether more work on the same point could find more.
    pub unfinished: bool,
    /// The first solve that failed. The search went on without it.
    pub failure: Option<LpError>,
}

impl Harvest {
    /// What lanes have found side by side, in their order.
    pub fn merged(lanes: Vec<Self>) -> Self {
        let (mut harvest, span) = (Self::default(), lanes.iter().map(|lane| lane.span).fold(0.0, f64::max));
        lanes.into_iter().for_each(|found| harvest.absorb(found));
        Self { span, ..harvest }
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

pub struct Forge<'a> {
    pub meter: Meter<'a>,
    point: &'a Point,
    limits: Limits,
    deriver: Deriver<'a>,
    certifier: Certifier<'a>,
    /// With the length that it must keep to.
    sparsifier: Option<(Sparsifier<'a>, usize)>,
    cuts: Vec<Cut>,
    entries: usize,
    failure: Option<LpError>,
    started: Instant,
}

impl<'a> Forge<'a> {
    pub fn new<'p: 'a>(round: &Round<'a, 'p>, allowance: f64) -> Self {
        let (started, kernel) = (Instant::now(), round.kernel);
        let mut meter = Meter::new(allowance, round.stop);
        meter.charge_entries(2000 + 4 * kernel.p.columns().lines());
        let (deriver, certifier) = (Deriver::new(kernel.p, kernel.limits), kernel.certifier());
        let sparsifier = kernel.max_length.map(|length| (Sparsifier::new(kernel.p), length));
        Self {
            meter,
            point: round.point,
            limits: kernel.limits,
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
    pub fn strike(&mut self, proposal: &Proposal) -> Option<&Cut> {
        let cut = self.make(proposal, true).filter(|cut| cut.violation(self.point).0.is_some())?;
        self.keep(cut);
        self.cuts.last()
    }

    /// Makes and keeps the cut for later points, even if this one satisfies it.
    pub fn stock(&mut self, proposal: &Proposal) {
        self.make(proposal, false).into_iter().for_each(|cut| self.keep(cut));
    }

    /// The same for a cut that a finder has drafted itself.
    pub fn stock_draft(&mut self, draft: &Draft) {
        let is_admitted = self.limits.admit(draft.disjunction.interior(self.point));
        let cut = is_admitted.then(|| self.certifier.certify(draft)).flatten();
        cut.and_then(|cut| self.within_length(cut, self.point)).into_iter().for_each(|cut| self.keep(cut));
        self.meter.charge_entries(std::mem::take(&mut self.certifier.entries));
    }

    fn make(&mut self, proposal: &Proposal, must_cut_off: bool) -> Option<Cut> {
        let cut =
            self.deriver.derive(self.point, proposal, must_cut_off).and_then(|draft| self.certifier.certify(draft));
        let cut = cut.and_then(|cut| self.within_length(cut, self.point));
        self.meter
            .charge_entries(std::mem::take(&mut self.deriver.entries) + std::mem::take(&mut self.certifier.entries));
        cut
    }

    fn keep(&mut self, cut: Cut) {
        self.entries += cut.size();
        self.cuts.push(cut);
    }

    fn within_length(&mut self, cut: Cut, point: &Point) -> Option<Cut> {
        let Some((sparsifier, length)) = self.sparsifier.as_mut().filter(|limit| cut.alpha().len() > limit.1) else {
            return Some(cut);
        };
        let draft = sparsifier.sparsify(&cut, point, *length);
        self.meter.charge_entries(std::mem::take(&mut sparsifier.entries));
        self.certifier.certify(&draft?).filter(|cut| cut.alpha().len() <= *length)
    }

    pub fn cuts(&self) -> &[Cut] {
        &self.cuts
    }

    /// Whether the lane should end.
    pub fn is_done(&self) -> bool {
        self.meter.is_out() || self.is_full()
    }

    /// Whether the lane must end at once.
    pub fn is_full(&self) -> bool {
        self.entries >= MAX_ENTRIES || self.meter.stop().is_raised()
    }

    /// Notes a failed solve for the run's warning.
    pub fn tolerate<T>(&mut self, result: Result<T, LpError>) -> Option<T> {
        result.map_err(|error| self.failure = self.failure.take().or(Some(error))).ok()
    }

    pub fn harvest(self, unfinished: bool) -> Harvest {
        let (work, seconds) = (self.meter.spent(), self.started.elapsed().as_secs_f64());
        Harvest { cuts: self.cuts, work, span: work, seconds, unfinished, failure: self.failure }
    }
}
