//! Raises the penalties of single blocks by what the links force in other blocks (Posta, Ferland and Michelon, 2012).

use super::super::blocks::Penalty;
use super::super::decomposition::{Decomposition, Role};
use super::node::Node;

/// To take an item of an exclusive link is to leave out the others, whose blocks all pay. To leave it out of a count that
/// needs more is to take another. Items that are not binary have no penalties.
pub fn across_blocks(model: &Decomposition, node: &Node, penalties: &mut [Penalty]) {
    let links = |place: usize| model.link_entries(node.free[place].item).map(|entry| entry.0);
    let is_binary =
        |place: usize| node.free[place].range == 1.0 && model.items[node.free[place].item as usize].is_integer;
    // The blocks with an undecided switch share the rows among the switches, so their penalties do not add up.
    let mut addends = vec![0.0; penalties.len()];
    let mut without_all = vec![0.0; model.links.len()];
    for (start, block) in node.blocks(model) {
        let adds_up = model.items[block[0].item as usize].role != Role::Switch;
        for place in start..start + block.len() {
            if !is_binary(place) {
                penalties[place] = [0.0; 2];
            } else if adds_up && penalties[place][0] > 0.0 {
                addends[place] = penalties[place][0];
                links(place).for_each(|link| without_all[link] += addends[place]);
            }
        }
    }
    // Each link's cheapest item, with its penalty and that of the next.
    let mut cheapest = vec![(0, [f64::INFINITY; 2]); model.links.len()];
    for (place, [_, with]) in penalties.iter_mut().enumerate().filter(|it| is_binary(it.0)) {
        let exclusive = links(place).filter(|&link| model.links[link].is_exclusive);
        *with += exclusive.map(|link| without_all[link] - addends[place]).fold(0.0, f64::max);
        for link in links(place) {
            let (first, [least, next]) = cheapest[link];
            cheapest[link] = if *with < least { (place, [*with, least]) } else { (first, [least, next.min(*with)]) };
        }
    }
    for (place, [without, _]) in penalties.iter_mut().enumerate() {
        for link in links(place).filter(|&link| model.links[link].is_count && node.sides[link].lower > 0.0) {
            *without = without.max(cheapest[link].1[usize::from(cheapest[link].0 == place)]);
        }
    }
}
