//! Detects equations with rounded data, which the intended integer solutions meet only within the feasibility
//! tolerance.
//!
//! A solver's own cuts and propagation treat the data as exact. The solver keeps such a solution only by luck, and any
//! further row may make it lose the solution.
//!
//! With exact data, the activity of an equation's integer columns changes in multiples of some step, so a point either
//! meets the right-hand side or misses it clearly. An equation therefore counts as rounded if it has no such step, and
//! no continuous column is left to absorb the error.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::{Col, Problem, Row, Tolerance};

/// Data with a step of this size, as three decimals have, are taken to be meant as they are, however large the tolerance is.
const DELIBERATE_STEP: f64 = 5e-4;

/// The error of a number that was computed in floating point and written with all its digits, relative to the row's largest.
const NOISE: f64 = 1e-13;

pub fn has_rounded_equations(problem: &Problem, tolerance: Tolerance) -> bool {
    let is_open = |col: Col| !problem.columns()[col].bounds.is_fixed();
    let lacks_step = |&row: &Row| {
        let (entries, sides) = (&problem.matrix()[row], problem.sides()[row]);
        let on_integers = entries.iter().filter(|entry| is_open(entry.0) && problem.columns()[entry.0].integer);
        let on_fixed = entries.iter().filter(|entry| !is_open(entry.0));
        let side = sides.lower - on_fixed.map(|&(col, a)| a * problem.columns()[col].bounds.lower).sum::<f64>();
        let slack = (tolerance.widen(sides).upper - sides.upper).min(DELIBERATE_STEP);
        can_miss_narrowly(&Vec::from_iter(on_integers.map(|entry| entry.1.abs())), side, slack)
    };
    let equations = problem.sides().indices().filter(|&row| problem.sides()[row].is_fixed());
    let absorbers = |row: Row| {
        problem.matrix()[row].iter().map(|entry| entry.0).filter(|&col| is_open(col) && !problem.columns()[col].integer)
    };
    let mut matching = FxHashMap::default();
    tolerance.epsilon > 0.0 && !equations.filter(lacks_step).all(|row| augment(&mut matching, row, absorbers))
}

/// Whether a sum of multiples of `coefficients` may miss `side` by no more than `slack`, and yet not meet it.
fn can_miss_narrowly(coefficients: &[f64], side: f64, slack: f64) -> bool {
    let Some(largest) = coefficients.iter().copied().reduce(f64::max) else { return false };
    let euclid = |mut a: f64, mut b: f64| {
        while b > slack {
            (a, b) = (b, (a - b * (a / b).round()).abs());
        }
        largest / (largest / a).round()
    };
    let step = coefficients.iter().fold(largest, |step, &a| euclid(step, a));
    let error = |value: f64| (value - step * (value / step).round()).abs();
    coefficients.iter().any(|&a| error(a) > NOISE * largest)
        || (NOISE * largest.max(side.abs())..=slack).contains(&error(side))
}

/// Gives `row` a column of its own among its `neighbours`, and moves other rows on where that is needed. False if it cannot.
fn augment<I: Iterator<Item = Col>>(owners: &mut FxHashMap<Col, Row>, row: Row, neighbours: impl Fn(Row) -> I) -> bool {
    // For each column that the search has reached, the row that would take it, and the column that this row would give up.
    let (mut reached, mut queue) = (FxHashMap::default(), VecDeque::from([(row, None)]));
    while let Some((row, held)) = queue.pop_front() {
        if let Some(free) = neighbours(row).find(|col| !owners.contains_key(col)) {
            reached.insert(free, (row, held));
            for col in std::iter::successors(Some(free), |col| reached[col].1) {
                owners.insert(col, reached[&col].0);
            }
            return true;
        }
        for col in neighbours(row) {
            reached.entry(col).or_insert_with(|| {
                queue.push_back((owners[&col], Some(col)));
                (row, held)
            });
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Bounds, Column};

    /// Each equation has coefficients for three integer columns, then for two continuous ones, and its side.
    fn are_rounded(equations: &[[f64; 6]]) -> bool {
        let mut problem = Problem::default();
        for at in 0..5 {
            problem.add_column(Column { cost: 0.0, bounds: Bounds::new(0.0, 9.0), integer: at < 3 }).unwrap();
        }
        for row in equations {
            problem.add_row(Bounds::exactly(row[5]), (0..5).map(Col::new).zip(*row).collect()).unwrap();
        }
        has_rounded_equations(&problem, Tolerance::default())
    }

    #[test]
    fn fractions_are_rounded_only_if_digits_are_missing() {
        assert!(are_rounded(&[[0.33333333, 0.28571429, 1.0, 0.0, 0.0, 3.0]]));
        assert!(are_rounded(&[[3.0, 6.0, 0.0, 0.0, 0.0, 9.000006]]));
        assert!(!are_rounded(&[[1.0 / 3.0, 2.0 / 7.0, 1.0, 0.0, 0.0, 3.0]]));
        assert!(!are_rounded(&[[19.99, 1234.56, 0.07, 0.0, 0.0, 123456.78]]));
        assert!(!are_rounded(&[[1000003.0, 2999999.0, 7.0, 0.0, 0.0, 1e9]]));
    }

    #[test]
    fn each_continuous_column_takes_up_the_error_of_one_equation() {
        let with = |y: f64, z: f64| [0.33333333, 0.28571429, 1.0, y, z, 3.0];
        assert!(!are_rounded(&[with(1.0, 1.0), with(1.0, 0.0)]));
        assert!(are_rounded(&[with(1.0, 0.0), with(2.0, 0.0)]));
    }
}
