//! Items that are in no knapsack. Each goes to the end of its range that costs less.

use super::block::{Block, Penalty, Point};
use super::workspace::Workspace;

pub struct Lone {
    /// The place of the first item. The others follow it.
    pub start: usize,
    pub ranges: Vec<f64>,
}

impl Block for Lone {
    fn minimise(&mut self, costs: &[f64], point: &mut Point, _: &mut Workspace) -> f64 {
        let gainful = (self.start..).zip(self.ranges.iter().copied()).filter(|&(place, _)| costs[place] < 0.0);
        point.extend(gainful.clone());
        gainful.map(|(place, range)| costs[place] * range).sum()
    }

    fn penalise(&mut self, costs: &[f64], _: f64, penalties: &mut [Penalty], _: &mut Workspace) {
        for place in self.start..self.start + self.ranges.len() {
            penalties[place] = [(-costs[place]).max(0.0), costs[place].max(0.0)];
        }
    }
}
