//! A row over variables that each go from 0 to their range.

use crate::model::{Bounds, Col, PerCol, Problem, Row, SparseVec, Tolerance};

/// Sums of whole numbers are exact up to this size.
const EXACT: f64 = (1u64 << 52) as f64;

/// The variables are columns at first, and items later.
#[derive(Clone, Debug)]
pub struct Line {
    pub entries: SparseVec<usize>,
    /// They hold every tolerated point, also when its activity is summed in floating point, in any order.
    pub sides: Bounds,
    /// The model's row, and the factor that turns that into this line.
    pub source: Option<(Row, f64)>,
}

/// Whether a column has items.
pub fn is_open(domain: Bounds) -> bool {
    domain.lower < domain.upper && (domain.upper - domain.lower).is_finite()
}

/// More than the error of a few sums of so many terms, whose magnitudes add up to `size`.
pub fn rounding(terms: usize, size: f64) -> f64 {
    8.0 * (terms + 2) as f64 * f64::EPSILON * size
}

/// The greater magnitude of those of the two bounds that are finite.
pub fn magnitude(bounds: Bounds) -> f64 {
    [bounds.lower, bounds.upper].into_iter().filter(|bound| bound.is_finite()).fold(0.0, |most, it| it.abs().max(most))
}

impl Line {
    pub const FREE: Self = Self { entries: Vec::new(), sides: Bounds::FREE, source: None };

    /// A row over its open columns, each counted from its lower bound. Most of its entries are positive.
    pub fn of(problem: &Problem, row: Row, tolerance: Tolerance, domains: &PerCol<Bounds>) -> Self {
        let (all, mut sides) = (&problem.matrix()[row], tolerance.sides(problem, row));
        let size: f64 = all.iter().map(|&(col, a)| 2.0 * a.abs() * magnitude(domains[col])).sum();
        if !(problem.is_integer_row(row) && size < EXACT) {
            let slack = |side: f64| rounding(all.len(), size + side.abs());
            sides = Bounds::new(sides.lower - slack(sides.lower), sides.upper + slack(sides.upper));
        } else {
            sides = Bounds::new(sides.lower.ceil(), sides.upper.floor());
        }
        let mut entries = Vec::new();
        for &(col, a) in all {
            let domain = domains[col];
            entries.extend(is_open(domain).then_some((col.index(), a)));
            sides = sides.plus((if is_open(domain) { Bounds::exactly(domain.lower) } else { domain }).times(-a));
        }
        let mut line = Self { entries, sides, source: Some((row, 1.0)) };
        line.drop_idle_sides(|col| domains[Col::new(col)].upper - domains[Col::new(col)].lower);
        if 2 * line.entries.iter().filter(|entry| entry.1 < 0.0).count() > line.entries.len() {
            line.divide(-1.0);
        }
        line
    }

    /// The least and the most activity.
    pub fn reach(&self, range: impl Fn(usize) -> f64) -> Bounds {
        let term = |&(at, a): &(usize, f64)| Bounds::new(0.0, range(at)).times(a);
        self.entries.iter().map(term).fold(Bounds::exactly(0.0), Bounds::plus)
    }

    /// Drops each side that no point can miss.
    pub fn drop_idle_sides(&mut self, range: impl Fn(usize) -> f64) {
        self.sides = without_idle(self.sides, self.reach(range));
    }

    pub fn is_uniform(&self) -> bool {
        self.entries.iter().all(|entry| entry.1.abs() == self.entries[0].1.abs())
    }

    pub fn is_sum(&self) -> bool {
        self.entries.iter().all(|entry| entry.1 == 1.0)
    }

    /// Gives a uniform line the entries ±1, and if its variables are integers, whole sides.
    pub fn normalise(&mut self, is_integer: impl Fn(usize) -> bool) {
        let Some(&(_, unit)) = self.entries.first().filter(|_| self.is_uniform()) else { return };
        self.divide(unit);
        if self.entries.iter().all(|entry| is_integer(entry.0)) {
            self.sides = Bounds::new(self.sides.lower.ceil(), self.sides.upper.floor());
        }
    }

    fn divide(&mut self, by: f64) {
        self.entries.iter_mut().for_each(|entry| entry.1 /= by);
        let (lower, upper) = (self.sides.lower / by, self.sides.upper / by);
        self.sides = if by > 0.0 { Bounds::new(lower, upper) } else { Bounds::new(upper, lower) };
        self.source = self.source.map(|(row, factor)| (row, factor / by));
    }
}

/// The sides that an activity within `reach` can miss.
pub fn without_idle(sides: Bounds, reach: Bounds) -> Bounds {
    Bounds::new(
        if sides.lower > reach.lower { sides.lower } else { f64::NEG_INFINITY },
        if sides.upper < reach.upper { sides.upper } else { f64::INFINITY },
    )
}
