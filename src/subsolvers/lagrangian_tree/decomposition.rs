//! A binary model as knapsacks that share no item, and the rows that link them.
//!
//! An *item* is a column or its complement, whichever takes room. A column in several knapsacks has an item in each, and links
//! that tie them together (Guignard and Kim, 1987). Presolve leaves such columns where it has substituted one for another.

use std::sync::Arc;

use super::grid::Objective;
use crate::engine::Solution;
use crate::model::{Bounds, Matrix, PerCol, Problem, Rounded, Tolerance};

#[derive(Clone, Copy, Debug)]
pub struct Item {
    /// In steps.
    pub cost: f64,
    pub weight: u32,
    pub block: u32,
    /// Whether it fills its knapsack and is in no choice, as a closed facility does.
    pub is_switch: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub sides: Bounds,
    /// The factor on its multiplier's steps.
    pub pace: f64,
    /// The sum of the magnitudes of its entries and its sides.
    pub size: f64,
    /// Whether it says that one of its items is taken at most, and those lie in different blocks.
    pub is_exclusive: bool,
    /// Whether it says that one of them is taken at least.
    pub is_required: bool,
}

impl Link {
    pub fn is_choice(&self) -> bool {
        self.is_exclusive || self.is_required
    }
}

/// The column is this item, or its complement.
#[derive(Clone, Copy)]
pub struct Literal {
    pub item: usize,
    pub is_complement: bool,
}

pub struct Decomposition {
    /// Block by block. One without a weight is a block of its own.
    pub items: Vec<Item>,
    pub capacities: Vec<u32>,
    pub links: Vec<Link>,
    /// Each item's entries in the links.
    pub entries: Matrix<usize, usize>,
    pub objective: Objective,
    /// The median magnitude of the costs that are not zero, in steps.
    pub usual_cost: f64,
    pub problem: Arc<Problem>,
    pub tolerance: Tolerance,
    /// Each column's lower bound, and its first item unless it is fixed.
    pub columns: PerCol<(f64, Option<Literal>)>,
}

impl Decomposition {
    /// The point with these items, if it is tolerated. The rounded knapsacks may hold more than the real ones.
    pub fn solution(&self, taken: impl Iterator<Item = u32>) -> Option<Solution> {
        let mut is_taken = vec![false; self.items.len()];
        taken.for_each(|item| is_taken[item as usize] = true);
        let value = |&(lower, literal): &(f64, Option<Literal>)| {
            lower + f64::from(literal.is_some_and(|literal| is_taken[literal.item] != literal.is_complement))
        };
        Solution::at(Rounded::new(&self.problem, self.columns.iter().map(value)), self.tolerance)
    }

    /// The work of that, in entries.
    pub fn solution_entries(&self) -> usize {
        4 * self.problem.matrix().nonzeros()
    }
}
