//! The objective in whole multiples of one step. A wrong step costs strength, never validity, since all is rounded down.

use super::item::Item;
use crate::cut::Ball;
use crate::model::{Bounds, Col, PerCol, Problem};

/// The costs have so many steps at most, so that their sums are exact.
const MAX_STEPS: f64 = 1e15;

/// A value this close below a multiple, in steps, is taken for it. That is how decimals come out in binary.
const NEARLY: f64 = 1e-6;

/// Euclid's algorithm multiplies the errors of decimals, so it may take a remainder of this share of the largest value for none.
const NO_REMAINDER: f64 = 1e-10;

/// The greatest common divisor of the values, or else the `finest` step, which is positive. A divisor must fit each value
/// as closely as that step would, so a small value is not taken for zero beside a large one.
fn common_step(values: &[f64], finest: f64) -> f64 {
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
    let fits =
        |&step: &f64| step >= finest && values.iter().all(|&value| remainder(value, step) <= finest.min(NEARLY * step));
    [NO_REMAINDER * largest, finest].into_iter().map(divisor).find(fits).unwrap_or(finest)
}

/// The distance from `value` to the nearest multiple of `step`.
fn remainder(value: f64, step: f64) -> f64 {
    (value / step).round().mul_add(-step, value).abs()
}

/// A point whose items cost more than n − 1 steps has at least the objective `constant` + n `step`.
#[derive(Clone, Copy, Debug)]
pub struct Objective {
    pub step: f64,
    constant: Ball,
}

impl Objective {
    /// Gives the first item of each column its cost. The error is a column whose cost has no lower bound.
    pub(super) fn price(
        problem: &Problem,
        domains: &PerCol<Bounds>,
        firsts: &PerCol<Option<u32>>,
        slivers: &[f64],
        items: &mut [Item],
    ) -> Result<Self, Col> {
        let (mut costs, mut constant) = (vec![0.0; items.len()], Ball::exactly(problem.constant()));
        for (col, column) in problem.columns().iter_enumerated().filter(|it| it.1.cost != 0.0) {
            let (domain, first) = (domains[col], firsts[col].map(|first| first as usize));
            let counts_down = first.map_or(column.cost < 0.0, |first| items[first].is_complement);
            let origin = Some(if counts_down { domain.upper } else { domain.lower }).filter(|it| it.is_finite());
            constant.add_product(column.cost, origin.ok_or(col)?);
            first.inspect(|&first| costs[first] = if counts_down { -column.cost } else { column.cost });
        }
        let total: f64 = costs.iter().zip(&*items).map(|(cost, item)| cost.abs() * item.range).sum();
        let finest = if total > 0.0 { total / MAX_STEPS } else { 1.0 };
        let is_whole = costs.iter().zip(&*items).all(|(&cost, item)| item.is_integer || cost == 0.0);
        let step = if is_whole { common_step(&costs, finest) } else { finest };
        // Continuous items can cost a fraction of a step.
        let mut excess = if is_whole { 0.0 } else { step };
        for ((item, cost), sliver) in items.iter_mut().zip(costs).zip(slivers) {
            item.cost = if item.is_integer { (cost / step + NEARLY).floor() } else { cost / step };
            excess += 2.0 * item.cost.mul_add(step, -cost).max(0.0) * item.range - cost.min(0.0) * sliver;
        }
        constant.add_product(-excess, 1.001);
        Ok(Self { step, constant })
    }

    /// No point with so many steps costs less.
    pub fn value(self, steps: f64) -> f64 {
        let mut value = self.constant;
        value.add_product(steps, self.step);
        value.lower()
    }

    /// The fewest steps that have this value, or a few more where a step is below the value's precision.
    pub fn steps_to(self, value: f64) -> f64 {
        let (mut steps, mut stride) = (((value - self.value(0.0)) / self.step).floor(), 1.0);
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
        let step = |costs: &[f64]| common_step(costs, costs.iter().sum::<f64>() / MAX_STEPS);
        assert_eq!(step(&[1e12 + 26.0, 1e12 + 46.0, 17.0, 16.0]), 1.0);
        assert_eq!(step(&[1e12, 15.0, 25.0]), 5.0);
        assert!((step(&[0.4, 0.28, 0.27, 1234.56]) - 0.01).abs() < 1e-15);
        assert!(step(&[1.0, std::f64::consts::PI, std::f64::consts::E]) < 1e-6);
    }
}
