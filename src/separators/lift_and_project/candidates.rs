//! The disjunctions that wait for a membership LP, and a record of the earlier results of each.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHashSet, FxHasher};

use super::lattice;
use super::sources::{SOURCES, Source};
use crate::cut::{Var, fractionality, nearest_integer};
use crate::model::{Col, INTEGRALITY_TOLERANCE, SparseVec, dot};
use crate::separators::Round;
use crate::separators::subspace::Subspace;
use crate::work::Meter;

/// A disjunction is fully promising again after this many points, and three times as many for each failure in a row.
const REST: f64 = 2.0;

/// The promise of the least valuable recycled disjunction is less than that of the most valuable by this share.
const RANK_DISCOUNT: f64 = 0.7;

/// So many of the most valuable disjunctions are varied, each in up to so many ways.
const VARIED: usize = 60;
const VARIANTS: usize = 4;

/// So many disjunctions of the option `start` are drawn for a point.
const STORED_PROOFS: usize = 200;

/// A disjunction that has rested this many points counts as new.
const FULL_REST: u64 = 20;

/// A π over the columns of one block.
#[derive(Clone, Debug)]
pub struct Candidate {
    pub block: usize,
    pub pi: SparseVec<Col>,
    /// frac(πx̂).
    pub f: f64,
    /// The same for π and −π, which are one disjunction.
    pub key: u64,
}

impl Candidate {
    /// `None` if the point lies on a side of every disjunction with this π, or the user's limits forbid it.
    pub fn new(round: &Round, block: usize, pi: SparseVec<Col>) -> Option<Self> {
        let value = dot(&pi, round.point.x());
        let tolerances = pi.iter().map(|&(col, _)| round.p.integrality_tolerance(col));
        if fractionality(value) <= tolerances.fold(INTEGRALITY_TOLERANCE, f64::min)
            || !round.rules.limits.admit(pi.iter().copied())
        {
            return None;
        }
        let mut hasher = FxHasher::default();
        pi.iter().for_each(|&(col, p)| (col, (p * pi[0].1.signum()) as i64).hash(&mut hasher));
        Some(Self { block, f: value - value.floor(), key: hasher.finish(), pi })
    }
}

/// One task's untried candidates.
#[derive(Debug, Default)]
pub struct Queue {
    /// For each source, by increasing promise.
    waiting: [Vec<(f64, Candidate)>; SOURCES],
    /// The blocks whose lattice the task has yet to reduce.
    pub unreduced: Vec<usize>,
}

impl Queue {
    pub fn push(&mut self, source: Source, promise: f64, candidate: Candidate) {
        let waiting = &mut self.waiting[source as usize];
        waiting.insert(waiting.partition_point(|other| other.0 <= promise), (promise, candidate));
    }

    pub fn pop(&mut self, source: Source) -> Option<Candidate> {
        self.waiting[source as usize].pop().map(|(_, candidate)| candidate)
    }

    pub fn offers(&self, source: Source) -> bool {
        !self.waiting[source as usize].is_empty() || (source == Source::Lattice && !self.unreduced.is_empty())
    }

    pub fn is_empty(&self) -> bool {
        !Source::ALL.iter().any(|&source| self.offers(source))
    }

    /// The next block to reduce, if it is the lattice's turn.
    pub fn block_to_reduce(&mut self, source: Source) -> Option<usize> {
        if source == Source::Lattice { self.unreduced.pop() } else { None }
    }

    pub fn keys(&self) -> impl Iterator<Item = u64> {
        self.waiting.iter().flatten().map(|(_, candidate)| candidate.key)
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Record {
    point_number: u64,
    failures: i32,
}

#[derive(Debug, Default)]
pub struct History(FxHashMap<u64, Record>);

impl History {
    pub fn note(&mut self, round: &Round, key: u64, gave_cut: bool) {
        let record = self.0.entry(key).or_default();
        *record = Record { point_number: round.point_number, failures: if gave_cut { 0 } else { record.failures + 1 } };
    }

    pub fn was_tried(&self, round: &Round, key: u64) -> bool {
        self.0.get(&key).is_some_and(|record| record.point_number == round.point_number)
    }

    /// Deals the fractional columns, the recycled disjunctions and the blocks out to the tasks.
    pub fn queues(&mut self, round: &Round, subspace: &Subspace, tasks: usize, meter: &mut Meter) -> Vec<Queue> {
        if round.point_number.is_multiple_of(FULL_REST) {
            self.0.retain(|_, record| round.point_number - record.point_number < 5 * FULL_REST);
        }
        let mut random = fastrand::Rng::with_seed(round.seed);
        let column = |col| Some((Source::Column, 1.0, subspace.block_of(col)?, vec![(col, 1.0)]));
        let mut parts: Vec<(Source, f64, usize, SparseVec<Col>)> =
            round.point.fractional(round.p).filter_map(column).collect();
        for (rank, valued) in round.recycled.iter().enumerate() {
            let (pi, first) = (&valued.cut.disjunction().pi, parts.len());
            let weight = 1.0 - RANK_DISCOUNT * rank as f64 / round.recycled.len() as f64;
            parts.extend(by_block(round, subspace, pi, meter).map(|(block, pi)| (Source::Recycled, weight, block, pi)));
            if let Some((_, _, block, pi)) = parts.get(first).cloned().filter(|_| rank < VARIED) {
                let mut columns = round.point.restrict(valued.cut.alpha());
                meter.charge_entries(
                    valued.cut.alpha().len().min(24 * round.point.interior().len()) + 100 * (pi.len() + 4),
                );
                columns.retain(|&(col, _)| round.p.is_integer(Var::Col(col)) && subspace.block_of(col) == Some(block));
                for (col, _) in random.choose_multiple(columns, VARIANTS) {
                    parts.push((Source::Variant, weight, block, variant(round, &pi, col, &mut random)));
                }
            }
        }
        for proof in fastrand::Rng::with_seed(round.seed).choose_multiple(round.proofs, STORED_PROOFS) {
            parts.extend(
                by_block(round, subspace, &proof.pi, meter).map(|(block, pi)| (Source::Stored, 1.0, block, pi)),
            );
        }
        let mut seen = FxHashSet::default();
        let mut ranked: Vec<(f64, Source, Candidate)> = (parts.into_iter())
            .filter_map(|(source, weight, block, pi)| Some((weight, source, Candidate::new(round, block, pi)?)))
            .filter(|(_, _, candidate)| !self.was_tried(round, candidate.key) && seen.insert(candidate.key))
            .map(|(weight, source, candidate)| {
                (weight * self.promise(round, &candidate) * (0.5 + random.f64()), source, candidate)
            })
            .collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));

        let mut queues: Vec<Queue> = (0..tasks).map(|_| Queue::default()).collect();
        for (at, (promise, source, candidate)) in ranked.into_iter().enumerate() {
            queues[at % tasks].push(source, promise, candidate);
        }
        for (task, queue) in queues.iter_mut().enumerate() {
            let turns = |at: usize| std::iter::repeat_n(at, lattice::turns(&subspace.blocks[at], task));
            queue.unreduced.extend((0..subspace.blocks.len()).flat_map(turns));
            random.shuffle(&mut queue.unreduced);
        }
        queues
    }

    /// High for a point deep inside the split, and for a disjunction that has rested since it last failed.
    fn promise(&self, round: &Round, candidate: &Candidate) -> f64 {
        let rested = self.0.get(&candidate.key).map_or(1.0, |record| {
            ((round.point_number - record.point_number) as f64 / (REST * 3f64.powi(record.failures))).min(1.0)
        });
        rested * (candidate.f * (1.0 - candidate.f)).sqrt()
    }
}

/// The parts of π on the interior columns of each block.
fn by_block(
    round: &Round,
    subspace: &Subspace,
    pi: &[(Col, f64)],
    meter: &mut Meter,
) -> impl Iterator<Item = (usize, SparseVec<Col>)> + use<> {
    let (interior, mut parts) = (round.point.restrict(pi), Vec::<(usize, SparseVec<Col>)>::new());
    meter.charge_entries(pi.len().min(24 * round.point.interior().len()) + 20 * interior.len());
    for (block, entry) in interior.into_iter().filter_map(|entry| Some((subspace.block_of(entry.0)?, entry))) {
        match parts.iter_mut().find(|part| part.0 == block) {
            Some(part) => part.1.push(entry),
            None => parts.push((block, vec![entry])),
        }
    }
    parts.into_iter()
}

/// π ± the column, mostly with the sign under which their distances from the nearest integers add up.
fn variant(round: &Round, pi: &[(Col, f64)], col: Col, random: &mut fastrand::Rng) -> SparseVec<Col> {
    let excess = |value: f64| value - nearest_integer(value);
    let agreement = (excess(dot(pi, round.point.x())) * excess(round.point.x()[col])).signum();
    let (mut pi, sign) = (pi.to_vec(), if random.u8(..3) == 0 { -agreement } else { agreement });
    match pi.binary_search_by_key(&col, |entry| entry.0) {
        Ok(at) => pi[at].1 += sign,
        Err(at) => pi.insert(at, (col, sign)),
    }
    pi.retain(|entry| entry.1 != 0.0);
    pi
}
