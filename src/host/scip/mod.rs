//! SCIP 9 and 10, bound at run time, so that one build serves every version and needs no SCIP.

mod api;
mod assist;
mod console;
mod constants;
mod constraint;
mod discovery;
mod dual_bound;
mod formulation;
mod library;
mod nodes;
mod owned;
mod parameters;
mod plugin;
mod restart;
mod root;
mod search;
mod separator;
mod solution;
mod solve;

pub use api::RawScip;
pub use library::Library;
pub use parameters::name_of as parameter_name;
pub use plugin::{include, include_scip, report};
pub use solve::{shell, solve, solve_first_lp};
