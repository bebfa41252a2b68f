//! What a host needs to know in order to choose among an engine's cuts: ever smaller subsets of them, and the gap that they leave.
//!
//! Both work on a copy of the master LP, so the engine goes on as if they had not run.

mod dive;
mod thinning;

pub use dive::primal_bound;
pub use thinning::{Subset, subsets};
