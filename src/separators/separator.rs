//! The trait that every separator implements.

use super::builder::Separation;
use super::round::Round;

pub trait Separator: Send {
    /// Looks for cuts with about `allowance` of work.
    fn separate(&mut self, round: &Round, allowance: f64) -> Separation;

    /// P has gained rows or tighter bounds, so what has been read from it is out of date.
    fn forget_structure(&mut self) {}

    /// The spacing of the grid of θ, if it has walked one to the end in vain.
    fn exhausted_grid(&self) -> Option<f64> {
        None
    }
}
