//! Loops over dense vectors, in the widest SIMD registers available. The operations and their order are the same on
//! every processor, and so are the results.

use std::ops::{Deref, DerefMut};

/// A product keeps this many partial sums, enough to keep the processor's adders busy.
pub const CHUNK: usize = 16;

type Chunk = [f64; CHUNK];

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
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks(), b.as_chunks());
    let quarters = match () {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: the processor has AVX2.
        () if is_x86_feature_detected!("avx2") => unsafe { quarters_in_avx2(a, b) },
        () => quarters(a, b),
    };
    let mut sum = (quarters[0] + quarters[2]) + (quarters[1] + quarters[3]);
    for (a, b) in a_rest.iter().zip(b_rest) {
        sum += a * b;
    }
    sum
}

/// Four numbers whose sum is the product.
fn quarters(a: &[Chunk], b: &[Chunk]) -> [f64; 4] {
    let mut sums = [0.0; CHUNK];
    for (a, b) in a.iter().zip(b) {
        (0..CHUNK).for_each(|at| sums[at] += a[at] * b[at]);
    }
    std::array::from_fn(|at| sums[at] + sums[at + 4] + sums[at + 8] + sums[at + 12])
}

/// The same in intrinsics. Whether the compiler vectorises a reduction changes with its version and with the code around it.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
#[inline]
fn quarters_in_avx2(a: &[Chunk], b: &[Chunk]) -> [f64; 4] {
    use std::arch::x86_64::{__m256d, _mm256_add_pd, _mm256_mul_pd, _mm256_setzero_pd};
    use std::mem::transmute;

    let mut sums = [_mm256_setzero_pd(); 4];
    for (&a, &b) in a.iter().zip(b) {
        // SAFETY: a register is four numbers of any bits.
        let [a, b] = unsafe { transmute::<[Chunk; 2], [[__m256d; 4]; 2]>([a, b]) };
        for at in 0..4 {
            sums[at] = _mm256_add_pd(sums[at], _mm256_mul_pd(a[at], b[at]));
        }
    }
    let sum = _mm256_add_pd(_mm256_add_pd(_mm256_add_pd(sums[0], sums[1]), sums[2]), sums[3]);
    // SAFETY: as above.
    unsafe { transmute::<__m256d, [f64; 4]>(sum) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_product_has_the_same_bits_in_any_registers() {
        let mut random = fastrand::Rng::with_seed(0);
        for chunks in 0..20 {
            let [a, b] = [(); 2].map(|()| Vec::from_iter((0..chunks * CHUNK).map(|_| random.f64() - 0.5)));
            let [first, second, third, fourth] = quarters(a.as_chunks().0, b.as_chunks().0);
            assert_eq!(dot(&a, &b).to_bits(), ((first + third) + (second + fourth)).to_bits());
        }
    }

    #[test]
    fn a_product_counts_each_entry_once() {
        for length in 0..70 {
            let numbers = Vec::from_iter((1..=length).map(f64::from));
            assert_eq!(dot(&numbers, &numbers), f64::from(length * (length + 1) * (2 * length + 1) / 6));
        }
    }
}
