//! Two ways to fix most items of a solution. Each leaves so many *demands* open: links that an item must meet, or only one may.
//!
//! Rounding leaves a few items to every block, which suits the choice of facilities. A dive leaves a few whole blocks, so it
//! wastes less room where knapsacks are tight.

use fastrand::Rng;

use super::super::blocks::Workspace;
use super::super::bound::{Node, Relaxation};
use super::super::decomposition::{Decomposition, Role};
use crate::model::Bounds;
use crate::work::Meter;

/// The subgradient steps of an estimate.
const STEPS: usize = 20;

/// The most that chance adds to an item's mean, and as a share to the doubt about a block, so that no two attempts are alike.
const NOISE: [f64; 2] = [0.2, 0.5];

/// For each free item of a node, its mean over some steps, and its value in the last.
pub struct Estimate {
    means: Vec<f64>,
    last: Vec<f64>,
}

impl Estimate {
    /// Improves the node's multipliers, by steps that aim to add `rise`. `None` if the node has no point.
    pub fn at(
        node: &mut Node,
        rise: f64,
        model: &Decomposition,
        workspace: &mut Workspace,
        meter: &mut Meter,
    ) -> Option<Self> {
        node.propagate(model, meter).then_some(())?;
        let mut relaxation = Relaxation::new(model, node, workspace, meter);
        let mut method = relaxation.subgradient(&node.duals);
        method.ascend(&mut relaxation, STEPS, |first| first + rise, f64::INFINITY, meter);
        let (means, mut last) = (relaxation.means(), vec![0.0; node.free.len()]);
        relaxation.point.iter().for_each(|&(place, value)| last[place] += value);
        node.duals = relaxation.duals(&method);
        meter.charge_entries(20 * last.len());
        Some(Self { means, last })
    }
}

fn is_demand(link: usize, model: &Decomposition) -> bool {
    model.links[link].is_sum && (model.links[link].is_exclusive || model.sides[link].lower > 0.0)
}

/// The root with the guide's likely items, as far as they go together: the switches, and all but the least sure others.
pub fn round(guide: Node, estimate: &Estimate, size: f64, model: &Decomposition, random: &mut Rng) -> Node {
    let means = guide.values(&Vec::from_iter(estimate.means.iter().copied().enumerate()), model);
    let likely = (0..).zip(&means).filter(|&(item, &mean)| model.items[item as usize].is_integer && mean > 0.5);
    let rank = |item: u32, mean: f64| f64::from(model.items[item as usize].role == Role::Switch) + mean.min(1.0);
    let mut ranked: Vec<(u32, f64)> =
        likely.map(|(item, &mean)| (item, rank(item, mean) + NOISE[0] * random.f64())).collect();
    ranked.sort_by(|a, b| b.1.total_cmp(&a.1));

    let mut node = Node { duals: guide.duals, ..Node::root(model) };
    let reaches = node.reaches(model);
    let mut rooms: Vec<f64> = node.sides.iter().zip(&reaches).map(|(sides, reach)| sides.upper - reach.lower).collect();
    let (mut amounts, mut is_open) = (vec![0.0; model.items.len()], vec![true; model.links.len()]);
    let mut open = (0..model.links.len()).filter(|&link| is_demand(link, model)).count() as f64;
    for (item, _) in ranked {
        let (entries, amount) = (&model.entries[item as usize], means[item as usize].round());
        let demands = model.link_entries(item).map(|entry| entry.0).filter(|&link| is_demand(link, model));
        let is_wanted =
            model.items[item as usize].role == Role::Switch || open > size && demands.clone().next().is_some();
        if is_wanted
            && demands.clone().all(|link| is_open[link])
            && entries.iter().all(|&(row, a)| a * amount <= rooms[row])
        {
            amounts[item as usize] = amount;
            entries.iter().for_each(|&(row, a)| rooms[row] -= a.max(0.0) * amount);
            for link in demands {
                (is_open[link], open) = (false, open - 1.0);
            }
        }
    }
    node.narrow(model, |place, _| Bounds::at_least(amounts[place]));
    node
}

/// A step of a dive: fixes the block whose last packing the means doubt least. False if the dive is over.
pub fn pack_block(node: &mut Node, estimate: &Estimate, size: f64, model: &Decomposition, random: &mut Rng) -> bool {
    let open =
        (0..model.links.len()).filter(|&link| is_demand(link, model) && node.sides[link] != Bounds::FREE).count();
    let doubts = node.blocks(model).filter_map(|(start, block)| {
        let is_packed = |&at: &usize| estimate.last[at] >= 1.0 && model.items[node.free[at].item as usize].is_integer;
        let places = start..start + block.len();
        let doubts = places.clone().filter(is_packed).map(|at| (estimate.last[at] - estimate.means[at]).max(0.0));
        Some((doubts.reduce(|a, b| a + b)? * (1.0 + NOISE[1] * random.f64()), places))
    });
    let Some((_, places)) = doubts.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|_| open as f64 > size) else {
        return false;
    };
    node.narrow(model, |place, free| {
        let is_fixed = places.contains(&place) && model.items[free.item as usize].is_integer;
        if is_fixed { Bounds::exactly(estimate.last[place].floor()) } else { Bounds::FREE }
    });
    true
}
