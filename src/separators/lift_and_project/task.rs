//! One task of lift-and-project: it takes candidates from the sources in turn, and refines each into a cut.

use rustc_hash::{FxHashMap, FxHashSet};

use super::candidates::{Candidate, History, Queue};
use super::program::{MembershipLp, Start, WIDENING, WIDENING_IF_STABILISED};
use super::sources::{Attempt, CutId, LARGE_BLOCK, Method, Source, Sources, Sums};
use super::{batch, lattice};
use crate::cut::Proposal;
use crate::lp::{BATCH, LpError};
use crate::separators::Round;
use crate::separators::builder::{CutBuilder, Separation};
use crate::separators::subspace::{Block, Subspace};

/// A point has had enough with this many cuts, and one more for each fractional column.
const LEAST_CUTS: usize = 20;

/// The most LPs for one candidate.
const MAX_REFINEMENTS: usize = 3;

/// The work for a basis's tableau rows, as a share of that of its LP.
const TABLEAU_SHARE: f64 = 0.3;

/// The gradient method is tried where the simplex method takes so many times its work.
const GRADIENT_ADVANTAGE: f64 = 3.0;

/// Local LPs are tried where the simplex method takes this much work for a candidate.
const DEAR_WORK: f64 = 1e-3;

/// A local LP has at least this many non-zeros, doubled up to so many times at random.
const LOCAL_NONZEROS: f64 = 80.0;
const LOCAL_DOUBLINGS: f64 = 3.0;

/// What all tasks read.
#[derive(Clone, Copy)]
pub struct Shared<'a> {
    pub round: &'a Round<'a>,
    pub subspace: &'a Subspace,
    pub history: &'a History,
    pub sources: &'a Sources,
    pub start: &'a Start,
    /// The keys of the candidates that wait in some task.
    pub seen: &'a FxHashSet<u64>,
    pub tasks: usize,
    /// See [`LiftAndProject::local_search`](super::LiftAndProject::local_search).
    pub is_local_search: bool,
}

impl Shared<'_> {
    /// Whether no task has had the candidate at this point, so far as the task with the keys `own` can know. Notes it there.
    fn is_new(&self, Candidate { key, .. }: &Candidate, own: &mut FxHashSet<u64>) -> bool {
        !self.history.was_tried(self.round, *key) && !self.seen.contains(key) && own.insert(*key)
    }
}

pub struct Finished {
    pub separation: Separation,
    pub attempts: Vec<Attempt>,
    pub left: Queue,
    pub statuses: Start,
}

pub struct Task<'a> {
    shared: Shared<'a>,
    queue: Queue,
    builder: CutBuilder<'a>,
    random: fastrand::Rng,
    programs: FxHashMap<usize, MembershipLp<'a>>,
    seen: FxHashSet<u64>,
    attempts: Vec<Attempt>,
    spent: Sums,
}

impl<'a> Task<'a> {
    pub fn new(shared: Shared<'a>, index: usize, mut queue: Queue, allowance: f64) -> Self {
        if shared.is_local_search {
            queue.unreduced.clear();
        }
        let (builder, random) =
            (CutBuilder::new(shared.round, allowance), fastrand::Rng::with_seed(shared.round.seed + index as u64));
        Self {
            shared,
            queue,
            builder,
            random,
            programs: FxHashMap::default(),
            seen: FxHashSet::default(),
            attempts: Vec::new(),
            spent: Sums::default(),
        }
    }

    /// Works until the allowance is spent, or the point has had cuts enough.
    pub fn run(mut self) -> Finished {
        let round = self.shared.round;
        let enough = (LEAST_CUTS + round.point.fractional(round.p).count()).div_ceil(self.shared.tasks);
        while let Some((source, candidate)) = self.next_candidate() {
            match self.method(candidate.block) {
                Method::Simplex => self.try_one(source, candidate),
                Method::Gradient => self.try_batch(source, candidate),
                Method::Local => self.try_locally(source, candidate),
            }
            if self.builder.is_done() || self.builder.cuts().len() >= enough {
                break;
            }
        }
        let separation = self.builder.finish(!self.queue.is_empty());
        Finished {
            separation,
            attempts: self.attempts,
            left: self.queue,
            statuses: self.programs.values().flat_map(MembershipLp::statuses).collect(),
        }
    }

    /// The best candidate of the source whose turn it is.
    fn next_candidate(&mut self) -> Option<(Source, Candidate)> {
        while !self.builder.is_full() {
            let source = self
                .shared
                .sources
                .by_turn(&self.spent, self.shared.tasks)
                .into_iter()
                .find(|&each| self.queue.offers(each))?;
            let before = self.builder.meter.spent();
            let candidate = self.take(source);
            self.note(Attempt { source, work: self.builder.meter.spent() - before, tried: None, cut: None });
            if let Some(candidate) = candidate {
                return Some((source, candidate));
            }
        }
        None
    }

    fn note(&mut self, attempt: Attempt) {
        self.spent.add(attempt.source, attempt.tried.map(|(_, method)| method), attempt.work);
        self.attempts.push(attempt);
    }

    fn widening(&self) -> f64 {
        if self.shared.round.stabilised.is_some() { WIDENING_IF_STABILISED } else { WIDENING }
    }

    /// The cheap methods compete only where the simplex method is dear, since their cuts are shallower. A local LP proves
    /// nothing by failing, so the point itself, on which a run can stall, gets none.
    fn method(&self, block: usize) -> Method {
        let Shared { sources, subspace, round, .. } = self.shared;
        let block = &subspace.blocks[block];
        let is_fit = |&method: &Method| match method {
            Method::Simplex => true,
            _ if block.matrix.nonzeros() < LARGE_BLOCK => false,
            Method::Gradient => sources.simplex_work > GRADIENT_ADVANTAGE * batch::work_for_one(block),
            Method::Local => sources.simplex_work > DEAR_WORK && round.stabilised.is_some(),
        };
        sources.methods_by_turn(&self.spent, self.shared.tasks).into_iter().find(is_fit).unwrap_or(Method::Simplex)
    }

    /// Solves the LP over the rows around the disjunction. On a large network that gives sparse cuts everywhere, for the
    /// price of a few dense ones.
    fn try_locally(&mut self, source: Source, candidate: Candidate) {
        let (before, tried) = (self.builder.meter.spent(), Some((candidate.key, Method::Local)));
        let (centre, widening) = (candidate.pi.iter().map(|entry| entry.0), self.widening());
        let size = LOCAL_NONZEROS * (LOCAL_DOUBLINGS * self.random.f64()).exp2();
        let block = Block::around(self.shared.round, centre, size as usize, &mut self.builder.meter);
        let solved = MembershipLp::new(&block, &Start::default(), widening, &mut self.builder.meter)
            .and_then(|mut program| program.solve(&candidate, self.builder.lp_limit(), &mut self.builder.meter));
        let cut = self.add_if_violated(solved);
        self.note(Attempt { source, work: self.builder.meter.spent() - before, tried, cut });
    }

    fn add_if_violated(&mut self, solved: Result<Option<Proposal>, LpError>) -> Option<CutId> {
        let proposal = self.builder.tolerate(solved)??;
        self.builder.add_if_violated(&proposal).map(CutId::of)
    }

    /// Solves the LPs of `first` and of the next candidates in its block together.
    fn try_batch(&mut self, source: Source, first: Candidate) {
        let (round, block) = (self.shared.round, first.block);
        let share = batch::work_for_one(&self.shared.subspace.blocks[block]);
        let mut batch = vec![(source, first)];
        self.spent.add(source, None, share);
        while let Some((source, candidate)) = (batch.len() < BATCH).then(|| self.next_candidate()).flatten() {
            if candidate.block == block {
                self.spent.add(source, None, share);
                batch.push((source, candidate));
            } else {
                self.try_one(source, candidate);
            }
        }
        let before = self.builder.meter.spent();
        let (origins, candidates): (Vec<_>, Vec<_>) =
            batch.into_iter().map(|(source, each)| ((source, each.key), each)).unzip();
        let (shared, widening) = (self.shared, self.widening());
        let follow = |pi| Candidate::new(round, block, pi).filter(|next| shared.is_new(next, &mut self.seen));
        let proposals = batch::solve(&shared.subspace.blocks[block], candidates, widening, &mut self.builder, follow);
        let cuts: Vec<_> =
            proposals.into_iter().map(|best| self.builder.add_if_violated(&best?).map(CutId::of)).collect();
        let work = (self.builder.meter.spent() - before) / origins.len() as f64;
        for ((source, key), cut) in origins.into_iter().zip(cuts) {
            self.spent.add(source, None, -share);
            self.note(Attempt { source, work, tried: Some((key, Method::Gradient)), cut });
        }
    }

    /// The source's best candidate. Lattice reduction runs only when its turn comes.
    fn take(&mut self, source: Source) -> Option<Candidate> {
        let Shared { round, subspace, .. } = self.shared;
        if let Some(block) = self.queue.block_to_reduce(source) {
            for (promise, pi) in
                lattice::thin_directions(round, &subspace.blocks[block], &mut self.random, &mut self.builder.meter)
            {
                let candidate =
                    Candidate::new(round, block, pi).filter(|found| self.shared.is_new(found, &mut self.seen));
                candidate.into_iter().for_each(|candidate| self.queue.push(source, promise, candidate));
            }
        }
        self.queue.pop(source)
    }

    fn try_one(&mut self, source: Source, candidate: Candidate) {
        let (before, tried) = (self.builder.meter.spent(), Some((candidate.key, Method::Simplex)));
        let refined = self.refine(candidate);
        let cut = self.add_if_violated(refined);
        self.note(Attempt { source, work: self.builder.meter.spent() - before, tried, cut });
    }

    /// Alternates between the best multipliers for π and the best π for those multipliers.
    fn refine(&mut self, mut candidate: Candidate) -> Result<Option<Proposal>, LpError> {
        let (block, mut best) = (candidate.block, None);
        let widening = self.widening();
        let mut program = match self.programs.remove(&block) {
            Some(program) => program,
            None => MembershipLp::new(
                &self.shared.subspace.blocks[block],
                self.shared.start,
                widening,
                &mut self.builder.meter,
            )?,
        };
        for _ in 0..MAX_REFINEMENTS {
            let before = self.builder.meter.spent();
            let Some(proposal) = program.solve(&candidate, self.builder.lp_limit(), &mut self.builder.meter)? else {
                break;
            };
            let screened = self.builder.screen(&proposal);
            if !self.shared.is_local_search {
                self.discover(&program, block, &proposal, TABLEAU_SHARE * (self.builder.meter.spent() - before))?;
            }
            let Some((_, pi)) = screened else { break };
            best = Some(proposal);
            let Some(next) =
                Candidate::new(self.shared.round, block, pi).filter(|next| self.shared.is_new(next, &mut self.seen))
            else {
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
        basic.retain(|&(column, _)| round.p.is_integer(program.block.axes[column].var));
        self.random.shuffle(&mut basic);
        let (mut row, end) = (Vec::new(), self.builder.meter.spent() + allowance);
        let mut proposal = Proposal { sides: solved.sides.clone(), ..Proposal::default() };
        while let Some((_, position)) = basic.pop().filter(|_| self.builder.meter.spent() < end) {
            program.lp.inverse_row(position, &mut row, &mut self.builder.meter)?;
            proposal.multipliers = program.block.multipliers(row.iter().copied());
            let Some((violation, pi)) = self.builder.screen(&proposal) else { continue };
            if let Some(candidate) =
                Candidate::new(round, block, pi).filter(|found| self.shared.is_new(found, &mut self.seen))
            {
                self.queue.push(Source::Tableau, violation / (candidate.pi.len() as f64).sqrt(), candidate);
            }
        }
        Ok(())
    }
}
