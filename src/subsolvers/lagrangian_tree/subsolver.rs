//! The tree as a subsolver.

use std::sync::Arc;

use super::solver::Solver;
use super::trial;
use crate::closure::Error;
use crate::engine::Link;
use crate::model::{Oddities, PerRow};
use crate::session::{RootLp, Shared, Subsolver, Update};
use crate::subsolvers::restart::Correspondence;
use crate::work::Meter;

/// A step has this work, and this share of all that the tree has had.
const STEP_WORK: [f64; 2] = [0.02, 0.2];

#[derive(Default)]
pub struct LagrangianTree {
    /// The run that it has looked at.
    run: usize,
    /// `None` for a model of another kind, after a trial that has failed, and once the search is complete.
    search: Option<Search>,
    /// A restart does not change the kind of a model, so one trial is enough.
    has_failed: bool,
    has_explained: bool,
    work: f64,
}

struct Search {
    solver: Solver,
    root: Arc<RootLp>,
    /// The user's objective over that of the root.
    scale: f64,
}

impl Search {
    /// Its prices for the rows of a later root.
    fn prices_in(&self, shared: &Shared) -> PerRow<f64> {
        let (old, new) = (&self.root.root.problem, &shared.first_root.root.problem);
        let correspondence = Correspondence::between(&self.root, &shared.first_root, new);
        let mut prices: PerRow<f64> = new.sides().iter().map(|_| 0.0).collect();
        for (row, price) in self.solver.prices().into_iter_enumerated().filter(|it| it.1 != 0.0) {
            if let Some((row, factor)) = correspondence.row(&old.matrix()[row]) {
                prices[row] += price * factor * self.scale / shared.host.scale;
            }
        }
        prices
    }
}

impl LagrangianTree {
    /// Begins the search of a new root. Returns a line for the log.
    fn look_at_root(&mut self, shared: &Shared, meter: &mut Meter) -> Option<String> {
        let (root, options, earlier) = (&shared.first_root.root, &shared.options, self.search.take());
        let tolerance = options.tolerance_or(root.tolerance);
        meter.charge_entries(20 * root.problem.matrix().nonzeros());
        self.run = shared.run;
        let mut solver = match Solver::of(&root.problem, tolerance, shared.host.precision, options.seed) {
            Ok(solver) if Oddities::of(&root.problem, tolerance).are_none() => solver,
            Ok(_) => {
                return Some(
                    "no Lagrangian tree: some of the model's numbers are too large or too small for the host".into(),
                );
            }
            Err(obstacle) => return trial::obstacle(obstacle, &shared.first_root),
        };
        earlier.inspect(|earlier| solver.start_from(&earlier.prices_in(shared)));
        let knapsacks = solver.model.blocks();
        self.search = Some(Search { solver, root: Arc::clone(&shared.first_root), scale: shared.host.scale });
        self.has_explained &= self.work > 0.0;
        Some(format!("the model assigns items to {knapsacks} knapsacks, so a Lagrangian tree searches it too"))
    }
}

impl Subsolver for LagrangianTree {
    fn name(&self) -> &'static str {
        "Lagrangian tree"
    }

    fn next_work(&self, shared: &Shared) -> Option<f64> {
        let is_open = shared.host.takes_bound && !self.has_failed && (self.run != shared.run || self.search.is_some());
        is_open.then(|| shared.step_work(STEP_WORK[0] + STEP_WORK[1] * self.work))
    }

    /// Where the tree applies, it often ends the solve at once. Elsewhere its first step costs next to nothing.
    fn first_gain(&self, _: &Shared) -> f64 {
        1.0
    }

    fn is_parallel(&self) -> bool {
        self.search.as_ref().is_some_and(|search| !search.solver.is_climbing())
    }

    fn step(&mut self, shared: &Shared, link: &Link, meter: &mut Meter) -> Result<Update, Error> {
        let (work, mut update) = (self.next_work(shared).unwrap_or(0.0), Update::default());
        if self.run != shared.run {
            update.news.line = self.look_at_root(shared, meter).filter(|_| !self.has_explained);
            self.has_explained |= update.news.line.is_some();
        }
        let Some(Search { solver, .. }) = &mut self.search else { return Ok(update) };
        if let Some(incumbent) = shared.incumbent.as_ref().filter(|it| it.objective < solver.best_objective()) {
            solver.adopt(&incumbent.x, meter);
        }
        solver.restrict(&shared.domains, meter);

        // The tree stops right at its target, and a restart takes a little off its bound.
        let target = shared.host.target().map_or(f64::INFINITY, |it| it + 1e-3 * shared.host.allowed_gap.abs());
        let (mut own, was_climbing) =
            (Meter::new(work.min(meter.left() / link.threads as f64), link.stop), solver.is_climbing());
        update.solution = solver.run(shared.best_bound(), target, link.threads, &mut own);
        meter.charge(own.spent());
        self.work += own.spent();
        // The host's fixings hold only for the solutions that beat its cutoff.
        update.dual_bound = Some(solver.bound().min(shared.host.primal_bound.unwrap_or(f64::INFINITY)));
        update.optimum = solver.optimum();

        let is_tried = was_climbing && !solver.is_complete();
        if let Some(reason) = is_tried.then(|| trial::failure(solver, self.work, shared)).flatten() {
            (update.news.line, self.has_failed) = (Some(reason), true);
        }
        self.search.take_if(|search| self.has_failed || search.solver.is_complete());
        update.is_rival = self.search.as_ref().is_some_and(|search| trial::is_promising(&search.solver, shared));
        Ok(update)
    }
}
