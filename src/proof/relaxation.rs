//! What a proof may start from: the model's rows, its columns' bounds, and the bounds that these imply.
//!
//! A row gives y·a·x ≥ y·side for y = ±1. With y chosen so that y·a_j is positive for a lower bound and negative for an
//! upper one, the bound v on x_j is implied if y·a_j·v ≤ y·side + Σ_{k≠j} min(−y·a_k·x_k).

use index_vec::Idx;
use rustc_hash::FxHashMap;

use super::certificate::{ImpliedBound, Side};
use super::numbers::Map;
use super::sum::Sum;
use super::verdict::{Claim, Failure, Fault, require};
use super::widening::Widening;
use crate::model::{Bounds, Col, Model, PerCol, PerRow, Row, SparseVec};

/// The bound of x at which a term c·x is least, given whether c is positive.
pub fn least_at(is_positive: bool) -> Side {
    if is_positive { Side::Lower } else { Side::Upper }
}

/// One of the two bounds; it may be infinite.
pub fn bound_on(bounds: Bounds, side: Side) -> f64 {
    match side {
        Side::Lower => bounds.lower,
        Side::Upper => bounds.upper,
    }
}

/// Finds the things of one kind by their names.
pub struct Names<'a, I> {
    kind: &'static str,
    indices: FxHashMap<&'a str, I>,
}

impl<'a, I: Idx> Names<'a, I> {
    /// Numbers the names in order. Of equal names the first is found.
    pub fn new(kind: &'static str, names: impl IntoIterator<Item = &'a String>) -> Self {
        let mut indices = FxHashMap::default();
        for (index, name) in names.into_iter().enumerate() {
            indices.entry(name.as_str()).or_insert(I::from_usize(index));
        }
        Self { kind, indices }
    }

    pub fn find(&self, name: &str) -> Result<I, Fault> {
        self.indices.get(name).copied().ok_or_else(|| Fault::Rule(format!("{name:?} is not a {}", self.kind)))
    }

    /// The non-zero entries of `map`, all of them finite.
    pub fn resolve(&self, map: &Map) -> Result<SparseVec<I>, Fault> {
        let mut entries = Vec::with_capacity(map.len());
        for (name, &value) in map {
            let index = self.find(name)?;
            require!(value.is_finite(), "the number for {name:?} is {value}");
            if value != 0.0 {
                entries.push((index, value));
            }
        }
        Ok(entries)
    }
}

/// A model, with bounds and sides that hold at each of its tolerated points.
pub struct Relaxation<'a> {
    pub model: &'a Model,
    pub columns: Names<'a, Col>,
    pub rows: Names<'a, Row>,
    pub bounds: PerCol<Bounds>,
    sides: PerRow<Bounds>,
}

/// For one row and one y: y·side + Σ_k min(−y·a_k·x_k), without the columns that lack the bound for it.
struct Slack {
    of: (Row, f64),
    finite_part: Sum,
    unbounded: Vec<Col>,
}

impl<'a> Relaxation<'a> {
    pub fn new(model: &'a Model, widening: Widening) -> Self {
        let problem = &model.problem;
        Self {
            model,
            columns: Names::new("column of the model", &model.column_names),
            rows: Names::new("row of the model", &model.row_names),
            bounds: problem.columns().iter().map(|column| widening.bounds(column)).collect(),
            sides: problem.sides().indices().map(|row| widening.sides(problem, row)).collect(),
        }
    }

    /// From now on only the points that meet the model exactly count. The implied bounds hold for those too.
    pub fn drop_widening(&mut self) {
        let problem = &self.model.problem;
        self.sides.clone_from(problem.sides());
        for (bounds, column) in self.bounds.iter_mut().zip(problem.columns()) {
            *bounds = bounds.intersection(Widening(0.0).bounds(column));
        }
    }

    /// The side of `row` that a non-zero multiplier uses.
    pub fn side(&self, row: Row, multiplier: f64) -> Result<f64, Fault> {
        let (side, name) = (least_at(multiplier > 0.0), &self.model.row_names[row]);
        let value = bound_on(self.sides[row], side);
        require!(value.is_finite(), "the proof uses the {side} side of row {name:?}, which has none");
        Ok(value)
    }

    pub fn coefficient(&self, row: Row, col: Col) -> f64 {
        let entries = &self.model.problem.matrix()[row];
        entries.binary_search_by_key(&col, |entry| entry.0).map_or(0.0, |position| entries[position].1)
    }

    /// Adopts, in order, each bound that is implied, and returns a failure for each other one.
    pub fn tighten(&mut self, implied_bounds: &[ImpliedBound]) -> Vec<Failure> {
        let mut slack = None;
        let checked = implied_bounds.iter().enumerate().filter_map(|(index, implied)| {
            let fault = self.adopt(implied, &mut slack).err()?;
            Some(fault.of(Claim::ImpliedBound { index, column: implied.column.clone(), side: implied.side }))
        });
        checked.collect()
    }

    fn adopt(&mut self, implied: &ImpliedBound, last_slack: &mut Option<Slack>) -> Result<(), Fault> {
        let ImpliedBound { side, value, .. } = *implied;
        let (col, row) = (self.columns.find(&implied.column)?, self.rows.find(&implied.row)?);
        require!(value.is_finite(), "the value is {value}");
        let a = self.coefficient(row, col);
        require!(a != 0.0, "the column is not in row {:?}", implied.row);
        let y = if least_at(a > 0.0) == side { 1.0 } else { -1.0 };

        // A slack reads the opposite bounds of those that it implies. So it stays current through a run of bounds from
        // one side of one row, and a long row is summed once for the run.
        let slack = match last_slack {
            Some(slack) if slack.of == (row, y) => slack,
            _ => last_slack.insert(self.slack(row, y)?),
        };
        if let Some(&other) = slack.unbounded.iter().find(|&&other| other != col) {
            let (row, other) = (&implied.row, &self.model.column_names[other]);
            return Err(Fault::Rule(format!("row {row:?} implies no such bound while {other:?} is unbounded")));
        }
        let mut margin = slack.finite_part.clone();
        if slack.unbounded.is_empty() {
            // Take the column's own term out again.
            margin.add(y * a, self.bound_for(col, -y * a));
        }
        margin.add(-y * a, value);
        if let Some(shortfall) = margin.deficit() {
            return Err(Fault::Short(shortfall));
        }

        let bounds = &mut self.bounds[col];
        match side {
            Side::Lower => bounds.lower = bounds.lower.max(value),
            Side::Upper => bounds.upper = bounds.upper.min(value),
        }
        Ok(())
    }

    fn slack(&self, row: Row, y: f64) -> Result<Slack, Fault> {
        let mut slack = Slack { of: (row, y), finite_part: Sum::default(), unbounded: Vec::new() };
        slack.finite_part.add(y, self.side(row, y)?);
        for &(col, a) in &self.model.problem.matrix()[row] {
            match self.bound_for(col, -y * a) {
                bound if bound.is_finite() => slack.finite_part.add(-y * a, bound),
                _ => slack.unbounded.push(col),
            }
        }
        Ok(slack)
    }

    /// The bound at which coefficient · x is least.
    fn bound_for(&self, col: Col, coefficient: f64) -> f64 {
        bound_on(self.bounds[col], least_at(coefficient > 0.0))
    }
}
