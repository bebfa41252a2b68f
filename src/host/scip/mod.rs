//! SCIP 9 and 10, bound at run time, so that one build serves every version and needs no SCIP.

mod api;
mod library;
mod parameters;
mod root;
mod root_bound;
mod separator;
mod solve;

pub use api::RawScip;
pub use library::Library;
pub use separator::include;
pub use solve::{shell, solve};
