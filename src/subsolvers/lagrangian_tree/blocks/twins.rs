//! Identical blocks, which are solved once.

use super::block::{Block, Penalty, Point};
use super::workspace::Workspace;

/// A block whose places count from 0, and its copies. They have the same costs.
pub struct Twins<B> {
    pub block: B,
    /// The first place of each copy, and the number of places that each has.
    pub starts: Vec<usize>,
    pub length: usize,
}

impl<B: Block> Block for Twins<B> {
    fn minimise(&mut self, costs: &[f64], point: &mut Point, workspace: &mut Workspace) -> f64 {
        let before = point.len();
        let cost = self.block.minimise(&costs[self.starts[0]..], point, workspace);
        let own = before..point.len();
        self.starts[1..].iter().for_each(|_| point.extend_from_within(own.clone()));
        for (copy, start) in point[before..].chunks_mut(own.len().max(1)).zip(&self.starts) {
            copy.iter_mut().for_each(|(place, _)| *place += start);
        }
        cost * self.starts.len() as f64
    }

    fn penalise(&mut self, costs: &[f64], enough: f64, penalties: &mut [Penalty], workspace: &mut Workspace) {
        let first = self.starts[0];
        self.block.penalise(&costs[first..], enough, &mut penalties[first..], workspace);
        self.starts[1..].iter().for_each(|&start| penalties.copy_within(first..first + self.length, start));
    }
}
