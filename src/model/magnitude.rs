//! Estimates the size of each continuous column's values from the model's numbers.
//!
//! A row that the origin violates is a *demand*: it forces values of about side / coefficient. A *cap* is a limit that
//! a bound or a capacity puts on a column, and may be loose by any factor, as a big M is. So the estimates start at the
//! demands, and spread through the rows that columns share. A cap limits an estimate, and is the estimate for a column
//! that no demand reaches.

use super::{Bounds, Col, Matrix, PerCol, PerRow, Problem, Row};

/// A chain of rows in the model's order needs one pass, and a cap that is missed only leaves a column as it is.
const CAP_PASSES: usize = 2;

/// A side or a bound this small is a zero that some earlier sum has missed, and tells nothing of any unit.
const DUST: f64 = 1e-13;

/// For each column the likely magnitude that is nearest to 1. It is 1 for an integer column.
pub fn magnitudes(problem: &Problem) -> PerCol<f64> {
    if problem.columns().iter().all(|column| column.integer) {
        return problem.columns().iter().map(|_| 1.0).collect();
    }
    let (columns, caps) = (problem.matrix().transposed(problem.columns().len()), caps(problem));
    let mut flood = Flood::new(problem, &columns, &caps);
    flood.start_at_rows(|sides| Some(sides.distance(0.0)).filter(|&demand| demand > DUST));
    flood.start_at_caps();
    flood.start_at_rows(|sides| Some(largest_finite(sides)).filter(|&side| side > DUST));

    // A tiny demand is often a mere ε. So a column is small only if it has no room to be larger.
    let largest_term = |(row, entries): (Row, &[(Col, f64)])| {
        let terms = entries.iter().map(|&(col, a)| a.abs() * caps[col]).filter(|term| term.is_finite());
        terms.fold(largest_finite(problem.sides()[row]), f64::max)
    };
    let largest_terms: PerRow<f64> = problem.matrix().iter().map(largest_term).collect();
    let magnitude = |col: Col| {
        let least = flood.of_columns[col]?;
        let room = columns[col].iter().map(|&(row, a)| largest_terms[row] / a.abs()).fold(least, f64::max);
        Some(room.min(least.max(1.0)).min(caps[col]))
    };
    caps.indices().map(|col| magnitude(col).unwrap_or(1.0)).collect()
}

/// The size of a row's terms, where the columns have these magnitudes. Its continuous columns decide that, if it has any,
/// since a big M tells nothing of it.
pub fn row_size(problem: &Problem, entries: &[(Col, f64)], magnitudes: &PerCol<f64>) -> f64 {
    let is_continuous = |entry: &(Col, f64)| !problem.columns()[entry.0].integer;
    let is_mixed = entries.iter().any(is_continuous);
    size_of(entries.iter().filter(|entry| is_continuous(entry) == is_mixed).map(|&(col, a)| a * magnitudes[col]))
}

/// 1, unless all the non-zeros among `numbers` are larger or all are smaller. Then it is the one nearest to 1.
pub fn size_of(numbers: impl Iterator<Item = f64>) -> f64 {
    let sizes = numbers.map(f64::abs).filter(|&size| size > 0.0);
    let (least, largest) = sizes.fold((f64::INFINITY, 0.0), |range, size| (size.min(range.0), size.max(range.1)));
    if least <= largest { 1.0_f64.clamp(least, largest) } else { 1.0 }
}

fn largest_finite(Bounds { lower, upper }: Bounds) -> f64 {
    [lower, upper].into_iter().filter(|side| side.is_finite()).fold(0.0, |largest, side| largest.max(side.abs()))
}

/// The largest |x_j| that the bounds and single rows allow, in plain floating point.
fn caps(problem: &Problem) -> PerCol<f64> {
    let mut bounds: PerCol<Bounds> = problem.columns().iter().map(|column| column.bounds).collect();
    for (row, entries) in (0..CAP_PASSES).flat_map(|_| problem.matrix().iter()) {
        let sides = problem.sides()[row];
        for (sign, side) in [(1.0, sides.upper), (-1.0, -sides.lower)].into_iter().filter(|each| each.1.is_finite()) {
            let least = |a: f64, bounds: Bounds| a * if a > 0.0 { bounds.lower } else { bounds.upper };
            let terms = || entries.iter().map(|&(col, a)| least(sign * a, bounds[col]));
            let slack = side - terms().filter(|term| term.is_finite()).sum::<f64>();
            let unbounded = terms().filter(|term| term.is_infinite()).count();
            for &(col, a) in entries.iter().filter(|entry| !problem.columns()[entry.0].integer) {
                let (a, bounds) = (sign * a, &mut bounds[col]);
                let limit = match (unbounded, least(a, *bounds)) {
                    (0, own) => (slack + own) / a,
                    (1, f64::NEG_INFINITY) => slack / a,
                    _ => continue,
                };
                if a > 0.0 { bounds.upper = bounds.upper.min(limit) } else { bounds.lower = bounds.lower.max(limit) }
            }
        }
    }
    bounds.iter().map(|bounds| bounds.lower.abs().max(bounds.upper.abs())).collect()
}

/// Magnitudes on their way through the matrix, breadth first. A row or a column takes the least that its neighbours suggest.
struct Flood<'a> {
    problem: &'a Problem,
    columns: &'a Matrix<Col, Row>,
    caps: &'a PerCol<f64>,
    of_rows: PerRow<Option<f64>>,
    of_columns: PerCol<Option<f64>>,
}

impl<'a> Flood<'a> {
    fn new(problem: &'a Problem, columns: &'a Matrix<Col, Row>, caps: &'a PerCol<f64>) -> Self {
        let (of_rows, of_columns) = (vec![None; problem.sides().len()].into(), vec![None; caps.len()].into());
        Self { problem, columns, caps, of_rows, of_columns }
    }

    fn is_open(&self, col: Col) -> bool {
        self.of_columns[col].is_none() && !self.problem.columns()[col].integer && self.caps[col] > DUST
    }

    fn start_at_rows(&mut self, magnitude: impl Fn(Bounds) -> Option<f64>) {
        let mut rows: Vec<Row> = self.of_rows.indices().filter(|&row| self.of_rows[row].is_none()).collect();
        rows.iter().for_each(|&row| self.of_rows[row] = magnitude(self.problem.sides()[row]));
        rows.retain(|&row| self.of_rows[row].is_some());
        self.spread(rows);
    }

    /// The least cap goes first, since it is the least likely to be loose.
    fn start_at_caps(&mut self) {
        let mut capped: Vec<Col> =
            self.caps.indices().filter(|&col| self.is_open(col) && self.caps[col].is_finite()).collect();
        capped.sort_by(|&a, &b| self.caps[a].total_cmp(&self.caps[b]));
        for col in capped {
            if self.is_open(col) {
                self.of_columns[col] = Some(self.caps[col]);
                let rows = self.reach_rows(&[col]);
                self.spread(rows);
            }
        }
    }

    fn spread(&mut self, mut rows: Vec<Row>) {
        while !rows.is_empty() {
            let mut reached = Vec::new();
            for &(col, _) in rows.iter().flat_map(|&row| &self.problem.matrix()[row]) {
                if self.is_open(col) {
                    let suggested = self.columns[col].iter().filter_map(|&(row, a)| Some(self.of_rows[row]? / a.abs()));
                    self.of_columns[col] = Some(suggested.fold(self.caps[col], f64::min));
                    reached.push(col);
                }
            }
            rows = self.reach_rows(&reached);
        }
    }

    fn reach_rows(&mut self, columns: &[Col]) -> Vec<Row> {
        let mut reached = Vec::new();
        for &(row, _) in columns.iter().flat_map(|&col| &self.columns[col]) {
            if self.of_rows[row].is_none() {
                let terms = self.problem.matrix()[row].iter();
                self.of_rows[row] =
                    terms.filter_map(|&(col, a)| Some(a.abs() * self.of_columns[col]?)).reduce(f64::min);
                reached.push(row);
            }
        }
        reached
    }
}
