//! Sets the work budget of one batch of separation. The master LP is solved at the same time, so the budget is large
//! enough to keep each thread busy until that solve ends.

use crate::cut::Polyhedron;

/// A batch gets this multiple of the work of a solve of the master LP.
const SEARCH_TO_SOLVE: f64 = 1.7;

/// Before the first round, a solve is guessed to take this share of the work of the first LP.
pub const FIRST_LP_SHARE: f64 = 0.1;

/// But it gets at least a constant and a part for each non-zero of P.
const LEAST: [f64; 2] = [5e-3, 1e-7];

/// Cuts get harder to find as a run goes on. So a batch also gets this share of all the work so far, up to an ample budget.
const SPENT_SHARE: f64 = 0.03;
const AMPLE: f64 = 0.03;

/// The rounds that take in a batch's cuts may have this share of its work: on one thread, and beside the next batch.
pub const ROUNDS_SHARES: [f64; 2] = [0.3, 0.5];

/// After a search in vain the budget doubles, up to this.
pub const LARGEST: f64 = 1.0;

/// With so many rows, a solve of the master LP outlasts a pass of a separator over all of them.
const MANY_ROWS: usize = 5000;

pub fn is_lp_dear(p: &Polyhedron) -> bool {
    p.rows().lines() >= MANY_ROWS
}

/// For one or two threads, in a run that has `spent` so much, whose last solves took the work `solve`, and whose last so
/// many batches were `in_vain`.
pub fn for_batch(p: &Polyhedron, spent: f64, solve: f64, in_vain: i32) -> f64 {
    let least = LEAST[0] + LEAST[1] * p.rows().nonzeros() as f64;
    let usual = least.max((SPENT_SHARE * spent).min(AMPLE)).max(SEARCH_TO_SOLVE * solve);
    (usual * 2_f64.powi(in_vain)).min(LARGEST.max(usual))
}
