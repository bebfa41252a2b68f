//! The disjunctions that wait for a membership LP, and the memory of how each fared before.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHashSet, FxHasher};

use super::Round;
use super::subspace::Subspace;
use crate::cut::{INTEGRALITY_TOLERANCE, fractionality};
use crate::model::{Col, SparseVec, dot};
use crate::work::Meter;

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
        if fractionality(value) <= INTEGRALITY_TOLERANCE || !round.kernel.limits.admit(pi.iter().copied()) {
            return None;
        }
        let mut hasher = FxHasher::default();
        pi.iter().for_each(|&(col, p)| (col, (p * pi[0].1.signum()) as i64).hash(&mut hasher));
        Some(Self { block, f: value - value.floor(), key: hasher.finish(), pi })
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

    /// The fractional columns and the recycled disjunctions, the most promising first.
    pub fn candidates(&mut self, round: &Round, subspace: &Subspace, meter: &mut Meter) -> Vec<Candidate> {
        if round.point_number.is_multiple_of(FULL_REST) {
            self.0.retain(|_, record| round.point_number - record.point_number < 5 * FULL_REST);
        }
        let mut parts: Vec<(usize, SparseVec<Col>, f64)> = Vec::new();
        let unit = crate::knob("UNIT", 1.0);
        parts.extend(
            round
                .point
                .fractional(round.kernel.p)
                .filter_map(|col| Some((subspace.block_of(col)?, vec![(col, 1.0)], unit))),
        );
        for (rank, cut) in round.recycled.iter().enumerate() {
            let (pi, first) = (&cut.disjunction().pi, parts.len());
            let weight = 1.0 - crate::knob("RANKW", 0.7) * rank as f64 / round.recycled.len() as f64;
            let interior = round.point.restrict(pi);
            meter.charge_entries(pi.len().min(24 * round.point.interior().len()) + 20 * interior.len());
            for (block, entry) in interior.into_iter().filter_map(|entry| Some((subspace.block_of(entry.0)?, entry))) {
                match parts[first..].iter_mut().find(|part| part.0 == block) {
                    Some(part) => part.1.push(entry),
                    None => parts.push((block, vec![entry], weight)),
                }
            }
        }
        let (mut seen, mut random) = (FxHashSet::default(), fastrand::Rng::with_seed(round.seed));
        let mut ranked: Vec<(f64, Candidate)> = (parts.into_iter())
            .filter_map(|(block, pi, weight)| Some((weight, Candidate::new(round, block, pi)?)))
            .filter(|(_, candidate)| seen.insert(candidate.key))
            .map(|(weight, candidate)| (weight * self.promise(round, &candidate) * (0.5 + random.f64()), candidate))
            .collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        ranked.into_iter().map(|(_, candidate)| candidate).collect()
    }

    /// High for a point deep inside the split, and for a disjunction that has rested since it last failed.
    fn promise(&self, round: &Round, candidate: &Candidate) -> f64 {
        let rested = self.0.get(&candidate.key).map_or(1.0, |record| {
            ((round.point_number - record.point_number) as f64
                / (crate::knob("REST", 2.0) * 3f64.powi(record.failures)))
            .min(1.0)
        });
        rested * (candidate.f * (1.0 - candidate.f)).sqrt()
    }
}
