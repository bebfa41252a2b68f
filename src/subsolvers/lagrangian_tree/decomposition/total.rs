//! The total capacity: the switches must open enough of it for the least weight that the links demand.
//!
//! This is a sum of other rows. They imply it for fractional switches only, so as a knapsack of its own it raises the bound.

use super::item::{Item, Role};
use super::line::{Line, rounding};
use crate::model::Bounds;

/// A row over the switches. Its slack is no less than that of all the blocks' first rows together.
pub fn capacity(items: &[Item], links: &[Line], blocks: &[[Line; 2]]) -> Line {
    let (mut total, mut room, mut size) = (Line::FREE, 0.0, 0.0);
    let mut weights = vec![0.0; items.len()];
    for [line, _] in blocks.iter().filter(|[line, _]| line.sides.upper.is_finite()) {
        let mut of_switch = 0.0;
        room += line.sides.upper;
        size += line.sides.upper.abs();
        for &(at, a) in &line.entries {
            size += a.abs() * items[at].range;
            match items[at].role {
                Role::Switch => of_switch += a,
                _ if a > 0.0 => weights[at] = a,
                Role::Gated => of_switch += a * items[at].range,
                Role::Plain => room -= a * items[at].range,
            }
        }
        let switch = line.entries.iter().find(|entry| items[entry.0].role == Role::Switch);
        total.entries.extend(switch.map(|entry| (entry.0, of_switch)).filter(|entry| entry.1 != 0.0));
    }
    for link in links.iter().filter(|link| link.sides.lower > 0.0 && link.entries.iter().all(|entry| entry.1 > 0.0)) {
        let lightest = link.entries.iter().map(|&(at, a)| weights[at] / a).fold(f64::INFINITY, f64::min);
        if lightest > 0.0 && lightest.is_finite() {
            (room, size) = (room - lightest * link.sides.lower, size + lightest * link.sides.lower);
            link.entries.iter().for_each(|entry| weights[entry.0] = 0.0);
        }
    }
    total.sides = Bounds::at_most(room + rounding(items.len() + links.len(), size));
    total
}
