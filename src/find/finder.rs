//! What every finder offers.

use super::forge::Harvest;
use super::pmilp::Grid;
use super::round::Round;

pub trait Finder<'p>: Send {
    /// Looks for cuts with about `allowance` of work.
    fn search(&mut self, round: &Round<'_, 'p>, allowance: f64) -> Harvest;

    /// The cuts that are so cheap, and so needed, that the master LP waits for them at each point.
    fn separate_fast(&mut self, _round: &Round<'_, 'p>) -> Harvest {
        Harvest::default()
    }

    /// Cuts that are made to act together. The master LP takes them all in its first round, violated or not.
    fn opening(&mut self, _round: &Round<'_, 'p>, _allowance: f64) -> Harvest {
        Harvest::default()
    }

    /// The θ grid, if the finder walks one.
    fn grid(&self) -> Option<&Grid> {
        None
    }
}
