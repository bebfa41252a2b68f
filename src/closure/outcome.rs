//! What a run returns.

use std::sync::Arc;

use indexmap::IndexMap;

use crate::cut::{Cut, ImpliedBound};
use crate::engine::{FinderRecord, RoundRecord, Stall, StartRecord, Status};
use crate::model::{Hazard, Row, Sense, SparseVec, Tolerance};

/// What users are told of [`Outcome::needs_tolerance`].
const NEEDS_TOLERANCE: &str = "the best solutions meet the rows only within the feasibility tolerance";

/// The result of a run. Bounds are in the problem's own sense and include its constant.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// Why the run ended.
    pub status: Status,
    /// The relaxation's optimum, if it has one and there was time to find it.
    pub lp_bound: Option<f64>,
    /// The bound that the cuts prove. Where the data are rounded, it holds for every point within the feasibility tolerance.
    pub bound: Option<f64>,
    /// The cuts that bind, as far as a solver can safely take them as rows.
    pub cuts: Vec<Arc<Cut>>,
    /// The others that the result rests on. Only its certificate has them.
    pub(crate) withheld: Vec<Arc<Cut>>,
    /// The time taken.
    pub seconds: f64,
    /// The work counted.
    pub work: f64,
    /// The work over that of its critical path: the number of cores that the run could have kept busy.
    pub parallelism: f64,
    /// What each finder did, by name.
    pub finders: IndexMap<&'static str, FinderRecord>,
    /// One record for each round.
    pub trace: Vec<RoundRecord>,
    /// The PMILP's last grid, if the run stalled on it.
    pub stall: Option<Stall>,
    /// How much of the option `start` could be used, if it was given.
    pub start: Option<StartRecord>,
    /// See [`crate::engine::Engine::needs_tolerance`].
    pub(crate) needs_tolerance: bool,
    /// Why a solver gets none of the cuts, if the model's numbers are the cause.
    pub(crate) hazard: Option<Hazard>,
    pub(super) sense: Sense,
    pub(super) assumed_bound: f64,
    pub(super) tolerance: Tolerance,
    pub(super) objective_unit: f64,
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
    /// Whether it holds only for the points that meet the model exactly.
    pub is_as_given: bool,
}

impl Outcome {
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
