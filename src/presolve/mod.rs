//! Reduces the problem before the cut loop, and maps proofs back to the whole problem.
//!
//! Modelling tools write bounds as rows, and one quantity under several names. [`rules`] removes such rows and columns,
//! but only by steps that are linear combinations of rows: it rounds no bound, tightens no coefficient and never uses
//! the cost of a column that is in a row. So a split cut of the reduced problem is also a split cut of the whole
//! problem, and [`postsolve`] finds its multipliers there.
//!
//! Nothing here is trusted, since `certify` proves each cut again on the model.

mod postsolve;
mod rules;
#[cfg(test)]
mod tests;

pub use postsolve::{Lifter, Postsolve};
pub use rules::reduce;
