//! The engine's cut loop as a subsolver. It gives a dual bound, cuts to offer, and the LP that the neighbourhood search needs.

mod carrying;
mod dive;
mod subsolver;
mod thinning;

pub use subsolver::CutLoop;
