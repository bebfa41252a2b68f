//! The objective bound that multipliers prove for every tolerated point, with every rounding error accounted for.
//!
//! With row multipliers y, cut multipliers μ ≥ 0 and d = c − yA − Σ μ_t α_t,
//!
//! ```text
//! cx ≥ Σ y_i side_i + Σ μ_t β_t + Σ min(d_j l_j, d_j u_j).
//! ```

use super::ball::Ball;
use super::certify::{Cut, boxed};
use super::polyhedron::{Polyhedron, Var};
use super::side::Side;
use crate::model::{Bounds, Col, PerCol, Row};

/// The bounds that take up a column's reduced cost in [`dual_bound`].
pub fn reach(p: &Polyhedron, col: Col, assumed_bound: f64) -> Bounds {
    boxed(p.proved_bounds(col), assumed_bound)
}

/// The bound, in the problem's own sense and with its constant, from multipliers for the objective
/// turned into one to minimise. `None` if they prove no finite one.
pub fn dual_bound(p: &Polyhedron, rows: &[(Row, f64)], cuts: &[(&Cut, f64)], assumed_bound: f64) -> Option<f64> {
    let sense = p.problem().sense().sign();
    let mut residuals: PerCol<Ball> = p.problem().columns().iter().map(|c| Ball::exactly(sense * c.cost)).collect();
    let mut bound = Ball::exactly(sense * p.problem().constant());
    let rows = rows.iter().map(|&(row, y)| (y, &p.rows()[row], Side::of_multiplier(y).of(p.tolerated(Var::Row(row)))));
    for (multiplier, entries, side) in rows.chain(cuts.iter().map(|&(cut, mu)| (mu, cut.alpha(), cut.beta()))) {
        bound.add_product(multiplier, side);
        entries.iter().for_each(|&(col, a)| residuals[col].add_product(-multiplier, a));
    }
    for (col, &residual) in residuals.iter_enumerated() {
        let range = reach(p, col, assumed_bound);
        bound.add_least_product(residual, range.lower, range.upper);
    }
    let is_proof =
        bound.is_finite() && residuals.iter().all(|d| d.is_finite()) && cuts.iter().all(|&(_, mu)| mu >= 0.0);
    is_proof.then(|| sense * bound.lower() + 0.0)
}
