//! Detects badly scaled numbers, on which a solver's own arithmetic cannot be trusted.
//!
//! A solver's tolerances are absolute. If they are not small compared with the model's numbers, the solver finds the
//! optimum only by luck, and any further row, even a valid one, may change its answer. Most large models have a few
//! such *odd* rows and columns and are still solved correctly. The solver then gets only the cuts that do not depend on
//! the odd ones. A [`Hazard`] is a defect of the whole model, and such a model gets no cuts.

use std::fmt;

use super::magnitude::{magnitudes, row_size};
use super::rounded_equations::has_rounded_equations;
use super::{Col, Column, DEFAULT_FEASIBILITY_TOLERANCE, PerCol, PerRow, Problem, Row, Tolerance};

/// The share of a value that a tolerance may be worth: the gap at which HiGHS stops by default.
pub const NEGLIGIBLE: f64 = 1e-4;

/// Solvers take a reduced cost of this size for zero, however far its column can move.
const DUAL_TOLERANCE: f64 = 1e-7;

/// Solvers drop a coefficient of this size, or of a tenth of it.
const DROPPED: f64 = 1e-8;

/// Beyond this, the rounding errors of a sum come near the feasibility tolerance.
pub const LARGEST_SAFE: f64 = 1e8;

/// An integer column with a wider range than this counts a quantity, and has a unit like a continuous one.
const WIDE: f64 = 1024.0;

/// The share of a small value that the tolerance may be worth before a solver's result there means nothing.
const TOLERABLE: f64 = 1e-2;

/// It is the model's units that are wrong if more than the first share of its rows or continuous columns are odd, or more than
/// the second are beyond what is tolerable. A cut elsewhere in the model can then cost a solver the optimum.
const ODD_SHARES: [f64; 2] = [0.05, 0.02];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hazard {
    RoundedEquations,
    SmallValues,
    LargeValues,
    SmallCosts,
    SmallCoefficients,
}

/// What is odd about a row or column, and how far a solver may be off in it.
#[derive(Clone, Copy)]
struct Oddity {
    cause: Hazard,
    doubt: f64,
}

impl Oddity {
    fn grave(cause: Hazard) -> Self {
        Self { cause, doubt: f64::INFINITY }
    }

    fn if_small(size: f64) -> Option<Self> {
        let (cause, doubt) = (Hazard::SmallValues, DEFAULT_FEASIBILITY_TOLERANCE);
        (doubt > NEGLIGIBLE * size)
            .then(|| if doubt > TOLERABLE * size { Self::grave(cause) } else { Self { cause, doubt } })
    }
}

#[derive(Debug)]
pub struct Oddities {
    pub hazard: Option<Hazard>,
    /// The magnitude of each column.
    pub sizes: PerCol<f64>,
    /// How far a solver may be off in each column and row: zero for an ordinary one, the tolerance for one that is
    /// tolerably small, and without limit for any other.
    pub columns: PerCol<f64>,
    pub rows: PerRow<f64>,
}

impl Oddities {
    pub fn of(problem: &Problem, tolerance: Tolerance) -> Self {
        let sizes = magnitudes(problem);
        let ranges = with_wide_integers_relaxed(problem).map_or_else(|| sizes.clone(), |relaxed| magnitudes(&relaxed));
        let term = |&(col, a): &(Col, f64)| a.abs() * sizes[col];
        let costs = problem.columns().iter().zip(&ranges).map(|(column, size)| column.cost * size);
        let objective = costs.map(|cost| cost * cost).sum::<f64>().sqrt();

        let is_lost = |entry: &(Col, f64)| entry.1.abs() <= DROPPED && term(entry) > DEFAULT_FEASIBILITY_TOLERANCE;
        let if_large = |size: f64| (size > LARGEST_SAFE).then_some(Oddity::grave(Hazard::LargeValues));
        let of_column = |col: Col| {
            let hides_a_gain = objective > 0.0 && DUAL_TOLERANCE * ranges[col] > NEGLIGIBLE * objective;
            hides_a_gain
                .then_some(Oddity::grave(Hazard::SmallCosts))
                .or(Oddity::if_small(sizes[col]))
                .or(if_large(ranges[col]))
        };
        let of_row = |(row, entries): (Row, &[(Col, f64)])| {
            // An unbounded slack has no size of its own, so a row's integer columns speak for it, and what they leave of its side.
            let steps = entries.iter().filter(|entry| problem.columns()[entry.0].integer).map(|entry| entry.1.abs());
            let side = problem.sides()[row].distance(0.0);
            let by_steps = steps
                .clone()
                .reduce(f64::max)
                .filter(|_| side > 0.0)
                .map_or(f64::INFINITY, |step| step.max(side - steps.sum::<f64>()));
            let size = entries.iter().map(term).reduce(f64::max)?.min(by_steps);
            (entries.iter().any(is_lost).then_some(Oddity::grave(Hazard::SmallCoefficients)))
                .or(Oddity::if_small(size))
                .or(if_large(row_size(problem, entries, &sizes)))
        };
        let columns: PerCol<_> = sizes.indices().map(of_column).collect();
        let rows: PerRow<_> = problem.matrix().iter().map(of_row).collect();

        let has_unit = |col: Col| !problem.columns()[col].integer || ranges[col] != 1.0;
        let hazard = (has_rounded_equations(problem, tolerance).then_some(Hazard::RoundedEquations))
            .or_else(|| if_many(columns.indices().filter(|&col| has_unit(col)).map(|col| columns[col])))
            .or_else(|| if_many(rows.indices().filter(|&row| !problem.matrix()[row].is_empty()).map(|row| rows[row])));
        let doubt = |oddity: &Option<Oddity>| oddity.map_or(0.0, |oddity| oddity.doubt);
        Self { hazard, sizes, columns: columns.iter().map(doubt).collect(), rows: rows.iter().map(doubt).collect() }
    }

    pub fn is_rounded(&self) -> bool {
        self.hazard == Some(Hazard::RoundedEquations)
    }

    /// Whether every row and column is ordinary.
    pub fn are_none(&self) -> bool {
        self.hazard.is_none() && self.columns.iter().chain(&self.rows).all(|&doubt| doubt == 0.0)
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

/// The cause of the first oddity, if there are many.
fn if_many(all: impl Iterator<Item = Option<Oddity>> + Clone) -> Option<Hazard> {
    let first_of_many = |share: f64, least_doubt: f64| {
        let mut odd = all.clone().flatten().filter(|oddity| oddity.doubt >= least_doubt);
        (odd.clone().count() as f64 > share * all.clone().count() as f64).then(|| odd.next())?
    };
    let [any, grave] = ODD_SHARES;
    first_of_many(grave, f64::INFINITY).or(first_of_many(any, 0.0)).map(|oddity| oddity.cause)
}

impl fmt::Display for Hazard {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let cause = match self {
            Self::RoundedEquations => {
                return f.write_str(
                    "the model has equations with rounded data, so any cut could make a solver miss their solutions",
                );
            }
            Self::SmallValues => "the values of some columns or rows are too small",
            Self::LargeValues => "the values of some columns or rows are too large",
            Self::SmallCoefficients => "a coefficient that matters is so small that a solver takes it for zero",
            Self::SmallCosts => "the costs are too small compared with the values of the columns",
        };
        write!(f, "in this model's units no cut is safe for a solver to use, because {cause}")
    }
}
