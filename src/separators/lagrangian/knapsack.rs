//! One fixed charge as a continuous knapsack that is open or closed, and the split cut that its solution gives.

use std::collections::BTreeMap;

use crate::cut::{Disjunction, Draft, Multipliers, Polyhedron, Side, Var};
use crate::model::{Bounds, Col, PerCol, PerRow, Row};
use crate::separators::implied_bounds::{FixedCharge, loose, room};

/// A column that moves from one bound, in the direction `sign`, by up to `range`.
#[derive(Clone, Copy, Debug)]
pub struct Item {
    pub col: Col,
    pub sign: f64,
    pub range: f64,
    /// The room in its knapsack that a unit of the move takes, or for the switch gives.
    weight: f64,
}

impl Item {
    pub fn new(col: Col, bounds: Bounds, from: Side, weight: f64) -> Self {
        Self { col, sign: from.sign(), range: bounds.upper - bounds.lower, weight }
    }

    pub fn origin(&self, p: &Polyhedron) -> f64 {
        Side::of_multiplier(self.sign).of(p.bounds(Var::Col(self.col)))
    }

    /// What a unit of the move takes off the objective.
    pub fn profit(&self, reduced_costs: &PerCol<f64>) -> f64 {
        -self.sign * reduced_costs[self.col]
    }
}

/// The [`room`] of each row, on its lower and its upper side. A flow often has no bound but that of its demand.
pub struct Rooms(PerRow<[f64; 2]>);

/// A row that limits an item's move to `range`, by this `multiplier`.
struct Limit {
    row: Row,
    multiplier: f64,
    range: f64,
}

impl Rooms {
    pub fn new(p: &Polyhedron) -> Self {
        Self(p.rows().iter().map(|(row, _)| [Side::Lower, Side::Upper].map(|side| room(p, row, side))).collect())
    }

    /// The tightest row, unless the item's own bound is as tight.
    fn limit(&self, p: &Polyhedron, item: &Item) -> Option<Limit> {
        let Bounds { lower, upper } = p.bounds(Var::Col(item.col));
        let limits = p.columns()[item.col].iter().map(|&(row, a)| {
            let side = Side::of_multiplier(-item.sign * a);
            Limit { row, multiplier: side.sign() / a.abs(), range: self.0[row][side as usize] / a.abs() }
        });
        limits.filter(|limit| limit.range < upper - lower).min_by(|a, b| a.range.total_cmp(&b.range))
    }
}

/// Σ w t ≤ w₀ s, where the items move by t, and the switch by s, which is 0 or 1.
pub struct Knapsack {
    pub row: Row,
    side: Side,
    pub switch: Item,
    pub items: Vec<Item>,
}

/// The best use of an open knapsack.
pub struct Packing {
    /// The items that move, each with its profit for a unit of room. One that fills the room has its range cut to fit.
    pub items: Vec<(Item, f64)>,
    /// That profit of the item that fills the room, or zero.
    price: f64,
}

impl Knapsack {
    pub fn new(p: &Polyhedron, rooms: &Rooms, switch: &FixedCharge) -> Self {
        let &FixedCharge { row, side, col, charge } = switch;
        let item = |&(col, a): &(Col, f64)| {
            let item = Item::new(col, p.bounds(Var::Col(col)), loose(side, a), a.abs());
            rooms.limit(p, &item).map_or(item, |Limit { range, .. }| Item { range, ..item })
        };
        let items = p.rows()[row].iter().filter(|entry| entry.0 != col).map(item).collect();
        let switch = Item::new(col, p.bounds(Var::Col(col)), loose(side, charge).opposite(), charge.abs());
        Self { row, side, switch, items }
    }

    pub fn pack(&self, reduced_costs: &PerCol<f64>) -> Packing {
        let gainful = self.items.iter().filter(|item| item.profit(reduced_costs) > 0.0);
        let mut items: Vec<_> = gainful.map(|item| (*item, item.profit(reduced_costs) / item.weight)).collect();
        let mut room = self.switch.weight;
        if items.iter().map(|(item, _)| item.weight * item.range).sum::<f64>() >= room {
            items.sort_unstable_by(|a, b| b.1.total_cmp(&a.1));
            for at in 0..items.len() {
                let (item, price) = items[at];
                if item.weight * item.range >= room {
                    items[at].0.range = room / item.weight;
                    items.truncate(at + 1);
                    return Packing { items, price };
                }
                room -= item.weight * item.range;
            }
        }
        Packing { items, price: 0.0 }
    }

    /// Σ ω t ≤ (Σ ω range) s, where ω is an item's profit beyond the price of its room.
    /// The knapsack's row proves it for s ≤ 0, and the items' ranges do for s ≥ 1.
    pub fn draft(&self, p: &Polyhedron, rooms: &Rooms, reduced_costs: &PerCol<f64>) -> Option<Draft> {
        let Packing { items, price } = self.pack(reduced_costs);
        let surpluses = items.iter().filter(|item| item.1 > price).map(|(item, profit)| (item, profit - price));
        let multiplier = surpluses.clone().map(|(_, surplus)| surplus).reduce(f64::max)?;
        let (mut alpha, mut total, mut limits) = (Vec::new(), 0.0, BTreeMap::new());
        for (item, surplus) in surpluses {
            let omega = surplus * item.weight;
            alpha.push((item.col, -item.sign * omega));
            total += omega * item.range;
            if let Some(limit) = rooms.limit(p, item) {
                *limits.entry(limit.row).or_insert(0.0) += omega * limit.multiplier;
            }
        }
        let Item { col, sign, weight: room, .. } = self.switch;
        alpha.push((col, sign * total));
        alpha.sort_unstable_by_key(|entry| entry.0);
        Some(Draft {
            alpha,
            disjunction: Disjunction { pi: vec![(col, sign)], pi0: sign * self.switch.origin(p) + 0.0 },
            down: Multipliers {
                split: (multiplier * room - total).max(0.0),
                rows: vec![(self.row, self.side.sign() * multiplier)],
            },
            up: Multipliers { split: total, rows: limits.into_iter().collect() },
        })
    }
}
