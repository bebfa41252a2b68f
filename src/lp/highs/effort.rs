//! Estimates the work of a simplex solve in HiGHS, by a formula fitted to measured times.
//!
//! Counting iterations is not enough: on LPs of the same size, an iteration takes from ten microseconds to a
//! millisecond, depending on how dense its vectors are.

use super::handle::{Handle, shim};

/// The density that is assumed until a solve has shown it.
const TYPICAL_DENSITY: f64 = 0.3;

/// Below this density HiGHS follows the non-zeros of its vectors, and makes no pass over the whole LP.
const HYPER_SPARSE: f64 = 0.05;

#[derive(Clone, Copy, Debug)]
pub struct Effort {
    rows: f64,
    columns: f64,
    nonzeros: f64,
    density: shim::lp_density,
}

impl Effort {
    /// For the instance's LP, with the density of its last solve.
    pub fn of(handle: &Handle) -> Self {
        // SAFETY: a live instance, which the call only reads.
        let mut density = unsafe { shim::splitcut_lp_density(handle.raw()) };
        if density.column <= 0.0 {
            (density.column, density.inverse_row, density.row) = (TYPICAL_DENSITY, TYPICAL_DENSITY, TYPICAL_DENSITY);
        }
        Self {
            rows: handle.rows() as f64,
            columns: handle.columns() as f64,
            nonzeros: handle.nonzeros() as f64,
            density,
        }
    }

    /// The work before the first iteration and after the last. Each edge weight that is unknown takes a solve.
    pub fn call(&self, unknown_weights: usize) -> f64 {
        let shim::lp_density { factor_entries, inverse_row, .. } = self.density;
        let weight = 5e-7 + 5e-10 * factor_entries * (inverse_row / HYPER_SPARSE).min(1.0);
        1.7e-4
            + 2e-8 * (self.rows + self.columns)
            + 6.8e-8 * self.nonzeros
            + 2.3e-7 * factor_entries
            + weight * unknown_weights as f64
    }

    /// Presolve and so many iterations. Their density is not known afterwards, so this is a rough guess too.
    pub fn cold_solve(&self, iterations: usize) -> f64 {
        1e-6 * self.nonzeros + iterations as f64 * (1e-5 + 5e-10 * self.nonzeros)
    }

    /// A rough guess, for the interior-point method and crossover.
    pub fn barrier(&self) -> f64 {
        1e-5 * self.nonzeros + 3e-5 * self.rows
    }

    /// Steepest edges take one more solve with the basis than Devex does, and lead to denser rows.
    pub fn iteration(&self, is_steepest: bool) -> f64 {
        let shim::lp_density { factor_entries, column, inverse_row, row } = self.density;
        let solves = 3.5e-8 * self.rows * (column + inverse_row);
        let pricing = 8.6e-9 * self.columns * row + 1e-9 * self.nonzeros * inverse_row;
        let edges = if is_steepest { 2.3e-9 * factor_entries + 7.3e-10 * self.nonzeros } else { 0.0 };
        let passes = 2.4e-10 * factor_entries + 3.3e-9 * self.columns + edges;
        5e-6 + solves + pricing + passes * ((column + inverse_row) / HYPER_SPARSE).min(1.0)
    }
}
