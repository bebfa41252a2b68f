//! The blocks and links of a decomposition.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::grid::Objective;
use super::item::Item;
use crate::model::{Bounds, Col, Matrix, PerCol, PerRow, Problem, Row, Tolerance};

#[derive(Clone, Copy, Debug)]
pub struct Link {
    /// The model's row, and the factor that turns that into this link. A tie has none.
    pub source: Option<(Row, f64)>,
    /// A guess of its multiplier, and the factor on the steps from there.
    pub start: f64,
    pub scale: f64,
    /// The sum of the magnitudes of its terms.
    pub size: f64,
    /// Whether all its entries are 1.
    pub is_sum: bool,
    /// Whether it says that one of its integer items is 1 at most, and those lie in different blocks.
    pub is_exclusive: bool,
    /// Whether it is a sum of binary items.
    pub is_count: bool,
}

pub struct Decomposition {
    /// Block by block, and then those that are in none.
    pub items: Vec<Item>,
    /// The sides of the links, then of two rows for each block, and of two rows among the switches. An absent row is free.
    pub sides: Vec<Bounds>,
    /// Each item's entries in those rows, in their order.
    pub entries: Matrix<usize, usize>,
    pub links: Vec<Link>,
    pub objective: Objective,
    /// The median of the items' costs over their range, without those that have none.
    pub usual_cost: f64,
    pub problem: Arc<Problem>,
    pub tolerance: Tolerance,
    /// The bounds within which some optimal point lies. A column has items unless they are equal, or one is infinite.
    pub domains: PerCol<Bounds>,
}

impl Decomposition {
    pub fn blocks(&self) -> usize {
        (self.sides.len() - self.links.len()) / 2 - 1
    }

    pub fn rows_of_block(&self, block: u32) -> [usize; 2] {
        [0, 1].map(|row| self.links.len() + 2 * block as usize + row)
    }

    pub fn rows_of_switches(&self) -> [usize; 2] {
        self.rows_of_block(self.blocks() as u32)
    }

    pub fn link_entries(&self, item: u32) -> impl Iterator<Item = (usize, f64)> + Clone {
        self.entries[item as usize].iter().copied().take_while(|entry| entry.0 < self.links.len())
    }

    /// The multipliers of the links that stand for these of the model's rows.
    pub fn link_duals(&self, duals: &PerRow<f64>) -> Vec<f64> {
        let in_steps = |(row, factor): (Row, f64)| duals[row] / (factor * self.objective.step);
        self.links.iter().map(|link| link.source.map_or(0.0, in_steps)).collect()
    }

    /// The column's value where its item has this one.
    pub fn column_value(&self, item: &Item, value: f64) -> f64 {
        let Bounds { lower, upper } = self.domains[item.col];
        if item.is_complement { upper - value } else { lower + value }
    }

    /// The inverse of that, within the item's range.
    pub fn item_value(&self, item: &Item, x: f64) -> f64 {
        let Bounds { lower, upper } = self.domains[item.col];
        (if item.is_complement { upper - x } else { x - lower }).clamp(0.0, item.range)
    }

    /// Gives each item its kind. Costs that differ by less than a step still tell two apart, since a leaf stands for its twins.
    pub(super) fn find_kinds(&mut self) {
        let mut kinds = FxHashMap::default();
        let of_blocks = self.links.len()..self.rows_of_switches()[0];
        for (at, item) in self.items.iter_mut().enumerate() {
            let shared = self.entries[at].iter().filter(|entry| !of_blocks.contains(&entry.0));
            let entries: Vec<_> = shared.map(|&(row, a)| (row, a.to_bits())).collect();
            let numbers = [item.cost, self.problem.columns()[item.col].cost.abs(), item.weights[0], item.weights[1]]
                .map(f64::to_bits);
            let next = kinds.len() as u32;
            item.kind = *kinds.entry((entries, numbers, item.is_integer, item.role)).or_insert(next);
        }
    }

    /// Whether most items have a twin in another block.
    pub fn has_twins(&self) -> bool {
        self.items.iter().all(|item| 2 * (item.kind as usize) < self.items.len())
    }

    /// A column that has no bound on one side, so that its rows have lost a side.
    pub fn unbounded_column(&self) -> Option<Col> {
        self.domains.position(|domain| (domain.upper - domain.lower).is_infinite())
    }
}
