//! The work of a simplex solve, as a formula fitted to measured times.
//!
//! An iteration on LPs of one size takes from ten microseconds to a millisecond, by how dense its vectors are.

use super::handle::Handle;

#[allow(non_camel_case_types)]
mod shim {
    include!(concat!(env!("OUT_DIR"), "/lp.rs"));
}

/// The density that is assumed until a solve has shown it.
const TYPICAL_DENSITY: f64 = 0.3;

#[derive(Clone, Copy, Debug)]
pub struct Effort {
    rows: f64,
    columns: f64,
    nonzeros: f64,
    density: shim::lp_density,
}

impl Effort {
    /// For an LP of this size, with the density of the instance's last solve.
    pub fn new(handle: &Handle, rows: usize, columns: usize, nonzeros: usize) -> Self {
        // SAFETY: a live instance, which the call only reads.
        let mut density = unsafe { shim::splitcut_lp_density(handle.raw()) };
        if density.column <= 0.0 {
            (density.column, density.inverse_row, density.row) = (TYPICAL_DENSITY, TYPICAL_DENSITY, TYPICAL_DENSITY);
        }
        Self { rows: rows as f64, columns: columns as f64, nonzeros: nonzeros as f64, density }
    }

    /// The work before the first iteration and after the last. Exact edge weights take a solve for each row.
    pub fn call(&self, has_exact_weights: bool) -> f64 {
        let weights = if has_exact_weights { 5e-10 * self.rows } else { 0.0 };
        9e-5 + 2.6e-7 * (self.rows + self.columns)
            + 3.2e-8 * self.nonzeros
            + (1.2e-7 + weights) * self.density.factor_entries
    }

    pub fn iteration(&self) -> f64 {
        let shim::lp_density { factor_entries, column, inverse_row, row } = self.density;
        let solves = 4.2e-8 * self.rows * column + factor_entries * (5e-10 + 2.5e-9 * inverse_row);
        let pricing = 1.7e-8 * self.columns * row + self.nonzeros * (4e-10 + 5e-10 * inverse_row);
        7e-6 + solves + pricing
    }
}
