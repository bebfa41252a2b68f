//! The split disjunction πx ≤ π0 or πx ≥ π0 + 1.

use super::point::Point;
use crate::model::{Col, SparseVec};

/// A split disjunction: integers π and π0, with π zero on continuous columns.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Disjunction {
    /// The non-zeros of π, by increasing column.
    pub pi: SparseVec<Col>,
    /// π0.
    pub pi0: f64,
}

impl Disjunction {
    /// The part of π on the columns strictly between their bounds.
    pub(crate) fn interior(&self, point: &Point) -> impl Iterator<Item = (Col, f64)> {
        self.pi.iter().copied().filter(|&(col, _)| point.is_interior(col))
    }
}

/// The user's limits on a disjunction, over the columns strictly between their bounds.
#[derive(Clone, Copy, Debug, Default)]
pub struct Limits {
    pub support: Option<usize>,
    pub coefficient: Option<f64>,
}

impl Limits {
    pub fn admit(self, interior_pi: impl IntoIterator<Item = (Col, f64)>) -> bool {
        if self.support.is_none() && self.coefficient.is_none() {
            return true;
        }
        let (support, coefficient) = (self.support.unwrap_or(usize::MAX), self.coefficient.unwrap_or(f64::INFINITY));
        interior_pi.into_iter().enumerate().all(|(before, (_, value))| before < support && value.abs() <= coefficient)
    }
}
