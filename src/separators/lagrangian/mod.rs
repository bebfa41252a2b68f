//! Lagrangian cuts for models that are mostly fixed charges, such as facility location.
//!
//! There the bounds x ≤ u y of [`super::implied_bounds`] are too many for the master LP to take in soon. But with all other rows
//! priced into the objective, each fixed charge is a knapsack of its own. Its solution weighs the bounds of its columns,
//! and their weighted sum is one split cut. With these few cuts the master LP has at least the Lagrangian bound, which
//! under the best multipliers is that of all the bounds together.

mod knapsack;

use super::builder::{CutBuilder, Separation};
use super::implied_bounds::FixedCharge;
use super::{Prices, Round, Separator};
use crate::cut::{Point, Polyhedron, Side, Var};
use crate::lp::{Subgradient, Subproblem, priced_sides, vector};
use crate::model::{Bounds, Col, PerCol, PerRow, Row, dot};
use crate::work::Meter;
use knapsack::{Item, Knapsack, Rooms};

/// With fewer columns under fixed charges, or fewer under each, the bounds themselves are quick enough.
const LEAST_COLUMNS: usize = 10_000;
const LEAST_LENGTH: usize = 50;

/// A row's multiplier moves as if its columns cost at least this share of the mean cost.
const LEAST_COST: f64 = 0.1;

/// The ascent first aims to add this share of the rows' mean costs. It ends once it aims at less than this share of its rise.
const FIRST_RISE: f64 = 0.1;
const PRECISION: f64 = 1e-3;

pub struct Lagrangian;

impl Separator for Lagrangian {
    fn separate(&mut self, round: &Round, allowance: f64) -> Separation {
        round.prices.map(|prices| cuts(round, prices, allowance)).unwrap_or_default()
    }
}

/// One cut for each fixed charge, if the model is of this kind.
fn cuts(round: &Round, prices: &Prices, allowance: f64) -> Separation {
    let p = round.p;
    let charges = if p.columns().lines() < LEAST_COLUMNS { Vec::new() } else { FixedCharge::all(p) };
    let Some(switches) = disjoint(p, &charges) else { return Separation::default() };
    log::debug!("the model decomposes into {} fixed charges", switches.len());
    let (mut builder, rooms) = (CutBuilder::new(round, allowance), Rooms::new(p));
    let knapsacks = switches.into_iter().map(|switch| Knapsack::new(p, &rooms, switch)).collect();
    let mut decomposition = Decomposition::new(p, round.point, knapsacks);
    let (mut scales, mut start) = (decomposition.scales(), prices.duals.clone());
    decomposition.knapsacks.iter().for_each(|kept| (scales[kept.row], start[kept.row]) = (0.0, 0.0));
    builder.meter.charge_entries(20 * p.rows().nonzeros());

    let method =
        Subgradient { sides: p.problem().sides().raw.clone(), scales: scales.raw, duals: start.raw, patience: 1 };
    if let Some(duals) = decomposition.ascend(method, &mut builder.meter) {
        decomposition.price(&duals, &mut builder.meter);
        let Decomposition { knapsacks, reduced_costs, .. } = &decomposition;
        for draft in knapsacks.iter().filter_map(|knapsack| knapsack.draft(p, &rooms, reduced_costs)) {
            if builder.is_full() {
                break;
            }
            builder.add_draft(&draft);
        }
    }
    builder.finish(false)
}

/// The long fixed charges, no two with a column in common, if they hold most of the columns.
fn disjoint<'a>(p: &Polyhedron, switches: &'a [FixedCharge]) -> Option<Vec<&'a FixedCharge>> {
    let mut is_taken: PerCol<bool> = p.columns().iter().map(|_| false).collect();
    let mut chosen = Vec::new();
    for switch in switches.iter().filter(|switch| is_long_fixed_charge(p, switch)) {
        let entries = &p.rows()[switch.row];
        if !entries.iter().any(|entry| is_taken[entry.0]) {
            entries.iter().for_each(|entry| is_taken[entry.0] = true);
            chosen.push(switch);
        }
    }
    let taken = is_taken.iter().filter(|&&is| is).count();
    (taken >= LEAST_COLUMNS.max(is_taken.len() / 2)).then_some(chosen)
}

/// Whether a binary switches a long row, and outweighs its other integers. In a clique row, each is a switch that implies nothing new.
fn is_long_fixed_charge(p: &Polyhedron, switch: &FixedCharge) -> bool {
    let (entries, Bounds { lower, upper }) = (&p.rows()[switch.row], p.bounds(Var::Col(switch.col)));
    let is_rival =
        |&(col, a): &(Col, f64)| col != switch.col && p.is_integer(Var::Col(col)) && a.abs() >= switch.charge.abs();
    entries.len() > LEAST_LENGTH && upper - lower == 1.0 && !entries.iter().any(is_rival)
}

/// The problem without the rows that link its knapsacks.
struct Decomposition<'a> {
    p: &'a Polyhedron,
    /// The problem's own. With a host's cuts priced in at their present duals, the bound would stay near the present one.
    costs: PerCol<f64>,
    knapsacks: Vec<Knapsack>,
    /// The columns of no knapsack.
    others: Vec<Item>,
    /// cx and Ax while no item moves.
    at_origin: (f64, PerRow<f64>),
    reduced_costs: PerCol<f64>,
}

impl<'a> Decomposition<'a> {
    /// The columns of no knapsack are kept in a box around the `point`. It guides the multipliers, and is in no proof.
    fn new(p: &'a Polyhedron, point: &Point, knapsacks: Vec<Knapsack>) -> Self {
        let sign = p.problem().sense().sign();
        let costs: PerCol<f64> = p.problem().columns().iter().map(|column| sign * column.cost).collect();
        let mut origins: PerCol<Option<f64>> = costs.iter().map(|_| None).collect();
        for item in knapsacks.iter().flat_map(|knapsack| knapsack.items.iter().chain([&knapsack.switch])) {
            origins[item.col] = Some(item.origin(p));
        }
        let mut others = Vec::new();
        let mut boxed = |col| {
            let (Bounds { lower, upper }, x) = (p.bounds(Var::Col(col)), point.x()[col]);
            let bounds = Bounds::new(lower.max(x - 1.0 - x.abs()), upper.min(x + 1.0 + x.abs()));
            others.push(Item::new(col, bounds, Side::Lower, 0.0));
            bounds.lower
        };
        let x: PerCol<f64> = origins.indices().map(|col| origins[col].unwrap_or_else(|| boxed(col))).collect();
        let cost = costs.iter().zip(&x).map(|(cost, x)| cost * x).sum();
        let activities = p.rows().iter().map(|(_, entries)| dot(entries, &x)).collect();
        Self { p, reduced_costs: costs.clone(), costs, knapsacks, others, at_origin: (cost, activities) }
    }

    /// For each row, the mean cost of its columns' moves over the square of their mean effect on it.
    fn scales(&self) -> PerRow<f64> {
        let mut ranges: PerCol<f64> = self.costs.iter().map(|_| 1.0).collect();
        let items = self.knapsacks.iter().flat_map(|knapsack| &knapsack.items).chain(&self.others);
        items.for_each(|item| ranges[item.col] = item.range);
        let cost = |col: Col| self.costs[col].abs() * ranges[col];
        let least = LEAST_COST * ranges.indices().map(cost).sum::<f64>() / ranges.len() as f64;
        let scale = |(_, entries): (Row, &[(Col, f64)])| {
            let count = entries.len() as f64;
            let mean_cost = entries.iter().map(|entry| cost(entry.0)).sum::<f64>() / count;
            let effect = entries.iter().map(|&(col, a)| a.abs() * ranges[col]).sum::<f64>() / count;
            if effect > 0.0 { mean_cost.max(least) / (effect * effect) } else { 0.0 }
        };
        self.p.rows().iter().map(scale).collect()
    }

    /// Multipliers with a clearly better bound than those that `method` starts from, if it finds any.
    fn ascend(&mut self, mut method: Subgradient, meter: &mut Meter) -> Option<Vec<f64>> {
        let [first, _] = method.ascend(self, 1, |first| first, f64::INFINITY, meter);
        let first_rise = FIRST_RISE * method.scales.iter().sum::<f64>();
        let (mut rise, mut best) = (first_rise, first);
        while rise > PRECISION * first_rise.max(best - first) && rise.is_finite() && !meter.is_out() {
            best = method.climb(self, &mut rise, meter);
        }
        log::debug!("the Lagrangian bound rose from {first} to {best} in {:.3} work", meter.spent());
        (best > first + PRECISION * first_rise).then_some(method.duals)
    }

    fn price(&mut self, duals: &[f64], meter: &mut Meter) {
        self.reduced_costs.clone_from(&self.costs);
        for ((_, entries), &dual) in self.p.rows().iter().zip(duals).filter(|&(_, &dual)| dual != 0.0) {
            entries.iter().for_each(|&(col, a)| self.reduced_costs[col] -= dual * a);
            meter.charge_entries(entries.len() / 2);
        }
    }
}

impl Subproblem for Decomposition<'_> {
    fn minimise(&mut self, duals: &[f64], activities: &mut [f64], meter: &mut Meter) -> f64 {
        self.price(duals, meter);
        let (reduced_costs, mut cost) = (&self.reduced_costs, self.at_origin.0);
        activities.copy_from_slice(&self.at_origin.1.raw);
        let mut entries = reduced_costs.len();
        let mut shift = |item: &Item| {
            let (by, column) = (item.sign * item.range, &self.p.columns()[item.col]);
            cost += by * self.costs[item.col];
            column.iter().for_each(|&(row, a)| activities[row.index()] += by * a);
            entries += column.len();
        };
        self.others.iter().filter(|item| item.profit(reduced_costs) > 0.0).for_each(&mut shift);
        for knapsack in &self.knapsacks {
            let packing = knapsack.pack(reduced_costs);
            meter.charge_entries(6 * packing.items.len());
            let moves = packing.items.iter().map(|(item, _)| item).chain([&knapsack.switch]);
            if moves.clone().map(|item| item.profit(reduced_costs) * item.range).sum::<f64>() > 0.0 {
                moves.for_each(&mut shift);
            }
        }
        meter.charge_entries(entries);
        cost - vector::dot(duals, activities) + priced_sides(&self.p.problem().sides().raw, duals)
    }
}

#[cfg(test)]
mod tests;
