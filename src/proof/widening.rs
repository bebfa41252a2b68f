//! Widens sides and bounds by the feasibility tolerance, by the rules of `docs/certificate.md`.
//!
//! Those rules define the widened values as doubles, so rounding them is part of the specification and not an error.
//! The code that makes cuts has its own copy of the rules, and may widen by more.

use crate::model::{Bounds, Column, Problem, Row};

/// The least ratio of a big M to each smaller coefficient of its row. It is part of the format.
const BIG_M_RATIO: f64 = 8192.0;

/// A feasibility tolerance ε, from 0 up to 1.
#[derive(Clone, Copy)]
pub struct Widening(pub f64);

impl Widening {
    pub fn sides(self, problem: &Problem, row: Row) -> Bounds {
        let entries = || problem.matrix()[row].iter().map(|&(col, a)| (problem.columns()[col].integer, a.abs()));
        let m = entries().map(|(_, a)| a).fold(0.0, f64::max);
        let small = entries().filter(|&(_, a)| BIG_M_RATIO * a <= m).count();
        let big = entries().filter(|&(integer, a)| integer && a == m).count();
        let has_big_m = m.fract() == 0.0 && small > 0 && small + big == entries().count();
        let is_integer_row = entries().all(|(integer, a)| integer && a.fract() == 0.0);

        both_ways(problem.sides()[row], |side| {
            let size = if has_big_m { (side.abs() % m).min(m - side.abs() % m) } else { side.abs() };
            let widened = self.lowered(side, size);
            if is_integer_row { side.min(widened.ceil()) } else { widened }
        })
    }

    pub fn bounds(self, column: &Column) -> Bounds {
        both_ways(column.bounds, |bound| match (bound.fract() == 0.0, column.integer) {
            (true, _) => bound,
            (false, true) => self.lowered(bound, 1.0).ceil(),
            (false, false) => self.lowered(bound, bound.abs()),
        })
    }

    /// The double just below the one nearest to value − ε · max(1, size).
    fn lowered(self, value: f64, size: f64) -> f64 {
        if self.0 == 0.0 { value } else { (-self.0).mul_add(size.max(1.0), value).next_down() }
    }
}

/// Applies a rule for a finite lower bound, and its mirror image to a finite upper one.
fn both_ways(bounds: Bounds, rule: impl Fn(f64) -> f64) -> Bounds {
    let lower = |value: f64| if value.is_finite() { rule(value) } else { value };
    Bounds::new(lower(bounds.lower), -lower(-bounds.upper))
}
