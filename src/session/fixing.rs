//! Reduced-cost fixing with the master LP's duals, again with each better bound or solution.

use std::collections::VecDeque;

use super::host::Host;
use super::root_engine::NOTABLE_SHARE;
use super::root_lp::RootLp;
use crate::cut::DualBound;
use crate::model::{Bounds, PerCol};

/// A degenerate LP has many optimal duals, and each fixes other columns. So many are kept for the next solution.
const KEPT: usize = 8;

/// With this share of the integer columns fixed, what presolve makes of the rest is worth a young tree.
const WORTH_A_RESTART: f64 = 0.5;

#[derive(Default)]
pub struct Fixing {
    duals: VecDeque<DualBound>,
    /// The cutoff that all of them have been used with.
    cutoff: Option<f64>,
}

impl Fixing {
    pub fn add(&mut self, dual: DualBound) {
        self.duals.push_front(dual);
        self.duals.truncate(KEPT);
        self.cutoff = None;
    }

    /// Tightens the host's bounds, if there is any news and it is notable. Returns the number of columns.
    pub fn apply(&mut self, lp: &RootLp, host: &mut impl Host) -> usize {
        let cutoff = host.state().cutoff;
        if self.duals.is_empty() || !cutoff.is_finite() || self.cutoff.replace(cutoff) == Some(cutoff) {
            return 0;
        }
        let before = host.domains();
        let mut after = before.clone();
        // A bound beyond the cutoff ends the solve by itself.
        let open = self.duals.iter().filter(|dual| dual.value <= cutoff);
        for (col, bounds) in open.flat_map(|dual| dual.fixings(cutoff)) {
            after[col] = after[col].intersection(bounds);
        }
        let changed = after.iter_enumerated().filter(|&(col, &new)| new != before[col] && new.lower <= new.upper);
        let changed: Vec<_> = changed.map(|(col, &bounds)| (col, bounds)).collect();

        let integers = || lp.root.problem.columns().iter().map(|column| column.integer);
        let open =
            |bounds: &PerCol<Bounds>| integers().zip(bounds).filter(|it| it.0 && !it.1.is_fixed()).count() as f64;
        if changed.len() as f64 <= NOTABLE_SHARE * open(&before) {
            return 0;
        }
        host.tighten(&changed);
        if open(&after) <= (1.0 - WORTH_A_RESTART) * integers().filter(|&it| it).count() as f64 && host.restart() {
            host.log("splitcut: restarting, since most of the integer columns are fixed");
        }
        changed.len()
    }
}
