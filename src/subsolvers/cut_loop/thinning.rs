//! Ever smaller subsets of an engine's cuts, for a host that pays for each non-zero at every node.
//!
//! Most of the bound usually comes from a small part of the non-zeros. Each step drops the cuts that bring least for their
//! length, and solves the master LP again, so that the next step sees which of the others have taken their place.

use std::sync::Arc;

use crate::cut::Cut;
use crate::engine::{Engine, Master, Vertex};
use crate::work::Meter;

/// The subsets go down to this share of the LP's non-zeros, which costs a host next to nothing.
const LEAST_GROWTH: f64 = 0.05;

/// The share of the non-zeros that each step keeps.
const KEPT: f64 = 0.65;

/// A row costs as much as this many non-zeros, however short it is.
const ROW_COST: usize = 2;

/// Some of an engine's cuts, with the bound that they give.
#[derive(Clone, Debug)]
pub struct Subset {
    /// In the engine's units.
    pub cuts: Vec<Arc<Cut>>,
    /// The LP's own optimum. It is compared with a host's, so it must not give way to the tolerance either.
    pub bound: f64,
    /// The non-zeros of those of the host's own cuts that still bind beside them.
    pub host_nonzeros: usize,
}

impl Subset {
    fn at(engine: &Engine, vertex: &Vertex) -> Self {
        let cuts = vertex.cuts.iter().map(|entry| Arc::clone(&entry.cut)).collect();
        Self { cuts, bound: engine.scaled.in_model_terms(vertex.objective), host_nonzeros: vertex.host_nonzeros() }
    }

    pub fn nonzeros(&self) -> usize {
        self.cuts.iter().map(|cut| cut.alpha().len()).sum()
    }
}

/// All the cuts that bind, and then ever fewer, until they hardly add to an LP of `lp_nonzeros`, are too weak, or the work is used up.
pub fn subsets(
    engine: &Engine,
    lp_nonzeros: usize,
    is_weak: impl Fn(&Subset) -> bool,
    meter: &mut Meter,
) -> Vec<Subset> {
    if engine.is_infeasible() {
        return vec![Subset { cuts: engine.cuts(), bound: f64::INFINITY, host_nonzeros: 0 }];
    }
    let Some(best) = engine.best() else { return Vec::new() };
    let is_small = |subset: &Subset| subset.nonzeros() as f64 <= LEAST_GROWTH * lp_nonzeros as f64 || is_weak(subset);
    let mut subsets = vec![Subset::at(engine, best)];
    let master = (!is_small(&subsets[0])).then(|| Master::at(&engine.scaled.p, best, meter));
    let Some(Ok(mut master)) = master else { return subsets };
    let mut duals = best.duals[best.first_cut()..].to_vec();
    while let Some(last) = subsets.last().filter(|last| !is_small(last) && !meter.is_out()) {
        let keep = most_efficient(&master, &duals, KEPT * last.nonzeros() as f64);
        let Ok(Ok(optimum)) = master.retain(&keep).and_then(|_| master.solve(meter)) else { break };
        duals = master.with_duals(&optimum).map(|(_, dual)| dual).collect();
        subsets.push(Subset::at(engine, &master.vertex(&optimum)));
    }
    subsets
}

/// Flags the cuts with the highest value for each non-zero, as many as fit in `room`.
fn most_efficient(master: &Master, duals: &[f64], mut room: f64) -> Vec<bool> {
    let efficiency = |cut: &Cut, dual: f64| dual * depth(cut) / (cut.alpha().len() + ROW_COST) as f64;
    let mut ranked: Vec<_> = (master.members().iter().zip(duals.iter().copied()).enumerate())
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
