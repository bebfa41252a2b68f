//! LPs and MILPs. Nothing else in the crate calls highs-sys to solve one of ours.

mod dense;
#[allow(unsafe_code)]
mod effort;
mod estimate;
mod gradient;
#[allow(unsafe_code)]
mod handle;
#[allow(unsafe_code)]
mod heap;
#[allow(unsafe_code)]
mod interruptible;
mod milp;
mod optimum;
mod program;
mod scaling;
mod sifting;
mod simplex;
#[allow(unsafe_code)]
mod sparse;
mod terms;
#[cfg(test)]
mod tests;
#[allow(unsafe_code)]
pub mod vector;
mod volume;
#[allow(unsafe_code)]
mod weights;
mod working;

pub use gradient::{BATCH, Gradient};
pub use heap::return_free_memory;
pub use milp::{MilpLimits, solve_milp};
pub use optimum::Optimum;
pub use program::Program;
pub use scaling::scales;
pub use sifting::{ExtraRow, Relaxation};
pub use simplex::Lp;
pub use terms::{Basis, BasisStatus, LpStatus, Solution, Tuning};
pub use volume::{Subproblem, Volume};

/// HiGHS refused a call, or could not solve a problem.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("HiGHS failed to {0}")]
pub struct LpError(pub &'static str);
