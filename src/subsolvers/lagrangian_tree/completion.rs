//! Solutions: takes the items that a node of the tree is surest of, and lets a small tree of its own complete them.

use super::node::Node;
use super::relaxation::Relaxation;
use super::tree::Tree;
use crate::work::Meter;

/// The subgradient steps that find the means, and the steps of the small tree.
const GUIDING_STEPS: usize = 20;
const TREE_STEPS: usize = 150;

/// So many items are left to the first small tree. That grows by this factor after a complete search, and shrinks by it
/// after one in vain.
const FIRST_SIZE: f64 = 25.0;
const STEP: f64 = 1.15;

/// The most that chance adds to a mean, so that no two completions are alike.
const NOISE: f64 = 0.2;

pub struct Completion {
    size: f64,
    random: fastrand::Rng,
}

impl Completion {
    pub fn new(seed: u64) -> Self {
        Self { size: FIRST_SIZE, random: fastrand::Rng::with_seed(seed) }
    }

    /// Looks for a solution below `goal`, which the relaxation keeps. The bounds of the guide's tree have this `span`.
    pub fn run(&mut self, guide: &Node, span: f64, goal: f64, relaxation: &mut Relaxation, meter: &mut Meter) {
        let mut guide = guide.clone();
        if !guide.propagate(&relaxation.blocks, meter) {
            return;
        }
        let aim = guide.bound + span;
        let means = relaxation.ascend(&mut guide, GUIDING_STEPS, aim, f64::INFINITY, meter).means;
        let (start, before) = (self.start(guide, &means, relaxation), relaxation.best);
        let mut tree = Tree::new(start, &relaxation.blocks, span);
        let stop = meter.stop();
        let is_complete = (0..TREE_STEPS).take_while(|_| !stop.is_raised()).any(|_| {
            tree.step(f64::NEG_INFINITY, goal, relaxation, meter);
            tree.has_reached(goal.min(relaxation.best))
        });
        if is_complete {
            self.size = (self.size * STEP).min(relaxation.blocks.links.len() as f64);
        } else if relaxation.best == before {
            self.size /= STEP;
        }
    }

    /// The root with the guide's likely items, as far as they go together: its switches, and all but the least sure others.
    fn start(&mut self, guide: Node, means: &[f64], Relaxation { blocks, .. }: &Relaxation) -> Node {
        let likely = guide.free.iter().copied().zip(means.iter().copied()).filter(|item| item.1 > 0.5);
        let mut ranked: Vec<(u32, f64)> = guide.taken.iter().map(|&item| (item, 1.0)).chain(likely).collect();
        for (item, rank) in &mut ranked {
            *rank += NOISE * self.random.f64() + f64::from(blocks.items[*item as usize].is_switch);
        }
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));

        let mut node = Node { duals: guide.duals, ..Node::root(blocks) };
        let mut open = blocks.links.iter().filter(|link| link.is_choice()).count() as f64;
        let mut is_taken = vec![false; blocks.items.len()];
        for (item, _) in ranked {
            let (it, entries) = (blocks.items[item as usize], &blocks.entries[item as usize]);
            let choices = entries.iter().map(|entry| entry.0).filter(|&link| blocks.links[link].is_choice());
            let is_wanted = it.is_switch || open > self.size && choices.clone().next().is_some();
            let fits = node.rooms[it.block as usize] >= it.weight.into();
            if is_wanted && fits && choices.clone().all(|link| node.activities[link] == 0.0) {
                node.take(item, blocks);
                is_taken[item as usize] = true;
                open -= choices.count() as f64;
            }
        }
        node.free.retain(|&item| !is_taken[item as usize]);
        node
    }
}
