//! Methods without a basis, for rough duals. Any multipliers give a valid cut, so rough ones will often do.

pub mod estimate;
mod gradient;
mod subgradient;

pub use gradient::{BATCH, Gradient};
pub use subgradient::{Subgradient, Subproblem, priced_sides};
