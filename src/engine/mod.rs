//! The cut loop of Balas and Saxena, section 2, as an [`Engine`] that can be paused and resumed.
//!
//! The loop has two halves, which share no data so that they can run at the same time. [`rounds`] adds cuts from the
//! pool to the master LP and solves it, and [`search`] runs the separators to find more cuts. Both work on a [`scaled`]
//! problem, and decide by counted work instead of by the clock.

mod budget;
mod cut_loop;
mod driver;
mod error;
mod incumbent;
mod master;
mod pool;
mod progress;
mod records;
mod root;
mod rounds;
mod scaled;
mod scheduler;
mod search;
mod single;
mod stabiliser;
mod status;
#[cfg(test)]
pub(crate) mod tests;
pub mod tolerated;
mod workers;

pub use driver::{Engine, HostCut};
pub use error::Error;
pub use incumbent::{INTEGRAL_GAP, SAME_OBJECTIVE, Solution, completed_solution, solution_near};
pub use master::{Master, Vertex, as_row};
pub use records::{FinderRecord, RoundRecord, Stall, StartRecord, Statistics};
pub use root::Root;
pub use scaled::Scaled;
pub use single::separate_point;
pub use status::Status;
pub use workers::{Link, Observer, Workers};
