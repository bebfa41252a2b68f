//! P: the model's own rows and bounds, with the bounds of integer columns rounded inward.
//!
//! Rows and columns are alike here: each entry z_k of z = (x, Ax) has a lower and an upper bound.

use super::INTEGRALITY_TOLERANCE;
use super::implied::{ImpliedBound, imply_bounds};
use crate::model::{Bounds, Col, Matrix, PerCol, PerRow, Problem, Row};

/// An entry of z = (x, Ax).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Var {
    Col(Col),
    Row(Row),
}

/// One of the two bounds of a column or row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Lower,
    Upper,
}

impl Side {
    /// The sign in t = ±(z − bound) ≥ 0.
    pub fn sign(self) -> f64 {
        match self {
            Self::Lower => 1.0,
            Self::Upper => -1.0,
        }
    }

    /// The side that a multiplier of this sign uses.
    pub fn of_multiplier(multiplier: f64) -> Self {
        if multiplier > 0.0 { Self::Lower } else { Self::Upper }
    }

    pub fn opposite(self) -> Self {
        Self::of_multiplier(-self.sign())
    }

    /// The bound nearer to `value`, which is finite if either is.
    #[inline]
    pub fn nearer(bounds: Bounds, value: f64) -> Self {
        if value - bounds.lower <= bounds.upper - value { Self::Lower } else { Self::Upper }
    }

    #[inline]
    pub fn of(self, bounds: Bounds) -> f64 {
        match self {
            Self::Lower => bounds.lower,
            Self::Upper => bounds.upper,
        }
    }
}

/// The relaxation that every cut is derived from.
#[derive(Debug)]
pub struct Polyhedron<'a> {
    problem: &'a Problem,
    columns: Matrix<Col, Row>,
    bounds: PerCol<Bounds>,
    integer_rows: PerRow<bool>,
    /// `bounds`, with infinite ones replaced where a row implies a finite one.
    proved_bounds: PerCol<Bounds>,
    implied: Vec<ImpliedBound>,
}

impl<'a> Polyhedron<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        // A host accepts x = 1 under the bound 1.0000001, so rounding that up to 2 would cut off its solutions.
        let round_inward = |Bounds { lower, upper }| {
            Bounds::new((lower - INTEGRALITY_TOLERANCE).ceil() + 0.0, (upper + INTEGRALITY_TOLERANCE).floor())
        };
        let given = problem.columns();
        let bounds: PerCol<_> =
            given.iter().map(|c| if c.integer { round_inward(c.bounds) } else { c.bounds }).collect();
        let is_integer_row =
            |entries: &[(Col, f64)]| entries.iter().all(|&(j, a)| given[j].integer && a.fract() == 0.0);
        let integer_rows = problem.matrix().iter().map(|(_, entries)| is_integer_row(entries)).collect();
        let columns = problem.matrix().transposed(given.len());
        let mut proved_bounds = bounds.clone();
        let implied = imply_bounds(problem, &columns, &mut proved_bounds);
        Self { problem, columns, bounds, integer_rows, proved_bounds, implied }
    }

    pub fn problem(&self) -> &'a Problem {
        self.problem
    }

    pub fn rows(&self) -> &'a Matrix<Row, Col> {
        self.problem.matrix()
    }

    pub fn columns(&self) -> &Matrix<Col, Row> {
        &self.columns
    }

    #[inline]
    pub fn bounds(&self, var: Var) -> Bounds {
        match var {
            Var::Col(col) => self.bounds[col],
            Var::Row(row) => self.problem.sides()[row],
        }
    }

    /// Whether z_k is an integer at every integer point.
    #[inline]
    pub fn is_integer(&self, var: Var) -> bool {
        match var {
            Var::Col(col) => self.problem.columns()[col].integer,
            Var::Row(row) => self.integer_rows[row],
        }
    }

    /// A column's bounds, with those that the rows imply in place of infinite ones.
    #[inline]
    pub(super) fn proved_bounds(&self, col: Col) -> Bounds {
        self.proved_bounds[col]
    }

    /// The implied bounds, each after those that it depends on.
    pub fn implied_bounds(&self) -> &[ImpliedBound] {
        &self.implied
    }
}
