//! What a run returns.

use std::sync::Arc;

use indexmap::IndexMap;

use super::master::Duals;
use super::pool::WarmStart;
use super::records::{FinderRecord, RoundRecord, Stall, StartRecord};
use super::thinning::Subset;
use crate::cut::{Cut, ImpliedBound};
use crate::model::{Hazard, Row, Sense, SparseVec, Tolerance};

/// What users are told of [`Outcome::needs_tolerance`].
pub(super) const NEEDS_TOLERANCE: &str = "the best points meet the rows only within the feasibility tolerance";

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
    /// The bound that the cuts prove, for every point within the feasibility tolerance.
    pub bound: Option<f64>,
    /// The cuts that bind, as far as a solver can safely take them as rows.
    pub cuts: Vec<Arc<Cut>>,
    /// The others that the result rests on. Only its certificate has them.
    pub(crate) withheld: Vec<Arc<Cut>>,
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
    /// Why a solver gets none of the cuts, if the model's units are the cause.
    pub(crate) hazard: Option<Hazard>,
    pub(crate) warm_start: WarmStart,
    pub(crate) subsets: Vec<Subset>,
    /// The objective of the best integer point that the run has come across. It is not checked, and serves only as an estimate.
    pub(crate) primal_bound: Option<f64>,
    pub(super) sense: Sense,
    pub(super) assumed_bound: f64,
    pub(super) tolerance: Tolerance,
    pub(super) objective_unit: f64,
    /// Of the first and the last optimum, in the scaled problem.
    pub(super) first_duals: Option<Duals>,
    pub(super) duals: Option<Duals>,
    /// The proof of the bound, or of infeasibility.
    pub(super) proof: Option<DualProof>,
    pub(super) implied_bounds: Vec<ImpliedBound>,
}

/// Multipliers for the model's rows and for [`Outcome::proved_cuts`], and the bound that they prove.
#[derive(Clone, Debug)]
pub(super) struct DualProof {
    pub bound: f64,
    pub rows: SparseVec<Row>,
    pub cuts: Vec<f64>,
}

impl Outcome {
    /// A result without bounds or cuts.
    pub(crate) fn bare(status: Status) -> Self {
        Self {
            status,
            lp_bound: None,
            bound: None,
            cuts: Vec::new(),
            withheld: Vec::new(),
            seconds: 0.0,
            work: 0.0,
            finders: IndexMap::new(),
            trace: Vec::new(),
            stall: None,
            start: None,
            needs_tolerance: false,
            hazard: None,
            warm_start: WarmStart::default(),
            subsets: Vec::new(),
            primal_bound: None,
            sense: Sense::Minimize,
            assumed_bound: f64::INFINITY,
            tolerance: Tolerance::default(),
            objective_unit: 1.0,
            first_duals: None,
            duals: None,
            proof: None,
            implied_bounds: Vec::new(),
        }
    }

    /// Why a host gets no cuts from this run, nor from a later one.
    pub(crate) fn reason_to_withhold(&self) -> Option<String> {
        self.hazard.map(|hazard| hazard.to_string()).or(self.needs_tolerance.then(|| NEEDS_TOLERANCE.into()))
    }

    /// Those of its certificate.
    pub(crate) fn proved_cuts(&self) -> impl Iterator<Item = &Arc<Cut>> {
        self.cuts.iter().chain(&self.withheld)
    }

    /// The share of the gap to `optimum` that the cuts close, in percent. `None` where there is no gap, and where the
    /// result contradicts `optimum`.
    pub fn gap_closed(&self, optimum: f64) -> Option<f64> {
        let (lp_bound, bound) = (self.lp_bound?, self.bound?);
        let has_gap = (optimum - lp_bound).abs() > self.precision_of(optimum) && self.contradiction(optimum).is_none();
        has_gap.then(|| (100.0 * (bound - lp_bound) / (optimum - lp_bound)).max(0.0) + 0.0)
    }

    /// Why `optimum` cannot be the problem's, if the result shows that.
    #[doc(hidden)]
    pub fn contradiction(&self, optimum: f64) -> Option<String> {
        let claim = match (self.status, self.bound) {
            (Status::Infeasible, _) => "the model is infeasible".into(),
            (_, Some(bound)) if self.sense.sign() * (bound - optimum) > self.precision_of(optimum) => {
                format!("the bound {bound} is beyond it")
            }
            _ => return None,
        };
        Some(format!("the result contradicts the given optimum {optimum}: {claim}"))
    }

    /// Published optima are rounded, so a smaller difference is none.
    fn precision_of(&self, optimum: f64) -> f64 {
        1e-6 * optimum.abs().max(self.objective_unit.min(1.0))
    }
}
