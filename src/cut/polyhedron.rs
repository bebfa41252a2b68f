//! The polyhedron P: the model's own rows and bounds, with the bounds of integer columns rounded inward.
//!
//! Rows and columns are treated alike: each entry z_k of z = (x, Ax) has a lower and an upper bound. Separators search
//! within these bounds. Cuts are derived and proved within bounds that are widened by the feasibility tolerance.

use std::sync::Arc;

use super::fractionality;
use super::implied::{ImpliedBound, imply_bounds};
use crate::model::{
    Accumulator, Bounds, Col, INTEGRALITY_TOLERANCE, Matrix, PerCol, PerRow, Problem, Reduction, Row, Tolerance, Units,
    Value, Workspaces,
};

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

/// The sides and bounds that every tolerated point meets.
#[derive(Clone, Debug)]
pub struct Tolerances {
    pub sides: PerRow<Bounds>,
    pub bounds: PerCol<Bounds>,
    /// `bounds`, with infinite and huge ones replaced where a row implies a better one.
    pub proved: PerCol<Bounds>,
}

/// The way from a scaled or reduced problem back to the model, whose sides the tolerance applies to.
#[derive(Clone, Debug)]
struct Origin {
    model: Arc<Problem>,
    units: Option<Arc<Units>>,
    reduction: Option<Arc<Reduction>>,
}

/// The relaxation that every cut is derived from.
#[derive(Clone, Debug)]
pub struct Polyhedron {
    problem: Arc<Problem>,
    origin: Origin,
    columns: Arc<Matrix<Col, Row>>,
    bounds: PerCol<Bounds>,
    integer_rows: PerRow<bool>,
    integrality_tolerances: PerCol<f64>,
    tolerance: Tolerance,
    tolerated: Tolerances,
    implied: Vec<ImpliedBound>,
    workspaces: Workspaces,
}

impl Polyhedron {
    #[cfg(test)]
    pub fn new(problem: &Problem, tolerance: Tolerance) -> Self {
        Self::of_model(&Arc::new(problem.clone()), tolerance, &Units::as_given(problem))
    }

    /// An empty vector over the columns.
    pub fn column_accumulator<T: Value>(&self) -> Accumulator<Col, T> {
        self.workspaces.lend(self.columns().lines())
    }

    /// An empty vector over the rows.
    pub fn row_accumulator<T: Value>(&self) -> Accumulator<Row, T> {
        self.workspaces.lend(self.rows().lines())
    }

    /// P in the model's own units. `units` only tell which bounds are huge.
    pub fn of_model(problem: &Arc<Problem>, tolerance: Tolerance, units: &Units) -> Self {
        let bounds: PerCol<_> = problem.columns().iter().map(|column| tolerance.bounds(column)).collect();
        let sides = problem.sides().indices().map(|row| tolerance.sides(problem, row)).collect();
        let origin = Origin { model: Arc::clone(problem), units: None, reduction: None };
        let mut p = Self::from_parts(
            Arc::clone(problem),
            origin,
            tolerance,
            Tolerances { sides, proved: bounds.clone(), bounds },
        );
        let Tolerances { sides, proved, .. } = &mut p.tolerated;
        p.implied = imply_bounds(problem.matrix(), &p.columns, sides, &units.columns, proved);
        p
    }

    fn from_parts(problem: Arc<Problem>, origin: Origin, tolerance: Tolerance, tolerated: Tolerances) -> Self {
        let bounds = problem.columns().iter().zip(&tolerated.bounds);
        let columns = problem.matrix().transposed(problem.columns().len());
        Self {
            bounds: bounds.map(|(column, &rounded)| if column.integer { rounded } else { column.bounds }).collect(),
            integer_rows: integer_rows(&problem),
            integrality_tolerances: integrality_tolerances(&problem, &columns),
            columns: Arc::new(columns),
            implied: Vec::new(),
            workspaces: Workspaces::default(),
            problem,
            origin,
            tolerance,
            tolerated,
        }
    }

    /// The same points in other units.
    pub fn scaled(&self, units: &Arc<Units>) -> Self {
        let of_columns = |all: &PerCol<Bounds>| all.iter().zip(&units.columns).map(|(b, &u)| b.in_unit(u)).collect();
        let tolerated = Tolerances {
            sides: self.tolerated.sides.iter().zip(&units.rows).map(|(b, &u)| b.in_unit(u)).collect(),
            bounds: of_columns(&self.tolerated.bounds),
            proved: of_columns(&self.tolerated.proved),
        };
        let origin = Origin { units: Some(Arc::clone(units)), ..self.origin.clone() };
        Self::from_parts(Arc::new(units.scale(&self.problem)), origin, self.tolerance, tolerated)
    }

    /// The same points in fewer columns and rows.
    pub fn reduced(&self, problem: Problem, tolerated: Tolerances, reduction: &Arc<Reduction>) -> Self {
        let origin = Origin { reduction: Some(Arc::clone(reduction)), ..self.origin.clone() };
        Self::from_parts(Arc::new(problem), origin, self.tolerance, tolerated)
    }

    /// Only the points that meet the rows and bounds exactly. The implied bounds stay.
    pub fn as_given(&self) -> Self {
        let proved = self.tolerated.proved.iter().zip(&self.bounds).map(|(proved, &given)| proved.intersection(given));
        let tolerated =
            Tolerances { sides: self.problem.sides().clone(), bounds: self.bounds.clone(), proved: proved.collect() };
        Self { tolerated, ..self.clone() }
    }

    #[cfg(test)]
    pub fn is_of_model(&self) -> bool {
        Arc::ptr_eq(&self.problem, &self.origin.model)
    }

    pub fn tolerance(&self) -> Tolerance {
        self.tolerance
    }

    /// The problem in the user's units.
    pub fn model(&self) -> &Problem {
        &self.origin.model
    }

    /// A point of P as one of [`Self::model`].
    pub fn in_model_units(&self, x: &[f64]) -> Vec<f64> {
        let Origin { units, reduction, .. } = &self.origin;
        let mut x =
            reduction.as_ref().map_or_else(|| x.to_vec(), |it| it.images.iter().map(|image| image.at(x)).collect());
        units.iter().for_each(|units| x.iter_mut().zip(&units.columns).for_each(|(x, unit)| *x *= unit));
        x
    }

    /// A column's index in [`Self::model`].
    #[inline]
    pub fn model_column(&self, col: Col) -> Col {
        self.origin.reduction.as_ref().map_or(col, |reduction| reduction.columns[col])
    }

    pub fn model_row(&self, row: Row) -> Row {
        self.origin.reduction.as_ref().map_or(row, |reduction| reduction.rows[row])
    }

    /// What one unit of a column is in [`Self::model`].
    #[inline]
    pub fn column_unit(&self, col: Col) -> f64 {
        self.origin.units.as_ref().map_or(1.0, |units| units.columns[self.model_column(col)])
    }

    pub fn row_unit(&self, row: Row) -> f64 {
        self.origin.units.as_ref().map_or(1.0, |units| units.rows[self.model_row(row)])
    }

    /// What one unit of the objective is in [`Self::model`].
    pub fn objective_unit(&self) -> f64 {
        self.origin.units.as_ref().map_or(1.0, |units| units.objective)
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
            Var::Col(col) => self.tolerated.bounds[col],
            Var::Row(row) => self.tolerated.sides[row],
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
        self.tolerated.proved[col]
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
