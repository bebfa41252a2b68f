//! The cut pool, which holds the cuts that are not in the master LP. It drops duplicates and old cuts, and returns the
//! cuts that a point violates.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use indexmap::IndexMap;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHasher};

use crate::cut::{Cut, Limits, Point};
use crate::model::Col;
use crate::separators::Family;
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
    pub family: Option<Family>,
    /// The points since it was last violated, or in the master LP since it last bound.
    pub age: u32,
    /// How often it has entered the master LP.
    pub entries: u32,
    /// Its violation when it last did.
    pub violation: f64,
    norm: f64,
    /// Equal for cuts whose α agree in about six digits.
    key: u64,
    sketch: Arc<Sketch>,
}

impl Entry {
    pub fn new(cut: Cut, family: Option<Family>) -> Self {
        let norm = cut.alpha().iter().map(|entry| entry.1 * entry.1).sum::<f64>().sqrt().max(1.0);
        let mut hasher = FxHasher::default();
        cut.alpha().iter().for_each(|&(col, a)| (col, (a * 1048573.0) as i64).hash(&mut hasher));
        Self {
            key: hasher.finish(),
            sketch: Arc::new(Sketch::of(&cut)),
            cut: Arc::new(cut),
            family,
            age: 0,
            entries: 0,
            violation: 0.0,
            norm,
        }
    }

    fn depth(&self) -> f64 {
        self.violation / self.norm
    }
}

#[derive(Debug, Default)]
pub struct Pool(IndexMap<u64, Entry, FxBuildHasher>);

impl Pool {
    /// Of two cuts with the same α, the pool keeps the stronger.
    fn insert(&mut self, entry: Entry) {
        let kept = self.0.entry(entry.key).or_insert_with(|| entry.clone());
        if entry.cut.beta() > kept.cut.beta() {
            *kept = entry;
        }
        kept.age = 0;
    }

    pub fn extend(&mut self, entries: impl IntoIterator<Item = Entry>) {
        entries.into_iter().for_each(|entry| self.insert(entry));
    }

    /// Takes out up to `count` cuts that the point violates, the deepest first, and no two nearly parallel.
    /// A disjunction that was within the limits at an earlier point may not be at this one.
    pub fn take_violated(&mut self, point: &Point, limits: Limits, count: usize, meter: &mut Meter) -> Vec<Entry> {
        let violated = self.deepest_first(point, limits, meter);
        let mut groups = FxHashMap::<Option<Col>, Vec<Sketch>>::default();
        let (mut taken, mut nonzeros, mut load) = (Vec::new(), 0, 0.0);
        for key in violated {
            if load >= count as f64 || nonzeros >= MAX_NONZEROS_TAKEN {
                break;
            }
            let Entry { cut, sketch, .. } = &self.0[&key];
            // Short cuts come in thousands, and are parallel only if their largest coefficient is on one column.
            let largest = || cut.alpha().iter().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())).map(|entry| entry.0);
            let sketches =
                groups.entry(((cut.alpha().len() as f64) < FULL_LENGTH).then(largest).flatten()).or_default();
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
        violated.sort_by(|a, b| b.1.depth().total_cmp(&a.1.depth()));
        violated.into_iter().map(|(&key, _)| key).collect()
    }

    /// Up to `count` cuts at random.
    pub fn sample(&self, count: usize, random: &mut fastrand::Rng) -> Vec<Arc<Cut>> {
        random.choose_multiple(self.0.values(), count).into_iter().map(|entry| Arc::clone(&entry.cut)).collect()
    }

    /// Forgets the cuts that are too old, and then the oldest until the others fit.
    fn forget(&mut self) {
        let size = |entry: &Entry| ENTRIES_PER_CUT + entry.cut.size();
        self.0.retain(|_, entry| entry.age < MAX_AGE);
        if self.0.values().map(size).sum::<usize>() > MAX_ENTRIES {
            self.0.sort_by(|_, a, _, b| a.age.cmp(&b.age).then(b.depth().total_cmp(&a.depth())));
            // It leaves some room, so that not every round must sort.
            let mut room = Some(MAX_ENTRIES / 4 * 3);
            self.0.retain(|_, entry| {
                room = room.and_then(|room| room.checked_sub(size(entry)));
                room.is_some()
            });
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
        let mut sums = [0.0_f32; 8];
        for (a, b) in self.0.chunks_exact(8).zip(other.0.chunks_exact(8)) {
            (0..8).for_each(|at| sums[at] += a[at] * b[at]);
        }
        sums.iter().sum::<f32>() > MAX_COSINE
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cut::{Certifier, Draft, Polyhedron};
    use crate::model::{Bounds, Column, Problem, Tolerance};

    #[test]
    fn a_pool_that_is_full_of_young_cuts_keeps_most_of_them() {
        let mut problem = Problem::default();
        let column = Column { cost: 0.0, bounds: Bounds::new(0.0, 1.0), integer: true };
        let alpha = (0..1000).map(|_| (problem.add_column(column).unwrap(), 1.0)).collect();
        let p = Polyhedron::new(&problem, Tolerance::default());
        let entry =
            Entry::new(Certifier::new(&p, 1e7, 1e-9).certify(&Draft { alpha, ..Draft::default() }).unwrap(), None);
        let (mut pool, count) = (Pool::default(), MAX_ENTRIES / 1000);
        (0..count).for_each(|key| pool.insert(Entry { key: key as u64, ..entry.clone() }));
        pool.forget();
        assert!((count / 2..count).contains(&pool.0.len()), "{}", pool.0.len());
    }
}
