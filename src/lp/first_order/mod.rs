//! Methods without a basis, for rough duals. Any multipliers give a valid cut, so rough ones will often do.

pub mod estimate;
mod gradient;
mod volume;

pub use gradient::{BATCH, Gradient};
pub use volume::{Subproblem, Volume};
