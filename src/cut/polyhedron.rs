//! P: the model's own rows and bounds, with the bounds of integer columns rounded inward.
//!
//! Rows and columns are alike here: each entry z_k of z = (x, Ax) has a lower and an upper bound. Separators search
//! within those. Cuts are derived and proved within the wider ones of the feasibility tolerance.

use std::sync::Arc;

use super::fractionality;
use super::implied::{ImpliedBound, imply_bounds};
use crate::model::{Bounds, Col, INTEGRALITY_TOLERANCE, Matrix, PerCol, PerRow, Problem, Row, Tolerance, Units};

/// An integer column counts as fractional, however near an integer, if rounding it moves a row by more than this.
const LARGEST_LEAK: f64 = 1e-4;

/// A fraction below this is rounding error, whatever it is multiplied by.
const LEAST_FRACTION: f64 = 1e-13;

/// An entry of z = (x, Ax).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Var {
    Col(Col),
    Row(Row),
}

/// The relaxation that every cut is derived from.
#[derive(Clone, Debug)]
pub struct Polyhedron {
    problem: Arc<Problem>,
    /// If `problem` is a scaled one: the model, whose sides the tolerance applies to, and the units.
    scaled_from: Option<(Arc<Problem>, Arc<Units>)>,
    columns: Arc<Matrix<Col, Row>>,
    bounds: PerCol<Bounds>,
    integer_rows: PerRow<bool>,
    integrality_tolerances: PerCol<f64>,
    tolerance: Tolerance,
    tolerated_bounds: PerCol<Bounds>,
    tolerated_sides: PerRow<Bounds>,
    /// `tolerated_bounds`, with infinite and huge ones replaced where a row implies a better one.
    proved_bounds: PerCol<Bounds>,
    implied: Vec<ImpliedBound>,
}

impl Polyhedron {
    #[cfg(test)]
    pub fn new(problem: &Problem, tolerance: Tolerance) -> Self {
        Self::of_model(&Arc::new(problem.clone()), tolerance, &Units::as_given(problem))
    }

    /// P in the model's own units. `units` only tell which bounds are huge.
    pub fn of_model(problem: &Arc<Problem>, tolerance: Tolerance, units: &Units) -> Self {
        let given = problem.columns();
        let tolerated_bounds: PerCol<_> = given.iter().map(|column| tolerance.bounds(column)).collect();
        let tolerated_sides = problem.sides().indices().map(|row| tolerance.sides(problem, row)).collect();
        let bounds =
            given.iter().zip(&tolerated_bounds).map(|(c, &rounded)| if c.integer { rounded } else { c.bounds });
        let columns = problem.matrix().transposed(given.len());
        let mut proved_bounds = tolerated_bounds.clone();
        Self {
            problem: Arc::clone(problem),
            scaled_from: None,
            bounds: bounds.collect(),
            integer_rows: integer_rows(problem),
            integrality_tolerances: integrality_tolerances(problem, &columns),
            implied: imply_bounds(problem.matrix(), &columns, &tolerated_sides, &units.columns, &mut proved_bounds),
            columns: Arc::new(columns),
            tolerance,
            tolerated_bounds,
            tolerated_sides,
            proved_bounds,
        }
    }

    /// The same points in other units.
    pub fn scaled(&self, units: &Arc<Units>) -> Self {
        let problem = &Arc::new(units.scale(&self.problem));
        let of_columns = |all: &PerCol<Bounds>| all.iter().zip(&units.columns).map(|(b, &u)| b.in_unit(u)).collect();
        let columns = problem.matrix().transposed(problem.columns().len());
        Self {
            problem: Arc::clone(problem),
            scaled_from: Some((Arc::clone(&self.problem), Arc::clone(units))),
            bounds: of_columns(&self.bounds),
            integer_rows: integer_rows(problem),
            integrality_tolerances: integrality_tolerances(problem, &columns),
            implied: Vec::new(),
            columns: Arc::new(columns),
            tolerance: self.tolerance,
            tolerated_bounds: of_columns(&self.tolerated_bounds),
            tolerated_sides: self.tolerated_sides.iter().zip(&units.rows).map(|(b, &u)| b.in_unit(u)).collect(),
            proved_bounds: of_columns(&self.proved_bounds),
        }
    }

    #[cfg(test)]
    pub fn is_scaled(&self) -> bool {
        self.scaled_from.is_some()
    }

    pub fn tolerance(&self) -> Tolerance {
        self.tolerance
    }

    /// The problem in the user's units.
    pub fn model(&self) -> &Problem {
        self.scaled_from.as_ref().map_or(&self.problem, |(model, _)| model)
    }

    /// A point of P as one of [`Self::model`].
    pub fn in_model_units(&self, x: &[f64]) -> Vec<f64> {
        self.scaled_from.as_ref().map_or_else(|| x.to_vec(), |(_, units)| units.unscale_point(x).collect())
    }

    /// What one unit of the objective is in [`Self::model`].
    pub fn objective_unit(&self) -> f64 {
        self.scaled_from.as_ref().map_or(1.0, |(_, units)| units.objective)
    }

    pub fn problem(&self) -> &Arc<Problem> {
        &self.problem
    }

    pub fn rows(&self) -> &Matrix<Row, Col> {
        self.problem.matrix()
    }

    pub fn columns(&self) -> &Arc<Matrix<Col, Row>> {
        &self.columns
    }

    #[inline]
    pub fn bounds(&self, var: Var) -> Bounds {
        match var {
            Var::Col(col) => self.bounds[col],
            Var::Row(row) => self.problem.sides()[row],
        }
    }

    /// The bounds on z_k at every tolerated point.
    #[inline]
    pub fn tolerated(&self, var: Var) -> Bounds {
        match var {
            Var::Col(col) => self.tolerated_bounds[col],
            Var::Row(row) => self.tolerated_sides[row],
        }
    }

    /// How far from an integer the column may be and still pass for it. A big M makes that less.
    #[inline]
    pub fn integrality_tolerance(&self, col: Col) -> f64 {
        self.integrality_tolerances[col]
    }

    /// Whether `value` is no integer, on a column that must be one.
    #[inline]
    pub fn is_fractional(&self, col: Col, value: f64) -> bool {
        self.is_integer(Var::Col(col)) && fractionality(value) > self.integrality_tolerance(col)
    }

    /// Whether z_k is an integer at every integer point.
    #[inline]
    pub fn is_integer(&self, var: Var) -> bool {
        match var {
            Var::Col(col) => self.problem.columns()[col].integer,
            Var::Row(row) => self.integer_rows[row],
        }
    }

    /// A column's tolerated bounds, with those that the rows imply in place of infinite and huge ones.
    #[inline]
    pub fn proved_bounds(&self, col: Col) -> Bounds {
        self.proved_bounds[col]
    }

    /// The implied bounds, each after those that it depends on.
    pub fn implied_bounds(&self) -> &[ImpliedBound] {
        &self.implied
    }
}

fn integer_rows(problem: &Problem) -> PerRow<bool> {
    problem.sides().indices().map(|row| problem.is_integer_row(row)).collect()
}

fn integrality_tolerances(problem: &Problem, columns: &Matrix<Col, Row>) -> PerCol<f64> {
    let tolerance = |(col, entries): (Col, &[(Row, f64)])| {
        let scaling = entries.iter().filter(|_| problem.columns()[col].integer).map(|e| LARGEST_LEAK / e.1.abs());
        scaling.fold(INTEGRALITY_TOLERANCE, f64::min).max(LEAST_FRACTION)
    };
    columns.iter().map(tolerance).collect()
}
