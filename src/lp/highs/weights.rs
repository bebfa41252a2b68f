//! Carries the dual steepest-edge weights of a HiGHS instance from one solve to the next.
//!
//! HiGHS discards the weights when a row or column is added or deleted, and recomputing each costs a solve with the
//! basis. That is unnecessary for a slack row or a non-basic column, which does not change the other weights.

use super::calls;
use super::handle::{Handle, shim};

/// With more weights unknown than this, HiGHS computes all of them itself, on a thread that a run can walk away from.
pub const MANY_WEIGHTS: usize = 5000;

/// Zero for a column or row that is not basic. Those added since have no entry.
#[derive(Debug, Default)]
pub struct EdgeWeights {
    columns: Vec<f64>,
    rows: Vec<f64>,
}

impl EdgeWeights {
    /// Those that the last solve has left, if any.
    pub fn of(handle: &Handle) -> Self {
        let (mut columns, mut rows) = (vec![0.0; handle.columns()], vec![0.0; handle.rows()]);
        // SAFETY: a live instance, and room for each of its columns and rows.
        let has_any = unsafe { shim::splitcut_lp_edge_weights(handle.raw(), columns.as_mut_ptr(), rows.as_mut_ptr()) };
        if has_any { Self { columns, rows } } else { Self::default() }
    }

    /// Gives them to the next solve, and returns how many had to be computed. `None` if that is left to HiGHS.
    pub fn restore(mut self, handle: &mut Handle) -> Option<usize> {
        let unknown =
            handle.rows().checked_sub(self.rows.len()).filter(|&new| new <= MANY_WEIGHTS && !self.rows.is_empty())?;
        self.columns.resize(handle.columns(), 0.0);
        self.rows.resize(handle.rows(), 0.0);
        // SAFETY: a live instance, and a weight for each of its columns and rows.
        unsafe { calls::splitcut_lp_set_edge_weights(handle.raw(), self.columns.as_ptr(), self.rows.as_ptr()) }
            .then_some(unknown)
    }

    pub fn retain_rows(&mut self, keep: impl Fn(usize) -> bool) {
        retain(&mut self.rows, keep);
    }

    pub fn retain_columns(&mut self, keep: impl Fn(usize) -> bool) {
        retain(&mut self.columns, keep);
    }
}

fn retain(weights: &mut Vec<f64>, keep: impl Fn(usize) -> bool) {
    let mut indices = 0..;
    weights.retain(|_| indices.next().is_some_and(&keep));
}
