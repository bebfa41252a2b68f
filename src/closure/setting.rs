//! What a run is given besides the problem and the options.

use std::num::NonZero;

use super::pool::WarmStart;
use super::precedents::Precedents;
use crate::cut::{HOST_EPSILON, Limits, Polyhedron};
use crate::find::Kernel;
use crate::lp::{Basis, ExtraRow};
use crate::model::{PerCol, Tolerance};
use crate::options::Options;

/// The work of a run that was given no limit: on its own, and inside a host.
const DEFAULT_WORK: f64 = 60.0;
pub const DEFAULT_WORK_IN_HOST: f64 = 5.0;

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
    /// Whether the bound and the status go to the user, and so need a proof. A session only prices cuts with them.
    pub proves_result: bool,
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
            proves_result: true,
        }
    }

    /// `x` is the first LP solution, which sets the default of `assumed_bound`.
    pub(super) fn kernel<'p>(&'p self, p: &'p Polyhedron<'p>, options: &Options, x: &PerCol<f64>) -> Kernel<'p> {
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
