//! The tree as a subsolver.

use super::KnapsackTree;
use crate::closure::Error;
use crate::engine::Link;
use crate::model::Oddities;
use crate::session::{Shared, Subsolver, Update};
use crate::work::Meter;

/// A step has this work, and this share of all that the tree has had.
const STEP_WORK: [f64; 2] = [0.04, 0.2];

#[derive(Default)]
pub struct LagrangianTree {
    /// The run that it has looked at.
    run: usize,
    /// `None` for a model of another kind, and once the search is complete.
    tree: Option<KnapsackTree>,
    work: f64,
}

impl LagrangianTree {
    fn look_at_root(&mut self, shared: &Shared, meter: &mut Meter) {
        let (root, options) = (&shared.first_root.root, &shared.options);
        let tolerance = options.tolerance_or(root.tolerance);
        meter.charge_entries(20 * root.problem.matrix().nonzeros());
        self.run = shared.run;
        self.tree = KnapsackTree::of(&root.problem, tolerance, shared.host.precision, options.seed)
            .filter(|_| Oddities::of(&root.problem, tolerance).are_none());
    }
}

impl Subsolver for LagrangianTree {
    fn name(&self) -> &'static str {
        "Lagrangian tree"
    }

    fn next_work(&self, shared: &Shared) -> Option<f64> {
        let is_open = shared.host.takes_bound && (self.run != shared.run || self.tree.is_some());
        is_open.then(|| shared.step_work(STEP_WORK[0] + STEP_WORK[1] * self.work))
    }

    /// Where the tree applies, it often ends the solve at once. Elsewhere its first step costs next to nothing.
    fn first_gain(&self, _: &Shared) -> f64 {
        1.0
    }

    fn step(&mut self, shared: &Shared, link: &Link, meter: &mut Meter) -> Result<Update, Error> {
        let (work, mut update) = (self.next_work(shared).unwrap_or(0.0), Update::default());
        if self.run != shared.run {
            self.look_at_root(shared, meter);
        }
        let Some(tree) = &mut self.tree else { return Ok(update) };
        update.news.line = (self.work == 0.0).then(|| {
            format!("the model assigns items to {} knapsacks, so a Lagrangian tree searches it too", tree.knapsacks())
        });
        // The tree stops right at its target, and a restart takes a little off its bound.
        let target = shared.host.target().map_or(f64::INFINITY, |it| it + 1e-3 * shared.host.allowed_gap.abs());
        let mut own = Meter::new(work.min(meter.left()), link.stop);
        update.solution = tree.run(shared.best_bound(), target, &mut own);
        (update.dual_bound, update.optimum) = (Some(tree.bound()), tree.optimum().cloned());
        meter.charge(own.spent());
        self.work += own.spent();
        self.tree.take_if(|tree| tree.is_complete());
        Ok(update)
    }
}
