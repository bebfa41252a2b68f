//! One advance of the engine under the goal `time`, with the subsets of its cuts to choose from.

use crate::closure::{Error, Observer, Outcome, Status};
use crate::engine::{Engine, Workers};
use crate::select::{self, Subset};
use crate::work::Meter;

/// The work for subsets of the cuts and for a dive, as shares of the advance's.
const THINNING_SHARE: f64 = 0.5;
const DIVING_SHARE: f64 = 0.25;

pub struct Advance {
    pub engine: Engine,
    pub workers: Workers,
    /// What the policy asks for, and what the user's work limit leaves for all of it.
    pub work: f64,
    pub work_limit: f64,
    pub lp_nonzeros: usize,
    /// Whether to dive for a solution, to learn what gap is left.
    pub dives: bool,
}

pub struct Advanced {
    pub engine: Engine,
    pub outcome: Outcome,
    /// The largest first.
    pub subsets: Vec<Subset>,
    /// The objective of the best integer point so far.
    pub solution: Option<f64>,
}

impl Advance {
    pub fn run(self, observer: &mut dyn Observer) -> Result<Advanced, Error> {
        let Self { mut engine, workers, work, work_limit, lp_nonzeros, dives } = self;
        workers.run(observer, |link| {
            let (before, bound_before) = (engine.work(), engine.best().map(|best| best.objective));
            engine.limit_work(work_limit / (1.0 + THINNING_SHARE + DIVING_SHARE));
            let status =
                engine.advance_until(link, |engine| engine.work() >= before + work || !engine.is_safe_for_host())?;
            let (spent, is_safe) = (engine.work() - before, engine.is_safe_for_host());
            let [mut thinning, mut diving] =
                [THINNING_SHARE, DIVING_SHARE].map(|share| Meter::new(share * spent, link.stop));
            let subsets = if is_safe { select::subsets(&engine, lp_nonzeros, &mut thinning) } else { Vec::new() };
            let has_risen = engine.best().map(|best| best.objective)
                > bound_before.or(engine.first.as_ref().map(|first| first.objective));
            let is_due = dives && is_safe && has_risen && status == Status::WorkLimit;
            let dived = is_due.then(|| select::primal_bound(&engine, &mut diving)).flatten();
            let solution = dived.into_iter().chain(engine.primal_bound()).reduce(f64::min);
            let mut outcome = Outcome::unproved(&mut engine, status, link);
            outcome.work += thinning.spent() + diving.spent();
            Ok(Advanced { engine, outcome, subsets, solution })
        })?
    }
}
