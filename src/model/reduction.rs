//! The mapping between a problem and a smaller problem that has the same feasible points.

use index_vec::Idx;

use super::sparse::{Col, PerCol, PerRow, Row, SparseVec};

/// A sum that is below this share of its summands has cancelled.
const CANCELLED: f64 = 1e-12;

#[derive(Debug)]
pub struct Reduction {
    /// For each row and column of the smaller problem, its index in the whole one. They increase.
    pub rows: PerRow<Row>,
    pub columns: PerCol<Col>,
    /// For each column of the whole problem.
    pub images: PerCol<Image>,
}

/// x = `offset` + `factor` times a column of the smaller problem. A fixed column has none.
#[derive(Clone, Copy, Debug)]
pub struct Image {
    pub col: Option<Col>,
    pub factor: f64,
    pub offset: f64,
}

impl Image {
    pub fn at(self, x: &[f64]) -> f64 {
        self.col.map_or(self.offset, |col| self.offset + self.factor * x[col.index()])
    }
}

/// A linear form as one of the smaller problem, and a constant.
pub fn substituted(images: &PerCol<Image>, entries: impl Iterator<Item = (Col, f64)>) -> (SparseVec<Col>, f64) {
    let (mut terms, mut constant) = (Vec::new(), 0.0);
    for (col, a) in entries.filter(|entry| entry.1 != 0.0) {
        let Image { col, factor, offset } = images[col];
        terms.extend(col.map(|col| (col, a * factor)));
        constant += a * offset;
    }
    (summed(terms), constant)
}

/// The sum of the terms of each index, by increasing index and without those that cancel.
pub fn summed<I: Idx>(mut terms: SparseVec<I>) -> SparseVec<I> {
    terms.sort_by_key(|term| term.0);
    let sum = |same: &[(I, f64)]| {
        let sum: f64 = same.iter().map(|term| term.1).sum();
        (sum.abs() > CANCELLED * same[0].1.abs()).then_some((same[0].0, sum))
    };
    terms.chunk_by(|a, b| a.0 == b.0).filter_map(sum).collect()
}
