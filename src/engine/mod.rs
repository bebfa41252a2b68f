//! The cut loop of the paper's section 2, as an [`Engine`] that can be left and resumed.
//!
//! Its two sides share nothing, so that they can work at the same time: [`rounds`] moves the master LP with the pool's cuts,
//! and [`search`] has the separators look for more. All of it works in [`scaled`] units, and decides by counted work.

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
