//! A Lagrangian branch and bound for models that assign items to knapsacks.

mod blocks;
mod bound;
mod decomposition;
mod search;
#[cfg(test)]
mod tests;

use std::sync::{Arc, Mutex};

use crate::engine::Solution;
use crate::model::{Problem, Tolerance};
use crate::work::Meter;
use bound::Node;
use decomposition::Decomposition;
use search::{Context, Incumbent, Tree, Worker};

pub struct KnapsackTree {
    model: Decomposition,
    incumbent: Incumbent,
    tree: Mutex<Tree>,
    workers: Vec<Worker>,
}

impl KnapsackTree {
    pub fn of(problem: &Arc<Problem>, tolerance: Tolerance, precision: f64, seed: u64) -> Option<Self> {
        let model = decomposition::decompose(problem, tolerance).inspect_err(|e| log::debug!("{e:?}")).ok()?;
        let tree = Tree::new(Node::root(&model), &model, model.usual_cost * model.links.len() as f64);
        Some(Self { tree: Mutex::new(tree), incumbent: Incumbent::new(&model, precision), workers: vec![Worker::new(seed)], model })
    }

    pub fn run(&mut self, known: f64, target: f64, meter: &mut Meter) -> Option<Solution> {
        let context = Context { model: &self.model, incumbent: &self.incumbent };
        let earlier = self.best();
        let limits = [known, target].map(|value| self.model.objective.steps_to(value));
        self.workers[0].run(&self.tree, limits, |_| false, context, meter);
        self.incumbent.best().solution.clone().filter(|solution| solution.objective < earlier)
    }

    pub fn best(&self) -> f64 {
        self.incumbent.best().solution.as_ref().map_or(f64::INFINITY, |it| it.objective)
    }

    pub fn bound(&self) -> f64 {
        let tree = self.tree.lock().unwrap();
        let steps = tree.bound().min(tree.floor);
        if steps >= self.incumbent.steps() && self.best().is_finite() { self.best() } else { self.model.objective.value(steps.min(self.incumbent.steps())).min(self.best()) }
    }

    pub fn is_optimal(&self, x: &[f64]) -> bool {
        let is_known = self.is_complete() && self.tree.lock().unwrap().is_settled;
        let Some(optimum) = self.incumbent.best().solution.clone().filter(|_| is_known) else { return false };
        let differences = x.iter().zip(&optimum.x).map(|(x, best)| x - best);
        self.model.problem.columns().iter().zip(differences).map(|(column, by)| column.cost * by).sum::<f64>() <= self.incumbent.precision
    }

    pub fn is_complete(&self) -> bool {
        self.tree.lock().unwrap().bound() >= self.incumbent.steps()
    }

    pub fn knapsacks(&self) -> usize {
        self.model.blocks()
    }
}
