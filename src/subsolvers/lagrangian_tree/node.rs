//! What is left of a decomposition once some items are taken and others are left out.

use super::decomposition::Decomposition;
use crate::work::Meter;

#[derive(Clone, Debug)]
pub struct Node {
    /// In the decomposition's order. After [`Self::propagate`], each of them fits.
    pub free: Vec<u32>,
    pub taken: Vec<u32>,
    /// What those leave of each block's capacity, and add to each link and to the cost.
    pub rooms: Vec<i64>,
    pub activities: Vec<f64>,
    pub cost: f64,
    /// The best multipliers of the links so far.
    pub duals: Vec<f64>,
    pub bound: f64,
}

impl Node {
    pub fn root(blocks: &Decomposition) -> Self {
        Self {
            free: (0..blocks.items.len() as u32).collect(),
            taken: Vec::new(),
            rooms: blocks.capacities.iter().map(|&capacity| capacity.into()).collect(),
            activities: vec![0.0; blocks.links.len()],
            cost: 0.0,
            duals: vec![0.0; blocks.links.len()],
            bound: blocks.items.iter().map(|item| item.cost.min(0.0)).sum(),
        }
    }

    /// The caller removes it from the free ones.
    pub fn take(&mut self, item: u32, blocks: &Decomposition) {
        let it = blocks.items[item as usize];
        self.taken.push(item);
        self.cost += it.cost;
        self.rooms[it.block as usize] -= i64::from(it.weight);
        blocks.entries[item as usize].iter().for_each(|&(link, a)| self.activities[link] += a);
    }

    /// Fixes the free items that have a value, one for each in their order. Returns their number.
    pub fn fix(&mut self, values: impl IntoIterator<Item = Option<bool>>, blocks: &Decomposition) -> usize {
        let before = std::mem::take(&mut self.free);
        for (&item, value) in before.iter().zip(values) {
            match value {
                None => self.free.push(item),
                Some(true) => self.take(item, blocks),
                Some(false) => {}
            }
        }
        before.len() - self.free.len()
    }

    /// Fixes all that a single knapsack or link forces. False if one of them cannot hold.
    pub fn propagate(&mut self, blocks: &Decomposition, meter: &mut Meter) -> bool {
        loop {
            meter.charge_entries(6 * self.free.len() + 2 * blocks.links.len());
            // How far each link's activity can rise from its least value, and fall from its greatest.
            let links = blocks.links.iter().zip(&self.activities);
            let mut slacks: Vec<_> =
                links.map(|(link, now)| (link.sides.upper - now, now - link.sides.lower)).collect();
            for &(link, a) in self.free.iter().flat_map(|&item| &blocks.entries[item as usize]) {
                slacks[link] = (slacks[link].0 - a.min(0.0), slacks[link].1 + a.max(0.0));
            }
            if self.rooms.iter().any(|&room| room < 0) || slacks.iter().any(|slack| slack.0.min(slack.1) < 0.0) {
                return false;
            }
            let by_link = |&(link, a): &(usize, f64)| {
                let (rise, fall) = slacks[link];
                (a.abs() > rise).then_some(a < 0.0).or((a.abs() > fall).then_some(a > 0.0))
            };
            let forced = |&item: &u32| {
                let it = blocks.items[item as usize];
                let is_too_heavy = i64::from(it.weight) > self.rooms[it.block as usize];
                if is_too_heavy { Some(false) } else { blocks.entries[item as usize].iter().find_map(by_link) }
            };
            if self.fix(self.free.iter().map(forced).collect::<Vec<_>>(), blocks) == 0 {
                return true;
            }
        }
    }

    /// Its memory.
    pub fn bytes(&self) -> usize {
        4 * (self.free.len() + self.taken.len()) + 8 * (self.rooms.len() + 2 * self.duals.len())
    }
}
