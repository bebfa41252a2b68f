//! Bounds for the columns that are not binary: those that the rows imply, and those that no optimal point needs to pass.

use super::line::{magnitude, rounding};
use crate::model::{Bounds, Col, PerCol, Problem, Tolerance};

/// A bound that one round finds can give another in the next.
const ROUNDS: usize = 2;

/// Each tolerated point can be moved within them, without leaving its rows or costing more.
pub fn domains(problem: &Problem, tolerance: Tolerance) -> PerCol<Bounds> {
    let mut domains: PerCol<Bounds> = problem.columns().iter().map(|column| tolerance.bounds(column)).collect();
    let is_wide = |col: Col, domain: Bounds| domain.upper - domain.lower > f64::from(problem.columns()[col].integer);
    let rows = || problem.matrix().iter();
    for _ in 0..ROUNDS {
        // A column within `implied` can meet its rows, and one that passes `needed` has no row that holds it there.
        let mut implied = domains.clone();
        let mut needed: PerCol<Bounds> = domains.iter().map(|domain| Bounds::new(domain.upper, domain.lower)).collect();
        for (row, entries) in rows().filter(|(_, entries)| entries.iter().any(|&(col, _)| is_wide(col, domains[col]))) {
            let (sides, activity) = (tolerance.sides(problem, row), Activity::of(entries, &domains));
            for &(col, a) in entries.iter().filter(|&&(col, _)| is_wide(col, domains[col])) {
                let others = activity.without(domains[col].times(a), magnitude(sides));
                let gap = |side: f64, others: f64| if side.is_finite() { side - others } else { side };
                let may = Bounds::new(gap(sides.lower, others.upper), gap(sides.upper, others.lower));
                let must = Bounds::new(gap(sides.upper, others.upper), gap(sides.lower, others.lower));
                implied[col] = implied[col].intersection(may.times(a.recip()));
                needed[col] = needed[col].hull(must.times(a.recip()));
            }
        }
        for (col, column) in problem.columns().iter_enumerated() {
            let (mut domain, mut needed) = (implied[col], needed[col]);
            if is_wide(col, domains[col]) {
                if column.integer {
                    domain = Bounds::new(domain.lower.ceil(), domain.upper.floor());
                    needed = Bounds::new(needed.lower.floor(), needed.upper.ceil());
                }
                if column.cost >= 0.0 && needed.upper.max(domain.lower).is_finite() {
                    domain.upper = domain.upper.min(needed.upper.max(domain.lower));
                } else if column.cost <= 0.0 && needed.lower.min(domain.upper).is_finite() {
                    domain.lower = domain.lower.max(needed.lower.min(domain.upper));
                }
                // Bounds that cross leave no point, so any will do.
                domains[col] = Bounds::new(domain.lower, domain.upper.max(domain.lower));
            }
        }
    }
    domains
}

/// The least and the most activity of a row, as the sums of the finite terms and the numbers of the others.
struct Activity {
    finite: Bounds,
    infinite: [usize; 2],
    size: f64,
    terms: usize,
}

impl Activity {
    fn of(entries: &[(Col, f64)], domains: &PerCol<Bounds>) -> Self {
        let mut activity = Self { finite: Bounds::exactly(0.0), infinite: [0; 2], size: 0.0, terms: entries.len() };
        for term in entries.iter().map(|&(col, a)| domains[col].times(a)) {
            let (finite, [below, above]) = split(term);
            activity.finite = activity.finite.plus(finite);
            activity.infinite = [activity.infinite[0] + below, activity.infinite[1] + above];
            activity.size += magnitude(term);
        }
        activity
    }

    /// That of all terms but one, widened by the errors of subtracting it from a side of this magnitude.
    fn without(&self, term: Bounds, side: f64) -> Bounds {
        let ((own, [below, above]), error) = (split(term), rounding(self.terms, self.size + side));
        Bounds::new(
            if self.infinite[0] > below { f64::NEG_INFINITY } else { self.finite.lower - own.lower - error },
            if self.infinite[1] > above { f64::INFINITY } else { self.finite.upper - own.upper + error },
        )
    }
}

/// The bounds with 0 for an infinite one, and which of them are infinite.
fn split(Bounds { lower, upper }: Bounds) -> (Bounds, [usize; 2]) {
    let finite = |bound: f64| if bound.is_finite() { bound } else { 0.0 };
    (Bounds::new(finite(lower), finite(upper)), [lower, upper].map(|bound| usize::from(bound.is_infinite())))
}
