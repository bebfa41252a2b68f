//! The variables of a decomposition.

use crate::model::Col;

/// A column's distance from one of its bounds. A column in several knapsacks has an item in each, and links that tie them
/// together (Guignard and Kim, 1987). Presolve leaves such columns where it has substituted one for another.
#[derive(Clone, Copy, Debug)]
pub struct Item {
    pub col: Col,
    /// Whether it counts down from the column's upper bound. Only a binary item does.
    pub is_complement: bool,
    pub is_integer: bool,
    pub range: f64,
    /// In steps of the objective, which are whole for an integer item.
    pub cost: f64,
    /// `None` if it is in no knapsack.
    pub block: Option<u32>,
    pub role: Role,
    /// Its entries in the two rows of its block.
    pub weights: [f64; 2],
    /// Items of one kind differ only in their block and their range.
    pub kind: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Plain,
    /// A binary item that opens its block, as that of a facility does. It is the first of the block.
    Switch,
    /// It is 0 unless the switch of its block is 1.
    Gated,
}
