//! Finders: each looks at a point and proposes row multipliers or drafts, which a [`Forge`] turns into proved cuts.
//!
//! A finder may be as inexact as it likes, since it cannot make a cut by itself. It splits its work into
//! lanes whose number and order do not depend on the threads, so that runs repeat.

mod aggregate;
mod cutset;
mod decomposition;
mod forge;
mod membership;
mod pmilp;
mod start;
mod subspace;
mod switches;
mod tableau;

use std::sync::Arc;

pub use forge::{Harvest, Kernel};
pub use pmilp::Grid;
pub use start::Precedent;

use crate::cut::{Cut, Point};
use crate::lp::Basis;
use crate::model::{PerCol, PerRow};
use crate::options::{FinderKind, Options};
use crate::work::Stop;

/// The least and the most lanes that a finder splits its work into.
const LANES: [usize; 2] = [2, 16];

/// The lanes for an `allowance`, of which each should get about `share`.
fn lanes(allowance: f64, share: f64) -> usize {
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

pub trait Finder<'p>: Send {
    /// Looks for cuts with about `allowance` of work.
    fn search(&mut self, round: &Round<'_, 'p>, allowance: f64) -> Harvest;

    /// The cuts that are so cheap, and so needed, that the master LP waits for them at each point.
    fn separate_fast(&mut self, _round: &Round<'_, 'p>) -> Harvest {
        Harvest::default()
    }

    /// Cuts that are made to act together. The master LP takes them all in its first round, violated or not.
    fn opening(&mut self, _round: &Round<'_, 'p>, _allowance: f64) -> Harvest {
        Harvest::default()
    }

    /// The θ grid, if the finder walks one.
    fn grid(&self) -> Option<&Grid> {
        None
    }
}

pub fn finder<'p>(kind: FinderKind, options: &Options) -> Box<dyn Finder<'p> + 'p> {
    match kind {
        FinderKind::Tableau | FinderKind::Lagrangian => Box::new(tableau::Tableau),
        FinderKind::Aggregate => Box::new(aggregate::Aggregate::default()),
        FinderKind::Membership => Box::new(membership::Membership::default()),
        FinderKind::Start => Box::new(start::Start::default()),
        FinderKind::Pmilp => Box::new(pmilp::Pmilp::new(options)),
    }
}
