//! The separators, one for each [`Family`] of split cuts.
//!
//! A separator looks at a point and proposes row multipliers or drafts, which a [`builder::CutBuilder`] turns into proved
//! cuts. So a separator may be inexact. It splits its work into tasks that depend on counted work and on the number
//! of threads, but never on their timing, so that runs repeat.

mod builder;
mod cut_sets;
mod family;
mod gomory;
mod implied_bounds;
mod lagrangian;
mod lift_and_project;
mod mir;
mod pmilp;
mod round;
mod separator;
mod stored;
mod subspace;

pub use builder::Separation;
pub use family::{Family, Timing};
pub use round::{CutRules, Prices, Round, StoredProof, Valued};
pub use separator::Separator;
