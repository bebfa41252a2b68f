//! A copy of the host's root LP. A later copy of the same root is merged into the first.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::engine::Root;
use crate::lp::{Basis, BasisStatus, ExtraRow};
use crate::model::{Bounds, Col, Column, InvalidEntry, Names, PerCol, Problem};

/// A copy of a host's optimal root LP.
#[derive(Clone, Debug, Default)]
pub struct RootLp {
    /// Its problem has the global bounds, minimises, and has the host's objective value.
    pub root: Root,
    pub objective: f64,
    /// False if the model has constraints that rows cannot express, so that an integer point may be far from a solution.
    pub is_whole_model: bool,
    /// Those of the problem's columns and rows, as far as possible the user's. Empty unless the session wants them.
    pub column_names: Vec<String>,
    pub row_names: Vec<String>,
}

/// What it takes to judge gains and cuts against a root LP.
#[derive(Clone, Copy, Debug, Default)]
pub struct LpSummary {
    pub bound: f64,
    /// What cuts have added to that.
    pub rise: f64,
    /// Those of the model's rows and of the cuts that bind, and those of the model's rows alone.
    pub nonzeros: usize,
    pub model_nonzeros: usize,
}

impl LpSummary {
    /// Whether `bound` is higher by more than two solves of one LP may differ.
    pub fn is_below(&self, bound: f64) -> bool {
        bound - self.bound > 1e-9 * self.bound.abs().max(1.0)
    }
}

impl RootLp {
    pub fn names(&self) -> Names<'_> {
        Names { columns: &self.column_names, rows: &self.row_names }
    }

    pub fn nonzeros(&self) -> usize {
        self.root.problem.matrix().nonzeros() + self.root.host_rows.iter().map(|row| row.entries.len()).sum::<usize>()
    }

    /// Without a basis, all of the host's cuts count as binding.
    pub fn summary(&self) -> LpSummary {
        let Root { problem, host_rows, basis, first_bound, .. } = &self.root;
        let model_nonzeros = problem.matrix().nonzeros();
        let binding =
            basis.as_ref().map(|basis| model_nonzeros + basis.binding_nonzeros(problem.sides().len(), host_rows));
        let rise = first_bound.map_or(0.0, |first| self.objective - first);
        LpSummary { bound: self.objective, rise, nonzeros: binding.unwrap_or_else(|| self.nonzeros()), model_nonzeros }
    }

    /// With the host's present bounds on the columns, as far as they are tighter.
    pub fn within(&self, bounds: &PerCol<Bounds>) -> Self {
        let tighter = |col, column: Column| column.bounds.intersection(bounds[col]);
        let problem = Arc::new(self.root.problem.with_bounds(tighter, |_, sides| sides));
        Self { root: Root { problem, ..self.root.clone() }, ..self.clone() }
    }

    /// With these of the host's cuts among the rows that cuts are derived from.
    pub fn with_rows(&self, rows: &[ExtraRow]) -> Result<Self, InvalidEntry> {
        let (mut problem, mut row_names) = (Problem::clone(&self.root.problem), self.row_names.clone());
        for row in rows {
            problem.add_row(row.sides, row.entries.to_vec())?;
        }
        if !row_names.is_empty() {
            row_names.resize(problem.sides().len(), String::new());
        }
        let root = Root { problem: Arc::new(problem), ..self.root.clone() };
        Self { root, row_names, ..self.clone() }.followed_by(self.clone())
    }

    /// A `later` copy of the same root, with this one's rows first, since the proofs of the cuts so far name those by their
    /// place. A row that the host has dropped since still holds, and is slack in its basis.
    pub fn followed_by(&self, later: Self) -> Result<Self, InvalidEntry> {
        let (old, new) = (&self.root.problem, &later.root.problem);
        let mut problem = Problem::new(new.sense(), new.constant())?;
        for (&column, earlier) in new.columns().iter().zip(old.columns()) {
            problem.add_column(Column { bounds: column.bounds.intersection(earlier.bounds), ..column })?;
        }
        let key = |sides: Bounds, entries: &[(Col, f64)]| {
            (
                [sides.lower, sides.upper].map(f64::to_bits),
                Vec::from_iter(entries.iter().map(|&(col, a)| (col, a.to_bits()))),
            )
        };
        let mut places = FxHashMap::<_, Vec<usize>>::default();
        for (row, entries) in old.matrix().iter() {
            places.entry(key(old.sides()[row], entries)).or_default().push(row.index());
            problem.add_row(old.sides()[row], entries.to_vec())?;
        }
        let (mut statuses, mut row_names) = (vec![BasisStatus::Basic; old.sides().len()], self.row_names.clone());
        let status_of = |at: usize| later.root.basis.as_ref().map_or(BasisStatus::Basic, |basis| basis.rows[at]);
        for (row, entries) in new.matrix().iter() {
            let status = status_of(row.index());
            if let Some(place) = places.get_mut(&key(new.sides()[row], entries)).and_then(Vec::pop) {
                statuses[place] = status;
            } else {
                problem.add_row(new.sides()[row], entries.to_vec())?;
                statuses.push(status);
                row_names.push(later.row_names.get(row.index()).cloned().unwrap_or_default());
            }
        }
        let mut host_rows = Vec::new();
        for (at, row) in (new.sides().len()..).zip(&later.root.host_rows) {
            if let Some(place) = places.get_mut(&key(row.sides, &row.entries)).and_then(Vec::pop) {
                statuses[place] = status_of(at);
            } else {
                host_rows.push(row.clone());
                statuses.push(status_of(at));
            }
        }
        let basis = later.root.basis.as_ref().map(|basis| Basis { columns: basis.columns.clone(), rows: statuses });
        let mut unique = UniqueNames::default();
        row_names.iter().for_each(|name| unique.push(name));
        Ok(Self {
            root: Root { problem: Arc::new(problem), host_rows, basis, ..later.root },
            column_names: self.column_names.clone(),
            row_names: unique.names,
            ..later
        })
    }
}

/// A host's names, made distinct: the second `a` is `a#2`.
#[derive(Default)]
pub struct UniqueNames {
    pub names: Vec<String>,
    counts: FxHashMap<String, usize>,
}

impl UniqueNames {
    pub fn push(&mut self, name: &str) {
        let count = self.counts.entry(name.into()).and_modify(|count| *count += 1).or_insert(1);
        match *count {
            1 => self.names.push(name.into()),
            count => self.push(&format!("{name}#{count}")),
        }
    }
}
