//! The item to branch on: a switch if any is undecided, and otherwise by pseudocosts and weight.

use super::super::bound::{Free, Node};
use super::super::decomposition::{Decomposition, Item, Role};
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

/// The splits of the free integer items, each next to its mean.
fn splits<'a>(node: &'a Node, means: &'a [f64], model: &'a Decomposition) -> impl Iterator<Item = (&'a Item, Split)> {
    node.free.iter().zip(means).enumerate().filter_map(|(place, (&Free { item, range }, &mean))| {
        let (item, value) = (&model.items[item as usize], mean.floor().min(range - 1.0));
        item.is_integer.then_some((item, Split { place, value, fraction: mean - value }))
    })
}

/// The first of those with the highest rank and score.
fn best(scored: impl Iterator<Item = (bool, f64, Split)>) -> Option<Split> {
    scored.min_by(|a, b| b.0.cmp(&a.0).then(b.1.total_cmp(&a.1))).map(|best| best.2)
}

/// `None` if no integer item is free.
pub fn choose(node: &Node, means: &[f64], pseudocosts: &Pseudocosts, model: &Decomposition) -> Option<Split> {
    best(splits(node, means, model).map(|(item, split)| {
        let rise = |direction| pseudocosts.rise(item.kind as usize, direction, 1.0);
        let (gains, spread) = (rise(Direction::Down) * rise(Direction::Up), split.fraction * (1.0 - split.fraction));
        let is_first = item.role == Role::Switch && spread > UNDECIDED;
        let score = if is_first { spread } else { gains * (spread + 1e-9) * (item.weights[0].abs() + 1e-9) };
        // One split of a wide range decides little.
        (is_first, score / node.free[split.place].range, split)
    }))
}

/// Among twins, a mean says nothing about any one block. So this fills the blocks that have been begun with their likeliest
/// items, and then begins another with the heaviest. The others stay twins, and are solved once.
pub fn fill_block(node: &Node, means: &[f64], model: &Decomposition) -> Option<Split> {
    let mut is_begun = vec![false; model.blocks()];
    let taken = node.taken.iter().map(|taken| &model.items[taken.0 as usize]).filter(|item| item.role != Role::Switch);
    taken.filter_map(|item| item.block).for_each(|block| is_begun[block as usize] = true);
    best(splits(node, means, model).map(|(item, split)| {
        let mean = means[split.place];
        let is_first = item.block.is_some_and(|block| is_begun[block as usize]) && mean > LEAST_DISTANCE;
        let score = if is_first { mean } else { mean.min(0.5) * item.weights[0] };
        (is_first, score, Split { value: 0.0, fraction: 1.0, ..split })
    }))
}
