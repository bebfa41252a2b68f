//! Lift-and-project cuts: the best multipliers for given disjunctions, one membership LP for each.
//!
//! The disjunctions come from the fractional columns, from the cuts that bind, from lattice reduction, and from the
//! tableau rows of each LP's final basis. Each cut's strengthened π is then tried in turn.

mod batch;
mod candidates;
mod lattice;
mod program;
mod sources;
mod task;

use rayon::prelude::*;

use candidates::{History, Queue};
use sources::{LARGE_BLOCK, Sources, WorkGuess};
use task::Task;

use super::builder::{CutBuilder, Separation};
use super::subspace::Subspace;
use super::{Round, Separator};
use crate::lp::BATCH;

#[derive(Debug, Default)]
pub struct LiftAndProject {
    /// Whether it only varies the disjunctions that are known, and leaves the search for others to the PMILP.
    is_local_search: bool,
    history: History,
    sources: Sources,
    start: program::Start,
    /// The current point's number and subspace, and each task's untried candidates.
    open: Option<(u64, Subspace, Vec<Queue>)>,
}

impl LiftAndProject {
    /// Without lattices and tableau rows: it starts from single columns and from the cuts that bind, and moves π a step at a time.
    pub fn local_search() -> Self {
        Self { is_local_search: true, ..Self::default() }
    }
}

impl Separator for LiftAndProject {
    fn separate(&mut self, round: &Round, allowance: f64) -> Separation {
        let round = &Round { point: round.stabilised.unwrap_or(round.point), ..*round };
        let mut setup = CutBuilder::new(round, allowance);
        let tasks = round.tasks(allowance);
        let (subspace, queues) = match self.open.take() {
            Some((number, subspace, mut queues)) if number == round.point_number => {
                if queues.iter().all(Queue::is_empty) {
                    queues = self.history.queues(round, &subspace, tasks, &mut setup.meter);
                }
                (subspace, queues)
            }
            earlier => {
                self.sources.learn(round.recycled);
                let subspace = Subspace::new(round, &mut setup.meter);
                if earlier.is_none()
                    && let Some(guess) = guess_work(&subspace)
                {
                    self.sources.anticipate(&guess);
                }
                let queues = self.history.queues(round, &subspace, tasks, &mut setup.meter);
                (subspace, queues)
            }
        };
        let mut separation = setup.finish(false);

        let seen = queues.iter().flat_map(Queue::keys).collect();
        let shared = task::Shared {
            round,
            subspace: &subspace,
            history: &self.history,
            sources: &self.sources,
            start: &self.start,
            seen: &seen,
            tasks: queues.len(),
            is_local_search: self.is_local_search,
        };
        let run =
            |(index, queue): (usize, Queue)| Task::new(shared, index, queue, allowance / shared.tasks as f64).run();
        let tasks: Vec<_> = queues.into_par_iter().with_max_len(1).enumerate().map(run).collect();

        let (mut queues, mut found) = (Vec::new(), Vec::new());
        if tasks.iter().any(|task| !task.statuses.is_empty()) {
            self.start.clear();
        }
        for task in tasks {
            found.push(task.separation);
            self.start.extend(task.statuses);
            for attempt in task.attempts {
                attempt.tried.into_iter().for_each(|(key, _)| self.history.note(round, key, attempt.cut.is_some()));
                self.sources.note(&attempt);
            }
            queues.push(task.left);
        }
        self.open = Some((round.point_number, subspace, queues));
        separation.absorb(Separation::merged(found));
        separation
    }

    fn forget_structure(&mut self) {
        self.open = None;
    }
}

/// The guess for the largest block, or none if all are small.
fn guess_work(subspace: &Subspace) -> Option<WorkGuess> {
    let block = subspace.blocks.iter().max_by_key(|block| block.matrix.nonzeros())?;
    (block.matrix.nonzeros() >= LARGE_BLOCK).then(|| WorkGuess {
        cold_solve: program::cold_work(block),
        gradient_batch: BATCH as f64 * batch::work_for_one(block),
        lattice: lattice::work(block),
    })
}
