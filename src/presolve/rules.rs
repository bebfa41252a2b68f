//! The reductions: redundant and forcing rows, singleton rows, doubleton equations, and fixed and empty columns.
//!
//! Each side and bound is tracked twice: as given, and widened by the feasibility tolerance. The separators thus
//! account for the tolerance of the removed rows, and a cut does not get weaker when it is proved again on the model.

use std::collections::VecDeque;
use std::sync::Arc;

use super::postsolve::{Combined, Pivot, Postsolve, Steps};
use crate::cut::{Polyhedron, Side, Tolerances, Var};
use crate::model::{
    Bounds, Col, Column, Image, Matrix, PerCol, PerRow, Reduction, Row, SparseVec, substituted, summed,
};

/// Two numbers are the same if they differ by this share, which is what a few operations leave of an exact tie.
const SAME: f64 = 1e-12;

/// An equation replaces a column only by a multiple of another within this factor, so that the scaling stays good.
const MAX_RATIO: f64 = 1e3;

/// An equation that is the sum of so many replaces no column, since every proof that uses the column would list them all.
const MAX_ADDED: usize = 16;

/// A long row is read again after each change to one of its columns; this caps the passes over A.
const MAX_PASSES: usize = 20;

/// The sides of a row or the bounds of a column.
#[derive(Clone, Copy, Debug)]
struct Range {
    given: Bounds,
    tolerated: Bounds,
}

impl Range {
    fn times(self, factor: f64) -> Self {
        Self { given: self.given.times(factor), tolerated: self.tolerated.times(factor) }
    }

    fn plus(self, other: Self) -> Self {
        Self { given: self.given.plus(other.given), tolerated: self.tolerated.plus(other.tolerated) }
    }
}

/// The rows contradict each other, if only within the tolerance. That is left to the LP solver, on the whole problem.
struct Contradiction;

/// The reduced problem, unless no rule applies.
pub fn reduce(p: &Polyhedron) -> Option<(Polyhedron, Postsolve)> {
    let mut presolver = Presolver::new(p);
    if presolver.bounds.iter().any(|range| range.tolerated.lower > range.tolerated.upper) {
        return None;
    }
    let mut entries_left = MAX_PASSES * (p.rows().nonzeros() + p.rows().lines());
    while let Some(row) = presolver.queue.pop_front() {
        presolver.is_queued[row] = false;
        let Some(left) = entries_left.checked_sub(1 + presolver.steps.entries(row).len()) else { break };
        entries_left = left;
        presolver.visit(row).ok()?;
    }
    presolver.finish()
}

struct Presolver<'a> {
    p: &'a Polyhedron,
    steps: Steps,
    /// Rows keep their fixed columns, which count towards the sides only at the end.
    sides: PerRow<Range>,
    bounds: PerCol<Range>,
    is_dropped: PerRow<bool>,
    /// For each column, the columns that it has replaced. Their rows are now its own too.
    heirs: PerCol<Vec<Col>>,
    queue: VecDeque<Row>,
    is_queued: PerRow<bool>,
}

impl<'a> Presolver<'a> {
    fn new(p: &'a Polyhedron) -> Self {
        let (columns, rows) = (p.problem().columns(), p.problem().sides());
        let range = |given, var| Range { given, tolerated: p.tolerated(var) };
        let steps = Steps {
            whole: Arc::clone(p.problem()),
            combined: Default::default(),
            substitutions: columns.iter().map(|_| None).collect(),
            tightenings: Vec::new(),
            sources: columns.iter().map(|_| [None; 2]).collect(),
        };
        Self {
            p,
            steps,
            sides: rows.indices().map(|row| range(rows[row], Var::Row(row))).collect(),
            bounds: columns.indices().map(|col| range(columns[col].bounds, Var::Col(col))).collect(),
            is_dropped: rows.iter().map(|_| false).collect(),
            heirs: columns.iter().map(|_| Vec::new()).collect(),
            queue: rows.indices().collect(),
            is_queued: rows.iter().map(|_| true).collect(),
        }
    }

    fn visit(&mut self, row: Row) -> Result<(), Contradiction> {
        self.substitute_in(row);
        let (entries, sides) = self.open_part(row);
        let terms = entries.iter().map(|&(col, a)| self.bounds[col].given.times(a));
        let (activity, given) = (terms.fold(Bounds::exactly(0.0), Bounds::plus), sides.given);
        if exceeds(given.lower, given.upper.min(activity.upper)) || exceeds(activity.lower, given.upper) {
            return Err(Contradiction);
        }
        let is_redundant = !exceeds(given.lower, activity.lower) && !exceeds(activity.upper, given.upper);
        let is_forcing = !exceeds(activity.upper, given.lower) || !exceeds(given.upper, activity.lower);
        self.is_dropped[row] = match entries[..] {
            _ if is_redundant => true,
            [(col, a)] => self.tighten(&[(Pivot { row, col, a }, sides.times(a.recip()))]),
            _ if is_forcing => {
                let side = if exceeds(activity.upper, given.lower) { Side::Upper } else { Side::Lower };
                self.force(row, &entries, sides, side)
            }
            [first, second] if given.is_fixed() => self.substitute(row, [first, second], sides),
            _ => false,
        };
        Ok(())
    }

    /// A row's entries on the columns that are not fixed, and what the sides leave for them.
    fn open_part(&self, row: Row) -> (SparseVec<Col>, Range) {
        let (mut open, mut sides) = (Vec::new(), self.sides[row]);
        for &(col, a) in self.steps.entries(row) {
            match self.bounds[col] {
                bounds if bounds.given.is_fixed() => sides = sides.plus(bounds.times(-a)),
                _ => open.push((col, a)),
            }
        }
        (open, sides)
    }

    /// Cancels the replaced columns of a row with their equations.
    fn substitute_in(&mut self, row: Row) {
        let steps = &mut self.steps;
        while steps.entries(row).iter().any(|entry| steps.substitutions[entry.0].is_some()) {
            let (mut entries, mut added) = (Vec::new(), steps.added(row).to_vec());
            for &(col, a) in steps.entries(row) {
                let Some(pivot) = steps.substitutions[col] else {
                    entries.push((col, a));
                    continue;
                };
                let factor = -a / pivot.a;
                let others = steps.entries(pivot.row).iter().filter(|entry| entry.0 != col);
                entries.extend(others.map(|&(other, a)| (other, factor * a)));
                added.extend(steps.added(pivot.row).iter().map(|&(other, y)| (other, factor * y)));
                added.push((pivot.row, factor));
                self.sides[row] = self.sides[row].plus(self.sides[pivot.row].times(factor));
            }
            steps.combined.insert(row, Combined { entries: summed(entries), added: summed(added) });
        }
    }

    /// The row meets this side only with each column at one of its bounds.
    fn force(&mut self, row: Row, entries: &[(Col, f64)], sides: Range, side: Side) -> bool {
        let loose = |a: f64| Side::of_multiplier(-side.sign() * a);
        let loosest: f64 = entries.iter().map(|&(col, a)| a * loose(a).of(self.bounds[col].tolerated)).sum();
        let room = (loosest - side.of(sides.tolerated)).abs();
        let fixing = |&(col, a): &(Col, f64)| {
            let Range { given, tolerated } = self.bounds[col];
            let (value, far) = (loose(a).of(given), loose(a).of(tolerated) + loose(a).sign() * room / a.abs());
            (Pivot { row, col, a }, Range { given: Bounds::exactly(value), tolerated: Bounds::exactly(far) })
        };
        self.tighten(&Vec::from_iter(entries.iter().map(fixing)))
    }

    /// Replaces one column of an equation by the other, which takes over its bounds.
    fn substitute(&mut self, row: Row, mut pair: [(Col, f64); 2], sides: Range) -> bool {
        let is_integer = |col| self.p.is_integer(Var::Col(col));
        pair.sort_by_key(|&(col, _)| (is_integer(col), self.heirs[col].len(), self.p.columns()[col].len()));
        let [(col, a), (kept, b)] = pair;
        let (ratio, offset) = ((b / a).abs(), sides.times(a.recip()));
        let keeps_integers = ratio == 1.0 && offset.tolerated.is_fixed() && offset.given.lower.fract() == 0.0;
        let implied = sides.plus(self.bounds[col].times(-a)).times(b.recip());
        let is_done = (MAX_RATIO.recip()..=MAX_RATIO).contains(&ratio)
            && (keeps_integers || !is_integer(col))
            && self.steps.added(row).len() < MAX_ADDED
            && self.tighten(&[(Pivot { row, col: kept, a: b }, implied)]);
        if is_done {
            self.steps.substitutions[col] = Some(Pivot { row, col, a });
            self.is_dropped[row] = true;
            self.revisit_rows_of(col);
            let heirs = std::mem::take(&mut self.heirs[col]);
            self.heirs[kept].extend(heirs.into_iter().chain([col]));
        }
        is_done
    }

    /// Adopts the bounds that a row implies, where they are tighter. It adopts none, and is false, if an integer column would
    /// get a fractional one: rounding that would be a cut, and would raise the rank of all later ones.
    fn tighten(&mut self, implied: &[(Pivot, Range)]) -> bool {
        let all = implied.iter().flat_map(|&(pivot, new)| [Side::Lower, Side::Upper].map(|side| (pivot, side, new)));
        let is_tighter = |&(Pivot { col, .. }, side, new): &(Pivot, Side, Range)| {
            exceeds(side.sign() * side.of(new.given), side.sign() * side.of(self.bounds[col].given))
        };
        let tighter: Vec<_> = all.filter(is_tighter).collect();
        let is_allowed = |&(Pivot { col, .. }, side, new): &(Pivot, Side, Range)| {
            let value = side.of(new.given);
            !self.p.is_integer(Var::Col(col)) || (value.fract() == 0.0 && value == side.of(new.tolerated))
        };
        if !tighter.iter().all(is_allowed) {
            return false;
        }
        for (pivot, side, new) in tighter {
            let (Range { given, tolerated }, value) = (&mut self.bounds[pivot.col], side.of(new.given));
            let opposite = side.opposite().of(*given);
            side.set(given, if exceeds(side.sign() * opposite, side.sign() * value) { value } else { opposite });
            side.set(tolerated, side.of(new.tolerated));
            self.steps.sources[pivot.col][side as usize] = Some(self.steps.tightenings.len() as u32);
            self.steps.tightenings.push((pivot, side));
            self.is_dropped[pivot.row] = true;
            self.revisit_rows_of(pivot.col);
        }
        true
    }

    fn revisit_rows_of(&mut self, col: Col) {
        for &(row, _) in self.heirs[col].iter().chain([&col]).flat_map(|&col| &self.p.columns()[col]) {
            if !self.is_dropped[row] && !std::mem::replace(&mut self.is_queued[row], true) {
                self.queue.push_back(row);
            }
        }
    }

    fn finish(mut self) -> Option<(Polyhedron, Postsolve)> {
        let whole = self.p.problem();
        let rows: PerRow<Row> = whole.sides().indices().filter(|&row| !self.is_dropped[row]).collect();
        rows.iter().for_each(|&row| self.substitute_in(row));
        let (columns, images) = self.kept_columns(&rows);
        if rows.is_empty() || (rows.len(), columns.len()) == (whole.sides().len(), whole.columns().len()) {
            return None;
        }
        let (mut matrix, mut sides, mut tolerated_sides) = (Matrix::default(), PerRow::new(), PerRow::new());
        for &row in &rows {
            let (entries, Range { given, tolerated }) = self.open_part(row);
            matrix.push(entries.into_iter().filter_map(|(col, a)| Some((images[col].col?, a))));
            sides.push(given);
            tolerated_sides.push(tolerated);
        }
        let (costs, constant) = substituted(&images, whole.columns().iter_enumerated().map(|(col, c)| (col, c.cost)));
        let column = |&col: &Col| Column { cost: 0.0, bounds: self.bounds[col].given, ..whole.columns()[col] };
        let mut reduced: PerCol<Column> = columns.iter().map(column).collect();
        costs.into_iter().for_each(|(col, cost)| reduced[col].cost = cost);
        let problem = whole.with_numbers(whole.constant() + constant, reduced, sides, matrix);
        let tolerances = Tolerances {
            sides: tolerated_sides,
            bounds: columns.iter().map(|&col| self.bounds[col].tolerated).collect(),
            proved: columns.iter().map(|&col| self.proved_bounds(col)).collect(),
        };
        let reduction = Arc::new(Reduction { rows, columns, images });
        Some((self.p.reduced(problem, tolerances, &reduction), Postsolve { steps: self.steps, reduction }))
    }

    /// The columns of the reduced problem, and each column of the whole one in terms of those.
    fn kept_columns(&self, rows: &PerRow<Row>) -> (PerCol<Col>, PerCol<Image>) {
        let whole = self.p.problem();
        let mut is_used: PerCol<bool> = self.heirs.iter().map(|heirs| !heirs.is_empty()).collect();
        rows.iter().flat_map(|&row| self.steps.entries(row)).for_each(|entry| is_used[entry.0] = true);
        let mut kept = PerCol::new();
        let mut image = |(col, column): (Col, &Column)| {
            let (bounds, cost) = (self.bounds[col].given, whole.sense().sign() * column.cost);
            let best = if cost == 0.0 { Side::nearer(bounds, 0.0) } else { Side::of_multiplier(cost) }.of(bounds);
            // The engine must see the fractional bounds of an integer column, which it rounds by a cut.
            let is_rounded = self.p.bounds(Var::Col(col)) != column.bounds;
            let is_settled = bounds.is_fixed() || (!is_used[col] && best.is_finite() && !is_rounded);
            match self.steps.substitutions[col] {
                None if !is_settled => Image { col: Some(kept.push(col)), factor: 1.0, offset: 0.0 },
                _ => Image { col: None, factor: 0.0, offset: best },
            }
        };
        let mut images: PerCol<Image> = whole.columns().iter_enumerated().map(&mut image).collect();
        // A column has replaced another before it was itself replaced.
        for &col in self.heirs.iter().flat_map(|heirs| heirs.iter().rev()) {
            let Some(Pivot { row, a, .. }) = self.steps.substitutions[col] else { continue };
            let others = self.steps.entries(row).iter().filter(|entry| entry.0 != col);
            let (entries, constant) = substituted(&images, others.map(|&(other, b)| (other, -b / a)));
            let (image, factor) = entries.first().map_or((None, 0.0), |&(image, factor)| (Some(image), factor));
            images[col] = Image { col: image, factor, offset: self.sides[row].given.lower / a + constant };
        }
        (kept, images)
    }

    /// See [`Polyhedron::proved_bounds`].
    fn proved_bounds(&self, col: Col) -> Bounds {
        let mut bounds = self.p.proved_bounds(col);
        for side in [Side::Lower, Side::Upper] {
            if self.steps.sources[col][side as usize].is_some() {
                side.set(&mut bounds, side.of(self.bounds[col].tolerated));
            }
        }
        bounds
    }
}

/// Whether `a` is above `b` by more than a rounding error.
fn exceeds(a: f64, b: f64) -> bool {
    a > b && a - b > SAME * a.abs().min(b.abs()).clamp(1.0, f64::MAX)
}
