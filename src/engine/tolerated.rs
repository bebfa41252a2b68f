//! What the master LP says about the points that meet the rows only within the feasibility tolerance.
//!
//! The master LP has the model's own sides, as a host's LP has: widened ones would make every vertex fractional. With
//! duals y and reduced costs d, no tolerated point beats its optimum by more than the *sensitivity*
//!
//! ```text
//! Σ |y_i| (widening of row i) + Σ |d_j| (widening of column j).
//! ```

use std::sync::Arc;

use crate::cut::{Polyhedron, Side, Var};
use crate::lp::{ExtraRow, LpError, LpStatus, Optimum, Relaxation, Tuning};
use crate::model::{Col, Column, Problem, Row};
use crate::work::Meter;

pub fn sensitivity(p: &Polyhedron, optimum: &Optimum) -> f64 {
    let cost = |var: Var, given, multiplier: f64| {
        let side = Side::of_multiplier(multiplier);
        let cost = multiplier * (side.of(given) - side.of(p.tolerated(var)));
        // Infinite sides give NaN, and have only noise for a multiplier.
        cost.max(0.0)
    };
    let rows = p.problem().sides().iter_enumerated().zip(&optimum.duals);
    let columns = p.problem().columns().iter_enumerated().zip(&optimum.reduced_costs);
    let rows = rows.map(|((row, &sides), &y)| {
        let has_wrong_sign = y != 0.0 && Side::of_multiplier(y).of(sides).is_infinite();
        if has_wrong_sign { hidden_gain(p, optimum, row, y) } else { cost(Var::Row(row), sides, y) }
    });
    rows.chain(columns.map(|((col, column), &d)| cost(Var::Col(col), column.bounds, d))).sum()
}

/// The LP solver accepts a dual of the wrong sign if it is tiny. Times a big M, it hides a reduced cost of a binary column,
/// and so a vertex that is better by up to this much.
fn hidden_gain(p: &Polyhedron, optimum: &Optimum, row: Row, y: f64) -> f64 {
    let gain = |&(col, a): &(Col, f64)| {
        let bounds = p.problem().columns()[col].bounds;
        let step = optimum.x[col] - Side::of_multiplier(y * a).of(bounds);
        if bounds.upper - bounds.lower <= 1.0 { (y * a * step).max(0.0) } else { 0.0 }
    };
    p.rows()[row].iter().map(gain).sum()
}

/// Solves the relaxation with every side widened, those of the host's rows too, and with `cuts`.
pub fn solve_widened(
    p: &Polyhedron,
    host_rows: &[ExtraRow],
    cuts: impl IntoIterator<Item = ExtraRow>,
    meter: &mut Meter,
) -> Result<Result<Optimum, LpStatus>, LpError> {
    let host_rows = host_rows.iter().map(|row| ExtraRow { sides: p.tolerance().widen(row.sides), ..row.clone() });
    Relaxation::new(&widened(p), p.columns(), host_rows.chain(cuts).collect(), None, Tuning::Verdict, meter)?
        .solve(meter)
}

/// The problem with the sides and bounds that tolerated points meet.
pub fn widened(p: &Polyhedron) -> Arc<Problem> {
    let bounds = |col, column: Column| p.tolerated(Var::Col(col)).hull(column.bounds);
    Arc::new(p.problem().with_bounds(bounds, |row, _| p.tolerated(Var::Row(row))))
}
