//! Mixed-integer rounding of a few rows (Marchand and Wolsey, 2001).
//!
//! From each nearly tight row a path grows: the continuous column farthest from its bounds is cancelled with another
//! row. At each step the continuous columns are replaced by their variable bounds, x ≤ u y, where those are the nearer
//! ones, and the sum is divided by the coefficient of some integer column. All of that only chooses λ and the sides.

use rayon::prelude::*;

use super::builder::{CutBuilder, Separation};
use super::{Round, Separator};
use crate::cut::{Point, Polyhedron, Proposal, Term, Var, violation};
use crate::model::{Accumulator, Col, Matrix, Row};

/// The most rows of a path, without its variable bounds.
const MAX_ROWS: usize = 8;

/// The most coefficients that a sum is divided by.
const MAX_DIVISORS: usize = 8;

/// A coefficient this small has cancelled.
const CANCELLED: f64 = 1e-10;

#[derive(Debug, Default)]
pub struct Mir {
    /// The row to go on from, so that small allowances reach every row in turn.
    next: usize,
    point_number: u64,
    rows_left: usize,
    /// For each continuous column, the rows that bound it by one integer column.
    variable_bounds: Option<Matrix<Col, Row>>,
}

impl Separator for Mir {
    fn separate(&mut self, round: &Round, allowance: f64) -> Separation {
        let rows = round.p.rows().lines();
        let is_whole_pass = allowance.is_infinite();
        if std::mem::replace(&mut self.point_number, round.point_number) != round.point_number || is_whole_pass {
            self.rows_left = rows;
        }
        let tasks = if is_whole_pass { round.threads } else { round.tasks(allowance) };
        let variable_bounds = &*self.variable_bounds.get_or_insert_with(|| variable_bounds(round.p));
        let run = |task: usize| {
            let (mut builder, mut path) =
                (CutBuilder::new(round, allowance / tasks as f64), Path::new(round, variable_bounds, task));
            let mut offset = task;
            while offset < self.rows_left && (offset == task || !builder.is_done()) {
                let row = Row::new((self.next + offset) % rows);
                if !round.point.interior_rows()[row].is_empty() {
                    path.grow(row, &mut builder);
                }
                offset += tasks;
            }
            (builder.finish(offset < self.rows_left), offset)
        };
        let (found, offsets): (_, Vec<_>) = (0..tasks).into_par_iter().map(run).unzip();
        let done = offsets.into_iter().fold(self.rows_left, usize::min);
        self.next += done;
        self.rows_left -= done;
        Separation::merged(found)
    }

    fn forget_structure(&mut self) {
        self.variable_bounds = None;
    }
}

fn variable_bounds(p: &Polyhedron) -> Matrix<Col, Row> {
    let is_integer = |col| p.is_integer(Var::Col(col));
    let is_bound = |&(row, _): &(Row, f64)| p.rows()[row].len() == 2 && p.rows()[row].iter().any(|e| is_integer(e.0));
    let mut bounds = Matrix::default();
    for (col, entries) in p.columns().iter() {
        bounds.push(entries.iter().copied().filter(|entry| !is_integer(col) && is_bound(entry)));
    }
    bounds
}

/// A sum of rows over the interior columns, with its multipliers.
struct Sum {
    columns: Accumulator<Col, f64>,
    rows: Accumulator<Row, f64>,
}

impl Sum {
    fn add(&mut self, point: &Point, row: Row, multiplier: f64) {
        *self.rows.at(row) += multiplier;
        self.columns.add(multiplier, &point.interior_rows()[row]);
    }

    fn clear(&mut self) {
        self.columns.clear();
        self.rows.clear();
    }
}

struct Path<'a> {
    p: &'a Polyhedron,
    point: &'a Point,
    variable_bounds: &'a Matrix<Col, Row>,
    random: fastrand::Rng,
    sum: Sum,
    /// `sum` with the variable bounds put in.
    substituted: Sum,
    terms: Vec<Term>,
}

impl<'a> Path<'a> {
    fn new(round: &Round<'a>, variable_bounds: &'a Matrix<Col, Row>, task: usize) -> Self {
        let p = round.p;
        let sum = || Sum { columns: p.column_accumulator(), rows: p.row_accumulator() };
        let random = fastrand::Rng::with_seed(round.seed + task as u64);
        Self { p, point: round.point, variable_bounds, random, sum: sum(), substituted: sum(), terms: Vec::new() }
    }

    fn grow(&mut self, start: Row, builder: &mut CutBuilder) {
        let largest =
            self.point.interior_rows()[start].iter().fold(0.0, |largest: f64, entry| largest.max(entry.1.abs()));
        if self.point.slack(self.p, Var::Row(start)) >= largest {
            return;
        }
        self.sum.clear();
        self.sum.add(self.point, start, 1.0);
        for _ in 0..MAX_ROWS {
            let farthest = self.substitute();
            builder.meter.charge_entries(30 * self.substituted.columns.iter().len());
            if self.best_proposal(builder).is_some_and(|proposal| builder.add_if_violated(&proposal).is_some()) {
                return;
            }
            let Some((row, multiplier)) = farthest.and_then(|col| self.cancelling_row(col, builder)) else { return };
            self.sum.add(self.point, row, multiplier);
        }
    }

    /// Fills `substituted`, and returns a continuous column that is far from all its bounds.
    fn substitute(&mut self) -> Option<Col> {
        let (p, point) = (self.p, self.point);
        self.substituted.clear();
        self.sum.rows.iter().for_each(|(row, multiplier)| *self.substituted.rows.at(row) = multiplier);
        self.sum.columns.iter().for_each(|(col, g)| *self.substituted.columns.at(col) = g);
        let mut farthest = (0.0, None);
        for (col, g) in self.sum.columns.iter().filter(|&(col, g)| g.abs() > CANCELLED && !p.is_integer(Var::Col(col)))
        {
            let distances = (self.variable_bounds[col].iter().filter(|entry| self.sum.rows.get(entry.0) == 0.0))
                .map(|&(row, a)| (point.slack(p, Var::Row(row)) / a.abs(), row, a));
            let mut distance = point.slack(p, Var::Col(col));
            if let Some((nearest, row, a)) =
                distances.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|found| found.0 <= distance)
            {
                self.substituted.add(point, row, -g / a);
                distance = nearest;
            }
            let weight = (distance * g.abs()).min(1e30) * (0.5 + self.random.f64());
            if distance > 1e-7 && weight > farthest.0 {
                farthest = (weight, Some(col));
            }
        }
        farthest.1
    }

    /// A tight, short row that is not yet in the sum, and its multiplier that cancels `col`.
    fn cancelling_row(&mut self, col: Col, builder: &mut CutBuilder) -> Option<(Row, f64)> {
        builder.meter.charge_entries(4 * self.p.columns()[col].len());
        let unused = self.p.columns()[col].iter().filter(|&&(row, _)| self.sum.rows.get(row) == 0.0);
        let cost = |&(row, a): &(Row, f64)| {
            let slack = self.point.slack(self.p, Var::Row(row)) / a.abs();
            ((slack + 1e-6) * self.point.interior_rows()[row].len() as f64 * (0.5 + self.random.f64()), row, a)
        };
        let (_, row, a) = unused.map(cost).min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some((row, -self.sum.columns.get(col) / a))
    }

    /// The best divisor for the substituted sum, then the best bound for each integer column in turn.
    fn best_proposal(&mut self, builder: &mut CutBuilder) -> Option<Proposal> {
        let (p, point) = (self.p, self.point);
        let rows = self.substituted.rows.nonzeros().map(|(row, multiplier)| (Var::Row(row), -multiplier));
        let columns = self
            .substituted
            .columns
            .iter()
            .filter(|entry| entry.1.abs() > CANCELLED)
            .map(|(col, g)| (Var::Col(col), g));
        self.terms.clear();
        for (var, g) in columns.chain(rows) {
            self.terms.push(Term::measure(p, point, var, g, None)?);
        }
        let is_integer_column = |term: &Term| term.integer && matches!(term.var, Var::Col(_));
        let mut divisors: Vec<f64> = Vec::new();
        for term in self.terms.iter().filter(|term| is_integer_column(term)) {
            if divisors.len() < MAX_DIVISORS && !divisors.contains(&term.g.abs()) {
                divisors.push(term.g.abs());
            }
        }
        let mut depth = |terms: &[Term], divisor: f64| {
            builder.meter.charge_entries(2 * terms.len());
            violation(terms, divisor.recip()).map_or(0.0, |(violation, squares)| violation / (squares + 1e-3).sqrt())
        };
        let mut deepest =
            |divisors: &[f64]| divisors.iter().map(|&d| (depth(&self.terms, d), d)).max_by(|a, b| a.0.total_cmp(&b.0));
        let (_, divisor) = deepest(&divisors).filter(|best| best.0 > 0.0)?;
        let (mut best, divisor) = deepest(&[8.0, 4.0, 2.0, 1.0].map(|part| divisor / part))?;

        let mut sides = Vec::new();
        let flippable: Vec<usize> =
            (0..self.terms.len()).filter(|&at| is_integer_column(&self.terms[at])).take(2 * MAX_DIVISORS).collect();
        for at in flippable {
            let term = self.terms[at];
            self.terms[at] = Term::measure(p, point, term.var, term.side.sign() * term.g, Some(term.side.opposite()))?;
            let flipped = depth(&self.terms, divisor);
            if flipped > best {
                best = flipped;
                sides.push((term.var, self.terms[at].side));
            } else {
                self.terms[at] = term;
            }
        }
        let multipliers = self.substituted.rows.nonzeros().map(|(row, lambda)| (row, lambda / divisor)).collect();
        Some(Proposal { multipliers, sides, split: Vec::new() })
    }
}
