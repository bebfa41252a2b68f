//! Solutions: fixes most items [in one of two ways](super::fixing), and lets a small tree of its own complete them.

use super::super::blocks::Workspace;
use super::super::bound::Node;
use super::super::decomposition::{Decomposition, Role};
use super::fixing::{self, Estimate};
use super::tree::Tree;
use super::visit::Context;
use crate::work::Meter;

/// The tasks of the small tree.
const TASKS: usize = 150;

/// So many demands are left to the first small tree after rounding, and after a dive. That grows by this factor after a
/// complete search, and shrinks by it after one in vain.
const FIRST_SIZES: [f64; 2] = [25.0, 50.0];
const STEP: f64 = 1.15;

pub struct Completion {
    /// Of rounding and of diving: the demands that each leaves open, and all its work. The one with less work is next.
    sizes: [f64; 2],
    works: [f64; 2],
    random: fastrand::Rng,
    attempt: Option<Attempt>,
}

struct Attempt {
    is_dive: bool,
    stage: Stage,
    /// That of the bounds in the main tree.
    span: f64,
    /// The incumbent's steps at its start.
    before: f64,
}

enum Stage {
    Fixing(Node),
    Searching { tree: Box<Tree>, tasks: usize },
}

impl Completion {
    pub fn new(seed: u64) -> Self {
        Self { sizes: FIRST_SIZES, works: [0.0; 2], random: fastrand::Rng::with_seed(seed), attempt: None }
    }

    pub fn is_under_way(&self) -> bool {
        self.attempt.is_some()
    }

    /// Begins to look near `guide`, the bounds of whose tree have this `span`.
    pub fn begin(&mut self, guide: Node, span: f64, Context { model, incumbent }: Context) {
        let is_dive = self.works[1] < self.works[0] && has_packings(model);
        let node = if is_dive { Node { duals: guide.duals, ..Node::root(model) } } else { guide };
        self.attempt = Some(Attempt { is_dive, stage: Stage::Fixing(node), span, before: incumbent.steps() });
    }

    /// Fixes some items, or does a task of the small tree, which looks for a solution below `goal`.
    pub fn step(&mut self, goal: f64, context: Context, workspace: &mut Workspace, meter: &mut Meter) {
        let Some(Attempt { is_dive, stage, span, before }) = self.attempt.take() else { return };
        let (model, spent, size) = (context.model, meter.spent(), &mut self.sizes[usize::from(is_dive)]);
        let goal = || goal.min(context.incumbent.steps());
        let search = |node| Stage::Searching { tree: Box::new(Tree::new(node, model, span)), tasks: 0 };
        // The next stage, or else whether the attempt has shown that it has no solution below the goal.
        let next = match stage {
            Stage::Fixing(mut node) => match Estimate::at(&mut node, span, model, workspace, meter) {
                None => Err(true),
                Some(estimate) if !is_dive => {
                    Ok(search(fixing::round(node, &estimate, *size, model, &mut self.random)))
                }
                Some(estimate) => {
                    let goes_on = fixing::pack_block(&mut node, &estimate, *size, model, &mut self.random);
                    Ok(if goes_on { Stage::Fixing(node) } else { search(node) })
                }
            },
            Stage::Searching { mut tree, tasks } => {
                if let Some(task) = tree.take(f64::NEG_INFINITY, goal()) {
                    tree.give(task.run(context, workspace, meter), context);
                }
                let is_complete = tree.bound() >= goal();
                if is_complete || tasks >= TASKS {
                    Err(is_complete)
                } else {
                    Ok(Stage::Searching { tree, tasks: tasks + 1 })
                }
            }
        };
        match next {
            Ok(stage) => self.attempt = Some(Attempt { is_dive, stage, span, before }),
            Err(true) => *size = (*size * STEP).min(model.links.len() as f64),
            Err(false) if context.incumbent.steps() == before => *size /= STEP,
            Err(false) => {}
        }
        self.works[usize::from(is_dive)] += meter.spent() - spent;
    }
}

/// Whether any block has an integer item other than its switch.
fn has_packings(model: &Decomposition) -> bool {
    model.items.iter().any(|item| item.is_integer && item.block.is_some() && item.role != Role::Switch)
}
