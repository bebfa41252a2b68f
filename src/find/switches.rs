//! The bounds that a fixed charge implies.
//!
//! Where an integer y at one of its bounds forces all other columns of a row to theirs, as in Σ d_j x_j ≤ s y, each
//! x_j ≤ u_j y is a split cut: the row over s, with x_j alone measured from its far bound. These cuts are separated all at
//! once, whatever the allowance. With only some of them, the master LP just moves its flow to the other columns.

use rayon::prelude::*;

use super::forge::{Forge, Harvest};
use super::{Round, lanes};
use crate::cut::{Polyhedron, Proposal, Side, Var};
use crate::model::{Bounds, Col, INTEGRALITY_TOLERANCE, Row};

/// The entries of rows that are worth a lane.
const LANE_ENTRIES: f64 = 1e4;

/// An integer column that, at one bound, leaves the rest of a row no room on one side.
#[derive(Clone, Copy, Debug)]
pub struct Switch {
    pub row: Row,
    pub side: Side,
    pub col: Col,
    pub charge: f64,
}

#[derive(Debug)]
pub struct Switches {
    all: Vec<Switch>,
    lanes: usize,
}

impl Switches {
    pub fn new(p: &Polyhedron) -> Self {
        let rows = p.rows().iter().filter(|(_, entries)| entries.len() > 2);
        let sides = rows.flat_map(|(row, _)| [Side::Lower, Side::Upper].map(|side| (row, side)));
        let all: Vec<_> = sides.filter_map(|(row, side)| Switch::of(p, row, side)).collect();
        let entries: usize = all.iter().map(|switch| p.rows()[switch.row].len()).sum();
        Self { all, lanes: lanes(entries as f64, LANE_ENTRIES) }
    }

    pub fn all(&self) -> &[Switch] {
        &self.all
    }

    pub fn separate(&self, round: &Round) -> Harvest {
        let run = |switches: &[Switch]| {
            let mut forge = Forge::new(round, f64::INFINITY);
            switches.iter().for_each(|switch| switch.separate(round, &mut forge));
            forge.harvest(false)
        };
        Harvest::merged(self.all.par_chunks(self.all.len().div_ceil(self.lanes).max(1)).map(run).collect())
    }
}

impl Switch {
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

    fn separate(&self, round: &Round, forge: &mut Forge) {
        let (p, point) = (round.kernel.p, round.point);
        forge.meter.charge_entries(2);
        if !point.is_interior(self.col) {
            return;
        }
        let forced = |&(col, a): &(Col, f64)| {
            let side = loose(self.side, a);
            (Var::Col(col), if col == self.col { side.opposite() } else { side })
        };
        let distance = |&(var, side): &(Var, Side)| (point.value(var) - side.of(p.bounds(var))).abs();
        let opened = distance(&forced(&(self.col, self.charge)));
        forge.meter.charge_entries(p.rows()[self.row].len());
        let others = p.rows()[self.row].iter().filter(|entry| entry.0 != self.col).map(forced);
        let mut sides: Vec<_> = others.filter(|forced| distance(forced) > 0.0).collect();
        let moved = sides.len();
        sides.push((Var::Row(self.row), self.side));
        let mut proposal =
            Proposal { multipliers: vec![(self.row, self.charge.recip())], sides, split: vec![(self.col, 1.0)] };
        for at in 0..moved {
            let (var, side) = proposal.sides[at];
            let Bounds { lower, upper } = p.bounds(var);
            if distance(&(var, side)) / (upper - lower) > opened + INTEGRALITY_TOLERANCE && !forge.is_full() {
                proposal.sides[at].1 = side.opposite();
                forge.strike(&proposal);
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
