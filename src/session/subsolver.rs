//! The one interface of everything that helps a solve under the goal `time`.

use std::sync::{Arc, Mutex};

use super::shared::{Shared, Update};
use crate::closure::{Error, ProofStore};
use crate::engine::Link;
use crate::work::Meter;

/// A search that proceeds in short steps, on any thread. It never calls the host.
///
/// It lives for the whole solve. When [`Shared::run`] has changed, the host has restarted, and the columns are others.
pub trait Subsolver: Send {
    /// For the log, as in "proved optimality with its LP".
    fn name(&self) -> &'static str;

    /// The work of its next step, or `None` if it has nothing to do in this state.
    fn next_work(&self, shared: &Shared) -> Option<f64>;

    /// The share of the gap that its first step is expected to close. That hope fades as a real gain would.
    fn first_gain(&self, _shared: &Shared) -> f64 {
        0.0
    }

    /// Whether a step can use several threads.
    fn is_parallel(&self) -> bool {
        false
    }

    /// Does about the work that it has announced, on the threads of `link`. The meter's allowance is the user's limit.
    fn step(&mut self, shared: &Shared, link: &Link, meter: &mut Meter) -> Result<Update, Error>;
}

/// Makes the subsolvers for a solve that has so many spare threads, and these files of `start` and `save`.
pub type Subsolvers = fn(usize, &Arc<Mutex<ProofStore>>) -> Vec<Box<dyn Subsolver>>;
