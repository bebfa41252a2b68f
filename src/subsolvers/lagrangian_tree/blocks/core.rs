//! The core of a knapsack: the candidates that its linear relaxation leaves undecided.

use super::linear::{Candidate, Curve, Optimum};
use crate::model::Bounds;

pub struct Core {
    pub integers: Vec<Candidate>,
    pub continuous: Curve,
    /// Of the candidates that are decided: their profit, their activity in the second row, and what they leave of the sides.
    pub profit: f64,
    pub second: f64,
    pub sides: [Bounds; 2],
    /// The relaxation's profit, and its price of the first row.
    pub top: f64,
    pub price: f64,
}

impl Default for Core {
    fn default() -> Self {
        let (integers, continuous, profit, second, top, price) = Default::default();
        Self { integers, continuous, profit, second, sides: [Bounds::FREE; 2], top, price }
    }
}

impl Core {
    /// Keeps the candidates that a packing within `depth` of the relaxation's `optimum` may change, and tells `pack` the
    /// others that it must have.
    pub fn reset(
        &mut self,
        candidates: &[Candidate],
        sides: [Bounds; 2],
        optimum: &Optimum,
        depth: f64,
        mut pack: impl FnMut(&Candidate),
    ) {
        let (mut profit, mut weights) = (0.0, [0.0; 2]);
        self.integers.clear();
        for each in candidates.iter().filter(|each| each.is_integer) {
            let reduced = each.reduced_profit(optimum.price);
            if reduced.abs() <= depth + 4.0 * f64::EPSILON * each.profit.abs() {
                self.integers.push(*each);
            } else if reduced > 0.0 {
                (profit, weights) = (profit + each.profit, [weights[0] + each.weight, weights[1] + each.second]);
                pack(each);
            }
        }
        self.continuous.reset(candidates.iter().filter(|each| !each.is_integer));
        self.sides = [0, 1].map(|row| sides[row].plus(Bounds::exactly(-weights[row])));
        (self.profit, self.second, self.top, self.price) = (profit, weights[1], optimum.profit, optimum.price);
    }
}
