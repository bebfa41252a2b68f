//! The calls that run an engine from its start to its end.

use std::num::NonZero;
use std::sync::Arc;

use super::outcome::Outcome;
use super::store::ProofStore;
use crate::cut::Cut;
use crate::engine::{self, Engine, Error, Link, Observer, Root, Status, Workers};
use crate::lp;
use crate::model::{Model, Names, Problem};
use crate::options::Options;
use crate::separators::StoredProof;

/// The work of a run that was given no limit: on its own, and inside a host.
const DEFAULT_WORK: f64 = 60.0;
const DEFAULT_WORK_IN_HOST: f64 = 5.0;

/// Optimises over the split closure until a limit is reached, and returns the cuts that bind.
///
/// For the options `start` and `save`, the columns are named `x0`, `x1`, … and the rows `r0`, `r1`, …
pub fn strengthen(problem: &Problem, options: &Options, observer: &mut dyn Observer) -> Result<Outcome, Error> {
    strengthen_named(problem, numbered(problem, options).names(), options, observer)
}

/// [`strengthen`] with the model's own names.
pub fn strengthen_model(model: &Model, options: &Options, observer: &mut dyn Observer) -> Result<Outcome, Error> {
    strengthen_named(&model.problem, model.names(), options, observer)
}

fn strengthen_named(
    problem: &Problem,
    names: Names,
    options: &Options,
    observer: &mut dyn Observer,
) -> Result<Outcome, Error> {
    let cores = std::thread::available_parallelism().map_or(1, NonZero::get);
    let outcome =
        run(Engine::presolved, Root::of(problem.clone()), names, options, cores, observer, |engine, link| {
            // Without the first LP there is no result at all, so it does not count against the work limit.
            engine.advance_until(link, |engine| engine.first.is_some())?;
            engine.limit_work(options.work_limit_or(DEFAULT_WORK));
            engine.advance(f64::INFINITY, link)
        })?;
    if let Some(cause) =
        outcome.reason_to_withhold().filter(|_| !outcome.withheld.is_empty() && outcome.lp_bound.is_some())
    {
        let count = outcome.withheld.len();
        observer.warning(&format!(
            "{count} cuts are withheld: {cause}. They still count in the bound and in the certificate"
        ));
    }
    Ok(outcome)
}

/// [`strengthen`] for a host that calls once, at its root.
pub(crate) fn strengthen_root(
    root: Root,
    names: Names,
    options: &Options,
    observer: &mut dyn Observer,
) -> Result<Outcome, Error> {
    run(Engine::new, root, names, options, 1, observer, |engine, link| {
        let status = cut_loop_in_host(engine, work_in_host(options), options, link)?;
        if engine.needs_tolerance() {
            engine.drop_cuts();
            return Ok(Status::Stalled);
        }
        Ok(status)
    })
}

/// The work limit of a whole solve under the goal `bound`.
pub(crate) fn work_in_host(options: &Options) -> f64 {
    options.work_limit_or(DEFAULT_WORK_IN_HOST)
}

/// The loop while a host waits. A limit that the user gives is spent. Without one, it also ends when the bound tails off.
pub(crate) fn cut_loop_in_host(
    engine: &mut Engine,
    work: f64,
    options: &Options,
    link: &Link,
) -> Result<Status, Error> {
    let has_limit = options.work_limit.is_some() || options.time_limit.is_some();
    let is_over = |engine: &Engine| engine.needs_tolerance() || (!has_limit && engine.has_tailed_off());
    engine.limit_work(work);
    let status = engine.advance_until(link, is_over)?;
    Ok(if status == Status::WorkLimit && is_over(engine) { Status::Stalled } else { status })
}

/// Runs `drive` on a new engine, between the options `start` and `save`, and proves the result.
fn run(
    new_engine: fn(Root, Vec<StoredProof>, &Options) -> Engine,
    root: Root,
    names: Names,
    options: &Options,
    default_threads: usize,
    observer: &mut dyn Observer,
    drive: impl FnOnce(&mut Engine, &Link) -> Result<Status, Error> + Send,
) -> Result<Outcome, Error> {
    let mut store = ProofStore::open(options)?;
    let proofs = store.proofs(&root.problem, names);
    let mut outcome = workers(options, default_threads).run(observer, |link| {
        let mut engine = new_engine(root, proofs, options);
        drive(&mut engine, link).map(|status| Outcome::proved(&mut engine, status, link))
    })??;
    lp::return_free_memory_after(outcome.work);
    store.remember(&mut outcome, names).unwrap_or_else(|message| observer.warning(&message));
    Ok(outcome)
}

fn workers(options: &Options, default_threads: usize) -> Workers {
    Workers {
        threads: options.threads.unwrap_or(default_threads),
        seconds: options.time_limit.unwrap_or(f64::INFINITY),
    }
}

/// Refuses a `start` that cannot be read and a `save` that cannot be written. In a host's solve either is only a warning.
pub fn check_files(options: &Options) -> Result<(), Error> {
    ProofStore::check(options).map(drop)
}

/// A model with the names for the problem, if the options have any use for them.
fn numbered(problem: &Problem, options: &Options) -> Model {
    if options.start.is_some() || options.save.is_some() { Model::numbered(problem.clone()) } else { Model::default() }
}

/// Cuts that `point` violates, the deepest first. It has one value for each column, and should satisfy the rows.
///
/// The search ends with the first finders that succeed. The default limits are those inside a host.
pub fn separate(
    problem: &Problem,
    point: &[f64],
    options: &Options,
    observer: &mut dyn Observer,
) -> Result<Vec<Arc<Cut>>, Error> {
    separate_named(problem, numbered(problem, options).names(), point, options, observer)
}

/// It reads the option `start`, but saves nothing.
pub(crate) fn separate_named(
    problem: &Problem,
    names: Names,
    point: &[f64],
    options: &Options,
    observer: &mut dyn Observer,
) -> Result<Vec<Arc<Cut>>, Error> {
    let (given, needed) = (point.len(), problem.columns().len());
    if given != needed {
        return Err(Error::Input(format!("the point has {given} values, but the problem has {needed} columns")));
    }
    if let Some(at) = point.iter().position(|value| !value.is_finite()) {
        return Err(Error::Input(format!("value {at} of the point is {}", point[at])));
    }
    let (root, proofs) = (Root::of(problem.clone()), ProofStore::read(options)?.proofs(problem, names));
    workers(options, 1)
        .run(observer, |link| engine::separate_point(&root, point, proofs, options, work_in_host(options), link))
}
