//! Optimisation over the split closure: the loop of the paper's section 2, with a master LP, a pool and finders.

mod bound;
mod budget;
mod certificate;
mod dive;
mod error;
mod export;
mod files;
mod incumbent;
mod master;
mod memory;
mod outcome;
mod pool;
mod precedents;
mod progress;
mod records;
mod result;
mod run;
mod scaled;
mod schedule;
mod separator;
mod setting;
mod single;
mod start;
mod team;
mod thinning;
mod tolerated;
mod trail;
mod watch;

use std::sync::Arc;

pub use error::Error;
pub use files::NotWritten;
pub(crate) use incumbent::{SAME_OBJECTIVE, completed_objective};
pub(crate) use master::as_row;
pub(crate) use memory::Memory;
pub use outcome::{Outcome, Status};
pub(crate) use pool::WarmStart;
pub(crate) use precedents::Precedents;
pub use records::{FinderRecord, RoundRecord, Stall, StartRecord};
pub(crate) use setting::Setting;
pub(crate) use thinning::Subset;
pub use watch::Observer;

use crate::cut::Cut;
use crate::lp;
use crate::model::{Model, Names, Problem};
use crate::options::{FinderKind, Options};
use outcome::NEEDS_TOLERANCE;

/// A run with this much work may have held much memory.
const LONG_RUN: f64 = 1.0;

/// Optimises over the split closure until a limit is reached, and returns the cuts that bind.
///
/// For the options `start` and `save`, the columns are named `x0`, `x1`, … and the rows `r0`, `r1`, …
pub fn strengthen(problem: &Problem, options: &Options, observer: &mut dyn Observer) -> Result<Outcome, Error> {
    with_numbers_for_names(problem, options, |names| strengthen_named(problem, names, options, observer))
}

/// [`strengthen`] with the model's own names.
pub fn strengthen_model(model: &Model, options: &Options, observer: &mut dyn Observer) -> Result<Outcome, Error> {
    strengthen_named(&model.problem, model.names(), options, observer)
}

/// Refuses a `start` that cannot be read and a `save` that cannot be written. In a host's solve either is only a warning.
pub fn check_files(options: &Options) -> Result<(), Error> {
    Memory::check(options).map(drop)
}

fn with_numbers_for_names<T>(problem: &Problem, options: &Options, task: impl FnOnce(Names) -> T) -> T {
    match options.start.is_some() || options.save.is_some() {
        true => task(Model::numbered(problem.clone()).names()),
        false => task(Model::default().names()),
    }
}

fn strengthen_named(
    problem: &Problem,
    names: Names,
    options: &Options,
    observer: &mut dyn Observer,
) -> Result<Outcome, Error> {
    let outcome = optimise_once(problem, names, options, Setting::alone(options), observer)?;
    if outcome.needs_tolerance && outcome.hazard.is_none() {
        observer.warning(&format!("{NEEDS_TOLERANCE}. The cuts keep such points, but a solver may lose them"));
    }
    if !outcome.withheld.is_empty() && outcome.lp_bound.is_some() {
        let cause = outcome.hazard.map_or("their coefficients are too large for a solver".into(), |h| h.to_string());
        let count = outcome.withheld.len();
        observer.warning(&format!("{count} cuts are withheld: {cause}. The bound and the certificate have them"));
    }
    Ok(outcome)
}

/// [`optimise`] as the only run of a call, which so reads the option `start` and writes `save`.
pub(crate) fn optimise_once(
    problem: &Problem,
    names: Names,
    options: &Options,
    setting: Setting,
    observer: &mut dyn Observer,
) -> Result<Outcome, Error> {
    let mut memory = Memory::open(options)?;
    let outcome =
        optimise(problem, options, &Setting { precedents: memory.precedents(problem, names), ..setting }, observer)?;
    memory.remember(&outcome, names).unwrap_or_else(|message| observer.warning(&message));
    Ok(outcome)
}

/// [`strengthen`] under a host's circumstances.
pub(crate) fn optimise(
    problem: &Problem,
    options: &Options,
    setting: &Setting,
    observer: &mut dyn Observer,
) -> Result<Outcome, Error> {
    let outcome = watch::watch(setting, observer, |link| start::run(problem, options, setting, link))??;
    if outcome.work >= LONG_RUN {
        lp::return_free_memory();
    }
    Ok(Outcome { start: setting.precedents.record(outcome.finders.get(FinderKind::Start.name())), ..outcome })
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
    with_numbers_for_names(problem, options, |names| separate_named(problem, names, point, options, observer))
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
    let setting =
        Setting { precedents: Memory::read(options)?.precedents(problem, names), ..Setting::in_host(options) };
    watch::watch(&setting, observer, |link| single::separate(problem, point, options, &setting, link))
}
