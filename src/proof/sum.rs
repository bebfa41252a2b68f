//! Exact sums of products of up to three doubles: all the arithmetic that the verifier needs.
//!
//! A finite double is an integer times a power of two, and so is a product. A sum is a long accumulator in fixed point,
//! Σ_k bin_k · 2^(64k − POINT), wide enough for any such product. A term goes into three bins and carries wait, so it
//! costs the same whatever its exponent, and allocates nothing. Big integers come in once for each inequality.

use std::cmp::Ordering;
use std::ops::Range;

use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};

/// The exponent of the smallest positive double.
const LEAST_EXPONENT: i32 = -1074;

/// The bits below the binary point: whole bins that reach (2^−1074)³.
const POINT: i32 = 51 * 64;

/// Enough bins for (2^1024)³, and for the bins above it that a term touches.
const BINS: usize = 104;

/// An exact sum. A term changes a bin by less than 2^64, so no bin overflows before 2^63 terms.
#[derive(Clone, Debug)]
pub struct Sum {
    bins: [i128; BINS],
    /// The bins outside `start..end` are zero.
    start: usize,
    end: usize,
}

impl Default for Sum {
    fn default() -> Self {
        Self { bins: [0; BINS], start: BINS, end: 0 }
    }
}

impl Sum {
    /// Adds a · b. Both must be finite.
    #[inline]
    pub fn add(&mut self, a: f64, b: f64) {
        let ((a, a_exponent), (b, b_exponent)) = (decompose(a), decompose(b));
        self.add_term(i128::from(a) * i128::from(b), a_exponent + b_exponent);
    }

    /// Adds a finite `factor` times a sum that only [`Self::add`] has built.
    pub fn add_multiple(&mut self, factor: f64, other: &Self) {
        let (factor, exponent) = decompose(factor);
        for k in other.used() {
            // A whole bin times the factor could overflow; half a bin cannot.
            let (bin, exponent) = (other.bins[k], exponent + 64 * k as i32 - POINT);
            self.add_term(i128::from(factor) * i128::from(bin as u64), exponent);
            self.add_term(i128::from(factor) * (bin >> 64), exponent + 64);
        }
    }

    /// Makes the sum zero.
    pub fn clear(&mut self) {
        let used = self.used();
        self.bins[used].fill(0);
        (self.start, self.end) = (BINS, 0);
    }

    /// How the sum compares with zero.
    pub fn sign(&self) -> Ordering {
        // Carrying upward leaves digits that are not negative, below a last carry that outweighs them all.
        let (mut carry, mut digits) = (0, 0);
        for &bin in &self.bins[self.used()] {
            carry += bin;
            digits |= carry as u64;
            carry >>= 64;
        }
        carry.cmp(&0).then(digits.cmp(&0))
    }

    /// If the sum is negative, its magnitude, cut to the precision and the range of the positive doubles.
    pub fn deficit(&self) -> Option<f64> {
        let (integer, exponent) = self.exact();
        (integer < IBig::ZERO).then(|| approximate(integer.unsigned_abs(), exponent))
    }

    /// The sum as an integer, and the power of two that it is to be multiplied by.
    pub fn exact(&self) -> (IBig, i32) {
        let integer = self.bins[self.used()].iter().rev().fold(IBig::ZERO, |high, &bin| (high << 64) + bin);
        (integer, 64 * self.start as i32 - POINT)
    }

    fn used(&self) -> Range<usize> {
        self.start.min(self.end)..self.end
    }

    /// Adds integer · 2^exponent.
    #[inline]
    fn add_term(&mut self, integer: i128, exponent: i32) {
        if integer == 0 {
            return;
        }
        let position = (exponent + POINT) as usize;
        let (k, shift) = (position / 64, position % 64);
        // integer · 2^shift = low + high · 2^64, where 0 ≤ low < 2^64.
        let (low, high) = ((integer as u64) << shift, integer >> (64 - shift));
        let bins = &mut self.bins[k..k + 3];
        bins[0] += i128::from(low);
        bins[1] += i128::from(high as u64);
        bins[2] += high >> 64;
        (self.start, self.end) = (self.start.min(k), self.end.max(k + 3));
    }
}

/// The m and e of a finite double m · 2^e.
#[inline]
fn decompose(value: f64) -> (i64, i32) {
    assert!(value.is_finite(), "the verifier refuses NaN and infinity before it computes");
    let bits = value.to_bits();
    let (biased, fraction) = ((bits >> 52) as i32 & 0x7ff, bits as i64 & ((1 << 52) - 1));
    let (magnitude, exponent) = if biased == 0 { (fraction, 0) } else { (fraction | 1 << 52, biased - 1) };
    (if value.is_sign_negative() { -magnitude } else { magnitude }, exponent + LEAST_EXPONENT)
}

/// A positive double near integer · 2^exponent, for messages only.
fn approximate(integer: UBig, exponent: i32) -> f64 {
    let excess = integer.bit_len().saturating_sub(f64::MANTISSA_DIGITS as usize);
    let exponent = exponent + excess as i32;
    // In two steps, since 2^exponent alone may underflow where the product does not.
    let value = (integer >> excess).to_f64().value() * 2f64.powi(exponent / 2) * 2f64.powi(exponent - exponent / 2);
    value.clamp(0f64.next_up(), f64::MAX)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// value · 2^1074, found by doubling and halving and not from the bits.
    fn scaled(mut value: f64) -> IBig {
        let mut shift = 1074;
        while value.fract() != 0.0 {
            (value, shift) = (value * 2.0, shift - 1);
        }
        while value.abs() > 1e18 {
            (value, shift) = (value / 2.0, shift + 1);
        }
        IBig::from(value as i64) << shift
    }

    /// The sum · 2^(3 · 1074).
    fn content(sum: &Sum) -> IBig {
        let whole: IBig = sum.bins.iter().enumerate().map(|(k, &bin)| IBig::from(bin) << (64 * k)).sum();
        let spare = (POINT + 3 * LEAST_EXPONENT) as usize;
        assert!(whole.trailing_zeros().is_none_or(|zeros| zeros >= spare));
        whole >> spare
    }

    fn any_double(random: &mut fastrand::Rng) -> f64 {
        const EDGES: [f64; 7] = [0.0, 5e-324, f64::MIN_POSITIVE, 0.1, 1.0, 1e308, f64::MAX];
        let magnitude = match random.u8(..3) {
            0 => EDGES[random.usize(..EDGES.len())],
            1 => random.f64(),
            _ => f64::from_bits(random.u64(..=f64::MAX.to_bits())),
        };
        if random.bool() { magnitude } else { -magnitude }
    }

    #[test]
    fn sums_agree_with_big_integers_over_the_whole_range_of_doubles() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut inner = Sum::default();
        for _ in 0..3000 {
            let (mut outer, mut expected_outer) = (Sum::default(), IBig::ZERO);
            for _ in 0..random.usize(1..4) {
                let mut expected = IBig::ZERO;
                inner.clear();
                for _ in 0..random.usize(..5) {
                    let (a, b) = (any_double(&mut random), any_double(&mut random));
                    // Most terms cancel, wholly or but for an ulp, as those of a residual do.
                    let opposite = [0.0, -a, (-a).next_up().min(f64::MAX)][random.usize(..3)];
                    inner.add(a, b);
                    inner.add(b, opposite);
                    expected += (scaled(a) + scaled(opposite)) * scaled(b);
                }
                assert_eq!(inner.sign(), expected.cmp(&IBig::ZERO));
                let factor = any_double(&mut random);
                outer.add_multiple(factor, &inner);
                expected_outer += scaled(factor) * expected;
            }
            assert_eq!(content(&outer), expected_outer);
            assert_eq!(outer.sign(), expected_outer.cmp(&IBig::ZERO));
            assert_eq!(outer.deficit().is_some(), expected_outer < IBig::ZERO);
        }
    }

    #[test]
    fn the_least_product_survives_beside_the_greatest() {
        let (mut greatest, mut least, mut sum) = (Sum::default(), Sum::default(), Sum::default());
        (0..100_000).for_each(|_| greatest.add(f64::MAX, f64::MAX));
        least.add(5e-324, 5e-324);
        sum.add_multiple(-f64::MAX, &greatest);
        assert_eq!(sum.deficit(), Some(f64::MAX));
        sum.add_multiple(-5e-324, &least);
        sum.add_multiple(f64::MAX, &greatest);
        assert_eq!(content(&sum), IBig::NEG_ONE);
        assert_eq!(sum.deficit(), Some(5e-324));
    }

    #[test]
    fn a_deficit_that_is_a_double_is_reported_as_that_double() {
        for value in [5e-324, 3e-310, 1e-17, 0.1, 3.0, 1e308] {
            let mut sum = Sum::default();
            sum.add(-1.0, value);
            assert_eq!(sum.deficit(), Some(value));
        }
    }
}
