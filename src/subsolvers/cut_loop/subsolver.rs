//! One step of the cut loop: catch up with the host, run the engine, and make offers of its cuts.

use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;

use super::carrying::carry_over;
use super::dive::dive;
use super::thinning::{Subset, subsets};
use crate::closure::{Error, Outcome, ProofStore, Status};
use crate::engine::{Engine, HostCut, Link};
use crate::guard::locked;
use crate::options::Base;
use crate::session::{COST_POWER, LpSnapshot, News, Offer, RootEngine, RootLp, Shared, Subsolver, Update};
use crate::work::Meter;

/// The work of the first step, with which an engine gets through a few rounds: a constant, and a part for each non-zero
/// of the LP. Each further one has twice that of the last, so that choosing among the cuts stays a fixed share of the work.
const FIRST_WORK: [f64; 2] = [0.04, 5e-6];

/// The work for subsets of the cuts, for a dive and for the proof of the bound, as shares of the engine's.
const THINNING_SHARE: f64 = 0.5;
const DIVING_SHARE: f64 = 0.25;
const PROVING_SHARE: f64 = 0.1;

pub struct CutLoop {
    store: Arc<Mutex<ProofStore>>,
    /// The LP must take in the cuts of the option `start`, which is about three times the work of proving them again.
    start_work: f64,
    current: Option<Run>,
}

/// The work on one root of the host.
struct Run {
    number: usize,
    root: RootEngine,
    /// The copy of the root LP, and the number of offers handed over, that the engine knows of.
    seen: Arc<RootLp>,
    handed_over: usize,
    /// Whether it began with the cuts of the option `start`, for lack of any from an earlier run.
    uses_start: bool,
    /// That of the next step, or `None` once the engine has nothing more to give.
    work: Option<f64>,
    max_length: Option<usize>,
}

impl CutLoop {
    pub fn new(store: &Arc<Mutex<ProofStore>>) -> Self {
        Self { store: Arc::clone(store), start_work: 3.0 * locked(store).work(), current: None }
    }

    /// Begins the work on a new root, with the cuts of the last.
    fn begin_run(&mut self, shared: &Shared) -> Result<Run, Error> {
        let mut root = RootEngine::new(RootLp::clone(&shared.first_root));
        if !Arc::ptr_eq(&shared.first_root, &shared.root) {
            root.renew(RootLp::clone(&shared.root))?;
        }
        let carried = self.current.take().map(|old| carry_over(&old.root, &mut root.lp)).unwrap_or_default();
        let uses_start = carried.is_empty();
        root.tighten(&shared.domains);
        root.engine(&shared.options, |lp| {
            if uses_start { locked(&self.store).proofs(&lp.root.problem, lp.names()) } else { carried }
        });
        let (seen, handed_over) = (Arc::clone(&shared.root), shared.handed_over.len());
        Ok(Run { number: shared.run, root, seen, handed_over, uses_start, work: None, max_length: None })
    }
}

impl Subsolver for CutLoop {
    fn name(&self) -> &'static str {
        "LP"
    }

    fn next_work(&self, shared: &Shared) -> Option<f64> {
        // The host should not wait for cuts on an LP that it is about to change.
        let is_lp_settled = shared.host.takes_cuts && !shared.host.is_restart_due;
        let work = match &self.current {
            _ if !is_lp_settled && shared.spare_threads == 0 => None,
            Some(run) if run.number == shared.run => run.work,
            _ => Some(FIRST_WORK[0] + FIRST_WORK[1] * shared.lp.nonzeros as f64 + self.start_work),
        };
        work.map(|work| shared.step_work(work))
    }

    fn is_parallel(&self) -> bool {
        true
    }

    fn step(&mut self, shared: &Shared, link: &Link, meter: &mut Meter) -> Result<Update, Error> {
        let work = self.next_work(shared).unwrap_or(0.0);
        let mut run = match self.current.take_if(|run| run.number == shared.run) {
            Some(run) => run,
            None => self.begin_run(shared)?,
        };
        let has_built_on_host_cuts = run.catch_up(shared)?;
        let adopted = run.root.lp.root.problem.matrix().nonzeros().saturating_sub(shared.lp.model_nonzeros);
        let engine = run.root.engine(&shared.options, |_| Vec::new());
        engine.limit_length(run.max_length.filter(|_| !shared.is_late));
        engine.limit_work(meter.left() / (1.0 + THINNING_SHARE + DIVING_SHARE + PROVING_SHARE));
        shared.host.target().into_iter().for_each(|target| engine.aim_at(target));
        let (mut update, mut outcome) = advance(engine, work, adopted, shared, link)?;
        meter.charge(outcome.work);
        locked(&self.store).remember(&mut outcome, run.root.lp.names()).unwrap_or_else(|message| link.warn(message));
        outcome.start.take_if(|_| !run.uses_start);

        // A stall under a limit on the length leaves longer cuts to try.
        let is_stalled = outcome.status == Status::Stalled;
        let is_final = matches!(outcome.status, Status::Integral | Status::Infeasible | Status::Unbounded);
        let is_over = is_final || outcome.reason_to_withhold().is_some() || (is_stalled && run.max_length.is_none());
        run.work = (!is_over).then_some(2.0 * work);
        run.max_length = max_length(&update.offers, shared).filter(|_| !is_stalled);
        self.current = Some(run);
        update.news = News { outcome: Some(outcome), has_built_on_host_cuts, line: None };
        Ok(update)
    }
}

impl Run {
    /// Takes in what has become of the host's root LP. True if some of the host's cuts have joined the model's rows.
    fn catch_up(&mut self, shared: &Shared) -> Result<bool, Error> {
        let given = &shared.handed_over[std::mem::replace(&mut self.handed_over, shared.handed_over.len())..];
        if let Some(engine) = &mut self.root.engine {
            given.iter().for_each(|offer| engine.count_as_hosts(&offer.cuts));
        }
        // A proof that rests on a host's cut is of no use to a later model.
        let may_build = shared.options.base == Base::Auto && shared.options.save.is_none();
        let has_built = may_build && self.root.build_on_binding_cuts();
        if !Arc::ptr_eq(&self.seen, &shared.root) {
            self.seen = Arc::clone(&shared.root);
            self.root.renew(RootLp::clone(&shared.root))?;
        }
        self.root.tighten(&shared.domains);
        Ok(has_built)
    }
}

/// The host's cuts that the engine builds on have `adopted` non-zeros, and would have to stay beside any offer.
fn advance(
    engine: &mut Engine,
    work: f64,
    adopted: usize,
    shared: &Shared,
    link: &Link,
) -> Result<(Update, Outcome), Error> {
    let (before, bound_before) = (engine.work(), engine.best().map(|best| best.objective));
    let status = engine.advance_until(link, |engine| engine.work() >= before + work || !engine.is_safe_for_host())?;
    if !engine.is_safe_for_host() {
        return Ok((Update::default(), Outcome::unproved(engine, status, link)));
    }
    let [mut thinning, mut diving, mut proving] = [THINNING_SHARE, DIVING_SHARE, PROVING_SHARE]
        .map(|share| Meter::new(share * (engine.work() - before), link.stop));
    let is_weak = |subset: &Subset| !shared.price(&Offer { bound: subset.bound, ..Offer::default() }).repays;
    let offers = as_offers(engine, subsets(engine, shared.lp.nonzeros, is_weak, &mut thinning), adopted);

    let has_risen =
        engine.best().map(|best| best.objective) > bound_before.or(engine.first.as_ref().map(|first| first.objective));
    let dives = shared.host.is_at_root() && shared.root.is_whole_model && has_risen && status == Status::WorkLimit;
    let dived = (dives && shared.best_point.is_none()).then(|| dive(engine, &mut diving)).flatten();
    let solution =
        dived.into_iter().chain(engine.solution().cloned()).min_by(|a, b| a.objective.total_cmp(&b.objective));

    let (mut outcome, dual_bound) = Outcome::with_dual_bound(engine, status, link, &mut proving);
    outcome.work += thinning.spent() + diving.spent() + proving.spent();
    let our_lp = engine.best().map(|vertex| LpSnapshot { scaled: engine.scaled.clone(), vertex: vertex.clone() });
    Ok((Update { dual_bound, solution, our_lp, offers, ..Update::default() }, outcome))
}

/// The first subset has all the cuts.
fn as_offers(engine: &Engine, subsets: Vec<Subset>, adopted: usize) -> Vec<Offer> {
    let all = subsets.first().map(|all| engine.for_host(&all.cuts)).unwrap_or_default();
    let for_host: FxHashMap<_, &HostCut> = all.iter().map(|cut| (Arc::as_ptr(&cut.scaled), cut)).collect();
    let offer = |subset: Subset| Offer {
        cuts: subset.cuts.iter().filter_map(|cut| for_host.get(&Arc::as_ptr(cut)).copied().cloned()).collect(),
        bound: subset.bound,
        nonzeros: subset.nonzeros(),
        host_nonzeros: subset.host_nonzeros + adopted,
    };
    subsets.into_iter().map(offer).filter(|offer| !offer.cuts.is_empty()).collect()
}

/// Where all the cuts together would double the LP, new ones may be no longer than the affordable ones: those of the strongest
/// offer that at most doubles a node's time, or else of the sparsest.
fn max_length(new: &[Offer], shared: &Shared) -> Option<usize> {
    new.first().filter(|all| all.nonzeros > shared.lp.nonzeros)?;
    let offers = || new.iter().chain(&shared.offers);
    let growth = |offer: &Offer| 1.0 + offer.nonzeros as f64 / shared.lp.nonzeros as f64;
    let strongest =
        offers().filter(|offer| growth(offer).powf(COST_POWER) <= 2.0).max_by(|a, b| a.bound.total_cmp(&b.bound));
    let affordable = strongest.or(offers().min_by_key(|offer| offer.nonzeros))?;
    Some(affordable.cuts.iter().map(|cut| cut.scaled.alpha().len()).max().unwrap_or_default())
}
