//! Splitcut in one solve of any host: when it runs, on which budget, and what the host gets.
//!
//! A host's root loop ends soon after cuts stop paying, so splitcut works on its own copy of the host's root LP. The goal
//! `bound` runs a whole cut loop at once, and hands over every cut that binds. The goal `time` lets [`Subsolver`]s work as the
//! host's search goes on.

mod account;
mod callbacks;
mod for_bound;
mod for_time;
mod horizon;
mod host;
mod host_work;
mod limits;
mod parameters;
mod proved;
mod race;
mod root_engine;
mod root_lp;
mod rows;
mod scheduler;
mod shared;
mod spare_threads;
mod subsolver;
#[cfg(test)]
mod tests;

pub use account::{Account, Decision};
pub use callbacks::Session;
pub use host::{EndSignal, Host, State};
pub use host_work::WorkModel;
pub use proved::{DueBound, Effect};
pub use root_engine::RootEngine;
pub use root_lp::{RootLp, UniqueNames};
pub use rows::COST_POWER;
pub use shared::{LpSnapshot, News, Offer, Shared, Update, share_of};
pub use subsolver::Subsolver;
