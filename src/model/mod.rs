//! Problems, their names, and the files that hold them.

mod accumulator;
mod file;
mod hazard;
mod magnitude;
mod problem;
mod reduction;
mod rounded_equations;
mod rounding;
mod sparse;
mod tolerance;
mod units;

use rustc_hash::FxHashSet;

pub(crate) use accumulator::{Accumulator, Value, Workspaces};
pub use file::{
    Output, ReadError, ReadOptions, WriteError, check_distinct, check_output_path, check_solution_path, check_writable,
    read, read_text, write, write_solution,
};
pub(crate) use file::{is_same_file, read_and_warn, write_and_warn};
pub(crate) use hazard::{Hazard, LARGEST_SAFE, NEGLIGIBLE, Oddities};
pub use problem::{Bounds, Column, INFINITE, InvalidEntry, Problem, Sense};
pub(crate) use reduction::{Image, Reduction, substituted, summed};
pub(crate) use rounding::Rounded;
pub use sparse::{Col, Matrix, PerCol, PerRow, Row, SparseVec, dot};
pub(crate) use tolerance::{DEFAULT_FEASIBILITY_TOLERANCE, INTEGRALITY_TOLERANCE, Measure, Tolerance};
pub(crate) use units::{Units, power_of_two};

/// A problem with the names that its file gave it. No two columns share a name, nor two rows.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Model {
    /// The model's own name; may be empty.
    pub name: String,
    /// The objective's name, which no row has.
    pub objective_name: String,
    /// The name of each column.
    pub column_names: PerCol<String>,
    /// The name of each row.
    pub row_names: PerRow<String>,
    /// The numbers.
    pub problem: Problem,
}

/// The names of a problem's columns and rows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Names<'a> {
    pub columns: &'a [String],
    pub rows: &'a [String],
}

impl Model {
    /// A problem whose columns are `x0`, `x1`, … and whose rows are `r0`, `r1`, …
    pub(crate) fn numbered(problem: Problem) -> Self {
        Self {
            name: String::new(),
            objective_name: "objective".into(),
            column_names: (0..problem.columns().len()).map(|j| format!("x{j}")).collect(),
            row_names: (0..problem.sides().len()).map(|i| format!("r{i}")).collect(),
            problem,
        }
    }

    pub(crate) fn names(&self) -> Names<'_> {
        Names { columns: &self.column_names.raw, rows: &self.row_names.raw }
    }

    /// Appends a row. The caller picks a `name` that is still free, as [`Self::fresh_row_names`] does.
    pub fn add_row(
        &mut self,
        name: impl Into<String>,
        sides: Bounds,
        entries: SparseVec<Col>,
    ) -> Result<Row, InvalidEntry> {
        self.problem.add_row(sides, entries)?;
        Ok(self.row_names.push(name.into()))
    }

    /// The first `count` of `split_1`, `split_2`, … that name neither a row nor the objective.
    pub fn fresh_row_names(&self, count: usize) -> Vec<String> {
        let taken: FxHashSet<&String> = self.row_names.iter().chain([&self.objective_name]).collect();
        (1_usize..).map(|number| format!("split_{number}")).filter(|name| !taken.contains(name)).take(count).collect()
    }
}
