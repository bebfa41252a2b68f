//! Loops over dense vectors, in the widest registers at hand. The operations and their order are the same on every
//! processor, and so are the results.

use std::ops::{Deref, DerefMut};

/// A product keeps this many partial sums, enough to keep the processor's adders busy.
pub const CHUNK: usize = 16;

/// The numbers in a line of the cache.
const CACHE_LINE: usize = 8;

/// A vector that starts with a line of the cache, so that no load straddles two.
#[derive(Debug, Default)]
pub struct Aligned {
    storage: Vec<f64>,
    start: usize,
}

impl Aligned {
    /// Makes it so many zeros.
    pub fn reset(&mut self, length: usize) {
        self.storage.clear();
        self.storage.reserve(length + CACHE_LINE);
        self.start = self.storage.as_ptr().addr().wrapping_neg() / size_of::<f64>() % CACHE_LINE;
        self.storage.resize(self.start + length, 0.0);
    }
}

impl Deref for Aligned {
    type Target = [f64];

    #[inline(always)]
    fn deref(&self) -> &[f64] {
        &self.storage[self.start..]
    }
}

impl DerefMut for Aligned {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.storage[self.start..]
    }
}

/// Runs `job` compiled for AVX2, if the processor has that. It reaches only what is inlined into `job`.
#[inline(always)]
pub fn vectorised<T>(job: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn wide<T>(job: impl FnOnce() -> T) -> T {
            job()
        }
        // SAFETY: the processor has AVX2.
        return unsafe { wide(job) };
    }
    job()
}

/// Adds `factor` times `vector` to `sum`.
#[inline(always)]
pub fn add(sum: &mut [f64], factor: f64, vector: &[f64]) {
    for (sum, value) in sum.iter_mut().zip(vector) {
        *sum += factor * value;
    }
}

/// The product of two vectors of one length.
#[inline(always)]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<CHUNK>(), b.as_chunks::<CHUNK>());
    let mut sums = [0.0; CHUNK];
    for (a, b) in a.iter().zip(b) {
        for at in 0..CHUNK {
            sums[at] += a[at] * b[at];
        }
    }
    // If the compiler sees the sums' fate, it makes the loop half as wide.
    std::hint::black_box(&mut sums);
    let mut quarters = [0.0; 4];
    for quarter in sums.as_chunks::<4>().0 {
        add(&mut quarters, 1.0, quarter);
    }
    let mut sum = (quarters[0] + quarters[2]) + (quarters[1] + quarters[3]);
    for (a, b) in a_rest.iter().zip(b_rest) {
        sum += a * b;
    }
    sum
}
