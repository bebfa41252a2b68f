//! The Lagrangian relaxation at a node: its bound, better multipliers by subgradient steps, and each item's penalties.
//!
//! All values are in steps of the objective.

use std::ops::Range;

use super::decomposition::Decomposition;
use super::knapsack::{Candidate, Knapsack};
use super::node::Node;
use crate::engine::Solution;
use crate::work::Meter;

/// Polyak's step begins at this share of its full length, and shrinks by this factor with each fifth of the steps that fails.
const FIRST_LENGTH: f64 = 0.4;
const SHRINKAGE: f64 = 0.6;

/// The weight of the latest subgradient in the direction, which keeps that from zigzagging.
const DEFLECTION: f64 = 0.4;

/// The work of one cell of a knapsack's table, and of one candidate apart from that.
const CELL_WORK: f64 = 3e-10;
const CANDIDATE_WORK: f64 = 3e-8;

pub struct Relaxation {
    pub blocks: Decomposition,
    /// No point with so many steps beats the best solution by more than `precision`. Without one, no point has so many.
    pub best: f64,
    pub solution: Option<Solution>,
    /// The host takes objective values this close for the same.
    pub precision: f64,
    /// The sum of the costs' magnitudes.
    size: f64,
    knapsack: Knapsack,
    /// Of the last solve: the places among the free items that it has packed, and by how much that misses each link.
    packed: Vec<usize>,
    subgradient: Vec<f64>,
}

/// What an ascent has found out about a node, beside its multipliers.
pub struct Ascent {
    /// That of those multipliers, which may be below the node's.
    pub bound: f64,
    /// For each free item, a mean of its values. It tends to the optimum of the convexified problem.
    pub means: Vec<f64>,
}

impl Relaxation {
    pub fn new(blocks: Decomposition, precision: f64) -> Self {
        let costs = || blocks.items.iter().map(|item| item.cost);
        let (best, size) = (costs().map(|cost| cost.max(0.0)).sum::<f64>() + 1.0, costs().map(f64::abs).sum());
        let (knapsack, packed, subgradient) = Default::default();
        Self { blocks, best, solution: None, precision, size, knapsack, packed, subgradient }
    }

    pub fn best_objective(&self) -> f64 {
        self.solution.as_ref().map_or(f64::INFINITY, |solution| solution.objective)
    }

    /// Takes up to so many `steps` towards the bound `aim`, and stops once it is beyond `level`.
    pub fn ascend(&mut self, node: &mut Node, steps: usize, aim: f64, level: f64, meter: &mut Meter) -> Ascent {
        let (mut duals, mut direction) = (node.duals.clone(), vec![0.0; node.duals.len()]);
        let mut ascent = Ascent { bound: f64::NEG_INFINITY, means: vec![0.0; node.free.len()] };
        let (mut length, mut failures, mut weights) = (FIRST_LENGTH, 0, 0.0);
        for step in 1..=steps {
            let bound = self.solve(node, &duals, meter);
            failures += 1;
            if bound > ascent.bound {
                (ascent.bound, failures) = (bound, 0);
                node.duals.clone_from(&duals);
            } else if 5 * failures >= steps {
                (length, failures) = (SHRINKAGE * length, 0);
            }
            weights += step as f64;
            self.packed.iter().for_each(|&place| ascent.means[place] += step as f64);
            let latest = if step == 1 { 1.0 } else { DEFLECTION };
            direction.iter_mut().zip(&self.subgradient).for_each(|(old, new)| *old += latest * (new - *old));
            // A direction in which the subgradients cancel must not make the step long.
            let norm = self.norm(&direction).max(DEFLECTION / 2.0 * self.norm(&self.subgradient));
            if ascent.bound > level.min(self.best - 1.0).min(aim) || norm == 0.0 || meter.stop().is_raised() {
                break;
            }
            for ((dual, link), by) in duals.iter_mut().zip(&self.blocks.links).zip(&direction) {
                *dual += length * (aim - ascent.bound) / norm * link.pace * by;
                if (if *dual > 0.0 { link.sides.lower } else { link.sides.upper }).is_infinite() {
                    *dual = 0.0;
                }
            }
        }
        ascent.means.iter_mut().for_each(|mean| *mean /= weights);
        node.bound = node.bound.max(ascent.bound);
        ascent
    }

    fn norm(&self, direction: &[f64]) -> f64 {
        self.blocks.links.iter().zip(direction).map(|(link, by)| link.pace * by * by).sum()
    }

    /// The bound that these multipliers prove. If the packings meet all links, they are tried as a solution.
    fn solve(&mut self, node: &Node, duals: &[f64], meter: &mut Meter) -> f64 {
        let (blocks, mut bound) = (&self.blocks, node.cost);
        self.packed.clear();
        for (places, room) in free_blocks(blocks, node) {
            self.knapsack.candidates.clear();
            let candidates = places.map(|place| candidate(blocks, node, duals, place));
            self.knapsack.candidates.extend(candidates.filter(|each| each.profit > 0.0));
            meter.charge(CANDIDATE_WORK * self.knapsack.candidates.len() as f64);
            bound -= self.knapsack.pack(room, &mut self.packed);
        }
        meter.charge(CELL_WORK * std::mem::take(&mut self.knapsack.cells) as f64);
        meter.charge_entries(2 * node.free.len() + 4 * duals.len());

        let packed = || self.packed.iter().map(|&place| node.free[place]);
        self.subgradient.clone_from(&node.activities);
        packed().flat_map(|item| &blocks.entries[item as usize]).for_each(|&(link, a)| self.subgradient[link] += a);
        let (mut is_feasible, mut size) = (true, self.size);
        for (at, (link, &dual)) in blocks.links.iter().zip(duals).enumerate() {
            let (sides, activity) = (link.sides, self.subgradient[at]);
            let nearest = activity.min(sides.upper).max(sides.lower);
            let side = if dual == 0.0 { nearest } else { [sides.upper, sides.lower][usize::from(dual > 0.0)] };
            is_feasible &= nearest == activity;
            bound += dual * (side - node.activities[at]);
            size += dual.abs() * link.size;
            self.subgradient[at] = side - activity;
        }
        let cost = || node.cost + packed().map(|item| blocks.items[item as usize].cost).sum::<f64>();
        if is_feasible && cost() < self.best {
            meter.charge_entries(blocks.solution_entries());
            let found = blocks.solution(node.taken.iter().copied().chain(packed()));
            if let Some(solution) = found.filter(|solution| solution.objective < self.best_objective()) {
                // The costs are rounded down, so a point with as many steps or more may still be better.
                let no_better = blocks.objective.steps_to(solution.objective - self.precision);
                (self.best, self.solution) = (cost().max(no_better).min(self.best), Some(solution));
            }
        }
        // No sum here or in the penalties has more terms, and no penalty is made of more than four sums.
        bound - 4.0 * (blocks.items.len() + duals.len()) as f64 * f64::EPSILON * size
    }

    /// For each free item, what the bound of the node's multipliers gains without it and with it.
    pub fn penalties(&mut self, node: &Node, meter: &mut Meter) -> Vec<[f64; 2]> {
        let (blocks, mut penalties) = (&self.blocks, vec![[0.0; 2]; node.free.len()]);
        for (places, room) in free_blocks(blocks, node) {
            let candidates = places.map(|place| candidate(blocks, node, &node.duals, place));
            let (gainful, others): (Vec<_>, Vec<_>) = candidates.partition(|each| each.profit > 0.0);
            self.knapsack.candidates = gainful;
            let best = self.knapsack.sensitivity(room, |place, losses| penalties[place] = losses);
            others
                .iter()
                .for_each(|each| penalties[each.place][1] = best[room] - best[room - each.weight] - each.profit);
        }
        meter.charge(CELL_WORK * std::mem::take(&mut self.knapsack.cells) as f64);
        meter.charge_entries(16 * node.free.len());
        add_choices(blocks, node, &mut penalties);
        penalties
    }
}

/// To take an item of a choice is to leave out the others, whose blocks all pay. To leave it out is to take another, if one must be.
fn add_choices(blocks: &Decomposition, node: &Node, penalties: &mut [[f64; 2]]) {
    let links = |place: usize| blocks.entries[node.free[place] as usize].iter().map(|entry| entry.0);
    let mut without_all = vec![0.0; blocks.links.len()];
    for (place, penalty) in penalties.iter().enumerate() {
        links(place).for_each(|link| without_all[link] += penalty[0]);
    }
    // Each link's cheapest item, with its penalty and that of the next.
    let mut cheapest = vec![(0, [f64::INFINITY; 2]); blocks.links.len()];
    for (place, [without, with]) in penalties.iter_mut().enumerate() {
        let exclusive = links(place).filter(|&link| blocks.links[link].is_exclusive);
        *with += exclusive.map(|link| without_all[link] - *without).fold(0.0, f64::max);
        for link in links(place) {
            let (first, [least, next]) = cheapest[link];
            cheapest[link] = if *with < least { (place, [*with, least]) } else { (first, [least, next.min(*with)]) };
        }
    }
    for (place, [without, _]) in penalties.iter_mut().enumerate() {
        for link in links(place).filter(|&link| blocks.links[link].is_required && node.activities[link] == 0.0) {
            *without = without.max(cheapest[link].1[usize::from(cheapest[link].0 == place)]);
        }
    }
}

/// The places of each block's free items, and its room.
fn free_blocks<'a>(blocks: &'a Decomposition, node: &'a Node) -> impl Iterator<Item = (Range<usize>, usize)> + 'a {
    let (block, mut end) = (|item: &u32| blocks.items[*item as usize].block, 0);
    std::iter::from_fn(move || {
        let (start, this) = (end, block(node.free.get(end)?));
        end += node.free[start..].partition_point(|item| block(item) == this);
        Some((start..end, node.rooms[this as usize] as usize))
    })
}

fn candidate(blocks: &Decomposition, node: &Node, duals: &[f64], place: usize) -> Candidate {
    let item = node.free[place] as usize;
    let priced: f64 = blocks.entries[item].iter().map(|&(link, a)| a * duals[link]).sum();
    Candidate::new(priced - blocks.items[item].cost, blocks.items[item].weight as usize, place)
}
