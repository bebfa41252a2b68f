//! Solutions: takes the items that a node of the tree is surest of, and lets a small tree of its own complete them.

use super::super::blocks::Workspace;
use super::super::bound::{Node, Relaxation};
use super::super::decomposition::{Decomposition, Role};
use super::tree::Tree;
use super::visit::Context;
use crate::knob;
use crate::model::Bounds;
use crate::work::Meter;

/// The subgradient steps that find the means, and the tasks of the small tree.
const GUIDING_STEPS: usize = 20;
const TASKS: usize = 150;

/// So many links are left to the first small tree. That grows by this factor after a complete search, and shrinks by it
/// after one in vain.
const FIRST_SIZE: f64 = 25.0;
const STEP: f64 = 1.15;

/// The most that chance adds to a mean, so that no two completions are alike.
const NOISE: f64 = 0.2;

pub struct Completion {
    size: f64,
    random: fastrand::Rng,
    attempt: Option<Attempt>,
}

struct Attempt {
    tree: Tree,
    tasks: usize,
    /// The incumbent's steps at its start.
    before: f64,
}

impl Completion {
    pub fn new(seed: u64) -> Self {
        Self { size: FIRST_SIZE, random: fastrand::Rng::with_seed(seed), attempt: None }
    }

    pub fn is_under_way(&self) -> bool {
        self.attempt.is_some()
    }

    /// Begins to look near `guide`, the bounds of whose tree have this `span`.
    pub fn begin(&mut self, mut guide: Node, span: f64, context: Context, workspace: &mut Workspace, meter: &mut Meter) {
        let model = context.model;
        if !guide.propagate(model, meter) {
            return;
        }
        let mut relaxation = Relaxation::new(model, &guide, workspace, meter);
        let mut method = relaxation.subgradient(&guide.duals);
        method.ascend(&mut relaxation, GUIDING_STEPS, |_| guide.bound + span, f64::INFINITY, meter);
        let means = guide.values(&Vec::from_iter(relaxation.means().into_iter().enumerate()), model);
        meter.charge_entries(20 * model.items.len());
        let start = Node { duals: relaxation.duals(&method), ..self.start(&means, model) };
        self.attempt = Some(Attempt { tree: Tree::new(start, model, span), tasks: 0, before: context.incumbent.steps() });
    }

    /// Does a task of the small tree, which looks for a solution below `goal`.
    pub fn step(&mut self, goal: f64, context: Context, workspace: &mut Workspace, meter: &mut Meter) {
        let Some(Attempt { tree, tasks, before }) = &mut self.attempt else { return };
        if let Some(task) = tree.take(f64::NEG_INFINITY, goal.min(context.incumbent.steps())) {
            tree.give(task.run(context, workspace, meter), context);
        }
        *tasks += 1;
        let best = context.incumbent.steps();
        if knob("V", 0.0) > 1.0 && (tree.bound() >= goal.min(best) || *tasks >= knob("TASKS", TASKS as f64) as usize) {
            let v = |s| context.model.objective.value(s);
            eprintln!("    completion size {:.0} tasks {tasks} root {} bound {} best {}", self.size, v(tree.root.bound), v(tree.bound()), v(best));
        }
        if tree.bound() >= goal.min(best) {
            (self.size, self.attempt) = ((self.size * STEP).min(context.model.links.len() as f64), None);
        } else if *tasks >= knob("TASKS", TASKS as f64) as usize {
            self.size /= if best == *before { STEP } else { 1.0 };
            self.attempt = None;
        }
    }

    /// The root with the likely items, as far as they go together: the switches, and all but the least sure others.
    fn start(&mut self, means: &[f64], model: &Decomposition) -> Node {
        let likely = (0..).zip(means).filter(|&(item, &mean)| model.items[item as usize].is_integer && mean > 0.5);
        let rank = |item: u32, mean: f64| f64::from(model.items[item as usize].role == Role::Switch) + mean.min(1.0);
        let mut ranked: Vec<(u32, f64)> = likely.map(|(item, &mean)| (item, rank(item, mean) + NOISE * self.random.f64())).collect();
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));

        let mut node = Node::root(model);
        let reaches = node.reaches(model);
        let mut rooms: Vec<f64> = node.sides.iter().zip(&reaches).map(|(sides, reach)| sides.upper - reach.lower).collect();
        let (mut amounts, mut is_open) = (vec![0.0; model.items.len()], vec![true; model.links.len()]);
        let is_demand = |link: usize| model.links[link].is_sum && (model.links[link].is_exclusive || model.sides[link].lower > 0.0);
        let mut open = (0..model.links.len()).filter(|&link| is_demand(link)).count() as f64;
        for (item, _) in ranked {
            let (entries, amount) = (&model.entries[item as usize], means[item as usize].round());
            let demands = model.link_entries(item).map(|entry| entry.0).filter(|&link| is_demand(link));
            let is_wanted = model.items[item as usize].role == Role::Switch || open > self.size && demands.clone().next().is_some();
            if is_wanted && demands.clone().all(|link| is_open[link]) && entries.iter().all(|&(row, a)| a * amount <= rooms[row]) {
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
}
