//! Rank-1 split cuts, each with a proof, for mixed-integer solvers.

pub mod model;
pub mod proof;
