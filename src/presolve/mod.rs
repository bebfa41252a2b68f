//! A smaller problem for the cut loop, and the way back for proofs.
//!
//! Modelling tools write bounds as rows, and one quantity under several names. [`rules`] removes those, but only by steps that
//! are combinations of rows: it rounds no bound, tightens no coefficient and never looks at the costs of a column that is in a
//! row. So a split cut of the smaller problem is one of the whole problem, and [`postsolve`] finds its multipliers there.
//!
//! Nothing here is trusted, since `certify` proves each cut again on the model.

mod postsolve;
mod rules;
#[cfg(test)]
mod tests;

pub use postsolve::{Lifter, Postsolve};
pub use rules::reduce;
