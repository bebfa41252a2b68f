//! A point with its integer columns rounded, and whether that is still a solution.
//!
//! Solvers take y = 5e-7 for 0, which in x ≤ 1e7 y lets x be 5 for nothing. Only rounding y shows that.

use super::{Column, PerCol, Problem, Row, Tolerance, dot};

/// LP solvers meet a row this well at best, whatever tolerance is asked for.
const LEAST_TOLERANCE: f64 = 1e-9;

/// The error in a row's activity at an LP's solution, relative to the sum of its terms' magnitudes.
const RELATIVE_NOISE: f64 = 1e-13;

/// A row that a point misses.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Violation {
    pub row: Row,
    /// The distance from the activity to the side.
    pub amount: f64,
}

/// A point whose integer columns are integers, and whose others are within their bounds.
#[derive(Clone, Debug)]
pub struct Rounded<'a> {
    problem: &'a Problem,
    x: PerCol<f64>,
}

impl<'a> Rounded<'a> {
    pub fn new(problem: &'a Problem, x: impl IntoIterator<Item = f64>) -> Self {
        let round = |(column, x): (&Column, f64)| match column.integer {
            true => x.round(),
            false => x.max(column.bounds.lower).min(column.bounds.upper),
        };
        let values = problem.columns().iter().zip(x).map(round);
        Self { problem, x: values.collect() }
    }

    pub fn into_values(self) -> PerCol<f64> {
        self.x
    }

    /// In the problem's own sense, and with its constant.
    pub fn objective(&self) -> f64 {
        self.problem.objective(&self.x.raw)
    }

    /// Whether the point meets the rows but for the errors of floating point.
    pub fn is_exact(&self) -> bool {
        self.problem.matrix().iter().all(|(row, entries)| {
            let size: f64 = entries.iter().map(|&(col, a)| (a * self.x[col]).abs()).sum();
            self.problem.sides()[row].distance(dot(entries, &self.x)) <= LEAST_TOLERANCE + RELATIVE_NOISE * size
        })
    }

    /// The largest violation of a row that goes beyond the tolerance.
    pub fn worst_violation(&self, tolerance: Tolerance) -> Option<Violation> {
        let tolerance = Tolerance { epsilon: tolerance.epsilon.max(LEAST_TOLERANCE), ..tolerance };
        let violation = |(row, entries): (Row, &[_])| {
            let activity = dot(entries, &self.x);
            let amount = self.problem.sides()[row].distance(activity);
            let is_beyond = amount > 0.0 && tolerance.sides(self.problem, row).distance(activity) > 0.0;
            is_beyond.then_some(Violation { row, amount })
        };
        self.problem.matrix().iter().filter_map(violation).max_by(|a, b| a.amount.total_cmp(&b.amount))
    }
}
