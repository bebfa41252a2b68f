//! Counts the work of the dense simplex method.

/// The entries that have been read, of dense vectors and of sparse ones.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    pub dense: usize,
    pub sparse: usize,
}

impl Cost {
    pub fn work(self) -> f64 {
        1.0e-10 * self.dense as f64 + 11e-10 * self.sparse as f64
    }
}
