//! From multipliers for the reduced problem to multipliers for the whole one.
//!
//! A proof of t·x ≥ b leaves the residual d = t − yA to the columns' bounds. Where a bound came from a row that is gone, that row
//! gets the multiplier d_j / a_j instead. This passes a residual on to the row's other columns, whose bounds are older.

use std::collections::BinaryHeap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::cut::Side;
use crate::model::{Accumulator, Col, PerCol, Problem, Reduction, Row, SparseVec};

/// A smaller residual is a rounding error, which any bound can take up.
const NOISE: f64 = 1e-14;

/// A column's entry in the row that has bounded or replaced it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pivot {
    pub row: Row,
    pub col: Col,
    pub a: f64,
}

/// A row to which multiples of equations have been added.
#[derive(Clone, Debug, Default)]
pub(super) struct Combined {
    pub entries: SparseVec<Col>,
    /// Those multiples, of the equations as the whole problem has them.
    pub added: SparseVec<Row>,
}

/// What the rules have done. Indices are those of the whole problem.
#[derive(Debug)]
pub(super) struct Steps {
    pub whole: Arc<Problem>,
    pub combined: FxHashMap<Row, Combined>,
    /// The equation that has replaced each column.
    pub substitutions: PerCol<Option<Pivot>>,
    /// The bounds that came from rows, in their order.
    pub tightenings: Vec<(Pivot, Side)>,
    /// For each column and side, the place of its last tightening.
    pub sources: PerCol<[Option<u32>; 2]>,
}

impl Steps {
    pub fn entries(&self, row: Row) -> &[(Col, f64)] {
        self.combined.get(&row).map_or(&self.whole.matrix()[row], |combined| &combined.entries)
    }

    pub fn added(&self, row: Row) -> &[(Row, f64)] {
        self.combined.get(&row).map_or(&[], |combined| &combined.added)
    }
}

#[derive(Debug)]
pub struct Postsolve {
    pub(super) steps: Steps,
    pub reduction: Arc<Reduction>,
}

impl Postsolve {
    pub fn lifter(&self) -> Lifter<'_> {
        let whole = &self.steps.whole;
        Lifter {
            postsolve: self,
            residuals: Accumulator::new(whole.columns().len()),
            multipliers: Accumulator::new(whole.sides().len()),
        }
    }
}

/// The workspace of [`Lifter::lift`], whose time depends only on what a proof touches.
pub struct Lifter<'a> {
    postsolve: &'a Postsolve,
    residuals: Accumulator<Col, f64>,
    multipliers: Accumulator<Row, f64>,
}

impl Lifter<'_> {
    /// The multipliers of the whole problem's rows that bound `target`·x from below as well as the `reduced` ones do.
    /// `target` is over the whole problem's columns, and may name one several times.
    pub fn lift(&mut self, target: impl Iterator<Item = (Col, f64)>, reduced: &[(Row, f64)]) -> SparseVec<Row> {
        let Postsolve { steps, reduction } = self.postsolve;
        self.residuals.clear();
        self.multipliers.clear();
        target.for_each(|(col, t)| *self.residuals.at(col) += t);
        let mut replaced: Vec<Col> = self.residuals.iter().map(|entry| entry.0).collect();
        while let Some(col) = replaced.pop() {
            if let Some(pivot) = steps.substitutions[col].filter(|_| self.residuals.get(col) != 0.0) {
                self.cancel(pivot);
                replaced.extend(steps.entries(pivot.row).iter().map(|entry| entry.0));
            }
        }
        reduced.iter().for_each(|&(row, y)| self.apply(reduction.rows[row], y));

        let sources = |col: Col| steps.sources[col].into_iter().flatten();
        let mut due: BinaryHeap<u32> = self.residuals.iter().flat_map(|(col, _)| sources(col)).collect();
        while let Some(place) = due.pop() {
            let (pivot, side) = steps.tightenings[place as usize];
            if side.sign() * self.residuals.get(pivot.col) > NOISE {
                self.cancel(pivot);
                let others = steps.entries(pivot.row).iter().flat_map(|entry| sources(entry.0));
                due.extend(others.filter(|&older| older < place));
            }
        }
        self.multipliers.sort();
        self.multipliers.nonzeros().collect()
    }

    fn cancel(&mut self, Pivot { row, col, a }: Pivot) {
        self.apply(row, self.residuals.get(col) / a);
        *self.residuals.at(col) = 0.0;
    }

    fn apply(&mut self, row: Row, y: f64) {
        let steps = &self.postsolve.steps;
        self.residuals.add(-y, steps.entries(row));
        self.multipliers.add(y, steps.added(row));
        *self.multipliers.at(row) += y;
    }
}
