//! The verifier's result, and its descriptions of the claims that fail.

use std::fmt;

use serde::Serialize;

use super::certificate::Side;
use super::fingerprint::Fingerprint;

/// The outcome of a verification. It serialises as the JSON of `splitcut verify`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Verdict {
    /// Whether every claim of the certificate is proved.
    pub valid: bool,
    /// The number of cuts in the certificate.
    pub cuts: usize,
    /// How many of them are proved only under the assumed bound.
    pub cuts_assuming_bound: usize,
    /// The proved bound on the objective, in the model's own sense. An invalid certificate has none, nor an infeasible model.
    pub bound: Option<f64>,
    /// Whether `bound` holds only for the points that meet the model exactly. The JSON leaves out false.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub bound_as_given: bool,
    /// Whether the objective's multipliers also prove that the model has no tolerated point. The JSON leaves out false.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub infeasible: bool,
    /// Whether `bound`, or infeasibility if that is proved, rests on the assumed bound.
    pub bound_assumes_box: bool,
    /// The B of the assumption |x_j| ≤ B that the certificate allows itself.
    pub assumed_bound: Option<f64>,
    /// The tolerance within which a point may meet the rows, and the cuts still hold for it. The JSON leaves out 0.
    #[serde(skip_serializing_if = "is_zero")]
    pub feasibility_tolerance: f64,
    /// The first fault of each claim that is not proved, in the certificate's order.
    pub failures: Vec<Failure>,
}

fn is_zero(value: &f64) -> bool {
    *value == 0.0
}

/// A claim that is not proved.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Failure {
    /// Which claim.
    #[serde(flatten)]
    pub claim: Claim,
    /// Why it is not proved, in one line.
    pub reason: String,
    /// By how much its inequality is missed, where that is the reason; rounded, but never to zero.
    pub shortfall: Option<f64>,
}

/// One of the things that a certificate claims.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "claim", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Claim {
    /// The size of the box.
    AssumedBound,
    /// The size of the tolerance.
    FeasibilityTolerance,
    /// An implied bound.
    ImpliedBound {
        /// Its place in the list, from 0.
        index: usize,
        /// The column that it bounds.
        column: String,
        /// Which of the column's bounds.
        side: Side,
    },
    /// A cut.
    Cut {
        /// Its name.
        name: String,
        /// `down` or `up`, if the fault lies in the proof of one side.
        side: Option<&'static str>,
    },
    /// The bound on the objective.
    Objective,
}

impl fmt::Display for Claim {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::AssumedBound => write!(f, "assumed bound"),
            Self::FeasibilityTolerance => write!(f, "feasibility tolerance"),
            Self::ImpliedBound { index, column, side } => write!(f, "implied bound {index} ({side}, on {column:?})"),
            Self::Cut { name, side: Some(side) } => write!(f, "cut {name:?}, {side} side"),
            Self::Cut { name, side: None } => write!(f, "cut {name:?}"),
            Self::Objective => write!(f, "objective bound"),
        }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}: {}", self.claim, self.reason)?;
        self.shortfall.map_or(Ok(()), |shortfall| write!(f, ", by {shortfall:.3e}"))
    }
}

/// The certificate names another model than the one given.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "the certificate is for another model: {} rows, {} columns, SHA-256 {:.12}; this one has {} rows, {} columns, SHA-256 {:.12}",
    certificate.rows, certificate.columns, certificate.sha256.escape_debug().to_string(),
    model.rows, model.columns, model.sha256
)]
pub struct WrongModel {
    /// The fingerprint in the certificate.
    pub certificate: Fingerprint,
    /// The fingerprint of the model given.
    pub model: Fingerprint,
}

/// Why a check failed, before it is known as part of which claim.
#[derive(Debug)]
pub(super) enum Fault {
    /// The proof breaks a rule, as described.
    Rule(String),
    /// The proof keeps the rules, but gives this much less than is claimed.
    Short(f64),
}

impl Fault {
    pub(super) fn of(self, claim: Claim) -> Failure {
        match self {
            Self::Rule(reason) => Failure { claim, reason, shortfall: None },
            Self::Short(by) => {
                Failure { claim, reason: "the proof falls short of the claim".into(), shortfall: Some(by) }
            }
        }
    }
}

/// Returns a [`Fault::Rule`] with the formatted reason unless the condition holds.
macro_rules! require {
    ($condition:expr, $($reason:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::proof::verdict::Fault::Rule(format!($($reason)+)));
        }
    };
}
pub(super) use require;
