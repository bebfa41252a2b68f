//! Shorter cuts from long ones, for a host that pays for every non-zero at every node.
//!
//! 1. A multiple of an equation changes nothing on P, and may cancel more entries than it fills in.
//! 2. A coefficient can be dropped, if a bound of its column takes its place. That costs no violation where the point is at
//!    that bound, and little where the coefficient is small.
//!
//! Both keep the disjunction, so the cut keeps its rank. Nothing here is trusted: the result is a draft for `certify`.

use super::certify::{Cut, Draft, Multipliers};
use super::point::Point;
use super::polyhedron::{Polyhedron, Var};
use super::side::Side;
use crate::model::{Accumulator, Col, Row, SparseVec};

/// The share of its violation that a cut may give up for being short.
const MAX_LOSS: f64 = 0.5;

/// Two ratios of coefficients are the same if they differ by less than this share.
const SAME_RATIO: f64 = 1e-10;

/// The workspace of `sparsify`.
#[derive(Debug)]
pub struct Sparsifier<'a> {
    p: &'a Polyhedron,
    alpha: Accumulator<Col, f64>,
    /// For each equation, the columns that it shares with the cut.
    overlaps: Accumulator<Row, usize>,
    /// Entries read since the caller last took the count.
    pub entries: usize,
}

impl<'a> Sparsifier<'a> {
    pub fn new(p: &'a Polyhedron) -> Self {
        let (alpha, overlaps) = (p.column_accumulator(), p.row_accumulator());
        Self { p, alpha, overlaps, entries: 0 }
    }

    /// A draft with at most `max_length` non-zeros, if there is one that the point still violates.
    pub fn sparsify(&mut self, cut: &Cut, point: &Point, max_length: usize) -> Option<Draft> {
        let violation = cut.violation(point).0?;
        self.alpha.clear();
        self.alpha.add(1.0, cut.alpha());
        let equations = self.cancel(cut);
        let alpha = self.drop_entries(point, max_length, MAX_LOSS * violation)?;
        let [down, up] = cut.sides().each_ref().map(|side| with_equations(side, &equations));
        Some(Draft { alpha, disjunction: cut.disjunction().clone(), down, up })
    }

    /// Step 1. Returns the multiples of equations that it has added to α.
    fn cancel(&mut self, cut: &Cut) -> SparseVec<Row> {
        let p = self.p;
        self.overlaps.clear();
        for &(col, _) in cut.alpha() {
            let equations = p.columns()[col].iter().filter(|entry| p.bounds(Var::Row(entry.0)).is_fixed());
            equations.for_each(|&(row, _)| *self.overlaps.at(row) += 1);
            self.entries += p.columns()[col].len();
        }
        let (mut added, mut ratios) = (Vec::new(), Vec::new());
        for (row, _) in self.overlaps.iter().filter(|&(row, overlap)| 2 * overlap > p.rows()[row].len()) {
            let entries = &p.rows()[row];
            ratios.clear();
            ratios.extend(entries.iter().map(|&(col, a)| self.alpha.get(col) / a).filter(|&ratio| ratio != 0.0));
            ratios.sort_unstable_by(f64::total_cmp);
            self.entries += 8 * entries.len();
            let fill_in = entries.len() - ratios.len();
            let commonest = ratios.chunk_by(|&a, &b| is_same(a, b)).max_by_key(|run| run.len());
            let Some(&[ratio, ..]) = commonest.filter(|run| run.len() > fill_in) else { continue };
            for &(col, a) in entries {
                let alpha = self.alpha.at(col);
                *alpha = if is_same(*alpha / a, ratio) { 0.0 } else { *alpha - ratio * a };
            }
            added.push((row, -ratio));
        }
        added
    }

    /// Step 2: α without its cheapest entries, if they cost at most `max_loss` of violation.
    fn drop_entries(&mut self, point: &Point, max_length: usize, max_loss: f64) -> Option<SparseVec<Col>> {
        let price = |(col, a): (Col, f64)| {
            let largest = Side::of_multiplier(-a).of(self.p.proved_bounds(col));
            ((a * (largest - point.x()[col])).max(0.0), col, a)
        };
        let mut priced: Vec<_> = self.alpha.nonzeros().map(price).collect();
        self.entries += 6 * priced.len();
        let excess = priced.len().saturating_sub(max_length);
        if excess > 0 {
            priced.select_nth_unstable_by(excess - 1, |a, b| a.0.total_cmp(&b.0).then(a.2.abs().total_cmp(&b.2.abs())));
        }
        let loss: f64 = priced.drain(..excess).map(|entry| entry.0).sum();
        priced.sort_unstable_by_key(|entry| entry.1);
        (loss <= max_loss).then(|| priced.into_iter().map(|(_, col, a)| (col, a)).collect())
    }
}

fn is_same(a: f64, b: f64) -> bool {
    (a - b).abs() <= SAME_RATIO * a.abs()
}

/// The multipliers of one side, with those of the equations added.
fn with_equations(side: &Multipliers, equations: &[(Row, f64)]) -> Multipliers {
    let mut all = [&side.rows[..], equations].concat();
    all.sort_by_key(|entry| entry.0);
    let sums = all.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0, same.iter().map(|entry| entry.1).sum()));
    Multipliers { split: side.split, rows: sums.filter(|entry| entry.1 != 0.0).collect() }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cut::{Certifier, Disjunction, HOST_EPSILON};
    use crate::model::{Bounds, Column, Problem, Tolerance};

    /// Sparsifies `alpha`, which is the cut x₀ ≥ 1 of 2 x₀ ≥ 1 plus `multiple` times the row x₁ + x₂ + x₃ = 1, or weaker.
    fn sparsified(alpha: [f64; 4], multiple: f64, max_length: usize) -> Option<Vec<usize>> {
        let (mut problem, col) = (Problem::default(), Col::new);
        for _ in 0..4 {
            problem.add_column(Column { cost: 0.0, bounds: Bounds::new(0.0, 1.0), integer: true }).unwrap();
        }
        problem.add_row(Bounds::at_least(1.0), vec![(col(0), 2.0)]).unwrap();
        problem.add_row(Bounds::exactly(1.0), (1..4).map(|j| (col(j), 1.0)).collect()).unwrap();
        let p = Polyhedron::new(&problem, Tolerance::default());
        let (mut certifier, equation) = (Certifier::new(&p, 1e7, HOST_EPSILON), (Row::new(1), multiple));
        let draft = Draft {
            alpha: (0..4).map(col).zip(alpha).collect(),
            disjunction: Disjunction { pi: vec![(col(0), 1.0)], pi0: 0.0 },
            down: Multipliers { split: 1.0, rows: vec![(Row::new(0), 1.0), equation] },
            up: Multipliers { split: 1.0, rows: vec![equation] },
        };
        let (cut, point) =
            (certifier.certify(&draft).unwrap(), Point::new(&p, [0.5, 1.0, 0.0, 0.0].into_iter().collect()));
        let draft = Sparsifier::new(&p).sparsify(&cut, &point, max_length)?;
        let short = certifier.certify(&draft).unwrap();
        assert!(short.violation(&point).0.is_some());
        Some(short.alpha().iter().map(|entry| entry.0.index()).collect())
    }

    #[test]
    fn a_multiple_of_an_equation_is_cancelled() {
        assert_eq!(sparsified([1.0, 0.5, 0.5, 0.5], 0.5, 3), Some(vec![0]));
    }

    #[test]
    fn entries_are_dropped_only_while_that_costs_little_violation() {
        let alpha = [1.0, 0.0, -0.25, -0.125];
        assert_eq!(sparsified(alpha, 0.0, 1), Some(vec![0]));
        assert_eq!(sparsified(alpha, 0.0, 0), None);
    }
}
