//! One task of the goal `time`, with all that it needs to run on another thread.

use crate::closure::{Error, Observer, Outcome, Status};
use crate::cut::DualBound;
use crate::engine::{Engine, Link, Solution, Workers};
use crate::policy::Situation;
use crate::primal::{self, CoreSearch, Searched};
use crate::select::{self, Subset};
use crate::work::Meter;

/// The work for subsets of the cuts, for a dive and for the proof of the bound, as shares of an advance's.
const THINNING_SHARE: f64 = 0.5;
const DIVING_SHARE: f64 = 0.25;
const PROVING_SHARE: f64 = 0.1;

pub struct Job {
    pub engine: Engine,
    pub workers: Workers,
    /// What the user's work limit leaves.
    pub work_limit: f64,
    pub order: Order,
}

pub enum Order {
    Advance { work: f64, situation: Box<Situation>, dives: bool },
    SearchCore { search: CoreSearch, best: Option<Vec<f64>>, cutoff: f64 },
}

pub struct Done {
    pub engine: Engine,
    pub work: f64,
    pub solution: Option<Solution>,
    pub findings: Findings,
}

pub enum Findings {
    Advanced(Box<Advanced>),
    Searched { search: CoreSearch, has_searched: bool },
}

pub struct Advanced {
    pub outcome: Outcome,
    /// The largest first.
    pub subsets: Vec<Subset>,
    pub dual: Option<DualBound>,
}

impl Job {
    pub fn run(self, observer: &mut dyn Observer) -> Result<Done, Error> {
        let Self { mut engine, workers, work_limit, order } = self;
        workers.run(observer, |link| match order {
            Order::Advance { work, situation, dives } => {
                engine.limit_work(work_limit / (1.0 + THINNING_SHARE + DIVING_SHARE + PROVING_SHARE));
                advance(engine, work, &situation, dives, link)
            }
            Order::SearchCore { mut search, best, cutoff } => {
                let mut meter = Meter::new(work_limit, link.stop);
                let (has_searched, solution) = match search.run(&engine, best.as_deref(), cutoff, &mut meter) {
                    Searched::Found(solution) => (true, Some(solution)),
                    Searched::InVain => (true, None),
                    Searched::PutOff => (false, None),
                };
                Ok(Done {
                    engine,
                    work: meter.spent(),
                    solution,
                    findings: Findings::Searched { search, has_searched },
                })
            }
        })?
    }
}

fn advance(mut engine: Engine, work: f64, situation: &Situation, dives: bool, link: &Link) -> Result<Done, Error> {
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
    Ok(Done { engine, work, solution, findings: Findings::Advanced(Box::new(Advanced { outcome, subsets, dual })) })
}
