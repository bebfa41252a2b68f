//! The explicit inverse of a basis's kernel: the square part of the matrix in the tight rows and the basic columns.

use super::cost::Cost;
use super::matrix::Quad;
use crate::lp::vector::{Aligned, CHUNK, add, dot, vectorised};

/// The lines grow by this many entries at a time: whole chunks, and no power of two, which would put a column of the
/// inverse into a single set of the cache.
const GROWTH: usize = 3 * CHUNK;

/// A vector is multiplied entry by entry if at most one in so many is not zero.
const SPARSE_SHARE: usize = 10;

/// The entries that stay in the cache between passes. The others cost more.
const CACHED_ENTRIES: usize = 80_000;

/// A smaller entry is rounding error.
pub const TINY: f64 = 1e-14;

/// It has a line for each basic column, with an entry for each tight row.
#[derive(Debug, Default)]
pub struct Inverse {
    size: usize,
    stride: usize,
    entries: Aligned,
}

/// A vector over the tight rows.
#[derive(Debug, Default)]
pub struct Operand {
    /// With zeros up to a whole chunk.
    pub values: Aligned,
    nonzeros: Vec<(usize, f64)>,
}

impl Operand {
    pub fn reset(&mut self, size: usize) {
        self.values.reset(size.next_multiple_of(CHUNK));
    }

    fn index(&mut self, cost: &mut Cost) {
        self.nonzeros.clear();
        self.nonzeros.extend(self.values.iter().copied().enumerate().filter(|entry| entry.1 != 0.0));
        let size = self.values.len();
        match self.is_sparse() {
            true => cost.sparse += size * (2 + self.nonzeros.len()),
            false => cost.dense += size * (60 + size),
        }
    }

    #[inline(always)]
    fn is_sparse(&self) -> bool {
        self.nonzeros.len() * SPARSE_SHARE <= self.values.len()
    }

    #[inline(always)]
    fn times(&self, line: &[f64]) -> f64 {
        let mut product = 0.0;
        if self.is_sparse() {
            for &(at, value) in &self.nonzeros {
                product += value * line[at];
            }
        } else {
            product = dot(line, &self.values);
        }
        if product.abs() < TINY { 0.0 } else { product }
    }
}

impl Inverse {
    pub fn clear(&mut self) {
        self.size = 0;
        self.entries.fill(0.0);
    }

    pub fn line(&self, at: usize) -> &[f64] {
        &self.entries[at * self.stride..][..self.size]
    }

    pub fn line_mut(&mut self, at: usize) -> &mut [f64] {
        &mut self.entries[at * self.stride..][..self.size]
    }

    /// Adds multiples of lines to `sum`.
    pub fn add_lines(&self, multiples: impl Iterator<Item = (usize, f64)>, sum: &mut [f64], cost: &mut Cost) {
        vectorised(
            #[inline(always)]
            || {
                for (at, factor) in multiples.filter(|multiple| multiple.1 != 0.0) {
                    add(sum, factor, self.line(at));
                    cost.dense += 40 + self.size;
                }
            },
        );
    }

    /// The products with three vectors. With a `pivot`, each line then loses the second vector times its product with
    /// the first over the pivot, while it is still in the cache.
    pub fn multiply(
        &mut self,
        vectors: &mut [Operand; 3],
        pivot: Option<f64>,
        products: &mut Vec<Quad>,
        cost: &mut Cost,
    ) {
        vectors.iter_mut().for_each(|vector| vector.index(cost));
        let [first, second, third] = &*vectors;
        let (entries, stride) = (&mut self.entries[..], self.stride);
        products.clear();
        cost.dense += 3 * (self.size * self.size).saturating_sub(CACHED_ENTRIES) * usize::from(!second.is_sparse());
        vectorised(
            #[inline(always)]
            || {
                for at in 0..self.size {
                    let line = &mut entries[at * stride..][..first.values.len()];
                    let product = [first.times(line), second.times(line), third.times(line), 0.0];
                    products.push(product);
                    let Some(factor) = pivot.filter(|_| product[0] != 0.0).map(|pivot| -product[0] / pivot) else {
                        continue;
                    };
                    if second.is_sparse() {
                        second.nonzeros.iter().for_each(|&(at, value)| line[at] += factor * value);
                        cost.sparse += second.nonzeros.len();
                    } else {
                        add(line, factor, &second.values);
                        cost.dense += line.len();
                    }
                }
            },
        );
    }

    /// Appends a line, and an entry to each line. The caller fills both.
    pub fn grow(&mut self) {
        if self.size == self.stride {
            let stride = self.stride + GROWTH;
            let mut entries = Aligned::default();
            entries.reset(stride * stride);
            (0..self.size).for_each(|at| entries[at * stride..][..self.size].copy_from_slice(self.line(at)));
            (self.stride, self.entries) = (stride, entries);
        }
        self.size += 1;
    }

    /// Removes a line and an entry of each line. The last ones take their places.
    pub fn swap_remove(&mut self, line: usize, entry: usize) {
        let last = self.size - 1;
        self.entries.copy_within(last * self.stride..last * self.stride + self.size, line * self.stride);
        for line in self.entries.chunks_mut(self.stride).take(last) {
            line[entry] = line[last];
        }
        self.size = last;
    }
}
