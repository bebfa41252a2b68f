//! Carries our cuts over a restart of the host. The new engine derives and certifies them again from their proofs.

use rustc_hash::FxHashMap;

use crate::cut::Multipliers;
use crate::model::{Row, SparseVec};
use crate::separators::StoredProof;
use crate::session::{RootEngine, RootLp};
use crate::subsolvers::restart::Correspondence;

/// The proofs of the cuts that bind in `old`, for the root `new`. Its rows gain the host's cuts that those proofs rest on.
pub fn carry_over(old: &RootEngine, new: &mut RootLp) -> Vec<StoredProof> {
    let Some(engine) = &old.engine else { return Vec::new() };
    let Ok(whole) = new.with_rows(&new.root.host_rows) else { return Vec::new() };
    let (cuts, map) = (engine.for_host(&engine.cuts()), Correspondence::between(&old.lp, new, &whole.root.problem));
    let (model_rows, mut adopted) = (new.root.problem.sides().len(), Vec::new());
    let mut images = FxHashMap::<Row, Option<(Row, f64)>>::default();
    let mut image = |row: Row| {
        *images.entry(row).or_insert_with(|| {
            let (row, factor) = map.row(&engine.root().problem.matrix()[row])?;
            let Some(cut) = row.index().checked_sub(model_rows) else { return Some((row, factor)) };
            adopted.push(new.root.host_rows[cut].clone());
            Some((Row::new(model_rows + adopted.len() - 1), factor))
        })
    };
    // Where a row is gone, the columns' bounds stand in for it.
    let mut side = |Multipliers { split, rows }: &Multipliers| {
        let rows: SparseVec<Row> =
            rows.iter().filter_map(|&(row, y)| image(row).map(|(row, factor)| (row, y * factor))).collect();
        Multipliers { split: *split, rows }
    };
    let proofs = cuts.iter().map(|cut| &cut.for_host).map(|cut| StoredProof {
        alpha: map.entries(cut.alpha()),
        pi: map.entries(&cut.disjunction().pi),
        sides: cut.sides().each_ref().map(&mut side),
    });
    let proofs = proofs.collect();
    new.with_rows(&adopted).map(|lp| *new = lp).map_or(Vec::new(), |()| proofs)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Root;
    use crate::engine::tests::{advance, bound, knapsacks};
    use crate::model::{Bounds, Col, Problem};
    use crate::options::Options;

    /// The knapsacks with their rows and columns in the opposite order if `is_restarted`, and each row times another factor.
    fn root(is_restarted: bool) -> RootLp {
        let (old, mut problem) = (knapsacks(), Problem::default());
        let order = |count: usize| (0..count).map(move |at| if is_restarted { count - 1 - at } else { at });
        let columns: Vec<usize> = order(old.columns().len()).collect();
        columns.iter().for_each(|&at| _ = problem.add_column(old.columns().raw[at]).unwrap());
        for row in order(old.sides().len()).map(Row::new) {
            let factor = if is_restarted { 1.0 + row.index() as f64 } else { 1.0 };
            let entries = old.matrix()[row].iter().map(|&(col, a)| (Col::new(columns[col.index()]), factor * a));
            problem.add_row(Bounds::at_most(factor * old.sides()[row].upper), entries.collect()).unwrap();
        }
        let column_names = columns.iter().map(|at| format!("x{at}")).collect();
        RootLp { root: Root::of(problem), column_names, ..RootLp::default() }
    }

    #[test]
    fn the_bound_is_back_at_once_after_a_restart_that_reorders_and_scales() {
        let (options, mut old) = (Options::default(), RootEngine::new(root(false)));
        let engine = old.engine(&options, |_| Vec::new());
        advance(engine, 0.3);
        let (reached, lp_bound) =
            (bound(engine), engine.scaled.in_model_terms(engine.first.as_ref().unwrap().objective));
        let share_after_a_moment = |carries: bool| {
            let mut new = RootEngine::new(root(true));
            let proofs = if carries { carry_over(&old, &mut new.lp) } else { Vec::new() };
            let engine = new.engine(&options, |_| proofs);
            advance(engine, 0.004);
            (bound(engine) - lp_bound) / (reached - lp_bound)
        };
        let [with, without] = [true, false].map(share_after_a_moment);
        assert!(with > 0.98 && without < 0.8, "{with} and {without} of the rise");
    }
}
