//! The cuts outside the master LP: without duplicates, forgotten with age, and taken out again when violated.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use indexmap::IndexMap;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashSet, FxHasher};

use crate::cut::{Cut, Limits, Point};
use crate::model::PerCol;
use crate::options::FinderKind;
use crate::work::Meter;

/// A cut is forgotten after this many points in a row that satisfy it.
const MAX_AGE: u32 = 100;

/// Of two cuts at a smaller angle than this, only the deeper enters the master LP at once.
const MAX_COSINE: f32 = 0.97;

/// The most entries that the pool's cuts and their proofs hold; the oldest cuts make room.
const MAX_ENTRIES: usize = 8_000_000;

/// A cut's own fields and allocations take the memory of so many entries.
const ENTRIES_PER_CUT: usize = 40;

/// The most non-zeros that enter the master LP at once.
const MAX_NONZEROS_TAKEN: usize = 2_000_000;

/// A cut with fewer non-zeros than this counts as that part of a cut among those that enter at once.
const FULL_LENGTH: f64 = 20.0;

/// Where the shortest quarter of the violated cuts are this many, those over so many times as long wait.
const MANY_SHORT: usize = 30;
const LONG_TO_SHORT: usize = 15;

/// A cut on its way between the pool and the master LP.
#[derive(Clone, Debug)]
pub struct Entry {
    pub cut: Arc<Cut>,
    /// `None` for a rounded bound.
    pub finder: Option<FinderKind>,
    /// The points since it was last violated, or in the master LP since it last bound.
    pub age: u32,
    /// How often it has entered the master LP.
    pub entries: u32,
    /// Its violation when it last did.
    pub violation: f64,
    norm: f64,
    sketch: Arc<Sketch>,
}

impl Entry {
    pub fn new(cut: Cut, finder: Option<FinderKind>) -> Self {
        let norm = cut.alpha().iter().map(|entry| entry.1 * entry.1).sum::<f64>().sqrt().max(1.0);
        Self {
            sketch: Arc::new(Sketch::of(&cut)),
            cut: Arc::new(cut),
            finder,
            age: 0,
            entries: 0,
            violation: 0.0,
            norm,
        }
    }

    /// Equal for cuts whose α agree in about six digits.
    fn key(&self) -> u64 {
        let mut hasher = FxHasher::default();
        self.cut.alpha().iter().for_each(|&(col, a)| (col, (a * 1048573.0) as i64).hash(&mut hasher));
        hasher.finish()
    }
}

/// The cuts that bound at the end of a run, for a later run on the same problem.
#[derive(Clone, Debug, Default)]
pub struct WarmStart {
    /// For the scaled problem, whose columns have these units.
    pub(super) entries: Vec<Entry>,
    pub(super) column_units: Option<PerCol<f64>>,
    /// Each entry's cut for the model.
    pub(super) stated: Vec<Arc<Cut>>,
}

impl WarmStart {
    pub(super) fn of(entries: impl Iterator<Item = Entry>) -> Self {
        Self { entries: entries.collect(), ..Self::default() }
    }

    pub fn remove(&mut self, cuts: &[Arc<Cut>]) {
        let addresses: FxHashSet<_> = cuts.iter().map(Arc::as_ptr).collect();
        let pairs = self.entries.drain(..).zip(self.stated.drain(..));
        (self.entries, self.stated) = pairs.filter(|(_, cut)| !addresses.contains(&Arc::as_ptr(cut))).unzip();
    }
}

#[derive(Debug, Default)]
pub struct Pool(IndexMap<u64, Entry, FxBuildHasher>);

impl Pool {
    /// Of two cuts with the same α, the pool keeps the stronger.
    pub fn insert(&mut self, entry: Entry, meter: &mut Meter) {
        meter.charge_entries(50 + 2 * entry.cut.alpha().len());
        let kept = self.0.entry(entry.key()).or_insert_with(|| entry.clone());
        if entry.cut.beta() > kept.cut.beta() {
            *kept = entry;
        }
        kept.age = 0;
    }

    /// Takes out up to `count` cuts that the point violates, the deepest first, and no two nearly parallel.
    /// A disjunction that was within the limits at an earlier point may not be at this one.
    pub fn take_violated(&mut self, point: &Point, limits: Limits, count: usize, meter: &mut Meter) -> Vec<Entry> {
        let violated = self.deepest_first(point, limits, meter);
        let mut sketches: Vec<Sketch> = Vec::new();
        let (mut taken, mut nonzeros, mut load) = (Vec::new(), 0, 0.0);
        for key in violated {
            if load >= count as f64 || nonzeros >= MAX_NONZEROS_TAKEN {
                break;
            }
            let Entry { cut, sketch, .. } = &self.0[&key];
            let is_alone = !sketches.iter().any(|other| other.is_parallel_to(sketch));
            meter.charge_entries(20 + 2 * sketches.len());
            if is_alone {
                sketches.push(**sketch);
                nonzeros += cut.alpha().len();
                load += (cut.alpha().len() as f64 / FULL_LENGTH).min(1.0);
                taken.extend(self.0.swap_remove(&key).map(|entry| Entry { entries: entry.entries + 1, ..entry }));
            }
        }
        self.forget();
        taken
    }

    /// Ages the cuts that the point satisfies, and returns the keys of the others that are fit for the master LP.
    fn deepest_first(&mut self, point: &Point, limits: Limits, meter: &mut Meter) -> Vec<u64> {
        let measure = |entry: &mut &mut Entry| {
            let (violation, entries) = entry.cut.violation(point);
            let violation = violation.filter(|_| limits.admit(entry.cut.disjunction().interior(point)));
            entry.age = if violation.is_some() { 0 } else { entry.age + 1 };
            entry.violation = violation.unwrap_or(0.0);
            10 + entries / 2
        };
        meter
            .charge_entries(self.0.values_mut().collect::<Vec<_>>().par_iter_mut().with_min_len(64).map(measure).sum());
        let mut violated: Vec<_> = self.0.iter().filter(|(_, entry)| entry.violation > 0.0).collect();

        // While short cuts abound, long ones would only slow the master LP down.
        let (quarter, length) = (violated.len() / 4, |(_, entry): &(_, &Entry)| entry.cut.alpha().len());
        if quarter >= MANY_SHORT {
            let short = length(violated.select_nth_unstable_by_key(quarter, length).1);
            violated.retain(|each| length(each) <= LONG_TO_SHORT * short.max(2));
        }
        let depth = |entry: &Entry| entry.violation / entry.norm;
        violated.sort_by(|a, b| depth(b.1).total_cmp(&depth(a.1)));
        violated.into_iter().map(|(&key, _)| key).collect()
    }

    pub fn into_entries(self) -> Vec<Entry> {
        self.0.into_values().collect()
    }

    /// Up to `count` cuts at random.
    pub fn sample(&self, count: usize, random: &mut fastrand::Rng) -> Vec<Arc<Cut>> {
        random.choose_multiple(self.0.values(), count).into_iter().map(|entry| Arc::clone(&entry.cut)).collect()
    }

    fn forget(&mut self) {
        let mut limit = MAX_AGE;
        self.0.retain(|_, entry| entry.age < limit);
        while self.0.values().map(|entry| ENTRIES_PER_CUT + entry.cut.size()).sum::<usize>() > MAX_ENTRIES {
            limit = limit * 3 / 4;
            self.0.retain(|_, entry| entry.age < limit);
        }
    }
}

/// α projected onto a few random directions, which keeps angles well enough to tell nearly parallel cuts quickly.
#[derive(Clone, Copy, Debug)]
struct Sketch([f32; 32]);

impl Sketch {
    fn of(cut: &Cut) -> Self {
        let mut sums = [0.0_f32; 32];
        for &(col, a) in cut.alpha() {
            let mut random = fastrand::Rng::with_seed(col.index() as u64).u64(..);
            for _ in 0..2 {
                sums[random as usize % 32] += (a as f32) * f32::from((random >> 8) as i16);
                random >>= 32;
            }
        }
        let norm = sums.iter().map(|sum| sum * sum).sum::<f32>().sqrt().max(f32::MIN_POSITIVE);
        Self(sums.map(|sum| sum / norm))
    }

    fn is_parallel_to(&self, other: &Self) -> bool {
        let mut lanes = [0.0_f32; 8];
        for (a, b) in self.0.chunks_exact(8).zip(other.0.chunks_exact(8)) {
            (0..8).for_each(|at| lanes[at] += a[at] * b[at]);
        }
        lanes.iter().sum::<f32>() > MAX_COSINE
    }
}
