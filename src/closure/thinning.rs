//! Ever smaller subsets of a run's cuts, for a host that pays for each non-zero at every node.
//!
//! Most of the bound usually comes from a small part of the non-zeros. Each step drops the cuts that bring least for their
//! length, and solves the master LP again, so that the next step sees which of the others have taken their place.

use std::sync::Arc;

use super::master::Master;
use super::pool::Entry;
use crate::cut::Cut;
use crate::lp::Optimum;
use crate::model::Problem;
use crate::work::Meter;

/// The share of the non-zeros that each step keeps.
const KEPT: f64 = 0.65;

/// A row costs as much as this many non-zeros, however short it is.
const ROW_COST: usize = 2;

/// Some of a run's cuts, with the bound that they give.
#[derive(Clone, Debug)]
pub struct Subset {
    pub cuts: Vec<Arc<Cut>>,
    /// The LP's own optimum. It is compared with a host's, so it must not give way to the tolerance either.
    pub bound: f64,
    /// The non-zeros of those of the host's own cuts that still bind beside them.
    pub host_nonzeros: usize,
}

impl Subset {
    pub(super) fn new(entries: &[Entry], bound: f64, host_nonzeros: usize) -> Self {
        Self { cuts: entries.iter().map(|entry| Arc::clone(&entry.cut)).collect(), bound, host_nonzeros }
    }

    pub fn nonzeros(&self) -> usize {
        self.cuts.iter().map(|cut| cut.alpha().len()).sum()
    }
}

/// Thins the master LP's cuts until they have at most `least_nonzeros`, or the work is used up.
pub fn subsets(problem: &Problem, master: &mut Master, least_nonzeros: usize, meter: &mut Meter) -> Vec<Subset> {
    let mut subsets = Vec::new();
    while let Ok(Ok(optimum)) = master.solve(meter) {
        let bound = problem.sense().sign() * optimum.objective + problem.constant();
        let subset = Subset::new(&master.binding(&optimum).0, bound, master.binding_host_nonzeros(&optimum));
        let nonzeros = subset.nonzeros();
        subsets.push(subset);
        let keep = most_efficient(master, &optimum, KEPT * nonzeros as f64);
        if nonzeros <= least_nonzeros || meter.is_out() || master.retain(&keep).is_err() {
            break;
        }
    }
    subsets
}

/// Flags the cuts with the highest value for each non-zero, as many as fit in `room`.
fn most_efficient(master: &Master, optimum: &Optimum, mut room: f64) -> Vec<bool> {
    let efficiency = |cut: &Cut, dual: f64| dual * depth(cut) / (cut.alpha().len() + ROW_COST) as f64;
    let mut ranked: Vec<_> = (master.with_duals(optimum).enumerate())
        .map(|(at, (member, dual))| (efficiency(&member.cut, dual), at, member.cut.alpha().len()))
        .collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.2.cmp(&b.2)));
    let mut keep = vec![false; ranked.len()];
    for (_, at, length) in ranked {
        keep[at] = (length as f64) < room;
        room -= if keep[at] { length as f64 } else { 0.0 };
    }
    keep
}

/// The most by which a point of P can violate the cut, which it does between the two sides of the split.
fn depth(cut: &Cut) -> f64 {
    let [down, up] = cut.sides().each_ref().map(|side| side.split);
    if down + up > 0.0 { down * up / (down + up) } else { 0.0 }
}
