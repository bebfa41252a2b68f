//! The constraint matrix, laid out for products from both sides. Long rows, as most cuts are, are held as dense vectors.

use super::cost::Cost;
use crate::lp::vector::{add, vectorised};
use crate::model::Matrix;

/// A row is dense if it has an entry in one of so many columns, and at least so many entries.
const DENSE_SHARE: usize = 6;
const DENSE_LENGTH: usize = 16;

/// An entry of each of up to four vectors, which one pass over the matrix multiplies together.
pub type Quad = [f64; 4];

pub type Entries = Vec<(usize, f64)>;

#[derive(Debug, Default)]
pub struct Layout {
    sparse_rows: Matrix<usize, usize>,
    sparse_columns: Matrix<usize, usize>,
    /// The rows that are dense, and where each row starts in `dense_rows` if it is one.
    dense: Vec<usize>,
    starts: Vec<Option<usize>>,
    dense_rows: Vec<f64>,
    width: usize,
}

impl Layout {
    pub fn new(rows: &[Entries], width: usize, cost: &mut Cost) -> Self {
        let is_dense = |&row: &usize| rows[row].len() >= DENSE_LENGTH.max(width / DENSE_SHARE);
        let dense: Vec<usize> = (0..rows.len()).filter(is_dense).collect();
        let (mut starts, mut dense_rows) = (vec![None; rows.len()], vec![0.0; dense.len() * width]);
        for (&row, start) in dense.iter().zip((0..).map(|place| place * width)) {
            starts[row] = Some(start);
            rows[row].iter().for_each(|&(column, a)| dense_rows[start + column] = a);
        }
        let mut sparse_rows = Matrix::default();
        for (entries, start) in rows.iter().zip(&starts) {
            sparse_rows.push(if start.is_some() { &[] } else { &entries[..] }.iter().copied());
        }
        cost.sparse += 10 * sparse_rows.nonzeros() + dense_rows.len();
        Self { sparse_columns: sparse_rows.transposed(width), sparse_rows, dense, starts, dense_rows, width }
    }

    /// The entries of a column, and zeros for some other rows.
    pub fn column(&self, column: usize) -> impl Iterator<Item = (usize, f64)> {
        let dense =
            self.dense.iter().enumerate().map(move |(at, &row)| (row, self.dense_rows[at * self.width + column]));
        self.sparse_columns[column].iter().copied().chain(dense)
    }

    /// Adds multiples of rows to `sum`, which has an entry for each column.
    pub fn add_rows(&self, multiples: impl Iterator<Item = (usize, f64)>, sum: &mut [f64], cost: &mut Cost) {
        vectorised(
            #[inline(always)]
            || {
                for (row, factor) in multiples.filter(|multiple| multiple.1 != 0.0) {
                    if let Some(start) = self.starts[row] {
                        add(sum, factor, &self.dense_rows[start..]);
                        cost.dense += sum.len();
                    }
                    for &(column, a) in &self.sparse_rows[row] {
                        sum[column] += factor * a;
                    }
                    cost.sparse += 6 + self.sparse_rows[row].len();
                }
            },
        );
    }

    /// Makes `product` the sum of these multiples of columns, at least in the rows that are wanted.
    pub fn combine_columns(
        &self,
        multiples: &[(usize, Quad)],
        is_wanted: impl Fn(usize) -> bool,
        product: &mut [Quad],
        cost: &mut Cost,
    ) {
        product.fill([0.0; 4]);
        let wanted: Vec<usize> = self.dense.iter().copied().filter(|&row| is_wanted(row)).collect();
        cost.sparse += (wanted.len() / 2 + 6) * multiples.len();
        vectorised(
            #[inline(always)]
            || {
                for &(column, factors) in multiples {
                    for &(row, a) in &self.sparse_columns[column] {
                        product[row] = plus(product[row], a, factors);
                    }
                    cost.sparse += self.sparse_columns[column].len();
                }
                // Four rows at a time, so that no addition waits for the last.
                for rows in wanted.chunks(4) {
                    let line =
                        |at: usize| &self.dense_rows[self.starts[rows[at % rows.len()]].unwrap_or(0)..][..self.width];
                    let (lines, mut sums) = ([line(0), line(1), line(2), line(3)], [[0.0; 4]; 4]);
                    for &(column, factors) in multiples {
                        for at in 0..4 {
                            sums[at] = plus(sums[at], lines[at][column], factors);
                        }
                    }
                    rows.iter().zip(sums).for_each(|(&row, sum)| product[row] = sum);
                }
            },
        );
    }
}

#[inline(always)]
fn plus([a, b, c, d]: Quad, factor: f64, [w, x, y, z]: Quad) -> Quad {
    [a + factor * w, b + factor * x, c + factor * y, d + factor * z]
}
