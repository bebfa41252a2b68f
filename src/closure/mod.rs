//! Optimisation over the split closure: the loop of the paper's section 2, with a master LP, a pool and finders.

mod budget;
mod certificate;
mod dive;
mod export;
mod incumbent;
mod master;
mod memory;
mod outcome;
mod pool;
mod progress;
mod run;
mod schedule;
mod separator;
mod single;
mod start;
mod team;
mod thinning;
mod tolerated;
mod trail;
mod watch;

use std::num::NonZero;
use std::sync::Arc;

pub(crate) use incumbent::{SAME_OBJECTIVE, completed_objective};
pub(crate) use master::as_row;
pub(crate) use memory::{Memory, Precedents};
pub use outcome::{FinderRecord, Outcome, RoundRecord, Stall, StartRecord, Status};
pub(crate) use pool::WarmStart;
pub(crate) use thinning::Subset;
pub use watch::Observer;

use crate::cut::{Cut, HOST_EPSILON, Limits, Polyhedron};
use crate::find::Kernel;
use crate::lp::{self, Basis, ExtraRow, LpError};
use crate::model::{Model, Names, PerCol, Problem, Tolerance};
use crate::options::Options;

/// The work of a run that was given no limit: on its own, and inside a host.
const DEFAULT_WORK: f64 = 60.0;
pub(crate) const DEFAULT_WORK_IN_HOST: f64 = 5.0;

/// A run with this much work may have held much memory.
const LONG_RUN: f64 = 1.0;

/// What users are told of [`Outcome::needs_tolerance`].
pub(crate) const NEEDS_TOLERANCE: &str = "the best points meet the rows only within the feasibility tolerance";

/// Why a run gave no result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument that no run can take.
    #[error("{0}")]
    Input(String),
    /// The first LP could not be solved.
    #[error("{0}")]
    Solver(String),
    /// The system refused a thread, or splitcut has a bug.
    #[error("internal error: {0}")]
    Internal(String),
}

impl From<LpError> for Error {
    fn from(error: LpError) -> Self {
        Self::Solver(error.to_string())
    }
}

/// The circumstances of a run, with the options' open defaults settled.
#[derive(Clone, Debug)]
pub(crate) struct Setting {
    /// Whether a host has solved the first LP already.
    pub is_guest: bool,
    pub work_limit: f64,
    pub time_limit: f64,
    pub threads: usize,
    /// The host drops or rounds coefficients that are this close to an integer.
    pub host_epsilon: f64,
    pub tolerance: Tolerance,
    /// The host's cuts. They move the point, but no cut is derived from them.
    pub host_rows: Vec<ExtraRow>,
    /// The host's optimal basis, over the problem's rows and then its own.
    pub basis: Option<Basis>,
    /// The bound before the host's cuts, in the problem's terms. Progress is judged against the gain since.
    pub first_bound: Option<f64>,
    /// Whether to end early, once the bound has stopped moving and the PMILP has had its turn.
    pub stops_on_tailing_off: bool,
    /// The most non-zeros of a cut.
    pub max_length: Option<usize>,
    /// The cuts of an earlier run on the same problem, to go on from.
    pub warm_start: WarmStart,
    /// The proofs of the option `start`.
    pub precedents: Precedents,
    /// Asks for ever smaller subsets of the cuts too, down to so many non-zeros.
    pub subsets_down_to: Option<usize>,
    /// Asks for a dive at the end, to learn what gap is left.
    pub dives: bool,
}

impl Setting {
    pub fn alone(options: &Options) -> Self {
        let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
        Self {
            is_guest: false,
            work_limit: options.work_limit_or(DEFAULT_WORK),
            threads: options.threads.unwrap_or_else(cores),
            stops_on_tailing_off: false,
            ..Self::in_host(options)
        }
    }

    pub fn in_host(options: &Options) -> Self {
        Self {
            is_guest: true,
            work_limit: options.work_limit_or(DEFAULT_WORK_IN_HOST),
            time_limit: options.time_limit.unwrap_or(f64::INFINITY),
            threads: options.threads.unwrap_or(1),
            host_epsilon: HOST_EPSILON,
            tolerance: options.tolerance_or(Tolerance::default()),
            host_rows: Vec::new(),
            basis: None,
            first_bound: None,
            stops_on_tailing_off: options.work_limit.is_none() && options.time_limit.is_none(),
            max_length: None,
            warm_start: WarmStart::default(),
            precedents: Precedents::default(),
            subsets_down_to: None,
            dives: false,
        }
    }

    /// `x` is the first LP solution, which sets the default of `assumed_bound`.
    fn kernel<'p>(&'p self, p: &'p Polyhedron<'p>, options: &Options, x: &PerCol<f64>) -> Kernel<'p> {
        let default_bound = || x.iter().fold(1e7, |bound: f64, value| bound.max(1000.0 * value.abs()));
        Kernel {
            p,
            limits: Limits { support: options.max_support, coefficient: options.max_coefficient },
            assumed_bound: options.assumed_bound.unwrap_or_else(default_bound),
            host_epsilon: self.host_epsilon,
            max_length: self.max_length,
            precedents: &self.precedents.all,
        }
    }
}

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
    if outcome.needs_tolerance {
        observer.warning(&format!("{NEEDS_TOLERANCE}. The cuts keep such points, but a solver may lose them"));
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
    Ok(Outcome { start: setting.precedents.record(&outcome), ..outcome })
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
