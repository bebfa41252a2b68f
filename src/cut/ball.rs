//! Sums of products with a rigorous bound on their rounding error.
//!
//! Error-free transformations give each operation's exact error, so a sum that happens to be exact
//! has radius zero. That matters: an exactly zero residual needs no bound on its column.

/// Below this magnitude a product's error may itself underflow, so `mul_add` no longer gives it exactly.
const UNDERFLOW_RISK: f64 = 1e-280;

/// Covers the rounding in the sum of the errors: under 2^-53 relative for each of up to 2^40 terms.
const RADIUS_MARGIN: f64 = 1.001;

/// A real number within `radius` of `mid`. Overflow leaves NaN, which every user must refuse.
#[derive(Clone, Copy, Debug, Default)]
pub struct Ball {
    mid: f64,
    radius: f64,
}

impl Ball {
    pub fn exactly(value: f64) -> Self {
        Self { mid: value, radius: 0.0 }
    }

    #[inline]
    pub fn add(&mut self, term: f64) {
        let sum = self.mid + term;
        let term_part = sum - self.mid;
        self.radius += ((self.mid - (sum - term_part)) + (term - term_part)).abs();
        self.mid = sum;
    }

    #[inline]
    pub fn add_product(&mut self, a: f64, b: f64) {
        let product = a * b;
        if a.abs() != 1.0 && b.abs() != 1.0 && a != 0.0 && b != 0.0 {
            self.radius += if product.abs() < UNDERFLOW_RISK { UNDERFLOW_RISK } else { a.mul_add(b, -product).abs() };
        }
        self.add(product);
    }

    /// A double that is not above the number.
    #[inline]
    pub fn lower(self) -> f64 {
        if self.radius == 0.0 { self.mid } else { (self.mid - self.radius * RADIUS_MARGIN).next_down() }
    }

    /// A double that is not below the number.
    #[inline]
    pub fn upper(self) -> f64 {
        -(-self).lower()
    }

    /// Whether the number is known to be zero.
    #[inline]
    pub fn is_zero(self) -> bool {
        self.mid == 0.0 && self.radius == 0.0
    }

    /// Whether no operation overflowed.
    #[inline]
    pub fn is_finite(self) -> bool {
        (self.mid.abs() + self.radius).is_finite()
    }

    /// Adds no more than the least value of d·x for d in `factor` and x from `lower` to `upper`.
    /// A bound may be infinite only where no d has the sign that needs it.
    #[inline]
    pub fn add_least_product(&mut self, factor: Ball, lower: f64, upper: f64) {
        let (low, high) = (factor.lower(), factor.upper());
        if low >= 0.0 && high > 0.0 {
            self.add_product(if lower >= 0.0 { low } else { high }, lower);
        } else if high <= 0.0 && low < 0.0 {
            self.add_product(if upper >= 0.0 { low } else { high }, upper);
        } else if !factor.is_zero() {
            // The sign is unknown, so allow for both at once.
            self.add_product(low, upper.max(0.0));
            self.add_product(high, lower.min(0.0));
        }
    }
}

impl std::ops::Neg for Ball {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { mid: -self.mid, ..self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_exact_sum_has_no_radius() {
        let mut ball = Ball::exactly(0.75);
        ball.add_product(-0.25, 3.0);
        assert!(ball.is_zero());
    }

    #[test]
    fn a_sum_of_large_integer_products_stays_enclosed() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let (mut ball, mut exact) = (Ball::default(), 0i128);
            for _ in 0..random.usize(1..20) {
                let (a, b) = (random.i64(-(1 << 50)..1 << 50), random.i64(-(1 << 50)..1 << 50) >> random.u32(0..50));
                ball.add_product(a as f64, b as f64);
                exact += i128::from(a) * i128::from(b);
            }
            assert!(ball.lower().ceil() as i128 <= exact && exact <= ball.upper().floor() as i128);
        }
    }

    #[test]
    fn a_product_that_underflows_is_not_taken_for_zero() {
        let mut ball = Ball::default();
        ball.add_product(1e-200, -1e-200);
        assert!(ball.lower() < 0.0);
    }

    #[test]
    fn a_missing_bound_leaves_no_finite_sum() {
        let mut ball = Ball::default();
        ball.add_least_product(Ball::exactly(-1e-30), 0.0, f64::INFINITY);
        assert!(!ball.is_finite());
    }
}
