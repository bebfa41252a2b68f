//! Real numbers as whole multiples of one step. A wrong step costs strength, never validity, since all is rounded down.

use crate::cut::Ball;

/// A value this close below a multiple, in steps, is taken for it. That is how decimals come out in binary.
const NEARLY: f64 = 1e-6;

/// Euclid's algorithm multiplies the errors of decimals, so it may take a remainder of this share of the largest value for none.
const NO_REMAINDER: f64 = 1e-10;

#[derive(Clone, Copy, Debug)]
pub struct Grid {
    pub step: f64,
    /// The most by which the multiples of any of the values exceed their sum.
    pub excess: f64,
}

impl Grid {
    /// With the greatest common divisor of the values, or else the `finest` step, which is positive. A divisor must fit each
    /// value as closely as that step would, so a small value is not taken for zero beside a large one.
    pub fn of(values: &[f64], finest: f64) -> Self {
        let largest = values.iter().fold(finest, |largest, value| largest.max(value.abs()));
        let divisor = |no_remainder: f64| {
            let euclid = |mut a: f64, mut b: f64| {
                while b > no_remainder {
                    (a, b) = (b, remainder(a, b));
                }
                largest / (largest / a).round()
            };
            values.iter().fold(largest, |divisor, value| euclid(divisor, value.abs()))
        };
        let fits = |&step: &f64| {
            step >= finest && values.iter().all(|&value| remainder(value, step) <= finest.min(NEARLY * step))
        };
        let step = [NO_REMAINDER * largest, finest].into_iter().map(divisor).find(fits).unwrap_or(finest);
        let exact = Self { step, excess: 0.0 };
        let excess: f64 = values.iter().map(|&value| exact.steps(value).mul_add(step, -value).max(0.0)).sum();
        Self { step, excess: 2.0 * excess }
    }

    pub fn steps(self, value: f64) -> f64 {
        (value / self.step + NEARLY).floor()
    }
}

/// The distance from `value` to the nearest multiple of `step`.
fn remainder(value: f64, step: f64) -> f64 {
    (value / step).round().mul_add(-step, value).abs()
}

/// The objective is at least `constant` and so many steps, less the grid's excess.
#[derive(Clone, Copy, Debug)]
pub struct Objective {
    pub grid: Grid,
    pub constant: Ball,
}

impl Objective {
    /// No point with so many steps costs less.
    pub fn value(self, steps: f64) -> f64 {
        let mut value = self.constant;
        value.add_product(steps, self.grid.step);
        value.add(-self.grid.excess);
        value.lower()
    }

    /// The fewest steps that have this value, or a few more where a step is below the value's precision.
    pub fn steps_to(self, value: f64) -> f64 {
        let (mut steps, mut stride) = (((value - self.value(0.0)) / self.grid.step).floor(), 1.0);
        while steps.is_finite() && self.value(steps) < value {
            (steps, stride) = (steps + stride, 2.0 * stride);
        }
        steps
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_step_is_the_common_divisor_also_beside_a_large_penalty() {
        let step = |costs: &[f64]| Grid::of(costs, costs.iter().sum::<f64>() / 1e15).step;
        assert_eq!(step(&[1e12 + 26.0, 1e12 + 46.0, 17.0, 16.0]), 1.0);
        assert_eq!(step(&[1e12, 15.0, 25.0]), 5.0);
        assert!((step(&[0.4, 0.28, 0.27, 1234.56]) - 0.01).abs() < 1e-15);
        assert!(step(&[1.0, std::f64::consts::PI, std::f64::consts::E]) < 1e-6);
    }
}
