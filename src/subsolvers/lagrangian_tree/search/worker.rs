//! One thread's part in the search: tasks of the shared tree, and completions of its own.

use std::sync::Mutex;

use super::super::blocks::Workspace;
use super::completion::Completion;
use super::tree::Tree;
use super::visit::Context;
use crate::guard::locked;
use crate::work::Meter;

/// The work for completions, for each unit of the tree's: usually, and while the tree is far from its goal. The tree itself finds
/// no solution until its bound is nearly there.
const COMPLETION_SHARES: [f64; 2] = [0.25, 1.0];

pub struct Worker {
    workspace: Workspace,
    completion: Completion,
    /// The work that the tree has earned for completions.
    credit: f64,
}

impl Worker {
    pub fn new(seed: u64) -> Self {
        Self { workspace: Workspace::default(), completion: Completion::new(seed), credit: 0.0 }
    }

    /// Goes on until the meter is out or `is_done` holds. See [`Tree::take`] for `known` and `goal`.
    pub fn run(
        &mut self,
        tree: &Mutex<Tree>,
        [known, goal]: [f64; 2],
        is_done: impl Fn(&Tree) -> bool,
        context: Context,
        meter: &mut Meter,
    ) {
        let Self { workspace, completion, credit } = self;
        while !meter.is_out() {
            let (before, mut shared, best) = (meter.spent(), locked(tree), context.incumbent.steps());
            // Where the tolerance keeps a leaf's bound below the goal, only a complete search ends the solve.
            let goal = if shared.floor < goal { best } else { goal.min(best) };
            if shared.bound() >= goal || is_done(&shared) {
                break;
            }
            let is_due = *credit > 0.0 && (completion.is_under_way() || shared.plunging().is_some());
            if let Some(task) = (!is_due).then(|| shared.take(known, goal)).flatten() {
                let share = match (shared.is_climbing(), shared.is_far_from(goal)) {
                    (true, _) => 0.0,
                    (false, is_far) => COMPLETION_SHARES[usize::from(is_far)],
                };
                drop(shared);
                let done = task.run(context, workspace, meter);
                locked(tree).give(done, context);
                *credit += share * (meter.spent() - before);
                continue;
            }
            // A thread that has to wait for the tree does this too.
            if !completion.is_under_way() {
                completion.begin(shared.plunging().unwrap_or(&shared.root).clone(), shared.span(), context);
            }
            drop(shared);
            completion.step(goal, context, workspace, meter);
            *credit -= if is_due { meter.spent() - before } else { 0.0 };
        }
    }
}
