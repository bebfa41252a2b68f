//! The core of a knapsack: the candidates that its linear relaxation leaves undecided. Two methods can search it.

use super::Penalty;
use super::linear::Candidate;
use crate::model::Bounds;

/// Some candidates together.
#[derive(Clone, Copy, Debug, Default)]
pub struct Packing {
    pub weight: f64,
    /// Less the price of its activity in the second row.
    pub profit: f64,
    pub second: f64,
}

#[derive(Clone, Copy)]
pub struct Core<'a> {
    /// In their order, unless they are all integer and a table suits them.
    pub candidates: &'a [Candidate],
    /// The packing of the decided candidates.
    pub start: Packing,
    pub sides: [Bounds; 2],
    /// If a table suits it, the factor that makes the weights of the integer candidates whole.
    pub scale: Option<f64>,
    /// Each piece's entry in the second row. Continuous ones have none.
    pub seconds: &'a [f64],
    /// The price of the second row, and no less than that price times the row's activity at any point.
    pub price: f64,
    pub priced_side: f64,
}

impl Core<'_> {
    pub fn integers(&self) -> impl DoubleEndedIterator<Item = &Candidate> + Clone {
        self.candidates.iter().filter(|each| each.is_integer)
    }

    pub fn continuous(&self) -> impl Iterator<Item = &Candidate> {
        self.candidates.iter().filter(|each| !each.is_integer)
    }

    /// Tells `pack` the best continuous candidates of this weight, each with its share.
    pub fn pour(&self, mut weight: f64, pack: &mut dyn FnMut(&Candidate, f64)) {
        for each in self.continuous() {
            pack(each, if each.weight > 0.0 { (weight / each.weight).clamp(0.0, 1.0) } else { f64::from(each.profit > 0.0) });
            weight -= each.weight;
        }
    }
}

/// The search has been given up.
pub struct TooLarge;

/// A method that needs to consider only the packings that reach a threshold.
pub trait Search {
    /// The best profit, unless that is below `threshold`. Then it is that of some packing, or −∞.
    fn search(&mut self, core: &Core, threshold: f64) -> Result<f64, TooLarge>;

    /// After a search, tells `pack` the candidates of a packing that has its `best` profit, each with its share.
    fn trace(&mut self, core: &Core, best: f64, pack: &mut dyn FnMut(&Candidate, f64));

    /// After a search, tells `lose` by how much at least the packings without each integer candidate, and those with it,
    /// fall short of `best`.
    fn losses(&mut self, core: &Core, best: f64, lose: &mut dyn FnMut(&Candidate, Penalty));
}
