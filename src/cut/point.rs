//! The point to separate, ẑ = (x̂, Ax̂), and its subspace: the columns that are strictly between their bounds. This is
//! modification M4 of Balas and Saxena.

use super::polyhedron::{Polyhedron, Var};
use super::side::Side;
use crate::model::{Col, Matrix, PerCol, PerRow, Row, SparseVec, dot};

/// A column this close to a bound is moved onto it: the LP solver cannot tell the difference.
const AT_BOUND: f64 = 1e-9;

/// A binary search costs about as much as a pass over this many entries. It pays on models with many columns,
/// where cuts are dense and points are not.
const SEARCH: usize = 24;

#[derive(Debug)]
pub struct Point {
    x: PerCol<f64>,
    activity: PerRow<f64>,
    is_interior: PerCol<bool>,
    interior: Vec<Col>,
    support: Vec<Col>,
    interior_rows: Matrix<Row, Col>,
}

impl Point {
    pub fn new(p: &Polyhedron, mut x: PerCol<f64>) -> Self {
        let mut is_interior = PerCol::with_capacity(x.len());
        let mut activity: PerRow<f64> = p.problem().sides().iter().map(|_| 0.0).collect();
        let (mut interior, mut interior_columns) = (Vec::new(), Matrix::<Col, Row>::default());
        for (col, value) in x.iter_mut_enumerated() {
            let bounds = p.bounds(Var::Col(col));
            let inside =
                (*value - bounds.lower).min(bounds.upper - *value) > AT_BOUND.min(p.integrality_tolerance(col));
            is_interior.push(inside);
            if inside {
                interior.push(col);
            } else {
                *value = Side::nearer(bounds, *value).of(bounds);
            }
            interior_columns.push(if inside { &p.columns()[col] } else { &[] }.iter().copied());
            if *value != 0.0 {
                p.columns()[col].iter().for_each(|&(row, a)| activity[row] += a * *value);
            }
        }
        let interior_rows = interior_columns.transposed(activity.len());
        let support = x.indices().filter(|&col| x[col] != 0.0).collect();
        Self { x, activity, is_interior, interior, support, interior_rows }
    }

    pub fn x(&self) -> &PerCol<f64> {
        &self.x
    }

    #[inline]
    pub fn value(&self, var: Var) -> f64 {
        match var {
            Var::Col(col) => self.x[col],
            Var::Row(row) => self.activity[row],
        }
    }

    /// The distance of z_k from its nearer bound.
    pub fn slack(&self, p: &Polyhedron, var: Var) -> f64 {
        let (bounds, value) = (p.bounds(var), self.value(var));
        (value - bounds.lower).min(bounds.upper - value).max(0.0)
    }

    /// Whether the column lies strictly between its bounds.
    #[inline]
    pub fn is_interior(&self, col: Col) -> bool {
        self.is_interior[col]
    }

    /// The columns strictly between their bounds.
    pub fn interior(&self) -> &[Col] {
        &self.interior
    }

    /// The rows of A over the columns strictly between their bounds.
    pub fn interior_rows(&self) -> &Matrix<Row, Col> {
        &self.interior_rows
    }

    /// The integer columns whose value is no integer.
    pub fn fractional(&self, p: &Polyhedron) -> impl Iterator<Item = Col> {
        self.interior.iter().copied().filter(|&col| p.is_fractional(col, self.x[col]))
    }

    /// The product with a vector whose entries come by increasing column, and the entries read for it.
    pub fn dot(&self, vector: &[(Col, f64)]) -> (f64, usize) {
        if self.support.len() * SEARCH >= vector.len() {
            return (dot(vector, &self.x), vector.len());
        }
        (search(vector, &self.support).map(|(col, a)| a * self.x[col]).sum(), self.support.len() * SEARCH)
    }

    /// The part of such a vector on the interior columns.
    pub fn restrict(&self, vector: &[(Col, f64)]) -> SparseVec<Col> {
        if self.interior.len() * SEARCH >= vector.len() {
            return vector.iter().copied().filter(|&(col, _)| self.is_interior[col]).collect();
        }
        search(vector, &self.interior).collect()
    }
}

fn search(vector: &[(Col, f64)], columns: &[Col]) -> impl Iterator<Item = (Col, f64)> {
    columns.iter().filter_map(|col| vector.binary_search_by_key(col, |entry| entry.0).ok().map(|at| vector[at]))
}
