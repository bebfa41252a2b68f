//! Solutions from the master LP. Where cuts close most of the gap, its optimum is nearer to a good solution than the host's is.
//!
//! Both heuristics work on a copy of that LP, so the engine goes on as if they had not run.

mod dive;
mod local_search;
mod neighbourhood;

pub use dive::dive;
pub use local_search::LocalSearch;
