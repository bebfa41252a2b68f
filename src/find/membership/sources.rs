//! Where disjunctions come from, and what each source has been worth on this model.

use rustc_hash::FxHashMap;

use crate::cut::Cut;
use crate::find::{LANES, Valued};
use crate::model::Col;

/// What is left of a source's past work and value at each new point.
const FADING: f64 = 0.85;

/// What a source gets however little it has earned, beside a total of 1 that is earned.
const LEAST_SHARE: f64 = 0.07;

pub const SOURCES: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Column,
    Recycled,
    Tableau,
    Lattice,
    /// A recycled disjunction plus or minus a column of its cut.
    Variant,
}

impl Source {
    pub const ALL: [Self; SOURCES] = [Self::Column, Self::Recycled, Self::Tableau, Self::Lattice, Self::Variant];
}

/// Tells the cuts of one round apart well enough for statistics.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CutId(u64, usize, Option<Col>);

impl CutId {
    pub fn of(cut: &Cut) -> Self {
        Self(cut.beta().to_bits(), cut.alpha().len(), cut.alpha().first().map(|entry| entry.0))
    }
}

#[derive(Debug, Default)]
pub struct Sources {
    /// The work spent on each source, and the value of its cuts that came to bind, both fading.
    work: [f64; SOURCES],
    value: [f64; SOURCES],
    /// The cuts of the last point.
    fresh: FxHashMap<CutId, Source>,
}

impl Sources {
    pub fn note(&mut self, source: Source, work: f64, cut: Option<CutId>) {
        self.work[source as usize] += work;
        self.fresh.extend(cut.map(|cut| (cut, source)));
    }

    /// Credits the sources of the last point's cuts that bind now.
    pub fn learn(&mut self, binding: &[Valued]) {
        for Valued { cut, value } in binding {
            self.fresh.get(&CutId::of(cut)).into_iter().for_each(|&source| self.value[source as usize] += value);
        }
        self.fresh.clear();
        self.work.iter_mut().chain(&mut self.value).for_each(|sum| *sum *= FADING);
    }

    /// Each source's due part of the work, up to a common factor. None gets nothing, since their worth changes.
    fn shares(&self) -> [f64; SOURCES] {
        let rates =
            Source::ALL.map(|source| source as usize).map(|at| (self.value[at] / self.work[at].max(1e-9)).powi(2));
        let total = rates.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        rates.map(|rate| LEAST_SHARE + rate / total)
    }

    /// The sources, the one furthest behind its due part first, for a lane that has `spent` this much on each.
    pub fn by_turn(&self, spent: &[f64; SOURCES]) -> [Source; SOURCES] {
        let (shares, mut sources) = (self.shares(), Source::ALL);
        let lead = |source: &Source| {
            (self.work[*source as usize] + LANES as f64 * spent[*source as usize]) / shares[*source as usize]
        };
        sources.sort_by(|a, b| lead(a).total_cmp(&lead(b)));
        sources
    }
}
