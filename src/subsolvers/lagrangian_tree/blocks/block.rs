//! The one interface of all kinds of blocks.

use super::workspace::Workspace;

/// Places with values. The values of a place that comes several times add up.
pub type Point = Vec<(usize, f64)>;

/// What the least cost gains at least if a binary item is 0, and if it is 1.
pub type Penalty = [f64; 2];

pub trait Block {
    /// A lower bound on the cost, which is infinite only if the block has no point. Adds a point that has this cost to
    /// `point`. Where the search for the least cost is given up, the bound is weaker and the point may be fractional.
    fn minimise(&mut self, costs: &[f64], point: &mut Point, workspace: &mut Workspace) -> f64;

    /// Writes the penalties of the binary items, over the bound that [`Self::minimise`] has just given for these costs.
    /// The caller takes all penalties from `enough` up for the same.
    fn penalise(&mut self, costs: &[f64], enough: f64, penalties: &mut [Penalty], workspace: &mut Workspace);
}
