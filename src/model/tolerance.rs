//! A model as solvers read it: a row holds if it misses its side b by at most ε · scale(b).
//!
//! A point is *tolerated* if its integer columns are integers and it meets the sides and bounds that this module gives.
//! Cuts and bounds hold at every tolerated point. `docs/certificate.md` states the same rules for the verifier.

use super::{Bounds, Col, Column, Problem, Row};

/// The feasibility tolerance of SCIP and HiGHS, and ours where no host gives one.
pub const DEFAULT_FEASIBILITY_TOLERANCE: f64 = 1e-6;

/// Hosts take a value this close to an integer for that integer.
pub const INTEGRALITY_TOLERANCE: f64 = 1e-6;

/// A big M is at least this many times each ordinary coefficient of its row.
const BIG_M_RATIO: f64 = 8192.0;

/// What a violation is measured against.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    /// 1, as in HiGHS.
    Absolute,
    /// The largest of 1, the side and the activity, as in SCIP.
    Relative,
    /// For a solver that is not known: `Relative`, the wider of the two, except that multiples of a big M do not count
    /// towards the side. Otherwise x ≤ M (1 − y) would allow x = ε M at y = 1, where x ≤ M y allows only ε at y = 0.
    Portable,
}

/// A feasibility tolerance. With ε = 0 the model is read exactly.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tolerance {
    pub epsilon: f64,
    pub measure: Measure,
}

impl Default for Tolerance {
    fn default() -> Self {
        Self { epsilon: DEFAULT_FEASIBILITY_TOLERANCE, measure: Measure::Portable }
    }
}

impl Tolerance {
    /// The activities that a row has at tolerated points.
    pub fn sides(self, problem: &Problem, row: Row) -> Bounds {
        let given = problem.sides()[row];
        let big_m = (self.measure == Measure::Portable).then(|| big_m(problem, &problem.matrix()[row])).flatten();
        let size = |side: f64| big_m.map_or(side.abs(), |m| (side.abs() % m).min(m - side.abs() % m));
        let wide = self.widen_by_size(given, size);
        if problem.is_integer_row(row) {
            // Only whole steps count. Rounding a fractional side inward would be a cut, and would raise the rank.
            given.hull(Bounds::new(wide.lower.ceil(), wide.upper.floor()))
        } else {
            wide
        }
    }

    /// The values that a column has at tolerated points.
    ///
    /// A bound that is an integer is exact. Any other may be rounded data, or a row that presolve has made a bound.
    pub fn bounds(self, column: &Column) -> Bounds {
        let given = column.bounds;
        let wide = if column.integer {
            // A host accepts x = 1 under the bound 1.0000001, so rounding that up to 2 would cut off its solutions.
            let slack = self.epsilon.max(INTEGRALITY_TOLERANCE);
            Bounds::new((given.lower - slack).next_down().ceil() + 0.0, (given.upper + slack).next_up().floor())
        } else {
            self.widen(given)
        };
        let unless_whole = |given: f64, wide: f64| if given == given.floor() { given } else { wide };
        Bounds::new(unless_whole(given.lower, wide.lower), unless_whole(given.upper, wide.upper))
    }

    /// The values that pass for lying within `bounds`.
    pub fn widen(self, bounds: Bounds) -> Bounds {
        self.widen_by_size(bounds, f64::abs)
    }

    fn widen_by_size(self, bounds: Bounds, size: impl Fn(f64) -> f64) -> Bounds {
        let below = |value: f64| match self.measure {
            _ if self.epsilon == 0.0 || value.is_infinite() => value,
            Measure::Absolute => (value - self.epsilon).next_down(),
            // The activity can be the largest of the three, by the factor 1 / (1 − ε).
            Measure::Relative | Measure::Portable => {
                (-self.epsilon / (1.0 - self.epsilon.min(0.5))).mul_add(size(value).max(1.0), value).next_down()
            }
        };
        Bounds::new(below(bounds.lower), -below(-bounds.upper))
    }
}

/// The integer M of a row in which each coefficient is either ±M on an integer column or far smaller, and some are smaller.
fn big_m(problem: &Problem, entries: &[(Col, f64)]) -> Option<f64> {
    let m = entries.iter().fold(0.0, |largest: f64, entry| largest.max(entry.1.abs()));
    let is_small = |&(_, a): &(Col, f64)| BIG_M_RATIO * a.abs() <= m;
    let is_big = |&(col, a): &(Col, f64)| a.abs() == m && problem.columns()[col].integer;
    let has_big_m = entries.iter().any(is_small) && entries.iter().all(|entry| is_small(entry) || is_big(entry));
    (has_big_m && m.fract() == 0.0).then_some(m)
}
