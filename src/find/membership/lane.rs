//! One lane of the membership finder: it takes candidates from the sources in turn, and refines each into a cut.

use rustc_hash::{FxHashMap, FxHashSet};

use super::candidates::{Candidate, History, Queue};
use super::lattice;
use super::program::{MembershipLp, Start, WIDENING, WIDENING_FOR_BLEND};
use super::sources::{CutId, SOURCES, Source, Sources};
use crate::cut::Proposal;
use crate::find::Round;
use crate::find::forge::{Forge, Harvest};
use crate::find::subspace::Subspace;
use crate::lp::LpError;

/// A point has had enough from a lane with this many cuts, and one more for every two fractional columns.
const LEAST_CUTS: usize = 10;

/// The most LPs for one candidate.
const MAX_REFINEMENTS: usize = 3;

/// The work for a basis's tableau rows, as a share of that of its LP.
const TABLEAU_SHARE: f64 = 0.3;

/// What all lanes read.
#[derive(Clone, Copy)]
pub struct Shared<'a> {
    pub round: &'a Round<'a, 'a>,
    pub subspace: &'a Subspace,
    pub history: &'a History,
    pub sources: &'a Sources,
    pub start: &'a Start,
    /// The keys of the candidates that wait in some lane.
    pub seen: &'a FxHashSet<u64>,
}

/// Work spent on a source, with the candidate that was tried and the cut that it gave, if any.
pub struct Attempt {
    pub source: Source,
    pub work: f64,
    pub key: Option<u64>,
    pub cut: Option<CutId>,
}

pub struct Finished {
    pub harvest: Harvest,
    pub attempts: Vec<Attempt>,
    pub left: Queue,
    pub statuses: Start,
}

pub struct Lane<'a> {
    shared: Shared<'a>,
    queue: Queue,
    forge: Forge<'a>,
    random: fastrand::Rng,
    programs: FxHashMap<usize, MembershipLp<'a>>,
    seen: FxHashSet<u64>,
}

impl<'a> Lane<'a> {
    pub fn new(shared: Shared<'a>, index: usize, queue: Queue, allowance: f64) -> Self {
        let (forge, random) =
            (Forge::new(shared.round, allowance), fastrand::Rng::with_seed(shared.round.seed + index as u64));
        Self { shared, queue, forge, random, programs: FxHashMap::default(), seen: FxHashSet::default() }
    }

    /// Works until the allowance is spent, or the point has had cuts enough.
    pub fn run(mut self) -> Finished {
        let round = self.shared.round;
        let enough = LEAST_CUTS + round.point.fractional(round.kernel.p).count() / 2;
        let (mut attempts, mut spent) = (Vec::new(), [0.0; SOURCES]);
        while let Some(source) =
            self.shared.sources.by_turn(&spent).into_iter().find(|&source| self.queue.offers(source))
        {
            let before = self.forge.meter.spent();
            let candidate = self.take(source);
            let (key, cut) = (
                candidate.as_ref().map(|candidate| candidate.key),
                candidate.and_then(|candidate| self.cut_from(candidate)),
            );
            let work = self.forge.meter.spent() - before;
            spent[source as usize] += work;
            attempts.push(Attempt { source, work, key, cut });
            if self.forge.is_full() || (key.is_some() && (self.forge.is_done() || self.forge.cuts().len() >= enough)) {
                break;
            }
        }
        let harvest = self.forge.harvest(Source::ALL.iter().any(|&source| self.queue.offers(source)));
        Finished {
            harvest,
            attempts,
            left: self.queue,
            statuses: self.programs.values().flat_map(MembershipLp::statuses).collect(),
        }
    }

    /// The source's best candidate. Lattice reduction runs only when its turn comes.
    fn take(&mut self, source: Source) -> Option<Candidate> {
        let Shared { round, subspace, .. } = self.shared;
        if let Some(block) = self.queue.block_to_reduce(source) {
            for (promise, pi) in
                lattice::thin_directions(round, &subspace.blocks[block], &mut self.random, &mut self.forge.meter)
            {
                let candidate = Candidate::new(round, block, pi).filter(|found| self.is_new(found));
                candidate.into_iter().for_each(|candidate| self.queue.push(source, promise, candidate));
            }
        }
        self.queue.pop(source)
    }

    fn cut_from(&mut self, candidate: Candidate) -> Option<CutId> {
        let refined = self.refine(candidate);
        let proposal = self.forge.tolerate(refined)??;
        self.forge.strike(&proposal).map(CutId::of)
    }

    /// Alternates between the best multipliers for π and the best π for those multipliers.
    fn refine(&mut self, mut candidate: Candidate) -> Result<Option<Proposal>, LpError> {
        let (block, mut best) = (candidate.block, None);
        let widening = if self.shared.round.blend.is_some() { WIDENING_FOR_BLEND } else { WIDENING };
        let mut program = match self.programs.remove(&block) {
            Some(program) => program,
            None => MembershipLp::new(
                &self.shared.subspace.blocks[block],
                self.shared.start,
                widening,
                &mut self.forge.meter,
            )?,
        };
        for _ in 0..MAX_REFINEMENTS {
            let before = self.forge.meter.spent();
            let Some(proposal) = program.solve(&candidate, &mut self.forge.meter)? else { break };
            let screened = self.forge.screen(&proposal);
            self.discover(&program, block, &proposal, TABLEAU_SHARE * (self.forge.meter.spent() - before))?;
            let Some((_, pi)) = screened else { break };
            best = Some(proposal);
            let Some(next) = Candidate::new(self.shared.round, block, pi).filter(|next| self.is_new(next)) else {
                break;
            };
            candidate = next;
        }
        self.programs.insert(block, program);
        Ok(best)
    }

    /// Screens tableau rows of the LP's final basis, in random order, for about `allowance` of work.
    fn discover(
        &mut self,
        program: &MembershipLp,
        block: usize,
        solved: &Proposal,
        allowance: f64,
    ) -> Result<(), LpError> {
        let round = self.shared.round;
        let mut basic = program.lp.basic_columns();
        basic.retain(|&(column, _)| round.kernel.p.is_integer(program.block.axes[column].var));
        self.random.shuffle(&mut basic);
        let (mut row, end) = (Vec::new(), self.forge.meter.spent() + allowance);
        let mut proposal = Proposal { sides: solved.sides.clone(), ..Proposal::default() };
        while let Some((_, position)) = basic.pop().filter(|_| self.forge.meter.spent() < end) {
            program.lp.inverse_row(position, &mut row, &mut self.forge.meter)?;
            proposal.multipliers = program.block.multipliers(row.iter().copied());
            let Some((violation, pi)) = self.forge.screen(&proposal) else { continue };
            if let Some(candidate) = Candidate::new(round, block, pi).filter(|found| self.is_new(found)) {
                self.queue.push(Source::Tableau, violation / (candidate.pi.len() as f64).sqrt(), candidate);
            }
        }
        Ok(())
    }

    fn is_new(&mut self, Candidate { key, .. }: &Candidate) -> bool {
        !self.shared.history.was_tried(self.shared.round, *key)
            && !self.shared.seen.contains(key)
            && self.seen.insert(*key)
    }
}
