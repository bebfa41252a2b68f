//! Derives bounds for columns whose own bound is infinite or huge, each from one row: a_j x_j ≥ lo − Σ_{k≠j} max(a_k
//! x_k).
//!
//! These bounds only absorb the rounding errors of a proof, so any bound of moderate size is good enough. They are
//! never rounded to integers, because a rounded bound is itself a cut, and would raise the rank of the cuts that use
//! it.

use std::collections::VecDeque;

use super::ball::Ball;
use super::side::Side;
use crate::model::{Bounds, Col, Matrix, PerCol, PerRow, Row};

/// A larger bound, in its column's unit, would turn a residual of 1e-16 into a visible loss.
const LARGEST_USEFUL: f64 = 1e7;

/// Chains of rows can revisit a long row once for each of its columns; this caps the passes over A.
const MAX_PASSES: usize = 10;

/// A bound on a column that follows from one row, the columns' bounds and the implied bounds before it.
#[derive(Clone, Copy, Debug)]
pub struct ImpliedBound {
    pub col: Col,
    pub side: Side,
    pub value: f64,
    pub row: Row,
}

/// Replaces infinite and huge entries of `bounds` where it can, and returns the steps in order.
pub fn imply_bounds(
    rows: &Matrix<Row, Col>,
    columns: &Matrix<Col, Row>,
    sides: &PerRow<Bounds>,
    units: &PerCol<f64>,
    bounds: &mut PerCol<Bounds>,
) -> Vec<ImpliedBound> {
    let mut implied = Vec::new();
    let mut queue: VecDeque<Row> = sides.indices().collect();
    let mut is_queued: PerRow<bool> = sides.iter().map(|_| true).collect();
    let mut entries_left = MAX_PASSES * rows.nonzeros();
    while let Some(row) = queue.pop_front() {
        is_queued[row] = false;
        let Some(left) = entries_left.checked_sub(rows[row].len()) else { break };
        entries_left = left;
        for side in [Side::Lower, Side::Upper] {
            for found in from_row(row, &rows[row], sides[row], side, units, bounds) {
                found.side.set(&mut bounds[found.col], found.value);
                implied.push(found);
                let neighbours = columns[found.col].iter().map(|&(other, _)| other);
                queue.extend(neighbours.filter(|&other| !std::mem::replace(&mut is_queued[other], true)));
            }
        }
    }
    implied
}

/// What one side of a row, read as Σ a_k x_k ≥ b, implies for bounds that are still infinite or huge.
fn from_row(
    row: Row,
    entries: &[(Col, f64)],
    sides: Bounds,
    side: Side,
    units: &PerCol<f64>,
    bounds: &PerCol<Bounds>,
) -> Vec<ImpliedBound> {
    let b = side.sign() * side.of(sides);
    if b.is_infinite() {
        return Vec::new();
    }
    let entries = || entries.iter().map(|&(col, a)| (col, side.sign() * a));
    let maximiser = |col: Col, a: f64| Side::of_multiplier(-a).of(bounds[col]);

    let (mut rest, mut unbounded) = (Ball::exactly(b), None);
    for (col, a) in entries() {
        if maximiser(col, a).is_finite() {
            rest.add_product(-a, maximiser(col, a));
        } else if unbounded.replace(col).is_some() {
            return Vec::new();
        }
    }
    let bound = |(col, a): (Col, f64)| {
        let (side, largest) = (Side::of_multiplier(a), LARGEST_USEFUL * units[col]);
        if side.sign() * side.of(bounds[col]) >= -largest || unbounded.is_some_and(|only| only != col) {
            return None;
        }
        let mut least = rest;
        if unbounded.is_none() {
            least.add_product(a, maximiser(col, a));
        }
        let quotient = if least.is_zero() { 0.0 } else { (least.lower() / a.abs()).next_down() };
        (quotient.abs() <= largest).then_some(ImpliedBound { col, side, value: side.sign() * quotient + 0.0, row })
    };
    entries().filter_map(bound).collect()
}
