//! Problems, their names, and the files that hold them.

mod problem;
mod sparse;

pub use problem::{Bounds, Column, INFINITE, InvalidEntry, Problem, Sense};
pub use sparse::{Accumulator, Col, Matrix, PerCol, PerRow, Row, SparseVec, dot};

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
