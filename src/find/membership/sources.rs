//! Where disjunctions come from, and what each source has been worth on this model.

use rustc_hash::FxHashMap;

use crate::cut::Cut;
use crate::find::Valued;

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
pub struct CutId(u64, usize, Option<crate::model::Col>);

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
        let fading = crate::knob("SFADE", 0.85);
        self.work.iter_mut().chain(&mut self.value).for_each(|sum| *sum *= fading);
        if crate::knob("TLOG", 0.0) > 0.0 {
            eprintln!("shares {:.2?} work {:.4?}", self.shares(), self.work);
        } // KNOB
    }

    /// Each source's due part of the work, up to a common factor. None gets nothing, since their worth changes.
    fn shares(&self) -> [f64; SOURCES] {
        let rates = Source::ALL
            .map(|source| source as usize)
            .map(|at| (self.value[at] / self.work[at].max(1e-9)).powf(crate::knob("SPOW", 2.0)));
        let total = rates.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        rates.map(|rate| crate::knob("SFLOOR", 0.07) + rate / total)
    }

    /// The sources, the one furthest behind its due part first, for a lane that has `spent` this much on each.
    pub fn by_turn(&self, spent: &[f64; SOURCES]) -> [Source; SOURCES] {
        let (shares, mut sources) = (self.shares(), Source::ALL);
        let lead = |source: &Source| {
            (self.work[*source as usize] + crate::find::LANES as f64 * spent[*source as usize])
                / shares[*source as usize]
        };
        sources.sort_by(|a, b| lead(a).total_cmp(&lead(b)));
        sources
    }
}
