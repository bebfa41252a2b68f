//! What a run returns.

use std::fmt;
use std::sync::Arc;

use indexmap::IndexMap;
use serde::Serialize;

use super::master::Duals;
use super::pool::WarmStart;
use super::thinning::Subset;
use crate::cut::{Cut, MIN_VIOLATION, Point};
use crate::model::{Sense, Tolerance};

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// Rounding the master LP's optimum gives a solution with the same objective, so the bound is the optimum.
    Integral,
    /// No finder has a cut, or the feasibility tolerance bars further ones. That does not show that the closure was reached.
    Stalled,
    /// The counted work is used up.
    WorkLimit,
    /// The time is used up.
    TimeLimit,
    /// The observer asked to stop.
    Interrupted,
    /// The relaxation has no point within the feasibility tolerance, alone or with the cuts.
    Infeasible,
    /// The relaxation is unbounded.
    Unbounded,
}

impl Status {
    /// The name in JSON.
    pub fn name(self) -> &'static str {
        ["integral", "stalled", "work_limit", "time_limit", "interrupted", "infeasible", "unbounded"][self as usize]
    }
}

/// The result of a run. Bounds are in the problem's own sense and include its constant.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// Why the run ended.
    pub status: Status,
    /// The relaxation's optimum, if it has one and there was time to find it.
    pub lp_bound: Option<f64>,
    /// The same with the cuts, less what a point could gain from the feasibility tolerance.
    pub bound: Option<f64>,
    /// The cuts that bind.
    pub cuts: Vec<Arc<Cut>>,
    /// The time taken.
    pub seconds: f64,
    /// The work counted.
    pub work: f64,
    /// What each finder did, by name.
    pub finders: IndexMap<&'static str, FinderRecord>,
    /// One record for each round.
    pub trace: Vec<RoundRecord>,
    /// The PMILP's last grid, if the run stalled on it.
    pub stall: Option<Stall>,
    /// How much of the option `start` could be used, if it was given.
    pub start: Option<StartRecord>,
    /// Whether the run closed in on points that meet the rows only within the feasibility tolerance. Our cuts keep them.
    /// But a solver that is led there goes on with cuts and propagation of its own, which are exact and often lose them.
    /// So a host then gets no cuts.
    pub(crate) needs_tolerance: bool,
    pub(crate) warm_start: WarmStart,
    pub(crate) subsets: Vec<Subset>,
    /// The objective of the best integer point that the run has come across. It is not checked, and serves only as an estimate.
    pub(crate) primal_bound: Option<f64>,
    pub(super) sense: Sense,
    pub(super) assumed_bound: f64,
    pub(super) tolerance: Tolerance,
    pub(super) duals: Option<Duals>,
}

impl Outcome {
    /// A result without bounds or cuts.
    pub(crate) fn bare(status: Status) -> Self {
        Self {
            status,
            lp_bound: None,
            bound: None,
            cuts: Vec::new(),
            seconds: 0.0,
            work: 0.0,
            finders: IndexMap::new(),
            trace: Vec::new(),
            stall: None,
            start: None,
            needs_tolerance: false,
            warm_start: WarmStart::default(),
            subsets: Vec::new(),
            primal_bound: None,
            sense: Sense::Minimize,
            assumed_bound: f64::INFINITY,
            tolerance: Tolerance::default(),
            duals: None,
        }
    }

    /// The share of the gap to `optimum` that the cuts close, in percent. `None` where there is no gap, and where the
    /// result contradicts `optimum`.
    pub fn gap_closed(&self, optimum: f64) -> Option<f64> {
        let (lp_bound, bound) = (self.lp_bound?, self.bound?);
        let has_gap = (optimum - lp_bound).abs() > precision_of(optimum) && self.contradiction(optimum).is_none();
        has_gap.then(|| (100.0 * (bound - lp_bound) / (optimum - lp_bound)).max(0.0) + 0.0)
    }

    /// Why `optimum` cannot be the problem's, if the result shows that.
    #[doc(hidden)]
    pub fn contradiction(&self, optimum: f64) -> Option<String> {
        let claim = match (self.status, self.bound) {
            (Status::Infeasible, _) => "the model is infeasible".into(),
            (_, Some(bound)) if self.sense.sign() * (bound - optimum) > precision_of(optimum) => {
                format!("the bound {bound} is beyond it")
            }
            _ => return None,
        };
        Some(format!("the result contradicts the given optimum {optimum}: {claim}"))
    }
}

/// Published optima are rounded, so a smaller difference is none.
fn precision_of(optimum: f64) -> f64 {
    1e-6 * optimum.abs().max(1.0)
}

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
