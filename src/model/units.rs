//! A problem in units of its own size, so that no tolerance of ours depends on whether it counts in watts or gigawatts.
//!
//! With x_j = u_j x̃_j, each row divided by its unit r_i and the objective by its own, the scaled entries are
//! a_ij u_j / r_i. Every unit is a power of two, which changes no digit. Integer columns keep the unit 1.

use super::magnitude::{row_size, size_of};
use super::{Bounds, Col, Column, Matrix, PerCol, PerRow, Problem};

/// Sizes up to this and down to its reciprocal are ordinary. Scaling those closes no more gap, and makes integer rows
/// fractional.
const ORDINARY: f64 = 1024.0;

/// No scaled entry is much larger than this, however small the other terms of its row are. HiGHS refuses one of 1e15.
const LARGEST_ENTRY: f64 = 1e12;

#[derive(Clone, Debug, PartialEq)]
pub struct Units {
    pub columns: PerCol<f64>,
    pub rows: PerRow<f64>,
    pub objective: f64,
}

impl Units {
    /// Those that the problem is written in.
    #[cfg(test)]
    pub fn as_given(problem: &Problem) -> Self {
        let (columns, rows) = (vec![1.0; problem.columns().len()], vec![1.0; problem.sides().len()]);
        Self { columns: columns.into(), rows: rows.into(), objective: 1.0 }
    }

    /// Those in which the problem's numbers are ordinary, where its columns have these `sizes`. The columns are scaled all or
    /// none, to stay comparable.
    pub fn of(problem: &Problem, sizes: &PerCol<f64>) -> Self {
        let are_ordinary = sizes.iter().all(|&size| is_ordinary(size));
        Self::with_columns(
            problem,
            sizes.iter().map(|&size| if are_ordinary { 1.0 } else { power_of_two(size) }).collect(),
        )
    }

    /// The same, where those of the columns are settled.
    pub fn with_columns(problem: &Problem, columns: PerCol<f64>) -> Self {
        let objective = size_of(problem.columns().iter().zip(&columns).map(|(column, unit)| column.cost * unit));
        let of_row = |(_, entries): (_, &[(Col, f64)])| {
            let largest = entries.iter().fold(0.0, |largest: f64, &(col, a)| largest.max(a.abs() * columns[col]));
            let size = row_size(problem, entries, &columns).max(largest / LARGEST_ENTRY);
            let is_touched = entries.iter().any(|entry| columns[entry.0] != 1.0);
            if is_ordinary(size) && !is_touched { 1.0 } else { power_of_two(size) }
        };
        // Differences of the objective are judged against 1, so it must not be smaller.
        let objective = if (1.0..=ORDINARY).contains(&objective) { 1.0 } else { power_of_two(objective) };
        Self { objective, rows: problem.matrix().iter().map(of_row).collect(), columns }
    }

    pub fn are_as_given(&self) -> bool {
        self.columns.iter().chain(&self.rows).chain([&self.objective]).all(|&unit| unit == 1.0)
    }

    pub fn scale(&self, problem: &Problem) -> Problem {
        let column = |(column, &unit): (&Column, &f64)| Column {
            cost: column.cost * unit / self.objective,
            bounds: column.bounds.in_unit(unit),
            integer: column.integer,
        };
        let mut matrix = Matrix::default();
        problem.matrix().iter().for_each(|(row, entries)| _ = matrix.push(self.scale_entries(entries, self.rows[row])));
        problem.with_numbers(
            problem.constant() / self.objective,
            problem.columns().iter().zip(&self.columns).map(column).collect(),
            problem.sides().iter().zip(&self.rows).map(|(sides, &unit)| sides.in_unit(unit)).collect(),
            matrix,
        )
    }

    /// The entries of a row whose own unit is `unit`, in the scaled problem.
    pub fn scale_entries(&self, entries: &[(Col, f64)], unit: f64) -> impl Iterator<Item = (Col, f64)> {
        entries.iter().map(move |&(col, a)| (col, a * self.columns[col] / unit))
    }
}

impl Bounds {
    pub(crate) fn in_unit(self, unit: f64) -> Self {
        Self::new(self.lower / unit, self.upper / unit)
    }
}

fn is_ordinary(size: f64) -> bool {
    (ORDINARY.recip()..=ORDINARY).contains(&size)
}

/// A power of two near `value`, within a range in which no product of scales overflows.
pub fn power_of_two(value: f64) -> f64 {
    const EXPONENT: u64 = 0x7ff << 52;
    f64::from_bits((value.clamp(1e-30, 1e30) * std::f64::consts::SQRT_2).to_bits() & EXPONENT)
}
