//! The objective bound that multipliers prove for every point that is feasible within the tolerance, with every
//! rounding error accounted for.
//!
//! With row multipliers y, multipliers μ for further rows such as cuts, and d = w c − yA − Σ μ_t α_t,
//!
//! ```text
//! w cx ≥ Σ y_i side_i + Σ μ_t side_t + Σ min(d_j l_j, d_j u_j).
//! ```
//!
//! With the weight w = 0, a positive right side proves that there is no such point (Farkas).

use super::ball::Ball;
use super::certify::boxed;
use super::polyhedron::{Polyhedron, Var};
use super::side::Side;
use crate::model::{Bounds, Col, PerCol, Row};

/// A row that holds at every tolerated point, and its multiplier.
pub type Premise<'a> = (&'a [(Col, f64)], Bounds, f64);

/// The bounds that take up a column's reduced cost in [`dual_bound`].
pub fn reach(p: &Polyhedron, col: Col, assumed_bound: f64) -> Bounds {
    boxed(p.proved_bounds(col), assumed_bound)
}

/// The lower bound on `weight`, which is 1, −1 or 0, times the objective with its constant. `None` if the multipliers
/// prove no finite one.
pub fn dual_bound<'a>(
    p: &'a Polyhedron,
    weight: f64,
    rows: &[(Row, f64)],
    further: impl Iterator<Item = Premise<'a>>,
    assumed_bound: f64,
) -> Option<f64> {
    let mut residuals: PerCol<Ball> = p.problem().columns().iter().map(|c| Ball::exactly(weight * c.cost)).collect();
    let mut bound = Ball::exactly(weight * p.problem().constant());
    let rows = rows.iter().map(|&(row, y)| (&p.rows()[row], p.tolerated(Var::Row(row)), y));
    for (entries, sides, multiplier) in rows.chain(further).filter(|premise| premise.2 != 0.0) {
        bound.add_product(multiplier, Side::of_multiplier(multiplier).of(sides));
        entries.iter().for_each(|&(col, a)| residuals[col].add_product(-multiplier, a));
    }
    for (col, &residual) in residuals.iter_enumerated() {
        let range = reach(p, col, assumed_bound);
        bound.add_least_product(residual, range.lower, range.upper);
    }
    (bound.is_finite() && residuals.iter().all(|d| d.is_finite())).then(|| bound.lower())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Column, Problem, Rounded, Sense, Tolerance};

    const COLUMNS: usize = 4;

    /// Each column has four values. All numbers are quarters, so that sums are exact and points lie right at a bound.
    fn random_problem(random: &mut fastrand::Rng) -> Problem {
        let quarters = |random: &mut fastrand::Rng| f64::from(random.i8(-20..=20)) / 4.0;
        let sense = if random.bool() { Sense::Minimize } else { Sense::Maximize };
        let mut problem = Problem::new(sense, [0.0, -7.5, 1e12][random.usize(..3)]).unwrap();
        for _ in 0..COLUMNS {
            let (lower, margin) = (f64::from(random.i8(-3..=0)), [0.0, 0.5][random.usize(..2)]);
            let bounds = Bounds::new(lower - margin, lower + 3.0 + margin);
            problem.add_column(Column { cost: quarters(random), bounds, integer: random.u8(..5) > 0 }).unwrap();
        }
        for _ in 0..2 {
            let side = quarters(random);
            let sides = [Bounds::at_most(side), Bounds::at_least(side), Bounds::new(side, side + 6.0)];
            let entries = (0..COLUMNS).map(|col| (Col::new(col), quarters(random))).collect();
            problem.add_row(sides[random.usize(..3)], entries).unwrap();
        }
        problem
    }

    #[test]
    fn no_tolerated_point_beats_the_bound_of_any_multipliers() {
        let mut reached = 0;
        for seed in 0..3000 {
            let random = &mut fastrand::Rng::with_seed(seed);
            let problem = random_problem(random);
            let tolerance = Tolerance { epsilon: [0.0, 1e-6][random.usize(..2)], ..Tolerance::default() };
            let (p, sign) = (Polyhedron::new(&problem, tolerance), problem.sense().sign());
            let multiplier = |row| (Row::new(row), [0.0, 0.25, -0.5, random.f64() - 0.5][random.usize(..4)]);
            let rows = [0, 1].map(multiplier);
            let Some(bound) = dual_bound(&p, sign, &rows, std::iter::empty(), 1e7) else { continue };
            for code in 0..1 << (2 * COLUMNS) {
                let value =
                    |(at, column): (usize, &Column)| column.bounds.lower.ceil() + f64::from(code >> (2 * at) & 3);
                let x: Vec<f64> = problem.columns().iter().enumerate().map(value).collect();
                let point = Rounded::new(&problem, x.iter().copied());
                if point.worst_violation(tolerance).is_some() {
                    continue;
                }
                let objective = sign * point.objective();
                assert!(bound <= objective, "seed {seed}");
                reached += usize::from(objective - bound < 1e-3);
            }
        }
        assert!(reached > 20, "only {reached} points reach their bound");
    }
}
