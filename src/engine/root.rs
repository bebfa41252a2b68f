//! What an engine starts from.

use std::sync::Arc;

use crate::cut::{HOST_EPSILON, Limits};
use crate::lp::{Basis, ExtraRow};
use crate::model::{PerCol, Problem, Tolerance};
use crate::options::Options;
use crate::separators::CutRules;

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

impl Root {
    /// Without a host.
    pub fn of(problem: Problem) -> Self {
        let (problem, tolerance) = (Arc::new(problem), Tolerance::default());
        Self { problem, host_rows: Vec::new(), basis: None, first_bound: None, epsilon: HOST_EPSILON, tolerance }
    }

    /// `x` is the first point, in scaled units, which sets the default of `assumed_bound`.
    pub(super) fn rules(&self, options: &Options, x: &PerCol<f64>) -> CutRules {
        let default_bound = || x.iter().fold(1e7, |bound: f64, value| bound.max(1000.0 * value.abs()));
        CutRules {
            limits: Limits { support: options.max_support, coefficient: options.max_coefficient },
            assumed_bound: options.assumed_bound.unwrap_or_else(default_bound),
            host_epsilon: self.epsilon.max(HOST_EPSILON),
            max_length: None,
        }
    }
}
