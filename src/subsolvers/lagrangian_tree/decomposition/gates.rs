//! The items that are 0 while the switch of their block is off.
//!
//! Within the feasibility tolerance, a closed facility may still serve a sliver of each customer. The decomposition leaves
//! those slivers out, and widens their rows by as much.

use super::item::{Item, Role};
use super::line::Line;
use crate::model::Bounds;

/// A continuous item is gated if it keeps no more than this share of its range.
const SLIVER: f64 = 1e-5;

/// Marks the gated items, and drops the links that say no more than that. Returns the sliver of each item.
pub fn find(items: &mut [Item], links: &mut Vec<Line>, blocks: &mut [[Line; 2]]) -> Vec<f64> {
    let mut when_off: Vec<f64> = items.iter().map(|it| if it.role == Role::Switch { 0.0 } else { it.range }).collect();
    let has_switch = |line: &Line| line.entries.iter().any(|entry| items[entry.0].role == Role::Switch);
    let is_bound = |line: &Line| match line.entries[..] {
        [(a, _), (b, _)] => items[a].block == items[b].block && has_switch(line),
        _ => false,
    };
    for line in
        links.iter().filter(|line| is_bound(line)).chain(blocks.iter().flatten().filter(|line| has_switch(line)))
    {
        narrow(line, items, &mut when_off);
    }
    let is_gated = |at: usize| {
        items[at].role == Role::Plain && when_off[at] <= SLIVER * items[at].range * f64::from(!items[at].is_integer)
    };
    // With the switch on, such a link must hold for the item's whole range, and with it off, for 0.
    let is_implied = |line: &Line| {
        let (switch, gated) = if is_gated(line.entries[0].0) {
            (line.entries[1], line.entries[0])
        } else {
            (line.entries[0], line.entries[1])
        };
        let holds = |activity: f64| {
            line.sides.distance(activity) <= SLIVER * switch.1.abs() * f64::from(!items[gated.0].is_integer)
        };
        is_gated(gated.0) && [0.0, switch.1, switch.1 + gated.1 * items[gated.0].range].into_iter().all(holds)
    };
    links.retain(|line| !(is_bound(line) && is_implied(line)));

    let gated: Vec<usize> = (0..items.len()).filter(|&at| is_gated(at)).collect();
    let mut slivers = vec![0.0; items.len()];
    for at in gated {
        (items[at].role, slivers[at]) = (Role::Gated, when_off[at]);
    }
    for line in links.iter_mut().chain(blocks.iter_mut().flatten()) {
        line.sides = line.sides.plus(line.reach(|at| slivers[at]).times(-1.0));
    }
    slivers
}

/// Lowers the ranges `when_off` to what the line implies.
fn narrow(line: &Line, items: &[Item], when_off: &mut [f64]) {
    let Bounds { lower, upper } = line.reach(|at| when_off[at]);
    let (rise, fall) = (line.sides.upper - lower, upper - line.sides.lower);
    for &(at, a) in &line.entries {
        let most = (if a > 0.0 { rise } else { fall }).max(0.0) / a.abs();
        when_off[at] = when_off[at].min(if items[at].is_integer { most.floor() } else { most });
    }
}
