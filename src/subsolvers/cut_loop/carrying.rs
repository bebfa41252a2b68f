//! Our cuts over a restart of the host. They travel as proofs, which the new engine derives and certifies again.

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
