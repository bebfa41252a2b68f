//! The whole search of one problem, in the problem's own terms.

use std::sync::{Arc, Mutex, MutexGuard};

use rayon::prelude::*;

use super::bound::Node;
use super::decomposition::{Decomposition, Obstacle, decompose};
use super::search::{Context, Incumbent, Tree, Worker};
use crate::engine::Solution;
use crate::guard::locked;
use crate::model::{Bounds, PerCol, PerRow, Problem, Tolerance};
use crate::work::Meter;

/// Prices from before a restart are taken to leave this share of the rise that a start from zero needs.
const WARM_RISE: f64 = 0.01;

pub struct Solver {
    pub model: Decomposition,
    incumbent: Incumbent,
    tree: Mutex<Tree>,
    /// One for each thread that it has had.
    workers: Vec<Worker>,
    seed: u64,
}

impl Solver {
    /// The problem minimises. A complete search finds the optimum within `precision`.
    pub fn of(problem: &Arc<Problem>, tolerance: Tolerance, precision: f64, seed: u64) -> Result<Self, Obstacle> {
        let model = decompose(problem, tolerance)?;
        let tree = Mutex::new(Tree::new(Node::root(&model), &model, cold_rise(&model)));
        Ok(Self { tree, incumbent: Incumbent::new(&model, precision), workers: Vec::new(), seed, model })
    }

    pub(super) fn tree(&self) -> MutexGuard<'_, Tree> {
        locked(&self.tree)
    }

    /// The root's multiplier of each row. A row that is no link has 0.
    pub fn prices(&self) -> PerRow<f64> {
        let mut prices: PerRow<f64> = self.model.problem.sides().iter().map(|_| 0.0).collect();
        for (link, dual) in self.model.links.iter().zip(&self.tree().root.duals) {
            link.source.inspect(|&(row, factor)| prices[row] = dual * factor * self.model.objective.step);
        }
        prices
    }

    /// Begins anew, from these multipliers of the rows.
    pub fn start_from(&mut self, prices: &PerRow<f64>) {
        let root = Node { duals: self.model.link_duals(prices), ..Node::root(&self.model) };
        *self.tree() = Tree::new(root, &self.model, WARM_RISE * cold_rise(&self.model));
    }

    /// Takes a solution that somebody else has found.
    pub fn adopt(&mut self, x: &[f64], meter: &mut Meter) {
        self.incumbent.offer(x.iter().copied(), &self.model, meter);
    }

    /// From the next pass on, looks only within these bounds of the integer columns. A pass that is under way goes on
    /// without them, since it may have chosen another of several symmetric points than they do.
    pub fn restrict(&mut self, domains: &PerCol<Bounds>, meter: &mut Meter) {
        let (model, root) = (&self.model, &mut self.tree().root);
        let taken = root.values(&[], model);
        meter.charge_entries(4 * taken.len());
        root.narrow(model, |_, free| {
            let (item, taken) = (&model.items[free.item as usize], taken[free.item as usize]);
            let ends = [domains[item.col].lower.floor(), domains[item.col].upper.ceil()];
            let [a, b] = ends.map(|end| model.item_value(item, end) - taken);
            if item.is_integer { Bounds::new(a.min(b), a.max(b)) } else { Bounds::FREE }
        });
    }

    /// Goes on until each of the `threads` has used the meter's allowance, the bound has reached `target`, or the root's
    /// ascent has just ended. The caller has proved the bound `known`. Returns a solution that is better than the earlier
    /// ones. Several threads come from the current pool.
    pub fn run(&mut self, known: f64, target: f64, threads: usize, meter: &mut Meter) -> Option<Solution> {
        let (earlier, was_climbing) = (self.best_objective(), self.is_climbing());
        let Self { model, incumbent, tree, workers, seed } = self;
        // The root's ascent is one sequence of steps.
        let threads = if was_climbing { 1 } else { threads };
        workers.extend((workers.len()..threads).map(|at| Worker::new(seed.wrapping_add(at as u64))));
        let (context, limits) = (Context { model, incumbent }, [known, target].map(|it| model.objective.steps_to(it)));
        let run = |worker: &mut Worker| {
            let mut own = Meter::new(meter.left(), meter.stop());
            worker.run(tree, limits, |tree| was_climbing && !tree.is_climbing(), context, &mut own);
            own.spent()
        };
        let works = match &mut workers[..threads] {
            [worker] => vec![run(worker)],
            workers => workers.par_iter_mut().map(run).collect(),
        };
        meter.charge_parallel(works.iter().sum(), works.iter().copied().fold(0.0, f64::max));
        incumbent.best().solution.as_ref().filter(|solution| solution.objective < earlier).cloned()
    }

    pub fn best_objective(&self) -> f64 {
        self.incumbent.best().solution.as_ref().map_or(f64::INFINITY, |solution| solution.objective)
    }

    /// No tolerated point beats it.
    pub fn bound(&self) -> f64 {
        let (objective, best, tree) = (self.best_objective(), self.incumbent.steps(), self.tree());
        let steps = tree.bound().min(tree.floor);
        if steps >= best && objective.is_finite() {
            objective
        } else {
            self.model.objective.value(steps.min(best)).min(objective)
        }
    }

    /// Whether the root's multipliers are still being sought.
    pub fn is_climbing(&self) -> bool {
        self.tree().is_climbing()
    }

    /// What the next round of the root's ascent aims to add to the bound.
    pub fn next_rise(&self) -> f64 {
        self.tree().rise * self.model.objective.step
    }

    /// Whether nothing is left to search.
    pub fn is_complete(&self) -> bool {
        self.tree().bound() >= self.incumbent.steps()
    }

    /// The best solution, once it is optimal. As in a host's own search, a point whose continuous columns use the feasibility
    /// tolerance may still be better, so the bound may be a little lower.
    pub fn optimum(&self) -> Option<Solution> {
        let is_optimal = self.is_complete() && self.tree().is_settled;
        self.incumbent.best().solution.as_ref().filter(|_| is_optimal).cloned()
    }
}

/// A guess of what multipliers add to the bound.
fn cold_rise(model: &Decomposition) -> f64 {
    model.usual_cost * model.links.len() as f64
}
