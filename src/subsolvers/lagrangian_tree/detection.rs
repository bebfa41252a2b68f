//! Finds a [`Decomposition`] in the matrix.

use std::sync::Arc;

use super::decomposition::{Decomposition, Item, Link, Literal};
use super::grid::{Grid, Objective};
use crate::cut::Ball;
use crate::model::{Bounds, Col, Matrix, PerCol, Problem, SparseVec, Tolerance};

/// A knapsack's weights are rounded to fit this capacity, and its table this size.
const MAX_CAPACITY: f64 = 8192.0;
const MAX_CELLS: f64 = 8e6;

/// The costs have so many steps at most, so that their sums are exact.
const MAX_COST_STEPS: f64 = 1e15;

/// With more entries in the links for each column, subgradient steps find poor multipliers.
const MOST_LINKS: usize = 2;

/// So a model with more entries for each column, in all its rows, is not worth a look.
const MOST_ENTRIES: usize = 4 * MOST_LINKS;

/// A switch stands for all the items that it shuts out, so the multiplier of its tie takes steps this much longer.
const SWITCH_PACE: f64 = 16.0;

/// The side of a row gives way by this share of its terms, which is more than any sum of them errs.
const SLACK: f64 = 1e-10;

/// `None` unless all open columns have two values, and most are in both a knapsack and a choice.
pub fn decompose(problem: &Arc<Problem>, tolerance: Tolerance) -> Option<Decomposition> {
    let is_sparse = problem.matrix().nonzeros() <= MOST_ENTRIES * problem.columns().len();
    let mut draft = is_sparse.then(|| Draft::new(problem, tolerance))??;
    let rows = problem.matrix().iter().map(|(row, entries)| draft.open_part(entries, tolerance.sides(problem, row)));
    let mut others = Vec::new();
    for (entries, sides) in rows.collect::<Vec<_>>() {
        match as_knapsack(&entries, sides) {
            Some((sign, capacity)) => draft.add_knapsack(&entries, sign, capacity),
            None => others.push((entries, sides)),
        }
    }
    draft.add_loose_columns();
    others.iter().for_each(|(entries, sides)| draft.add_row(entries, *sides));
    draft.is_assignment().then(|| draft.finish(problem, tolerance))
}

/// The least and the most activity of a row over binaries.
fn range<I>(entries: &[(I, f64)]) -> Bounds {
    entries
        .iter()
        .fold(Bounds::exactly(0.0), |sum, &(_, a)| Bounds::new(sum.lower + a.min(0.0), sum.upper + a.max(0.0)))
}

fn is_uniform<I>(entries: &[(I, f64)]) -> bool {
    entries.iter().all(|entry| entry.1.abs() == entries[0].1.abs())
}

/// The sign that gives a row an upper side, and its capacity, if it has different weights and only one side that counts.
fn as_knapsack(entries: &[(Col, f64)], sides: Bounds) -> Option<(f64, f64)> {
    let range = range(entries);
    let knapsack = match (sides.lower > range.lower, sides.upper < range.upper) {
        (false, true) => (1.0, sides.upper - range.lower),
        (true, false) => (-1.0, range.upper - sides.lower),
        _ => return None,
    };
    (!is_uniform(entries) && knapsack.1 > 0.0).then_some(knapsack)
}

/// A decomposition in the making.
#[derive(Default)]
struct Draft {
    columns: PerCol<(f64, Option<Literal>)>,
    is_open: PerCol<bool>,
    items: Vec<Item>,
    capacities: Vec<u32>,
    /// Each item's weight and each knapsack's capacity, as the model gives them.
    real_weights: Vec<f64>,
    real_capacities: Vec<f64>,
    links: Vec<(SparseVec<usize>, Link)>,
}

impl Draft {
    fn new(problem: &Problem, tolerance: Tolerance) -> Option<Self> {
        let mut draft = Self::default();
        for column in problem.columns() {
            let bounds = tolerance.bounds(column);
            let is_open = column.integer && bounds.upper - bounds.lower == 1.0;
            draft.columns.push((is_open || bounds.is_fixed()).then_some((bounds.lower, None))?);
            draft.is_open.push(is_open);
        }
        Some(draft)
    }

    /// A row over the open columns, each counted from its lower bound.
    fn open_part(&self, entries: &[(Col, f64)], sides: Bounds) -> (SparseVec<Col>, Bounds) {
        let shift: f64 = entries.iter().map(|&(col, a)| a * self.columns[col].0).sum();
        let slack = SLACK * entries.iter().map(|&(col, a)| a.abs() * (1.0 + self.columns[col].0.abs())).sum::<f64>();
        let open = entries.iter().copied().filter(|entry| self.is_open[entry.0]).collect();
        (open, Bounds::new(sides.lower - shift - slack, sides.upper - shift + slack))
    }

    fn add_knapsack(&mut self, entries: &[(Col, f64)], sign: f64, capacity: f64) {
        let weights: Vec<f64> = entries.iter().map(|entry| entry.1.abs()).collect();
        for (&(col, a), item) in entries.iter().zip(self.add_block(&weights, capacity)) {
            let literal = Literal { item, is_complement: sign * a < 0.0 };
            match self.columns[col].1 {
                Some(first) => self.tie(first, literal),
                None => self.columns[col].1 = Some(literal),
            }
        }
    }

    /// Returns the item of each weight.
    fn add_block(&mut self, weights: &[f64], real_capacity: f64) -> Vec<usize> {
        let grid = Grid::of(weights, real_capacity / MAX_CAPACITY.min(MAX_CELLS / weights.len() as f64));
        let (block, capacity) = (self.capacities.len() as u32, grid.steps(real_capacity + grid.excess));
        self.capacities.push(capacity as u32);
        self.real_capacities.push(real_capacity);
        let lightest = weights.iter().copied().fold(f64::INFINITY, f64::min);
        let steps = |weight: f64| match grid.steps(weight) {
            _ if weight > real_capacity => capacity + 1.0,
            _ if weight > lightest && weight + lightest > real_capacity => capacity,
            steps => steps,
        };
        let mut items = vec![0; weights.len()];
        let (weighty, light): (Vec<_>, Vec<_>) = (0..weights.len()).partition(|&at| steps(weights[at]) > 0.0);
        for at in weighty {
            items[at] = self.items.len();
            self.items.push(Item { cost: 0.0, weight: steps(weights[at]) as u32, block, is_switch: false });
            self.real_weights.push(weights[at]);
        }
        light.into_iter().for_each(|at| items[at] = self.add_loose_item());
        items
    }

    fn add_loose_item(&mut self) -> usize {
        self.items.push(Item { cost: 0.0, weight: 0, block: self.capacities.len() as u32, is_switch: false });
        self.capacities.push(0);
        self.real_weights.push(0.0);
        self.items.len() - 1
    }

    fn add_loose_columns(&mut self) {
        for col in self.columns.indices() {
            if self.is_open[col] && self.columns[col].1.is_none() {
                self.columns[col].1 = Some(Literal { item: self.add_loose_item(), is_complement: false });
            }
        }
    }

    fn tie(&mut self, a: Literal, b: Literal) {
        self.add_link([(a, 1.0), (b, -1.0)].into_iter(), Bounds::exactly(0.0));
    }

    fn add_row(&mut self, entries: &[(Col, f64)], sides: Bounds) {
        let terms: Vec<_> = entries.iter().filter_map(|&(col, a)| Some((self.columns[col].1?, a))).collect();
        self.add_link(terms.into_iter(), sides);
    }

    /// Unless the row says nothing, or only that two items exclude each other, as their knapsack does.
    fn add_link(&mut self, terms: impl Iterator<Item = (Literal, f64)> + Clone, sides: Bounds) {
        let shift: f64 = terms.clone().filter(|term| term.0.is_complement).map(|term| term.1).sum();
        let mut entries: SparseVec<usize> =
            terms.map(|(it, a)| (it.item, if it.is_complement { -a } else { a })).collect();
        let mut sides = Bounds::new(sides.lower - shift, sides.upper - shift);
        if let Some(&(_, unit)) = entries.first().filter(|_| is_uniform(&entries)) {
            entries.iter_mut().for_each(|entry| entry.1 /= unit);
            let (a, b) = (sides.lower / unit, sides.upper / unit);
            sides = Bounds::new(a.min(b).ceil(), a.max(b).floor());
        }
        let range = range(&entries);
        sides.lower = if sides.lower > range.lower { sides.lower } else { f64::NEG_INFINITY };
        sides.upper = if sides.upper < range.upper { sides.upper } else { f64::INFINITY };
        let is_count = entries.iter().all(|entry| entry.1 == 1.0);
        let (is_clique, is_required) = (is_count && sides.upper == 1.0, is_count && sides.lower == 1.0);
        let mut blocks: Vec<u32> = entries.iter().map(|entry| self.items[entry.0].block).collect();
        blocks.sort_unstable();
        blocks.dedup();
        let weight = || entries.iter().map(|entry| self.items[entry.0].weight).sum::<u32>();
        let is_conflict = is_clique && entries.len() == 2 && blocks.len() == 1 && sides.lower.is_infinite();
        if sides == Bounds::FREE || entries.is_empty() || is_conflict && weight() > self.capacities[blocks[0] as usize]
        {
            return;
        }
        let largest = entries.iter().fold(0.0, |largest: f64, entry| largest.max(entry.1.abs()));
        let (pace, size) = (largest.powi(-2), 2.0 * (range.upper - range.lower));
        let is_exclusive = is_clique && blocks.len() == entries.len();
        self.links.push((entries, Link { sides, pace, size, is_exclusive, is_required }));
    }

    fn is_in_choice(&self) -> Vec<bool> {
        let mut is_in_choice = vec![false; self.items.len()];
        self.links
            .iter()
            .filter(|link| link.1.is_choice())
            .flat_map(|link| &link.0)
            .for_each(|entry| is_in_choice[entry.0] = true);
        is_in_choice
    }

    fn is_assignment(&self) -> bool {
        let (firsts, is_in_choice) = (self.columns.iter().filter_map(|column| column.1), self.is_in_choice());
        let assigned =
            firsts.clone().filter(|first| is_in_choice[first.item] && self.items[first.item].weight > 0).count();
        let (open, entries) = (firsts.count(), self.links.iter().map(|link| link.0.len()).sum::<usize>());
        log::debug!(
            "{assigned} of {open} binaries are in a knapsack and a choice, and the links have {entries} entries"
        );
        2 * assigned > open && entries <= MOST_LINKS * open
    }

    /// The sum of all knapsacks says how much capacity the switches may shut, beside the least that the choices need. The
    /// links imply that for fractions only, so as a knapsack of its own it raises the bound.
    fn add_total_capacity(&mut self, switches: &[usize]) {
        let (mut is_counted, total) = (vec![false; self.items.len()], self.real_capacities.iter().sum::<f64>());
        let mut room = total * (1.0 + SLACK);
        for (entries, _) in self.links.iter().filter(|(_, link)| link.is_required) {
            if !entries.iter().any(|entry| is_counted[entry.0]) {
                entries.iter().for_each(|entry| is_counted[entry.0] = true);
                room -= entries.iter().map(|entry| self.real_weights[entry.0]).fold(f64::INFINITY, f64::min);
            }
        }
        let weights: Vec<f64> = switches.iter().map(|&item| self.real_weights[item]).collect();
        if room > 0.0 && weights.iter().sum::<f64>() > room {
            for (&switch, copy) in switches.iter().zip(self.add_block(&weights, room)) {
                self.tie(Literal { item: switch, is_complement: false }, Literal { item: copy, is_complement: false });
            }
        }
    }

    fn finish(mut self, problem: &Arc<Problem>, tolerance: Tolerance) -> Decomposition {
        let is_in_choice = self.is_in_choice();
        for (item, is_in_choice) in self.items.iter_mut().zip(is_in_choice) {
            item.is_switch = !is_in_choice && item.weight > 0 && item.weight == self.capacities[item.block as usize];
        }
        self.add_total_capacity(&(0..self.items.len()).filter(|&item| self.items[item].is_switch).collect::<Vec<_>>());

        let (mut costs, mut constant) = (vec![0.0; self.items.len()], Ball::exactly(problem.constant()));
        for (column, &(lower, literal)) in problem.columns().iter().zip(&self.columns) {
            let is_complement = literal.is_some_and(|literal| literal.is_complement);
            constant.add_product(column.cost, lower + f64::from(is_complement));
            literal.inspect(|literal| costs[literal.item] = if is_complement { -column.cost } else { column.cost });
        }
        let total: f64 = costs.iter().map(|cost| cost.abs()).sum();
        let grid = Grid::of(&costs, if total > 0.0 { total / MAX_COST_STEPS } else { 1.0 });
        self.items.iter_mut().zip(costs).for_each(|(item, cost)| item.cost = grid.steps(cost));
        let mut sizes: Vec<f64> = self.items.iter().map(|item| item.cost.abs()).filter(|&size| size > 0.0).collect();
        sizes.sort_unstable_by(f64::total_cmp);

        let (mut rows, mut links) = (Matrix::<usize, usize>::default(), Vec::new());
        for (entries, link) in self.links {
            let is_switch_tie = entries.len() == 2 && link.sides.is_fixed() && self.items[entries[0].0].is_switch;
            links.push(Link { pace: link.pace * if is_switch_tie { SWITCH_PACE } else { 1.0 }, ..link });
            rows.push(entries);
        }
        Decomposition {
            entries: rows.transposed(self.items.len()),
            items: self.items,
            capacities: self.capacities,
            links,
            objective: Objective { grid, constant },
            usual_cost: sizes.get(sizes.len() / 2).copied().unwrap_or(1.0),
            problem: Arc::clone(problem),
            tolerance,
            columns: self.columns,
        }
    }
}
