//! LPs and MILPs, solved by HiGHS. Nothing else in the crate calls highs-sys to solve one of ours.

#[allow(unsafe_code)]
mod effort;
#[allow(unsafe_code)]
mod gradient;
#[allow(unsafe_code)]
mod handle;
#[allow(unsafe_code)]
mod heap;
#[allow(unsafe_code)]
mod interruptible;
#[allow(unsafe_code)]
mod milp;
mod optimum;
mod program;
mod sifting;
#[allow(unsafe_code)]
mod simplex;
mod working;

pub use gradient::{BATCH, Gradient};
pub use heap::return_free_memory;
pub use interruptible::solve_milp;
pub use milp::MilpLimits;
pub use optimum::Optimum;
pub use program::Program;
pub use sifting::{ExtraRow, Relaxation};
pub use simplex::{Basis, BasisStatus, Lp, LpStatus, Solution, Tuning};

/// HiGHS refused a call, or could not solve a problem.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("HiGHS failed to {0}")]
pub struct LpError(pub &'static str);
