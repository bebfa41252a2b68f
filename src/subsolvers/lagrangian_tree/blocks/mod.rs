//! The parts into which a model falls once its links are priced, and the exact solution of each.
//!
//! A block knows its items by their *place* in a slice of costs. Each item takes values from 0 to its range. All results
//! are right but for rounding errors in sums of the items' costs, which the caller allows for. So that errors in sums of
//! weights do no harm, the caller has widened the sides of each row whose sums are not exact.

mod block;
mod core;
mod descent;
mod knapsack;
mod linear;
mod lone;
mod switches;
mod table;
#[cfg(test)]
pub mod tests;
mod twins;
mod workspace;

pub use block::{Block, Penalty, Point};
pub use knapsack::{Knapsack, Member};
pub use lone::Lone;
pub use switches::{Switched, Switches};
pub use twins::Twins;
pub use workspace::Workspace;
