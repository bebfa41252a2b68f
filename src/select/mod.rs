//! What a host needs to know in order to choose among an engine's cuts: ever smaller subsets of them, with their bounds.
//!
//! It works on a copy of the master LP, so the engine goes on as if it had not run.

mod thinning;

pub use thinning::{Subset, subsets};
