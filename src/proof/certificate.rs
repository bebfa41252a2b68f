//! What a certificate holds. Each number means exactly its double, and nothing is trusted until it is verified.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::fingerprint::Fingerprint;
use super::numbers::{Map, integer, integers, unique_keys};

/// Proofs of split cuts for one model, and of the objective bound that they give.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Certificate {
    /// The model that the proofs were made for.
    pub model: Option<Fingerprint>,
    /// The B of the assumption |x_j| ≤ B, for residuals that need a bound which their column lacks.
    pub assumed_bound: Option<f64>,
    /// The ε by which the model is widened before anything is proved. With 0 it is read exactly.
    pub feasibility_tolerance: f64,
    /// Bounds that the rows imply. Each may use those before it; the cuts and the objective may use all.
    pub implied_bounds: Vec<ImpliedBound>,
    /// The cuts, no two of one name.
    pub cuts: Vec<CutProof>,
    /// The bound on the objective.
    pub objective: Option<ObjectiveProof>,
}

/// One of a column's two bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Side {
    /// The column is at least the value.
    Lower,
    /// The column is at most the value.
    Upper,
}

impl fmt::Display for Side {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Lower => "lower",
            Self::Upper => "upper",
        })
    }
}

/// A bound that follows from one row and the bounds of its other columns, without integer rounding.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ImpliedBound {
    /// The column that is bounded.
    pub column: String,
    /// Whether from below or from above.
    pub side: Side,
    /// The bound.
    pub value: f64,
    /// The row that implies it.
    pub row: String,
}

/// The cut αx ≥ β, with a proof for each side of the disjunction πx ≤ π0 or πx ≥ π0 + 1.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CutProof {
    /// The name of the cut's row in the strengthened model.
    pub name: String,
    /// α, by column.
    #[serde(deserialize_with = "unique_keys")]
    pub alpha: Map,
    /// β.
    pub beta: f64,
    /// π, by column: integers, on integer columns.
    #[serde(serialize_with = "integers", deserialize_with = "unique_keys")]
    pub pi: Map,
    /// π0, an integer.
    #[serde(serialize_with = "integer")]
    pub pi0: f64,
    /// The proof under πx ≤ π0.
    pub down: SideProof,
    /// The proof under πx ≥ π0 + 1.
    pub up: SideProof,
}

/// The multipliers that prove a cut on one side of its disjunction. Column bounds take up the residual.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SideProof {
    /// The multiplier of the disjunction's inequality; not negative.
    pub split: f64,
    /// The multipliers of the model's rows: a positive one uses the lower side, a negative one the upper side.
    #[serde(deserialize_with = "unique_keys")]
    pub rows: Map,
}

/// A bound on the objective. The multipliers are those of minimising c·x, or −c·x if the model maximises.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ObjectiveProof {
    /// The bound, in the model's own sense and with its constant.
    pub bound: f64,
    /// Whether the bound is only for the points that meet the model exactly, and so is proved without the widening.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub as_given: bool,
    /// The multipliers of the model's rows, signed as in [`SideProof::rows`].
    #[serde(default, deserialize_with = "unique_keys")]
    pub rows: Map,
    /// The multipliers of the certificate's cuts; not negative.
    #[serde(default, deserialize_with = "unique_keys")]
    pub cuts: Map,
}
