//! The statistics of a run.

use std::fmt;

use indexmap::IndexMap;
use serde::Serialize;

use crate::cut::{Cut, MIN_VIOLATION, Point};

/// What one finder did in a run.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct FinderRecord {
    /// How often it searched.
    pub calls: usize,
    /// The cuts that it made.
    pub cuts: usize,
    /// How many of them bind at the end.
    pub binding: usize,
    /// Its time, summed over the threads.
    pub seconds: f64,
}

impl FinderRecord {
    pub(crate) fn add(&mut self, other: Self) {
        self.calls += other.calls;
        self.cuts += other.cuts;
        self.binding += other.binding;
        self.seconds += other.seconds;
    }
}

/// One round: a solve of the master LP with new cuts.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct RoundRecord {
    /// The time since the run began.
    pub seconds: f64,
    /// The bound after the round.
    pub bound: f64,
    /// The cuts that it added to the master LP.
    pub cuts: usize,
    /// The mean number of non-zeros of their disjunctions, over the columns strictly between their bounds.
    pub mean_support: f64,
    /// The mean magnitude of those non-zeros.
    pub mean_coefficient: f64,
}

/// What an engine has done since it was last asked.
#[derive(Debug, Default)]
pub struct Statistics {
    pub work: f64,
    pub finders: IndexMap<&'static str, FinderRecord>,
    pub trace: Vec<RoundRecord>,
    pub stall: Option<Stall>,
    /// The cuts that the option `start` has given in all, and those of them that bind.
    pub stored: (usize, usize),
}

/// The sums behind a round's two means.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tally {
    cuts: usize,
    nonzeros: usize,
    magnitude: f64,
}

impl Tally {
    pub fn count(&mut self, cut: &Cut, point: &Point) {
        let pi = point.restrict(&cut.disjunction().pi);
        self.cuts += 1;
        self.nonzeros += pi.len();
        self.magnitude += pi.iter().map(|entry| entry.1.abs()).sum::<f64>();
    }

    pub fn record(self, seconds: f64, bound: f64) -> RoundRecord {
        let mean_support = self.nonzeros as f64 / self.cuts.max(1) as f64;
        let mean_coefficient = self.magnitude / self.nonzeros.max(1) as f64;
        RoundRecord { seconds, bound, cuts: self.cuts, mean_support, mean_coefficient }
    }
}

/// The grid of θ on which the PMILP found no cut, and what section 3 of the paper concludes from it.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Stall {
    /// d, the largest distance between neighbours on the grid.
    pub grid_spacing: f64,
    /// η (1/d − 1) + 1, for the least violation η that counts. Had each MILP been solved to the end, a disjunction
    /// with a violated cut would need at least this width.
    pub width_bound: f64,
}

impl Stall {
    pub(super) fn on(grid_spacing: f64) -> Self {
        Self { grid_spacing, width_bound: MIN_VIOLATION * (grid_spacing.recip() - 1.0) + 1.0 }
    }
}

impl fmt::Display for Stall {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "no cut found on this grid (spacing {:.5}, width bound {:.6})", self.grid_spacing, self.width_bound)
    }
}

/// How much of the option `start` could be used.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct StartRecord {
    /// The cuts in the file.
    pub cuts: usize,
    /// Those whose proofs name only rows and columns that the model has. The others are used without the missing ones.
    pub matched: usize,
    /// Those that gave a cut for this model.
    pub proved: usize,
    /// Those whose cuts bind at the end.
    pub binding: usize,
}

impl fmt::Display for StartRecord {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { cuts, matched, proved, binding } = self;
        write!(f, "{cuts} cuts, of which {matched} match by name, {proved} were proved again and {binding} bind")
    }
}
