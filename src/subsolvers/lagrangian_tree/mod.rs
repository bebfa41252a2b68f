//! A Lagrangian branch and bound for binary models that assign items to knapsacks, such as generalised assignment and
//! single-source facility location.
//!
//! With the linking rows priced into the objective, each knapsack is a block of its own, and dynamic programming solves it.
//! That gives the bound of all cuts for single knapsacks at once, and again at each node of a tree, where as rows they would
//! be far too many. It follows Posta, Ferland and Michelon (2012): the penalties of the blocks fix most columns, if the tree
//! looks only for solutions close to its bound.
//!
//! Costs and weights are rounded down to whole steps, and each bound gives way by all that floating point can add to it. So
//! it holds for every tolerated point.

mod branching;
mod completion;
mod decomposition;
mod detection;
mod grid;
mod knapsack;
mod node;
mod relaxation;
mod subsolver;
#[cfg(test)]
mod tests;
mod tree;

use std::sync::Arc;

use crate::engine::Solution;
use crate::model::{Problem, Tolerance};
use crate::work::Meter;
use completion::Completion;
use node::Node;
use relaxation::Relaxation;
pub use subsolver::LagrangianTree;
use tree::Tree;

/// The share of the work that goes into solutions. The tree itself finds none until its bound is nearly there.
const COMPLETION_SHARE: f64 = 0.2;

pub struct KnapsackTree {
    relaxation: Relaxation,
    tree: Tree,
    completion: Completion,
    /// The work that the tree has earned for completions.
    credit: f64,
}

impl KnapsackTree {
    /// `None` unless the problem, which minimises, is of this kind. A complete search finds the optimum within `precision`.
    pub fn of(problem: &Arc<Problem>, tolerance: Tolerance, precision: f64, seed: u64) -> Option<Self> {
        let blocks = detection::decompose(problem, tolerance)?;
        let tree = Tree::new(Node::root(&blocks), &blocks, blocks.usual_cost * blocks.links.len() as f64);
        Some(Self {
            tree,
            completion: Completion::new(seed),
            credit: 0.0,
            relaxation: Relaxation::new(blocks, precision),
        })
    }

    /// Goes on until the meter is out or the bound has reached `target`. The caller has proved the bound `known`.
    /// Returns a solution that is better than the earlier ones.
    pub fn run(&mut self, known: f64, target: f64, meter: &mut Meter) -> Option<Solution> {
        let Self { relaxation, tree, completion, credit } = self;
        let (objective, earlier) = (relaxation.blocks.objective, relaxation.best_objective());
        let (known, goal) = (objective.steps_to(known), objective.steps_to(target));
        while !meter.is_out() && !tree.has_reached(goal.min(relaxation.best)) {
            let before = meter.spent();
            tree.step(known, goal, relaxation, meter);
            if let Some(guide) = tree.plunging() {
                *credit += COMPLETION_SHARE * (meter.spent() - before);
                if *credit > 0.0 {
                    let before = meter.spent();
                    completion.run(guide, tree.span(), goal, relaxation, meter);
                    *credit -= (1.0 - COMPLETION_SHARE) * (meter.spent() - before);
                }
            }
        }
        relaxation.solution.as_ref().filter(|solution| solution.objective < earlier).cloned()
    }

    /// No tolerated point beats it.
    pub fn bound(&self) -> f64 {
        let Relaxation { blocks, best, solution, .. } = &self.relaxation;
        match solution {
            Some(optimum) if self.is_complete() => optimum.objective,
            _ => blocks.objective.value(self.tree.bound().min(*best)).min(self.relaxation.best_objective()),
        }
    }

    /// The best solution, once the search is complete.
    pub fn optimum(&self) -> Option<&Solution> {
        self.relaxation.solution.as_ref().filter(|_| self.is_complete())
    }

    /// Whether it has found an optimum, or that there is no solution.
    pub fn is_complete(&self) -> bool {
        self.tree.has_reached(self.relaxation.best)
    }

    pub fn knapsacks(&self) -> usize {
        self.relaxation.blocks.capacities.iter().filter(|&&capacity| capacity > 0).count()
    }
}
