//! Units in which a solver's own arithmetic is not to be trusted.
//!
//! Its tolerances are absolute. Where they are not small beside the model's numbers, it finds the optimum by luck, and any
//! further row, however valid, may end that luck. So on such a model it gets no cuts.

use std::fmt;

use super::magnitude::{magnitudes, row_size};
use super::{Col, Column, DEFAULT_FEASIBILITY_TOLERANCE, Problem, Row};

/// The share of a value that a tolerance may be worth: the gap at which HiGHS stops by default.
const NEGLIGIBLE: f64 = 1e-4;

/// Solvers take a reduced cost of this size for zero, however far its column can move.
const DUAL_TOLERANCE: f64 = 1e-7;

/// Solvers drop a coefficient of this size, or of a tenth of it.
const DROPPED: f64 = 1e-8;

/// Beyond this, the rounding errors of a sum come near the feasibility tolerance.
pub const LARGEST_SAFE: f64 = 1e8;

/// An integer column with a wider range than this counts a quantity, and has a unit like a continuous one.
const WIDE: f64 = 1024.0;

/// Most large models have a few odd rows and columns, and are solved well. So more than this share must be odd.
const ODD_SHARE: f64 = 0.02;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hazard {
    SmallValues,
    LargeValues,
    SmallCosts,
    SmallCoefficients,
}

impl Hazard {
    pub fn of(problem: &Problem) -> Option<Self> {
        let sizes = magnitudes(problem);
        let ranges = with_wide_integers_relaxed(problem).map_or_else(|| sizes.clone(), |relaxed| magnitudes(&relaxed));
        let columns = || problem.columns().iter().zip(&sizes);
        let continuous = || columns().filter(|(column, _)| !column.integer).map(|(_, &size)| size);
        let rows = || problem.matrix().iter().map(|(_, entries)| entries).filter(|entries| !entries.is_empty());
        let term = |&(col, a): &(Col, f64)| a.abs() * sizes[col];
        let objective = columns().map(|(column, size)| (column.cost * size).powi(2)).sum::<f64>().sqrt();

        let is_small = |size: f64| DEFAULT_FEASIBILITY_TOLERANCE > NEGLIGIBLE * size;
        let is_large = |size: f64| size > LARGEST_SAFE;
        let hides_a_gain = |&size: &f64| DUAL_TOLERANCE * size > NEGLIGIBLE * objective;
        let is_lost = |entry: &(Col, f64)| entry.1.abs() <= DROPPED && term(entry) > DEFAULT_FEASIBILITY_TOLERANCE;
        // An unbounded slack has no size of its own, so a row's side and its integer columns speak for it.
        let is_small_row = |(row, entries): (Row, &[(Col, f64)])| {
            let steps = || entries.iter().filter(|entry| problem.columns()[entry.0].integer).map(|entry| entry.1.abs());
            let side = problem.sides()[row].distance(0.0);
            entries.iter().map(term).all(is_small)
                || (side > 0.0 && is_small(side) && steps().reduce(f64::max).is_some_and(is_small))
        };
        if are_many(continuous().map(is_small))
            || are_many(problem.matrix().iter().filter(|row| !row.1.is_empty()).map(is_small_row))
        {
            Some(Self::SmallValues)
        } else if objective > 0.0 && are_many(ranges.iter().map(hides_a_gain)) {
            Some(Self::SmallCosts)
        } else if are_many(continuous().map(is_large))
            || are_many(rows().map(|row| is_large(row_size(problem, row, &sizes))))
        {
            Some(Self::LargeValues)
        } else {
            rows().flatten().any(is_lost).then_some(Self::SmallCoefficients)
        }
    }
}

/// A host's presolve marks a slack as an integer if it can only take such values, and it moves as far as before.
fn with_wide_integers_relaxed(problem: &Problem) -> Option<Problem> {
    let is_wide = |column: &Column| column.integer && column.bounds.upper - column.bounds.lower > WIDE;
    problem.columns().iter().any(is_wide).then(|| {
        let columns = problem.columns().iter().map(|c| Column { integer: c.integer && !is_wide(c), ..*c }).collect();
        problem.with_numbers(problem.constant(), columns, problem.sides().clone(), problem.matrix().clone())
    })
}

fn are_many(are_odd: impl Iterator<Item = bool>) -> bool {
    let (odd, all) = are_odd.fold((0.0, 0.0), |(odd, all), is_odd| (odd + f64::from(is_odd), all + 1.0));
    odd > ODD_SHARE * all
}

impl fmt::Display for Hazard {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let cause = match self {
            Self::SmallValues => "the values of its columns or rows are too small",
            Self::LargeValues => "the values of its columns or rows are too large",
            Self::SmallCoefficients => "a coefficient that matters is so small that a solver takes it for zero",
            Self::SmallCosts => "its costs are too small beside the values of its columns",
        };
        write!(f, "in this model's units no cut is safe in a solver's arithmetic, since {cause}")
    }
}
