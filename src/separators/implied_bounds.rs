//! The bounds that a fixed charge implies.
//!
//! Where an integer y at one of its bounds forces all other columns of a row to theirs, as in Σ d_j x_j ≤ s y, each
//! x_j ≤ u_j y is a split cut: the row over s, with x_j alone measured from its far bound.

use rayon::prelude::*;

use super::builder::{CutBuilder, Separation};
use super::{Round, Separator};
use crate::cut::{Polyhedron, Proposal, Side, Var};
use crate::model::{Bounds, Col, INTEGRALITY_TOLERANCE, Row};

/// The entries of rows that are worth a task.
const TASK_ENTRIES: usize = 10_000;

/// An integer column that, at one bound, leaves the rest of a row no room on one side.
#[derive(Clone, Copy, Debug)]
pub struct FixedCharge {
    pub row: Row,
    pub side: Side,
    pub col: Col,
    pub charge: f64,
}

#[derive(Debug, Default)]
pub struct ImpliedBounds(Option<Vec<FixedCharge>>);

impl Separator for ImpliedBounds {
    fn separate(&mut self, round: &Round, _allowance: f64) -> Separation {
        let all = self.0.get_or_insert_with(|| FixedCharge::all(round.p));
        let entries: usize = all.iter().map(|each| round.p.rows()[each.row].len()).sum();
        let tasks = (entries / TASK_ENTRIES).clamp(1, round.threads);
        let run = |charges: &[FixedCharge]| {
            let mut builder = CutBuilder::new(round, f64::INFINITY);
            charges.iter().for_each(|each| each.separate(round, &mut builder));
            builder.finish(false)
        };
        Separation::merged(all.par_chunks(all.len().div_ceil(tasks).max(1)).map(run).collect())
    }

    fn forget_structure(&mut self) {
        self.0 = None;
    }
}

impl FixedCharge {
    pub fn all(p: &Polyhedron) -> Vec<Self> {
        let rows = p.rows().iter().filter(|(_, entries)| entries.len() > 2);
        let sides = rows.flat_map(|(row, _)| [Side::Lower, Side::Upper].map(|side| (row, side)));
        sides.filter_map(|(row, side)| Self::of(p, row, side)).collect()
    }

    /// The row's switch on that side: the integer column whose whole range uses up the room that the row has.
    fn of(p: &Polyhedron, row: Row, side: Side) -> Option<Self> {
        let (entries, room) = (&p.rows()[row], room(p, row, side));
        let uses_up = |&&(col, a): &&(Col, f64)| {
            let Bounds { lower, upper } = p.bounds(Var::Col(col));
            p.is_integer(Var::Col(col)) && (a.abs() * (upper - lower) - room).abs() <= 1e-9 * a.abs()
        };
        let &(col, charge) = entries.iter().filter(uses_up).max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
        Some(Self { row, side, col, charge })
    }

    fn separate(&self, round: &Round, builder: &mut CutBuilder) {
        let (p, point) = (round.p, round.point);
        builder.meter.charge_entries(2);
        if !point.is_interior(self.col) {
            return;
        }
        let forced = |&(col, a): &(Col, f64)| {
            let side = loose(self.side, a);
            (Var::Col(col), if col == self.col { side.opposite() } else { side })
        };
        let distance = |&(var, side): &(Var, Side)| (point.value(var) - side.of(p.bounds(var))).abs();
        let opened = distance(&forced(&(self.col, self.charge)));
        builder.meter.charge_entries(p.rows()[self.row].len());
        let others = p.rows()[self.row].iter().filter(|entry| entry.0 != self.col).map(forced);
        let mut sides: Vec<_> = others.filter(|forced| distance(forced) > 0.0).collect();
        let moved = sides.len();
        sides.push((Var::Row(self.row), self.side));
        let mut proposal =
            Proposal { multipliers: vec![(self.row, self.charge.recip())], sides, split: vec![(self.col, 1.0)] };
        for at in 0..moved {
            let (var, side) = proposal.sides[at];
            let Bounds { lower, upper } = p.bounds(var);
            if distance(&(var, side)) / (upper - lower) > opened + INTEGRALITY_TOLERANCE && !builder.is_full() {
                proposal.sides[at].1 = side.opposite();
                builder.add_if_violated(&proposal);
                proposal.sides[at].1 = side;
            }
        }
    }
}

/// How far a row can be from this side. It is not finite where a column's bound or the side is missing.
pub fn room(p: &Polyhedron, row: Row, side: Side) -> f64 {
    let loosest: f64 = p.rows()[row].iter().map(|&(col, a)| a * loose(side, a).of(p.bounds(Var::Col(col)))).sum();
    (loosest - side.of(p.bounds(Var::Row(row)))).abs()
}

/// The bound of a column with coefficient `a` that leaves most room on this side of a row.
pub fn loose(side: Side, a: f64) -> Side {
    Side::of_multiplier(-side.sign() * a)
}
