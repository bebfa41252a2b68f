//! The input of the separators for one round: the polyhedron, the point to separate, and what the master LP knows.

use std::sync::Arc;

use crate::cut::{Certifier, Cut, Limits, Multipliers, Point, Polyhedron};
use crate::lp::Basis;
use crate::model::{Col, Oddities, PerCol, PerRow, SparseVec};
use crate::work::Stop;

/// A cut that binds, with its share in the bound: its dual times its violation when it entered the master LP.
#[derive(Clone, Debug)]
pub struct Valued {
    pub cut: Arc<Cut>,
    pub value: f64,
}

/// What the separators see of one round.
#[derive(Clone, Copy)]
pub struct Round<'a> {
    pub p: &'a Polyhedron,
    pub rules: CutRules,
    /// Those of the model, if a cut is of use only where it is safe in a solver.
    pub oddities: Option<&'a Oddities>,
    /// Those of the option `start`.
    pub proofs: &'a [StoredProof],
    /// The point to separate.
    pub point: &'a Point,
    /// The point mixed with the last few, for separators that can aim at either.
    pub stabilised: Option<&'a Point>,
    /// Counts the points. While it stays the same, a separator goes on where it stopped.
    pub point_number: u64,
    /// Cuts whose disjunctions are worth another try, the most promising first.
    pub recycled: &'a [Valued],
    /// What the master LP knows beyond the point, if there is one.
    pub prices: Option<&'a Prices>,
    pub seed: u64,
    pub threads: usize,
    /// The work of a task, so that the threads end a batch together.
    pub grain: f64,
    /// The most work of any task, so that the run keeps to its work limit.
    pub ceiling: f64,
    pub stop: &'a Stop,
}

impl<'a> Round<'a> {
    /// A round on one thread that knows only the point, and has no limit.
    pub fn at(p: &'a Polyhedron, rules: CutRules, point: &'a Point, stop: &'a Stop) -> Self {
        Self {
            p,
            rules,
            oddities: None,
            proofs: &[],
            point,
            stabilised: None,
            point_number: 0,
            recycled: &[],
            prices: None,
            seed: 0,
            threads: 1,
            grain: f64::INFINITY,
            ceiling: f64::INFINITY,
            stop,
        }
    }

    /// The tasks to split an `allowance` into.
    pub fn tasks(&self, allowance: f64) -> usize {
        ((allowance / self.grain).ceil() as usize).clamp(1, 4 * self.threads)
    }
}

/// The master LP's optimum, seen from P.
#[derive(Debug)]
pub struct Prices {
    /// c − Σ μ_t α_t for the duals μ of all rows beyond P's. Under it the master's optimum is optimal over P.
    pub costs: PerCol<f64>,
    /// The duals of P's rows.
    pub duals: PerRow<f64>,
    /// The master's basis without those rows, so with too many basic entries.
    pub basis: Basis,
}

/// What every cut of a run must keep to.
#[derive(Clone, Copy, Debug)]
pub struct CutRules {
    pub limits: Limits,
    pub assumed_bound: f64,
    pub host_epsilon: f64,
    /// See [`Certifier::within_range`].
    pub max_range: f64,
    /// The most non-zeros of a cut. A longer one is sparsified or dropped.
    pub max_length: Option<usize>,
}

impl CutRules {
    pub fn certifier(self, p: &Polyhedron) -> Certifier<'_> {
        Certifier::new(p, self.assumed_bound, self.host_epsilon).within_range(self.max_range)
    }
}

/// What an earlier cut's proof says about those of its rows and columns that the problem has.
#[derive(Clone, Debug)]
pub struct StoredProof {
    pub alpha: SparseVec<Col>,
    /// By increasing column, with integers on integer columns.
    pub pi: SparseVec<Col>,
    /// Down, then up.
    pub sides: [Multipliers; 2],
}
