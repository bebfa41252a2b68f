//! The membership LPs of several disjunctions at once, by the first-order method.
//!
//! Any multipliers give a valid cut, so they need not be optimal. On a large, degenerate block a few hundred gradient
//! steps give nearly the depth of thousands of pivots.

use super::candidates::Candidate;
use super::program::{room, sides};
use crate::cut::Proposal;
use crate::lp::{BATCH, Gradient};
use crate::model::{Col, SparseVec};
use crate::separators::builder::CutBuilder;
use crate::separators::subspace::{Axis, Block};

/// The gradient steps of each stage.
const STAGES: [usize; 4] = [100, 130, 170, 220];

/// A smaller dual is noise, which would only make the cut denser.
const LEAST_DUAL: f64 = 1e-4;

/// A proposal is worth a cut with this share of the deepest violation in its batch.
const LEAST_DEPTH: f64 = 0.3;

/// The work that one candidate of a full batch takes, about.
pub fn work_for_one(block: &Block) -> f64 {
    400.0 * Gradient::step_work(block.matrix.nonzeros(), block.axes.len()) / BATCH as f64
}

/// For each of up to [`BATCH`] candidates, the best proposal that is worth a cut. After each stage a candidate gives
/// way to what `follow` makes of its strengthened π.
pub fn solve(
    block: &Block,
    mut candidates: Vec<Candidate>,
    widening: f64,
    builder: &mut CutBuilder,
    mut follow: impl FnMut(SparseVec<Col>) -> Option<Candidate>,
) -> Vec<Option<Proposal>> {
    let reach = |axis: &Axis| 2.0 * axis.below.min(axis.above).clamp(1e-3, 10.0);
    let reach: Vec<f64> = block.axes[..block.columns.len()].iter().map(reach).collect();
    let mut gradient = Gradient::new(&block.matrix, &reach, &mut builder.meter);
    let mut best: Vec<(f64, Option<Proposal>)> = vec![(0.0, None); candidates.len()];
    for steps in STAGES {
        for (lp, Candidate { pi, f, .. }) in candidates.iter().enumerate() {
            let costs = pi.iter().filter_map(|(col, p)| Some((block.columns.binary_search(col).ok()?, *p)));
            gradient.set(lp, costs, block.axes.iter().map(|axis| room(axis, *f, widening)));
        }
        gradient.descend(steps, &mut builder.meter);
        for (lp, (candidate, best)) in candidates.iter_mut().zip(&mut best).enumerate() {
            let proposal = Proposal {
                multipliers: block.multipliers(gradient.duals(lp).map(|y| if y.abs() > LEAST_DUAL { y } else { 0.0 })),
                // A row's dual has the sign of the bound that its w is at.
                sides: sides(block, candidate.f, gradient.values(lp).chain(gradient.duals(lp))),
                split: candidate.pi.clone(),
            };
            builder.meter.charge_entries(8 * block.axes.len());
            let Some((violation, pi)) = builder.screen(&proposal) else { continue };
            if violation > best.0 {
                *best = (violation, Some(proposal));
            }
            follow(pi).into_iter().for_each(|next| *candidate = next);
        }
    }
    let least = LEAST_DEPTH * best.iter().fold(0.0, |deepest: f64, best| deepest.max(best.0));
    best.into_iter().map(|(violation, proposal)| proposal.filter(|_| violation >= least)).collect()
}
