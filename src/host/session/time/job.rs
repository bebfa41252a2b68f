//! One task of the goal `time`, with all that it needs to run on another thread.

use crate::closure::{Error, Observer, Outcome, Status};
use crate::cut::DualBound;
use crate::engine::{Engine, Link, Solution, Workers};
use crate::host::memory::Memory;
use crate::policy::Situation;
use crate::primal::{self, LocalSearch};
use crate::select::{self, Subset};
use crate::subsolvers::lagrangian_tree::KnapsackTree;
use crate::work::Meter;

/// The work for subsets of the cuts, for a dive and for the proof of the bound, as shares of an advance's.
const THINNING_SHARE: f64 = 0.5;
const DIVING_SHARE: f64 = 0.25;
const PROVING_SHARE: f64 = 0.1;

pub struct Job {
    pub workers: Workers,
    /// What the user's work limit leaves.
    pub work_limit: f64,
    pub memory: Memory,
    pub order: Order,
}

/// What it borrows comes back with the [`Findings`].
pub enum Order {
    Advance { engine: Box<Engine>, work: f64, situation: Box<Situation>, dives: bool },
    Improve { engine: Box<Engine>, search: LocalSearch, best: Option<Vec<f64>>, cutoff: f64, span: f64 },
    Branch { tree: Box<KnapsackTree>, work: f64, known: f64, target: f64 },
}

pub struct Done {
    pub work: f64,
    pub solution: Option<Solution>,
    pub findings: Findings,
}

pub enum Findings {
    Advanced(Box<Engine>, Box<Advanced>),
    Searched(Box<Engine>, LocalSearch),
    Branched(Box<KnapsackTree>),
}

pub struct Advanced {
    pub outcome: Outcome,
    /// The largest first.
    pub subsets: Vec<Subset>,
    pub dual: Option<DualBound>,
}

impl Job {
    /// The threads that it can keep busy, going by the engine's tasks so far.
    pub fn parallelism(&self) -> f64 {
        let Order::Advance { engine, .. } = &self.order else { return 1.0 };
        engine.parallelism().min(self.workers.threads as f64)
    }

    pub fn run(self, observer: &mut dyn Observer) -> Result<Done, Error> {
        self.memory.watch(observer, |observer| self.carry_out(observer))
    }

    fn carry_out(self, observer: &mut dyn Observer) -> Result<Done, Error> {
        let Self { workers, work_limit, order, .. } = self;
        workers.run(observer, |link| match order {
            Order::Advance { mut engine, work, situation, dives } => {
                engine.limit_work(work_limit / (1.0 + THINNING_SHARE + DIVING_SHARE + PROVING_SHARE));
                advance(engine, work, &situation, dives, link)
            }
            Order::Improve { engine, mut search, best, cutoff, span } => {
                let mut meter = Meter::new(work_limit, link.stop);
                let solution = search.run(&engine, best.as_deref(), cutoff, span, &mut meter);
                Ok(Done { work: meter.spent(), solution, findings: Findings::Searched(engine, search) })
            }
            Order::Branch { mut tree, work, known, target } => {
                let mut meter = Meter::new(work.min(work_limit), link.stop);
                let solution = tree.run(known, target, &mut meter);
                Ok(Done { work: meter.spent(), solution, findings: Findings::Branched(tree) })
            }
        })?
    }
}

fn advance(mut engine: Box<Engine>, work: f64, situation: &Situation, dives: bool, link: &Link) -> Result<Done, Error> {
    let (before, bound_before) = (engine.work(), engine.best().map(|best| best.objective));
    let status = engine.advance_until(link, |engine| engine.work() >= before + work || !engine.is_safe_for_host())?;
    let (spent, is_safe) = (engine.work() - before, engine.is_safe_for_host());
    let [mut thinning, mut diving, mut proving] =
        [THINNING_SHARE, DIVING_SHARE, PROVING_SHARE].map(|share| Meter::new(share * spent, link.stop));
    let is_enough = |subset: &Subset| !situation.could_repay(subset.bound);
    let subsets =
        if is_safe { select::subsets(&engine, situation.lp.nonzeros, is_enough, &mut thinning) } else { Vec::new() };
    let has_risen =
        engine.best().map(|best| best.objective) > bound_before.or(engine.first.as_ref().map(|first| first.objective));
    let is_due = dives && is_safe && has_risen && status == Status::WorkLimit;
    let dived = is_due.then(|| primal::dive(&engine, &mut diving)).flatten();
    let solution =
        dived.into_iter().chain(engine.solution().cloned()).min_by(|a, b| a.objective.total_cmp(&b.objective));
    let (mut outcome, dual) = Outcome::with_dual_bound(&mut engine, status, link, &mut proving);
    outcome.work += thinning.spent() + diving.spent() + proving.spent();
    let work = outcome.work;
    Ok(Done { work, solution, findings: Findings::Advanced(engine, Box::new(Advanced { outcome, subsets, dual })) })
}
