//! How the columns and rows of a root LP correspond to those after the host's restart.
//!
//! The correspondence is a guess that only guides a search. What is carried over with it is proved again on the new LP.

use rustc_hash::FxHashMap;

use crate::model::{Col, Matrix, PerCol, Problem, Row, SparseVec};
use crate::session::RootLp;

/// Presolve scales rows, tightens their coefficients and substitutes columns. A row is still the same if the cosine between
/// its old and new coefficients is this high.
const SAME_ROW: f64 = 0.9;

pub struct Correspondence<'a> {
    /// For each old column, the new one of the same name. Presolve has fixed or substituted the others.
    pub columns: PerCol<Option<Col>>,
    new: &'a Problem,
    new_columns: Matrix<Col, Row>,
}

impl<'a> Correspondence<'a> {
    /// `new` has the columns of `named`, and any rows.
    pub fn between(old: &RootLp, named: &RootLp, new: &'a Problem) -> Self {
        let by_name: FxHashMap<&String, Col> = named.column_names.iter().zip((0..).map(Col::new)).collect();
        let image = |col: Col| by_name.get(old.column_names.get(col.index())?).copied();
        let columns = old.root.problem.columns().indices().map(image).collect();
        Self { columns, new, new_columns: new.matrix().transposed(new.columns().len()) }
    }

    /// The entries of the columns that are left, in the new order.
    pub fn entries(&self, old: &[(Col, f64)]) -> SparseVec<Col> {
        let mut entries: SparseVec<Col> = old.iter().filter_map(|&(col, a)| Some((self.columns[col]?, a))).collect();
        entries.sort_unstable_by_key(|entry| entry.0);
        entries
    }

    /// The new row that is most like an old one, and the factor that turns it into the old one.
    pub fn row(&self, old: &[(Col, f64)]) -> Option<(Row, f64)> {
        let entries = self.entries(old);
        let square = |entries: &[(Col, f64)]| entries.iter().map(|entry| entry.1 * entry.1).sum::<f64>();
        let coefficient = |col| entries.binary_search_by_key(&col, |entry| entry.0).map_or(0.0, |at| entries[at].1);
        let rarest = entries.iter().map(|entry| &self.new_columns[entry.0]).min_by_key(|rows| rows.len())?;
        let candidates = rarest.iter().map(|&(row, _)| {
            let new = &self.new.matrix()[row];
            let product: f64 = new.iter().map(|&(col, a)| a * coefficient(col)).sum();
            (product.abs() / (square(new) * square(&entries)).sqrt(), row, product / square(new))
        });
        let (cosine, row, factor) = candidates.max_by(|a, b| a.0.total_cmp(&b.0))?;
        (cosine >= SAME_ROW).then_some((row, factor))
    }
}
