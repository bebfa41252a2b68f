//! A mixed-integer linear program, as numbers: optimise c·x + constant over lo ≤ Ax ≤ hi, l ≤ x ≤ u.

use serde::{Deserialize, Serialize};

use super::sparse::{Col, Matrix, PerCol, PerRow, Row, SparseVec};

/// A bound or side of this magnitude or more is infinite, as in SCIP and HiGHS.
pub const INFINITE: f64 = 1e20;

/// Whether the objective is minimised or maximised.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Sense {
    /// Smaller is better.
    #[default]
    Minimize,
    /// Larger is better.
    Maximize,
}

impl Sense {
    /// The factor that turns the objective into one to minimise, and back.
    pub fn sign(self) -> f64 {
        match self {
            Self::Minimize => 1.0,
            Self::Maximize => -1.0,
        }
    }
}

/// The bounds of a column or the sides of a row. Either may be infinite; they may cross.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The lower bound, or −∞.
    pub lower: f64,
    /// The upper bound, or +∞.
    pub upper: f64,
}

impl Bounds {
    /// No bound on either side.
    pub const FREE: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);

    /// From `lower` to `upper`.
    pub const fn new(lower: f64, upper: f64) -> Self {
        Self { lower, upper }
    }

    /// From `lower` up.
    pub const fn at_least(lower: f64) -> Self {
        Self::new(lower, f64::INFINITY)
    }

    /// From `upper` down.
    pub const fn at_most(upper: f64) -> Self {
        Self::new(f64::NEG_INFINITY, upper)
    }

    /// Just `value`.
    pub const fn exactly(value: f64) -> Self {
        Self::new(value, value)
    }

    /// Whether the two bounds coincide.
    pub fn is_fixed(self) -> bool {
        self.lower == self.upper
    }

    /// The lesser lower bound and the greater upper one.
    pub(crate) fn hull(self, other: Self) -> Self {
        Self::new(self.lower.min(other.lower), self.upper.max(other.upper))
    }

    pub(crate) fn intersection(self, other: Self) -> Self {
        Self::new(self.lower.max(other.lower), self.upper.min(other.upper))
    }

    /// The values of `factor` times one within these. The factor is not zero.
    pub(crate) fn times(self, factor: f64) -> Self {
        let (lower, upper) = (factor * self.lower, factor * self.upper);
        if factor > 0.0 { Self::new(lower, upper) } else { Self::new(upper, lower) }
    }

    /// The values of a sum.
    pub(crate) fn plus(self, other: Self) -> Self {
        Self::new(self.lower + other.lower, self.upper + other.upper)
    }

    /// How far `value` lies outside.
    pub(crate) fn distance(self, value: f64) -> f64 {
        (self.lower - value).max(value - self.upper).max(0.0)
    }

    fn checked(self, what: impl Fn() -> String) -> Result<Self, InvalidEntry> {
        if self.lower.is_nan() || self.upper.is_nan() {
            return Err(InvalidEntry(format!("a bound of {} is NaN", what())));
        }
        if self.lower >= INFINITE || self.upper <= -INFINITE {
            return Err(InvalidEntry(format!(
                "{} has a lower bound of +infinity or an upper one of -infinity",
                what()
            )));
        }
        let widen = |bound: f64| if bound.abs() >= INFINITE { f64::INFINITY.copysign(bound) } else { bound };
        Ok(Self::new(widen(self.lower), widen(self.upper)))
    }
}

/// A column's cost, bounds and kind.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Column {
    /// The coefficient in the objective, in the problem's own sense.
    pub cost: f64,
    /// The bounds as given, not rounded.
    pub bounds: Bounds,
    /// Whether the column must take an integer value.
    pub integer: bool,
}

/// A number or an index that no problem can hold. The message names the entry.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct InvalidEntry(String);

/// A mixed-integer linear program without names.
///
/// It holds no NaN, its coefficients are finite, and each row lists its columns once, in increasing
/// order and without zeros.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Problem {
    sense: Sense,
    constant: f64,
    columns: PerCol<Column>,
    sides: PerRow<Bounds>,
    matrix: Matrix<Row, Col>,
}

impl Problem {
    /// A problem without columns or rows, whose objective is `constant`.
    pub fn new(sense: Sense, constant: f64) -> Result<Self, InvalidEntry> {
        finite(constant, || "the objective's constant".into())?;
        Ok(Self { sense, constant, ..Self::default() })
    }

    /// Appends a column.
    pub fn add_column(&mut self, column: Column) -> Result<Col, InvalidEntry> {
        let index = self.columns.len();
        finite(column.cost, || format!("the cost of column {index}"))?;
        let bounds = column.bounds.checked(|| format!("column {index}"))?;
        Ok(self.columns.push(Column { bounds, ..column }))
    }

    /// Appends a row over the columns added so far. The entries may come in any order.
    pub fn add_row(&mut self, sides: Bounds, mut entries: SparseVec<Col>) -> Result<Row, InvalidEntry> {
        let index = self.sides.len();
        let sides = sides.checked(|| format!("row {index}"))?;
        entries.sort_by_key(|&(col, _)| col);
        for &(col, value) in &entries {
            if col.index() >= self.columns.len() {
                let (col, count) = (col.index(), self.columns.len());
                return Err(InvalidEntry(format!("row {index} names column {col}, but there are {count} columns")));
            }
            finite(value, || format!("the entry of row {index} in column {}", col.index()))?;
        }
        if let Some(pair) = entries.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(InvalidEntry(format!("row {index} names column {} twice", pair[0].0.index())));
        }
        self.matrix.push(entries.into_iter().filter(|&(_, value)| value != 0.0));
        Ok(self.sides.push(sides))
    }

    /// Whether the objective is minimised or maximised.
    pub fn sense(&self) -> Sense {
        self.sense
    }

    /// The objective's constant term.
    pub fn constant(&self) -> f64 {
        self.constant
    }

    /// The columns.
    pub fn columns(&self) -> &PerCol<Column> {
        &self.columns
    }

    /// The sides of the rows.
    pub fn sides(&self) -> &PerRow<Bounds> {
        &self.sides
    }

    /// The rows of A.
    pub fn matrix(&self) -> &Matrix<Row, Col> {
        &self.matrix
    }

    /// The objective at `x`, in the problem's own sense and with its constant.
    pub(crate) fn objective(&self, x: &[f64]) -> f64 {
        self.columns.iter().zip(x).map(|(column, x)| column.cost * x).sum::<f64>() + self.constant()
    }

    /// An LP's objective, which is to be minimised and lacks the constant, as this problem's.
    pub(crate) fn in_own_terms(&self, objective: f64) -> f64 {
        self.sense.sign() * objective + self.constant
    }

    /// A copy with other bounds and sides, which hold no NaN.
    pub(crate) fn with_bounds(
        &self,
        bounds: impl Fn(Col, Column) -> Bounds,
        sides: impl Fn(Row, Bounds) -> Bounds,
    ) -> Self {
        let columns =
            self.columns.iter_enumerated().map(|(col, &column)| Column { bounds: bounds(col, column), ..column });
        let sides = self.sides.iter_enumerated().map(|(row, &given)| sides(row, given));
        self.with_numbers(self.constant, columns.collect(), sides.collect(), self.matrix.clone())
    }

    /// A problem of the same sense with other numbers, which hold no NaN.
    pub(crate) fn with_numbers(
        &self,
        constant: f64,
        columns: PerCol<Column>,
        sides: PerRow<Bounds>,
        matrix: Matrix<Row, Col>,
    ) -> Self {
        Self { sense: self.sense, constant, columns, sides, matrix }
    }

    /// Whether the row's coefficients are integers on integer columns, so that its activity is an integer.
    pub(crate) fn is_integer_row(&self, row: Row) -> bool {
        self.matrix[row].iter().all(|&(col, a)| self.columns[col].integer && a.fract() == 0.0)
    }
}

fn finite(value: f64, what: impl Fn() -> String) -> Result<(), InvalidEntry> {
    if value.abs() < INFINITE {
        Ok(())
    } else {
        Err(InvalidEntry(format!("{} is {value:e}, not a number below 1e20 in magnitude", what())))
    }
}
