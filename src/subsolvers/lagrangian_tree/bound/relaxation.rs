//! The Lagrangian relaxation of a node: L(y) = yb + min (c − yA) x over the points of its blocks.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::super::blocks::{Block, Knapsack, Lone, Member, Penalty, Point, Switched, Switches, Twins, Workspace};
use super::super::decomposition::{Decomposition, Role};
use super::node::{Free, Node};
use super::penalties;
use crate::lp::{Subgradient, Subproblem, priced_sides};
use crate::model::Bounds;
use crate::work::Meter;

/// The work of pricing one entry of a link.
const ENTRY_WORK: f64 = 1e-9;

pub struct Relaxation<'a> {
    model: &'a Decomposition,
    node: &'a Node,
    workspace: &'a mut Workspace,
    blocks: Vec<Box<dyn Block>>,
    /// The places whose costs the blocks read: those of all but the copies among twins.
    originals: Vec<Range<usize>>,
    /// The first places of the blocks that have twins, and their number of places.
    twins: Vec<(Vec<usize>, usize)>,
    /// The number of blocks over that of the different ones. Twins make a step that much cheaper, and that much more erratic.
    pub symmetry: usize,
    /// The links that can still be missed, and their sides.
    links: Vec<usize>,
    sides: Vec<Bounds>,
    /// Place by place, the entries in those links, and where those of each place begin.
    entries: Vec<(u32, u32, f64)>,
    starts: Vec<u32>,
    costs: Vec<f64>,
    /// The sum of the magnitudes of the node's costs.
    size: f64,
    /// Of the last solve.
    reduced_costs: Vec<f64>,
    pub point: Point,
    error: f64,
    /// The sum of all points so far, in which the n-th counts n times.
    sums: Vec<f64>,
    solves: f64,
    /// The cheapest of them that met all links, with its cost.
    pub feasible: Option<(f64, Point)>,
}

impl<'a> Relaxation<'a> {
    pub fn new(model: &'a Decomposition, node: &'a Node, workspace: &'a mut Workspace, meter: &mut Meter) -> Self {
        meter.charge_entries(400 + 12 * node.free.len() + model.links.len());
        let links: Vec<usize> = (0..model.links.len()).filter(|&link| node.sides[link] != Bounds::FREE).collect();
        let mut positions = vec![None; model.links.len()];
        (0..).zip(&links).for_each(|(position, &link)| positions[link] = Some(position));
        let (mut entries, mut starts) = (Vec::with_capacity(node.free.len()), vec![0]);
        for (place, free) in (0..).zip(&node.free) {
            entries.extend(model.link_entries(free.item).filter_map(|(link, a)| Some((place, positions[link]?, a))));
            starts.push(entries.len() as u32);
        }
        let costs: Vec<f64> = node.free.iter().map(|free| model.items[free.item as usize].cost).collect();
        let classes = classes(model, node);
        Self {
            symmetry: classes.iter().map(|class| class.starts.len()).sum::<usize>().max(1) / classes.len().max(1),
            originals: classes.iter().map(|it| it.starts[0]..it.starts[0] + it.length).collect(),
            twins: classes.iter().filter(|it| it.starts.len() > 1).map(|it| (it.starts.clone(), it.length)).collect(),
            blocks: blocks(model, node, classes),
            sides: links.iter().map(|&link| node.sides[link]).collect(),
            size: node.cost.abs()
                + costs.iter().zip(&node.free).map(|(cost, free)| cost.abs() * free.range).sum::<f64>(),
            reduced_costs: costs.clone(),
            sums: vec![0.0; costs.len()],
            model,
            node,
            workspace,
            links,
            entries,
            starts,
            costs,
            point: Point::new(),
            error: 0.0,
            solves: 0.0,
            feasible: None,
        }
    }

    /// The method for its multipliers, which starts from these `duals` of all links.
    pub fn subgradient(&self, duals: &[f64]) -> Subgradient {
        let (scales, duals) = self.links.iter().map(|&link| (self.model.links[link].scale, duals[link])).unzip();
        Subgradient { sides: self.sides.clone(), scales, duals, patience: self.symmetry }
    }

    /// The multipliers of all links. Those that are met for good keep theirs, for a completion that opens them again.
    pub fn duals(&self, subgradient: &Subgradient) -> Vec<f64> {
        let mut duals = self.node.duals.clone();
        self.links.iter().zip(&subgradient.duals).for_each(|(&link, &dual)| duals[link] = dual);
        duals
    }

    /// For each place, a mean of its values, which tends to the optimum over the convex hulls of the blocks. Of twins, the
    /// first has the sum of all, as far as its range allows.
    pub fn means(&self) -> Vec<f64> {
        let weights = self.solves * (self.solves + 1.0) / 2.0;
        let mut means: Vec<f64> = self.sums.iter().map(|sum| sum / weights).collect();
        for (starts, length) in &self.twins {
            for (first, twin) in starts[1..].iter().flat_map(|&start| (starts[0]..).zip(start..start + length)) {
                means[first] += std::mem::take(&mut means[twin]);
            }
        }
        means.iter_mut().zip(&self.node.free).for_each(|(mean, free)| *mean = mean.clamp(0.0, free.range));
        means
    }

    /// For each place, whether a point of up to `level` steps cannot have it at 0, and at 1. Only binary items are barred.
    pub fn barred(&mut self, duals: &[f64], level: f64, meter: &mut Meter) -> Vec<[bool; 2]> {
        let gap = level - self.minimise(duals, &mut vec![0.0; duals.len()], meter);
        let mut penalties: Vec<Penalty> = vec![[0.0; 2]; self.costs.len()];
        if gap >= 0.0 {
            for block in &mut self.blocks {
                block.penalise(&self.reduced_costs, 1.001 * gap + self.error, &mut penalties, self.workspace);
            }
            self.workspace.charge(meter);
            meter.charge_entries(10 * penalties.len());
            penalties::across_blocks(self.model, self.node, &mut penalties);
        }
        penalties.iter().map(|both| both.map(|penalty| penalty > gap)).collect()
    }
}

impl Subproblem for Relaxation<'_> {
    fn minimise(&mut self, duals: &[f64], activities: &mut [f64], meter: &mut Meter) -> f64 {
        let mut priced_entries = 0;
        for places in &self.originals {
            self.reduced_costs[places.clone()].copy_from_slice(&self.costs[places.clone()]);
            let entries = &self.entries[self.starts[places.start] as usize..self.starts[places.end] as usize];
            entries.iter().for_each(|&(place, link, a)| self.reduced_costs[place as usize] -= a * duals[link as usize]);
            priced_entries += entries.len();
        }
        self.point.clear();
        let mut bound = self.node.cost + priced_sides(&self.sides, duals);
        for block in &mut self.blocks {
            bound += block.minimise(&self.reduced_costs, &mut self.point, self.workspace);
        }
        self.workspace.charge(meter);
        meter.charge(ENTRY_WORK * priced_entries as f64);
        meter.charge_entries(20 * self.blocks.len() + 2 * self.point.len());

        activities.fill(0.0);
        self.solves += 1.0;
        let mut cost = self.node.cost;
        for &(place, value) in &self.point {
            let entries = &self.entries[self.starts[place] as usize..self.starts[place + 1] as usize];
            entries.iter().for_each(|&(_, link, a)| activities[link as usize] += a * value);
            self.sums[place] += self.solves * value;
            cost += self.costs[place] * value;
        }
        let is_feasible = self.sides.iter().zip(&*activities).all(|(sides, &activity)| sides.distance(activity) == 0.0);
        if is_feasible && bound.is_finite() && self.feasible.as_ref().is_none_or(|best| cost < best.0) {
            self.feasible = Some((cost, self.point.clone()));
        }

        // No sum in the bound or in a penalty has more terms, and none is made of more than eight sums. A side that can be
        // missed is no larger than its link's size.
        let priced: f64 =
            self.links.iter().zip(duals).map(|(&link, dual)| dual.abs() * self.model.links[link].size).sum();
        self.error = 8.0 * (self.costs.len() + duals.len() + 8) as f64 * f64::EPSILON * (self.size + 2.0 * priced);
        if self.error.is_finite() { bound - self.error } else { f64::NEG_INFINITY }
    }
}

/// The node's blocks, with twins together.
fn classes<'a>(model: &'a Decomposition, node: &'a Node) -> Vec<Twins<&'a [Free]>> {
    let (mut classes, mut by_last_kind) = (Vec::<Twins<&[Free]>>::new(), FxHashMap::<u32, Vec<usize>>::default());
    for (start, block) in node.blocks(model) {
        let similar = by_last_kind.entry(model.items[block[block.len() - 1].item as usize].kind).or_default();
        if let Some(&class) = similar.iter().find(|&&class| node.are_twins(classes[class].block, block, model)) {
            classes[class].starts.push(start);
        } else {
            similar.push(classes.len());
            classes.push(Twins { block, starts: vec![start], length: block.len() });
        }
    }
    classes
}

fn blocks(model: &Decomposition, node: &Node, classes: Vec<Twins<&[Free]>>) -> Vec<Box<dyn Block>> {
    let (mut blocks, mut switched) = (Vec::<Box<dyn Block>>::new(), Vec::new());
    let item = |free: &Free| &model.items[free.item as usize];
    let (master, spare) = among_switches(model, node, &classes);
    for Twins { block: free, starts, length } in classes {
        let first = item(&free[0]);
        let Some(mut sides) = first.block.map(|block| model.rows_of_block(block).map(|row| node.sides[row])) else {
            blocks.push(Box::new(Lone { start: starts[0], ranges: free.iter().map(|free| free.range).collect() }));
            continue;
        };
        // No block can leave more room than all have to spare. Prices would need very many steps to find that out.
        if sides[0].upper.is_finite() && free.iter().any(|free| item(free).weights[0] > spare) {
            sides[0].lower = sides[0].lower.max(sides[0].upper - spare);
        }
        let members = |roles: &'static [Role]| {
            free.iter().enumerate().filter(move |it| roles.contains(&item(it.1).role)).map(move |(place, free)| {
                Member { place, range: free.range, is_integer: item(free).is_integer, weights: item(free).weights }
            })
        };
        let all = members(&[Role::Plain, Role::Gated]);
        if first.role == Role::Switch {
            let when_on = [0, 1].map(|row| sides[row].plus(Bounds::exactly(-first.weights[row])));
            let block = Switched::new([Knapsack::new(members(&[Role::Plain]), sides), Knapsack::new(all, when_on)]);
            switched.push(Twins { block, starts, length });
        } else {
            blocks.push(Box::new(Twins { block: Knapsack::new(all, sides), starts, length }));
        }
    }
    blocks.push(Box::new(Switches::new(switched, master)));
    blocks
}

/// The knapsack of the free switches, and the most that it can leave of the total capacity.
fn among_switches(model: &Decomposition, node: &Node, classes: &[Twins<&[Free]>]) -> (Knapsack, f64) {
    let rows = model.rows_of_switches();
    let firsts = classes.iter().flat_map(|class| &class.starts).map(|&start| node.free[start].item as usize);
    let entry = |item: usize, row| model.entries[item].iter().find(|entry| entry.0 == row).map_or(0.0, |entry| entry.1);
    let members = firsts
        .filter(|&item| model.items[item].role == Role::Switch)
        .enumerate()
        .map(|(place, item)| Member { place, range: 1.0, is_integer: true, weights: rows.map(|row| entry(item, row)) });
    let spare = node.sides[rows[0]].upper - members.clone().map(|member| member.weights[0].min(0.0)).sum::<f64>();
    (Knapsack::new(members, rows.map(|row| node.sides[row])), spare)
}
