//! Real numbers as whole multiples of one step. A wrong step costs strength, never validity, since all is rounded down.

/// A value this close below a multiple, in steps, is taken for it. That is how decimals come out in binary.
const NEARLY: f64 = 1e-6;

/// Euclid's algorithm takes a remainder of this share of the largest value for none.
const NO_REMAINDER: f64 = 1e-10;

#[derive(Clone, Copy, Debug)]
pub struct Grid {
    pub step: f64,
    /// The most by which the multiples of any of the values exceed their sum.
    pub excess: f64,
}

impl Grid {
    /// With the greatest common divisor of the values, or else the `finest` step, which is positive.
    pub fn of(values: &[f64], finest: f64) -> Self {
        let largest = values.iter().fold(finest, |largest, value| largest.max(value.abs()));
        let euclid = |mut a: f64, mut b: f64| {
            while b > NO_REMAINDER * largest {
                (a, b) = (b, (a - b * (a / b).round()).abs());
            }
            largest / (largest / a).round()
        };
        let divisor = values.iter().fold(largest, |divisor, value| euclid(divisor, value.abs()));
        let divides = |value: &f64| (value / divisor - (value / divisor).round()).abs() <= NEARLY;
        let step = if divisor >= finest && values.iter().all(divides) { divisor } else { finest };
        let exact = Self { step, excess: 0.0 };
        let excess: f64 = values.iter().map(|&value| exact.steps(value).mul_add(step, -value).max(0.0)).sum();
        Self { step, excess: 2.0 * excess }
    }

    pub fn steps(self, value: f64) -> f64 {
        (value / self.step + NEARLY).floor()
    }
}

/// The objective is at least `constant` and so many steps, less the grid's excess.
#[derive(Clone, Copy, Debug)]
pub struct Objective {
    pub grid: Grid,
    pub constant: f64,
}

impl Objective {
    pub fn value(self, steps: f64) -> f64 {
        steps.mul_add(self.grid.step, self.constant - self.grid.excess)
    }

    /// The fewest steps that have this value.
    pub fn steps_to(self, value: f64) -> f64 {
        let steps = ((value - self.value(0.0)) / self.grid.step).floor();
        if self.value(steps) < value { steps + 1.0 } else { steps }
    }
}
