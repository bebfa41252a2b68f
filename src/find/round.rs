//! What the finders are given: for a whole run, and for one round.

use std::sync::Arc;

use crate::cut::{Certifier, Cut, Limits, Multipliers, Point, Polyhedron};
use crate::lp::Basis;
use crate::model::{Col, PerCol, PerRow, SparseVec};
use crate::work::Stop;

/// The least and the most lanes that a finder splits its work into.
const LANES: [usize; 2] = [2, 16];

/// The lanes for an `allowance`, of which each should get about `share`.
pub fn lanes(allowance: f64, share: f64) -> usize {
    ((allowance / share) as usize).clamp(LANES[0], LANES[1])
}

/// A cut that binds, with its share in the bound: its dual times its violation when it entered the master LP.
#[derive(Clone, Debug)]
pub struct Valued {
    pub cut: Arc<Cut>,
    pub value: f64,
}

/// What the finders see of one round.
#[derive(Clone, Copy)]
pub struct Round<'a, 'p> {
    pub kernel: Kernel<'p>,
    /// The point to separate.
    pub point: &'a Point,
    /// The point mixed with the last few, for finders that can aim at either.
    pub blend: Option<&'a Point>,
    /// Counts the points. While it stays the same, a finder goes on where it stopped.
    pub point_number: u64,
    /// Cuts whose disjunctions are worth another try, the most promising first.
    pub recycled: &'a [Valued],
    /// What the master LP knows beyond the point, if there is one.
    pub prices: Option<&'a Prices>,
    pub seed: u64,
    pub stop: &'a Stop,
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

/// What `derive` and `certify` need to know, the same for a whole run.
#[derive(Clone, Copy, Debug)]
pub struct Kernel<'p> {
    pub p: &'p Polyhedron<'p>,
    pub limits: Limits,
    pub assumed_bound: f64,
    pub host_epsilon: f64,
    /// The most non-zeros of a cut. A longer one is sparsified or dropped.
    pub max_length: Option<usize>,
    pub precedents: &'p [Precedent],
}

impl<'p> Kernel<'p> {
    pub fn certifier(&self) -> Certifier<'p> {
        Certifier::new(self.p, self.assumed_bound, self.host_epsilon)
    }
}

/// What an earlier cut's proof says about those of its rows and columns that the problem has.
#[derive(Clone, Debug)]
pub struct Precedent {
    pub alpha: SparseVec<Col>,
    /// By increasing column, with integers on integer columns.
    pub pi: SparseVec<Col>,
    /// Down, then up.
    pub sides: [Multipliers; 2],
}
