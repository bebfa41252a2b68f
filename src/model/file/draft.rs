//! A model while it is being read: named columns and rows that remember their lines, for messages.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::message::{Fault, Warnings, quoted, refuse};
use super::names::unused;
use crate::model::{Bounds, Col, Column, INFINITE, Model, Problem, Sense, SparseVec};

/// What is known of a model so far. Names borrow from the file's text.
#[derive(Default)]
pub struct Draft<'a> {
    pub name: &'a str,
    pub objective_name: Option<&'a str>,
    pub sense: Sense,
    pub constant: f64,
    pub columns: IndexMap<&'a str, DraftColumn, FxBuildHasher>,
    pub rows: Vec<DraftRow<'a>>,
    pub warnings: Warnings,
}

/// A column whose bounds are `None` until the file gives them.
#[derive(Default)]
pub struct DraftColumn {
    /// The line that last said something about its bounds, or else its first.
    pub line: usize,
    pub cost: f64,
    pub lower: Option<f64>,
    pub upper: Option<f64>,
    pub integer: bool,
}

/// A row whose entries may come in any order, and may repeat a column.
pub struct DraftRow<'a> {
    /// The line that last said something about its sides.
    pub line: usize,
    pub name: Option<&'a str>,
    pub sides: Bounds,
    pub entries: SparseVec<Col>,
}

impl<'a> Draft<'a> {
    /// The column called `name`, which is added if it is new.
    pub fn column(&mut self, name: &'a str, line: usize) -> Col {
        let entry = self.columns.entry(name);
        let col = Col::from_usize(entry.index());
        entry.or_insert(DraftColumn { line, ..DraftColumn::default() });
        col
    }

    /// The same for a name among the bounds or the integers, where tools first mention a column that is in no row.
    pub fn declared_column(&mut self, name: &'a str, line: usize) -> Col {
        if !self.columns.contains_key(name) {
            let kind = "a column is in no row and not in the objective; it is added, but its name may be misspelt";
            self.warnings.add(line, kind, name);
        }
        self.column(name, line)
    }

    /// Sets those bounds of `col` that are given.
    pub fn bound(&mut self, col: Col, lower: Option<f64>, upper: Option<f64>, line: usize) {
        let Some((name, column)) = self.columns.get_index_mut(col.index()) else { return };
        for (slot, value) in [(&mut column.lower, lower), (&mut column.upper, upper)] {
            if value.is_some_and(|value| slot.replace(value).is_some_and(|old| old != value)) {
                self.warnings.add(line, "a bound is given twice, and the last one counts", name);
            }
        }
        column.line = line;
    }

    /// Makes `col` an integer, and narrows its bounds to 0 and 1.
    pub fn make_binary(&mut self, col: Col) {
        let Some((name, column)) = self.columns.get_index_mut(col.index()) else { return };
        let (lower, upper) = (column.lower.unwrap_or(0.0), column.upper.unwrap_or(1.0));
        if lower < 0.0 || (upper > 1.0 && upper < INFINITE) {
            self.warnings.add(column.line, "a binary column's bounds are narrowed to 0 and 1, as in SCIP", name);
        }
        (column.lower, column.upper, column.integer) = (Some(lower.max(0.0)), Some(upper.min(1.0)), true);
    }

    /// Fills in the defaults and checks what only the whole file can show.
    pub fn finish(mut self) -> Result<(Model, Warnings), Fault> {
        let problem = Problem::new(self.sense, self.constant).map_err(Fault::new)?;
        let mut model = Model { name: self.name.into(), problem, ..Model::default() };
        for (name, DraftColumn { line, cost, lower, upper, integer }) in self.columns {
            let bounds = Bounds::new(lower.unwrap_or(0.0), upper.unwrap_or(f64::INFINITY));
            if lower.is_none() && bounds.upper < 0.0 {
                let kind =
                    "a negative upper bound alone leaves the lower bound at 0, as in SCIP, so the model is infeasible";
                self.warnings.add(line, kind, name);
            }
            let added = model.problem.add_column(Column { cost, bounds, integer });
            added.map_err(|error| Fault::new(format_args!("{}: {error}", quoted(name))).at(line))?;
            model.column_names.push(name.into());
        }

        let taken: FxHashSet<&str> = self.rows.iter().filter_map(|row| row.name).chain(self.objective_name).collect();
        let mut used: FxHashSet<&str> = self.objective_name.into_iter().collect();
        let invent = |stem: String| unused(stem, |name| taken.contains(name));
        model.objective_name = self.objective_name.map_or_else(|| invent("obj".into()), String::from);
        for (index, DraftRow { line, name, sides, mut entries }) in self.rows.into_iter().enumerate() {
            let name = match name {
                Some(name) if used.insert(name) => name.into(),
                // A certificate must tell the two apart.
                Some(name) => {
                    self.warnings.add(
                        line,
                        "a row has an earlier row's label, so its position is appended to its name",
                        name,
                    );
                    invent(format!("{name}#{}", index + 1))
                }
                None => invent(format!("c{}", index + 1)),
            };
            if add_up_repeats(&mut entries) {
                self.warnings.add(line, "a row names a column twice, and the entries are added, as in SCIP", &name);
            }
            let added = model.problem.add_row(sides, entries);
            added.map_err(|error| Fault::new(format_args!("{}: {error}", quoted(&name))).at(line))?;
            model.row_names.push(name);
        }
        Ok((model, self.warnings))
    }
}

/// Refuses a second row called `name`, in a format whose entries find their row by its name.
pub fn check_new_row(name: &str, is_new: bool) -> Result<(), Fault> {
    if !is_new {
        refuse!("duplicate row name {}", quoted(name));
    }
    Ok(())
}

/// Leaves one entry for each column, and tells whether there were more.
fn add_up_repeats(entries: &mut SparseVec<Col>) -> bool {
    let count = entries.len();
    entries.sort_by_key(|&(col, _)| col);
    entries.dedup_by(|repeat, first| {
        let is_repeat = repeat.0 == first.0;
        if is_repeat {
            first.1 += repeat.1;
        }
        is_repeat
    });
    entries.len() < count
}

/// The sense that `word` names, in any spelling that MPS or LP files use.
pub fn sense(word: &str) -> Option<Sense> {
    let (stem, ending) = word.split_at_checked(3)?;
    let sense = [("min", Sense::Minimize), ("max", Sense::Maximize)];
    let endings = ["", "imize", "imise", "imum", "imization", "imisation"];
    keyword(&sense, stem).filter(|_| endings.iter().any(|known| known.eq_ignore_ascii_case(ending)))
}

/// What `table` lists for `word`, whatever its letter case.
pub fn keyword<T: Copy>(table: &[(&str, T)], word: &str) -> Option<T> {
    table.iter().find(|(known, _)| known.eq_ignore_ascii_case(word)).map(|&(_, meaning)| meaning)
}
