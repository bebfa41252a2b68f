//! The policy of the goal `time`: a pure function from what the host has done to the next action.
//!
//! [`rules`] holds it, with all of its parameters.

mod rules;
mod situation;
#[cfg(test)]
mod tests;

pub use rules::{Action, Price};
pub use situation::{HostLp, Offer, Prospect, Search, Situation, Task};
