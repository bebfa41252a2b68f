//! The objective bound that multipliers prove for every tolerated point, with every rounding error accounted for.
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
