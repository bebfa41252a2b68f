//! The input of an engine: a problem, and what a host knows about its root LP.

use std::sync::Arc;

use crate::cut::{HOST_EPSILON, Limits};
use crate::lp::{Basis, ExtraRow};
use crate::model::{Hazard, PerCol, Problem, Tolerance};
use crate::options::Options;
use crate::separators::CutRules;

/// A solver's LP can fail on a row whose coefficients differ by more than this factor, whatever its own scaling does.
const MAX_RANGE: f64 = 1e9;

/// A problem, with all that a host knows of its LP.
#[derive(Clone, Debug)]
pub struct Root {
    /// The bounds and the rows that cuts are derived from.
    pub problem: Arc<Problem>,
    /// The host's cuts. They move the point, but no cut is derived from them.
    pub host_rows: Vec<ExtraRow>,
    /// The host's optimal basis, over the problem's rows and then its own.
    pub basis: Option<Basis>,
    /// The bound before the host's cuts. Progress is judged against the gain since.
    pub first_bound: Option<f64>,
    /// The host drops or rounds coefficients that are this close to an integer.
    pub epsilon: f64,
    /// The host's feasibility tolerance, which the option of that name overrides.
    pub tolerance: Tolerance,
}

impl Default for Root {
    fn default() -> Self {
        Self::of(Problem::default())
    }
}

impl Root {
    /// Without a host.
    pub fn of(problem: Problem) -> Self {
        let (problem, tolerance) = (Arc::new(problem), Tolerance::default());
        Self { problem, host_rows: Vec::new(), basis: None, first_bound: None, epsilon: HOST_EPSILON, tolerance }
    }

    /// `x` is the first point, in scaled units, which sets the default of `assumed_bound`.
    pub(super) fn rules(&self, options: &Options, x: &PerCol<f64>, hazard: Option<Hazard>) -> CutRules {
        CutRules {
            limits: Limits { support: options.max_support, coefficient: options.max_coefficient },
            assumed_bound: options.assumed_bound.unwrap_or_else(|| box_around(x.iter().copied(), 1.0)),
            host_epsilon: self.epsilon.max(HOST_EPSILON),
            // Under a hazard no solver gets the cuts.
            max_range: if hazard.is_some() { f64::INFINITY } else { MAX_RANGE },
            max_length: None,
        }
    }
}

/// The default of `assumed_bound`, for columns of this `unit` that take such `values`.
pub(super) fn box_around(values: impl Iterator<Item = f64>, unit: f64) -> f64 {
    values.fold(1e7 * unit, |bound, value| bound.max(1000.0 * value.abs()))
}
