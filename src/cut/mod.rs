//! The kernel: the only code that makes a cut, and so the only code that must be right.
//!
//! A separator makes a [`Proposal`]. `derive` turns it into a draft in ordinary floating point, and
//! `certify` proves the draft on both sides of its disjunction with every rounding error accounted
//! for. Only `certify` can make a [`Cut`].

mod ball;
mod certify;
mod derive;
mod disjunction;
mod dual_bound;
mod form;
mod implied;
mod point;
mod polyhedron;
mod safety;
mod side;
mod sparsify;

pub use ball::Ball;
pub use certify::{Certifier, Cut, Draft, Multipliers};
pub use derive::{Deriver, Proposal, Term, violation};
pub use disjunction::{Disjunction, Limits};
pub use dual_bound::{dual_bound, reach};
pub use implied::ImpliedBound;
pub use point::Point;
pub use polyhedron::{Polyhedron, Tolerances, Var};
pub use side::Side;
pub use sparsify::Sparsifier;

/// Hosts drop coefficients up to this size, and SCIP rounds those this close to an integer.
pub const HOST_EPSILON: f64 = 1e-9;

/// The least violation that we accept, η: of a cut under the normalisation u0 + v0 = 1, and again of
/// the cut scaled to a largest coefficient of 1. Hosts call a row satisfied below it.
pub const MIN_VIOLATION: f64 = 1e-6;

/// A multiplier or a coefficient this small is an LP solver's noise.
const NOISE: f64 = 1e-11;

/// The distance from `value` to the nearest integer.
pub fn fractionality(value: f64) -> f64 {
    (value - nearest_integer(value)).abs()
}

/// `value.round()` for magnitudes below 2^51, without the library call that x86-64's baseline needs.
#[inline]
pub fn nearest_integer(value: f64) -> f64 {
    const SHIFT: f64 = 1.5 * (1u64 << 52) as f64;
    (value + SHIFT) - SHIFT
}
