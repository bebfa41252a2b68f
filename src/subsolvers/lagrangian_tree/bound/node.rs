//! What is left of a decomposition once the ranges of some integer items are narrowed.

use super::super::decomposition::{Decomposition, Role, without_idle};
use crate::model::Bounds;
use crate::work::Meter;

/// An item that can still rise by `range`.
#[derive(Clone, Copy, Debug)]
pub struct Free {
    pub item: u32,
    pub range: f64,
}

#[derive(Clone, Debug)]
pub struct Node {
    /// In the decomposition's order. An item's *place* is its position here.
    pub free: Vec<Free>,
    /// The amounts by which items have risen, their cost, and what they leave of each row's sides.
    pub taken: Vec<(u32, f64)>,
    pub cost: f64,
    pub sides: Vec<Bounds>,
    /// The best multipliers of the links so far.
    pub duals: Vec<f64>,
    pub bound: f64,
}

impl Node {
    pub fn root(model: &Decomposition) -> Self {
        let least: f64 = model
            .items
            .iter()
            .map(|item| (item.cost.min(0.0) * item.range).floor() - f64::from(!item.is_integer))
            .sum();
        Self {
            free: (0..).zip(&model.items).map(|(item, it)| Free { item, range: it.range }).collect(),
            taken: Vec::new(),
            cost: 0.0,
            sides: model.sides.clone(),
            duals: model.links.iter().map(|link| link.start).collect(),
            bound: least,
        }
    }

    /// Keeps each free item within the `domain` for its place, which for a continuous item is its whole range. A switch
    /// and the items that it gates follow each other. Returns the number of items that have changed.
    pub fn narrow(&mut self, model: &Decomposition, mut domain: impl FnMut(usize, Free) -> Bounds) -> usize {
        let (mut free, mut changed) = (std::mem::take(&mut self.free), 0);
        // The place of the last switch, and whether it is off.
        let mut switch = None;
        for place in 0..free.len() {
            let (Free { item, range }, it) = (free[place], &model.items[free[place].item as usize]);
            let mut kept = domain(place, free[place]).intersection(Bounds::new(0.0, range));
            match (it.role, switch) {
                (Role::Switch, _) => switch = Some((place, it.block, kept.upper == 0.0)),
                (Role::Gated, Some((_, block, true))) if block == it.block => kept.upper = 0.0,
                (Role::Gated, Some((at, block, false)))
                    if block == it.block && kept.lower > 0.0 && free[at].range > 0.0 =>
                {
                    free[at].range = 0.0;
                    self.take(free[at].item, 1.0, model);
                }
                _ => {}
            }
            if kept.lower > kept.upper {
                self.bound = f64::INFINITY;
            } else if kept.lower > 0.0 {
                self.take(item, kept.lower, model);
            }
            free[place].range = kept.upper - kept.lower;
            changed += usize::from(free[place].range != range);
        }
        free.retain(|each| each.range > 0.0);
        self.free = free;
        changed
    }

    fn take(&mut self, item: u32, amount: f64, model: &Decomposition) {
        self.taken.push((item, amount));
        self.cost += amount * model.items[item as usize].cost;
        for &(row, a) in &model.entries[item as usize] {
            self.sides[row] = self.sides[row].plus(Bounds::exactly(-a * amount));
        }
    }

    /// The least and the most that the free items add to each row.
    pub fn reaches(&self, model: &Decomposition) -> Vec<Bounds> {
        let mut reaches = vec![Bounds::exactly(0.0); self.sides.len()];
        for &Free { item, range } in &self.free {
            for &(row, a) in &model.entries[item as usize] {
                *(if a > 0.0 { &mut reaches[row].upper } else { &mut reaches[row].lower }) += a * range;
            }
        }
        reaches
    }

    /// Narrows the integer items to what single rows allow, and drops the sides that can no longer be missed. False if the
    /// node has no point.
    pub fn propagate(&mut self, model: &Decomposition, meter: &mut Meter) -> bool {
        loop {
            meter.charge_entries(6 * self.free.len() + 2 * self.sides.len());
            let reaches = self.reaches(model);
            // How far each row's activity can rise from its least value, and fall from its greatest.
            let slack = |(sides, reach): (&Bounds, &Bounds)| [sides.upper - reach.lower, reach.upper - sides.lower];
            let slacks: Vec<[f64; 2]> = self.sides.iter().zip(&reaches).map(slack).collect();
            if self.bound == f64::INFINITY || slacks.as_flattened().iter().any(|&slack| slack < 0.0) {
                return false;
            }
            let allowed = |_, Free { item, range }| {
                let mut domain = Bounds::new(0.0, range);
                for &(row, a) in model.entries[item as usize].iter().filter(|_| model.items[item as usize].is_integer) {
                    let [up, down] = if a > 0.0 { slacks[row] } else { [slacks[row][1], slacks[row][0]] };
                    if a.abs() * range > up.min(down) {
                        domain =
                            domain.intersection(Bounds::new(range - (down / a.abs()).floor(), (up / a.abs()).floor()));
                    }
                }
                domain
            };
            // A chain of general integers could narrow each other by 1 for ever, so only a fixing earns another round.
            let before = self.free.len();
            if self.narrow(model, allowed) == 0 {
                let total = model.rows_of_switches()[0];
                let droppable = self.sides.iter_mut().zip(reaches).enumerate().filter(|it| it.0 != total);
                droppable.for_each(|(_, (sides, reach))| *sides = without_idle(*sides, reach));
                return true;
            } else if self.free.len() == before {
                return self.bound < f64::INFINITY;
            }
        }
    }

    /// The free items of each block that has any, with the first place. The last may be those that are in no block.
    pub fn blocks<'a>(&'a self, model: &'a Decomposition) -> impl Iterator<Item = (usize, &'a [Free])> {
        let (block, mut end) = (|free: &Free| model.items[free.item as usize].block, 0);
        std::iter::from_fn(move || {
            let (start, this) = (end, block(self.free.get(end)?));
            end += self.free[start..].partition_point(|free| block(free) == this);
            Some((start, &self.free[start..end]))
        })
    }

    /// Whether two of its [`Self::blocks`] are the same but for their names, so that they can swap their points.
    pub fn are_twins(&self, a: &[Free], b: &[Free], model: &Decomposition) -> bool {
        let item = |free: &Free| &model.items[free.item as usize];
        let sides =
            |block: &[Free]| item(&block[0]).block.map(|block| model.rows_of_block(block).map(|row| self.sides[row]));
        a.len() == b.len()
            && a.iter().zip(b).all(|(a, b)| item(a).kind == item(b).kind && a.range == b.range)
            && sides(a) == sides(b)
    }

    /// The places of the items that correspond to the one at `place` in its block's twins, with that place itself.
    pub fn orbit(&self, place: usize, model: &Decomposition) -> Vec<usize> {
        let own = self.blocks(model).take_while(|block| block.0 <= place).last();
        let twins = own.into_iter().flat_map(|(start, own)| {
            self.blocks(model)
                .filter(move |other| self.are_twins(own, other.1, model))
                .map(move |twin| twin.0 + place - start)
        });
        twins.collect()
    }

    /// Each item's value, with the free ones at this `point`.
    pub fn values(&self, point: &[(usize, f64)], model: &Decomposition) -> Vec<f64> {
        let mut values = vec![0.0; model.items.len()];
        let free = point.iter().map(|&(place, value)| (self.free[place].item, value));
        self.taken.iter().copied().chain(free).for_each(|(item, value)| values[item as usize] += value);
        values
    }

    /// Its memory.
    pub fn bytes(&self) -> usize {
        16 * (self.free.len() + self.taken.len() + self.sides.len()) + 8 * self.duals.len()
    }
}
