//! The item to branch on: a switch if any is undecided, and otherwise by pseudocosts and weight.

use super::super::bound::{Free, Node};
use super::super::decomposition::{Decomposition, Role};
use crate::lp::{Direction, Pseudocosts};

/// A switch is undecided if the product of its mean's distances from both values is this large.
const UNDECIDED: f64 = 0.02;

/// A mean counts as at least this far from the value that a branch gives it, since it is only an estimate.
const LEAST_DISTANCE: f64 = 0.1;

/// The item at `place` is at most `value` in one child, and above it in the other.
pub struct Split {
    pub place: usize,
    pub value: f64,
    /// How far its mean lies above `value`.
    pub fraction: f64,
}

impl Split {
    /// The more promising child comes first.
    pub fn directions(&self) -> [Direction; 2] {
        if self.fraction > 0.5 { [Direction::Up, Direction::Down] } else { [Direction::Down, Direction::Up] }
    }

    pub fn distance(&self, direction: Direction) -> f64 {
        (if direction == Direction::Up { 1.0 - self.fraction } else { self.fraction }).max(LEAST_DISTANCE)
    }
}

/// `None` if no integer item is free.
pub fn choose(node: &Node, means: &[f64], pseudocosts: &Pseudocosts, model: &Decomposition) -> Option<Split> {
    let integers = node.free.iter().zip(means).enumerate().filter(|(_, it)| model.items[it.0.item as usize].is_integer);
    let has_continuous = integers.clone().count() * 2 < node.free.len();
    let scored = integers.map(|(place, (&Free { item, range }, &mean))| {
        let (it, value) = (&model.items[item as usize], mean.floor().min(range - 1.0));
        let fraction = mean - value;
        let (rise, spread) = (|direction| pseudocosts.rise(it.kind as usize, direction, 1.0), fraction * (1.0 - fraction));
        let is_first = it.role == Role::Switch && spread > UNDECIDED;
        let weight = it.weights[0].abs().max(f64::MIN_POSITIVE.sqrt().sqrt());
        let gains = rise(Direction::Down) * rise(Direction::Up);
        let score = if is_first { spread * gains.powf(crate::knob("SWPC", 0.0)) } else { gains * (spread + 1e-9) * weight };
        let _ = has_continuous;
        (is_first, score, Split { place, value, fraction })
    });
    scored.min_by(|a, b| b.0.cmp(&a.0).then(b.1.total_cmp(&a.1))).map(|best| best.2)
}
