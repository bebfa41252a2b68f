//! The item to branch on: a switch if any is undecided, and otherwise by pseudocosts and weight.

use super::decomposition::Decomposition;

/// A switch is undecided if its mean is this far from both values.
const UNDECIDED: f64 = 0.02;

/// A mean counts as at least this far from the value that a branch gives it, since it is only an estimate.
const LEAST_DISTANCE: f64 = 0.1;

/// How a node came from its parent.
#[derive(Clone, Copy, Debug)]
pub struct Branch {
    pub item: u32,
    pub value: bool,
    /// The parent's bound, and the item's mean there.
    pub bound: f64,
    pub mean: f64,
}

/// The sum of some gains of the bound for a unit of distance, and their number.
type Gains = (f64, f64);

pub struct Pseudocosts {
    /// Without an item and with it: for each, and for all together.
    each: Vec<[Gains; 2]>,
    all: [Gains; 2],
}

impl Pseudocosts {
    pub fn new(blocks: &Decomposition) -> Self {
        Self { each: vec![[(0.0, 0.0); 2]; blocks.items.len()], all: [(1e-9, 1.0); 2] }
    }

    pub fn learn(&mut self, branch: Branch, bound: f64) {
        let gain = (bound - branch.bound).max(0.0) / (f64::from(branch.value) - branch.mean).abs().max(LEAST_DISTANCE);
        for gains in
            [&mut self.each[branch.item as usize], &mut self.all].map(|both| &mut both[usize::from(branch.value)])
        {
            *gains = (gains.0 + gain, gains.1 + 1.0);
        }
    }

    /// The best of these items, each with its mean.
    pub fn choose(&self, items: impl Iterator<Item = (u32, f64)>, blocks: &Decomposition) -> Option<(u32, f64)> {
        let score = |(item, mean): (u32, f64)| {
            let (it, each, spread) = (blocks.items[item as usize], self.each[item as usize], mean * (1.0 - mean));
            let gain = |at: usize| (each[at].0 + self.all[at].0 / self.all[at].1) / (each[at].1 + 1.0);
            let is_first = it.is_switch && spread > UNDECIDED;
            (
                is_first,
                if is_first { spread } else { gain(0) * gain(1) * (spread + 1e-9) * f64::from(it.weight.max(1)) },
            )
        };
        let scored = items.map(|item| (score(item), item));
        scored.max_by(|(a, _), (b, _)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))).map(|best| best.1)
    }
}
