//! The bound of a node, and what it rules out. All values are in steps of the objective.

mod node;
mod penalties;
mod relaxation;

pub use node::{Free, Node};
pub use relaxation::Relaxation;
