//! The sources of candidate disjunctions and the methods for their LPs, with a record of how well each has paid on this
//! model.

use rustc_hash::FxHashMap;

use crate::cut::Cut;
use crate::model::Col;
use crate::separators::Valued;

/// What is left of past work and value at each new point.
const FADING: f64 = 0.85;

/// Past values fade faster while they are so many times those of a new point. The first cuts are worth thousands of later
/// ones, and whatever has found them would otherwise keep its share long after it has run dry.
const STALE: f64 = 20.0;

/// What a choice gets however little it has earned, beside a total of 1 that is earned.
const LEAST_SHARE: f64 = 0.07;

/// A block with fewer non-zeros gets only the simplex method.
pub const LARGE_BLOCK: usize = 1000;

/// On a large block a dear choice starts as if it had been tried so many times in vain: the simplex method, and any other.
const HANDICAPS: [f64; 2] = [6.0, 2.0];

/// A warm simplex solve is guessed to take this share of the work of a cold one.
const WARM_SHARE: f64 = 0.3;

pub const SOURCES: usize = 6;
const METHODS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Column,
    Recycled,
    Tableau,
    Lattice,
    /// A recycled disjunction plus or minus a column of its cut.
    Variant,
    /// A disjunction of the option `start`.
    Stored,
}

impl Source {
    pub const ALL: [Self; SOURCES] =
        [Self::Column, Self::Recycled, Self::Tableau, Self::Lattice, Self::Variant, Self::Stored];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Simplex,
    Gradient,
    /// The simplex method on the rows around the disjunction.
    Local,
}

impl Method {
    const ALL: [Self; METHODS] = [Self::Simplex, Self::Gradient, Self::Local];
}

/// The work of one try at each dear choice, as guessed from the size of a block.
pub struct WorkGuess {
    pub cold_solve: f64,
    pub gradient_batch: f64,
    pub lattice: f64,
}

/// Tells the cuts of one round apart well enough for statistics.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CutId(u64, usize, Option<Col>);

impl CutId {
    pub fn of(cut: &Cut) -> Self {
        Self(cut.beta().to_bits(), cut.alpha().len(), cut.alpha().first().map(|entry| entry.0))
    }
}

/// Work spent on a source, with the candidate that was tried and the cut that it gave, if any.
pub struct Attempt {
    pub source: Source,
    pub work: f64,
    /// The candidate's key, and how its LP was solved.
    pub tried: Option<(u64, Method)>,
    pub cut: Option<CutId>,
}

/// A number for each source and each method.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sums {
    pub sources: [f64; SOURCES],
    pub methods: [f64; METHODS],
}

impl Sums {
    pub fn add(&mut self, source: Source, method: Option<Method>, amount: f64) {
        self.sources[source as usize] += amount;
        method.into_iter().for_each(|method| self.methods[method as usize] += amount);
    }

    fn fade(&mut self, factor: f64) {
        self.sources.iter_mut().chain(&mut self.methods).for_each(|sum| *sum *= factor);
    }
}

#[derive(Debug, Default)]
pub struct Sources {
    /// The work spent, and the value of the cuts that came to bind, both fading.
    work: Sums,
    value: Sums,
    /// The work of one candidate by the simplex method, lately.
    pub simplex_work: f64,
    /// The cuts of the last point and of the one before, since most reach the master LP a round after they are made.
    fresh: [FxHashMap<CutId, (Source, Method)>; 2],
}

impl Sources {
    /// Before the first search, lets the cheap choices go first. One lattice or one cold LP can outlast several rounds.
    pub fn anticipate(&mut self, guess: &WorkGuess) {
        let [simplex, other] = HANDICAPS;
        self.simplex_work = WARM_SHARE * guess.cold_solve;
        self.work.methods[Method::Simplex as usize] = simplex * guess.cold_solve;
        self.work.methods[Method::Gradient as usize] = other * guess.gradient_batch;
        self.work.sources[Source::Lattice as usize] = other * guess.lattice;
    }

    pub fn note(&mut self, &Attempt { source, work, tried, cut }: &Attempt) {
        let method = tried.map(|(_, method)| method);
        self.work.add(source, method, work);
        self.fresh[0].extend(cut.zip(method).map(|(cut, method)| (cut, (source, method))));
        if method == Some(Method::Simplex) {
            self.simplex_work = FADING * self.simplex_work + (1.0 - FADING) * work;
        }
    }

    /// Credits the origins of the fresh cuts that bind now.
    pub fn learn(&mut self, binding: &[Valued]) {
        let (old, mut new) = (self.value.methods.iter().sum::<f64>(), 0.0);
        for Valued { cut, value } in binding {
            if let Some((source, method)) = self.fresh.iter_mut().find_map(|cuts| cuts.remove(&CutId::of(cut))) {
                self.value.add(source, Some(method), *value);
                new += value;
            }
        }
        self.fresh[1] = std::mem::take(&mut self.fresh[0]);
        self.work.fade(FADING);
        self.value.fade(if old > STALE * new { FADING / 2.0 } else { FADING });
    }

    /// The sources, the one furthest behind its due part first, for one of so many `tasks` that has `spent` this much.
    pub fn by_turn(&self, spent: &Sums, tasks: usize) -> [Source; SOURCES] {
        turns(&self.work.sources, &self.value.sources, &spent.sources, tasks).map(|at| Source::ALL[at])
    }

    /// The same for the methods.
    pub fn methods_by_turn(&self, spent: &Sums, tasks: usize) -> [Method; METHODS] {
        turns(&self.work.methods, &self.value.methods, &spent.methods, tasks).map(|at| Method::ALL[at])
    }
}

/// The choices by their work over their due part. None is due nothing, since their worth changes.
fn turns<const N: usize>(work: &[f64; N], value: &[f64; N], spent: &[f64; N], tasks: usize) -> [usize; N] {
    let rates: [f64; N] = std::array::from_fn(|at| (value[at] / work[at].max(1e-9)).powi(2));
    let total = rates.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    let lead = |at: usize| (work[at] + tasks as f64 * spent[at]) / (LEAST_SHARE + rates[at] / total);
    let mut order = std::array::from_fn(|at| at);
    order.sort_by(|&a, &b| lead(a).total_cmp(&lead(b)));
    order
}
