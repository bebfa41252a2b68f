//! The solvers for splitcut's own LPs and MILPs. No other module calls highs-sys to solve one of them.
//!
//! [`Lp`] is a warm-started simplex method, from [`dense`] or [`highs`]. [`Relaxation`] loads a problem and further
//! rows into an [`Lp`], and [`solve_milp`] runs branch and bound on an [`Lp`]. [`first_order`] gives approximate duals
//! where the simplex method is too slow.

mod dense;
mod first_order;
#[allow(unsafe_code)]
mod highs;
mod milp;
mod optimum;
mod program;
mod pseudocosts;
mod scaling;
mod sifting;
mod simplex;
mod terms;
#[cfg(test)]
mod tests;
#[allow(unsafe_code)]
pub mod vector;
mod working;

pub use first_order::{BATCH, Gradient, Subgradient, Subproblem, priced_sides};
pub use highs::{MIP_ITERATION_WORK, return_free_memory_after, search_sub_mip};
pub use milp::{MilpLimits, solve_milp};
pub use optimum::Optimum;
pub use program::Program;
pub use pseudocosts::{Direction, Pseudocosts};
pub use scaling::scales;
pub use sifting::{ExtraRow, Relaxation};
pub use simplex::Lp;
pub use terms::{Basis, BasisStatus, LpError, LpStatus, Solution, Tuning};
