//! Sums of sparse vectors, in work arrays that are reused from one task to the next.

use std::any::Any;
use std::sync::{Arc, Mutex};

use index_vec::{Idx, IndexVec};

use crate::guard::locked;

/// What an [`Accumulator`] can hold.
pub trait Value: Copy + Default + Send + 'static {}

impl<T: Copy + Default + Send + 'static> Value for T {}

/// The accumulators that are not in use. With them, a task allocates nothing of the model's size.
#[derive(Clone, Debug, Default)]
pub struct Workspaces(Arc<Mutex<Vec<Box<dyn Any + Send>>>>);

impl Workspaces {
    /// A vector of `length` default values, which comes back when it is dropped.
    pub fn lend<I: Idx + Send, T: Value>(&self, length: usize) -> Accumulator<I, T> {
        let fits = |it: &Accumulator<I, T>| it.values.len() == length;
        let idle = locked(&self.0).extract_if(.., |any| any.downcast_ref().is_some_and(fits)).next();
        let mut lent = idle.and_then(|any| any.downcast().ok()).map_or_else(|| Accumulator::new(length), |idle| *idle);
        lent.home = Some(self.clone());
        lent
    }
}

/// A dense vector that remembers which entries were touched, so that sums of sparse vectors cost
/// their non-zeros and, once it has grown, no allocation.
#[derive(Debug)]
pub struct Accumulator<I: Idx + Send, T: Value> {
    values: IndexVec<I, T>,
    is_touched: IndexVec<I, bool>,
    touched: Vec<I>,
    /// Where its arrays go when it is dropped.
    home: Option<Workspaces>,
}

impl<I: Idx + Send, T: Value> Accumulator<I, T> {
    /// A vector of `length` default values.
    pub fn new(length: usize) -> Self {
        Self {
            values: IndexVec::from_vec(vec![T::default(); length]),
            is_touched: IndexVec::from_vec(vec![false; length]),
            touched: Vec::new(),
            home: None,
        }
    }

    /// The entry at `index`, which counts as touched from now on.
    #[inline]
    pub fn at(&mut self, index: I) -> &mut T {
        if !std::mem::replace(&mut self.is_touched[index], true) {
            self.touched.push(index);
        }
        &mut self.values[index]
    }

    /// The value at `index`.
    #[inline]
    pub fn get(&self, index: I) -> T {
        self.values[index]
    }

    /// The touched entries, in the order of their first touch.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (I, T)> {
        self.touched.iter().map(|&index| (index, self.values[index]))
    }

    /// Puts the touched entries in increasing order.
    pub fn sort(&mut self) {
        // A scan beats a comparison sort once a good share of the entries is touched.
        if self.touched.len() * 16 > self.values.len() {
            self.touched.clear();
            self.touched.extend(self.is_touched.iter_enumerated().filter(|(_, touched)| **touched).map(|(i, _)| i));
        } else {
            self.touched.sort_unstable();
        }
    }

    /// Resets every entry.
    pub fn clear(&mut self) {
        for index in self.touched.drain(..) {
            self.values[index] = T::default();
            self.is_touched[index] = false;
        }
    }
}

impl<I: Idx + Send> Accumulator<I, f64> {
    /// Adds `factor` times a sparse vector.
    #[inline]
    pub fn add(&mut self, factor: f64, entries: &[(I, f64)]) {
        for &(index, value) in entries {
            *self.at(index) += factor * value;
        }
    }

    /// The non-zero entries.
    pub fn nonzeros(&self) -> impl Iterator<Item = (I, f64)> {
        self.iter().filter(|&(_, value)| value != 0.0)
    }
}

impl<I: Idx + Send, T: Value> Drop for Accumulator<I, T> {
    fn drop(&mut self) {
        if let Some(home) = self.home.take() {
            self.clear();
            locked(&home.0).push(Box::new(std::mem::replace(self, Self::new(0))));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Col;

    #[test]
    fn an_accumulator_is_lent_again_empty_and_only_for_its_own_length() {
        let (workspaces, col) = (Workspaces::default(), Col::new(2));
        let mut first = workspaces.lend::<Col, f64>(5);
        *first.at(col) = 7.0;
        let address = first.values.raw.as_ptr();
        drop(first);
        let [longer, second] = [6, 5].map(|length| workspaces.lend::<Col, f64>(length));
        assert_eq!((longer.values.len(), second.values.raw.as_ptr()), (6, address));
        assert_eq!((second.get(col), second.iter().len()), (0.0, 0));
    }
}
