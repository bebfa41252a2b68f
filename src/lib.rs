//! Rank-1 split cuts, each with a proof, for mixed-integer solvers.
//!
//! ```
//! use splitcut::{Bounds, Column, Options, Problem, Sense};
//!
//! // Maximise x + y over integers with 2x + 2y ≤ 3.
//! let mut problem = Problem::new(Sense::Maximize, 0.0)?;
//! let column = Column { cost: 1.0, bounds: Bounds::at_least(0.0), integer: true };
//! let (x, y) = (problem.add_column(column)?, problem.add_column(column)?);
//! problem.add_row(Bounds::at_most(3.0), vec![(x, 2.0), (y, 2.0)])?;
//!
//! let outcome = splitcut::strengthen(&problem, &Options::default(), &mut ())?;
//! assert_eq!((outcome.lp_bound, outcome.bound), (Some(1.5), Some(1.0)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`include_scip`] adds the separator to a SCIP.
//!
//! The items on this page are the Rust interface. The hidden modules serve the command line and the tests, and
//! may change with any release.

mod c_string;
#[allow(unsafe_code)]
mod capi;
#[doc(hidden)]
pub mod closure;
mod cut;
mod engine;
mod guard;
#[allow(unsafe_code)]
#[doc(hidden)]
pub mod host;
#[cfg(test)]
mod hunt;
mod lp;
#[allow(unsafe_code)]
mod memory;
#[doc(hidden)]
pub mod model;
#[doc(hidden)]
pub mod options;
mod presolve;
#[doc(hidden)]
pub mod proof;
mod separators;
mod session;
mod subsolvers;
mod work;

#[doc(inline)]
pub use {
    closure::{Error, FinderRecord, Observer, Outcome, RoundRecord, Stall, StartRecord, Status, separate, strengthen},
    cut::{Cut, Disjunction},
    host::{HostError, scip::include_scip},
    model::{Bounds, Col, Column, InvalidEntry, Problem, Row, Sense},
    options::{OptionError, Options},
};
