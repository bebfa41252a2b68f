//! One run as the report sees it: the JSON of `solve` or of `strengthen`, or a failure.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use splitcut::Sense;

use crate::ab::record::{Ending, Record};

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Run {
    #[serde(skip_deserializing)]
    pub seed: usize,
    pub status: String,
    #[serde(skip_deserializing)]
    pub error: Option<String>,
    pub warnings: Vec<String>,
    #[serde(alias = "bound")]
    pub root_bound: Option<f64>,
    #[serde(skip_deserializing)]
    pub gap_closed: Option<f64>,
    pub dual_bound: Option<f64>,
    pub objective: Option<f64>,
    /// The final gap by the host's formula, as a fraction.
    pub gap: Option<f64>,
    pub nodes: Option<u64>,
    /// Splitcut's included.
    pub seconds: f64,
    pub cpu_seconds: Option<f64>,
    pub splitcut_seconds: f64,
    #[serde(alias = "cuts")]
    pub cuts_found: u64,
    pub cuts_applied: Option<u64>,
    pub finders: IndexMap<String, Finder>,
    /// The goal that was in force, if the host reached its root.
    #[serde(skip_serializing)]
    pub goal: Option<String>,
    #[serde(skip_serializing)]
    pub trace: Vec<Round>,
    /// Only `strengthen` gives this and the following fields.
    #[serde(skip_serializing)]
    pub lp_bound: Option<f64>,
    #[serde(skip_serializing)]
    pub sense: Option<Sense>,
    #[serde(skip_serializing)]
    pub model: Option<String>,
    #[serde(skip_serializing)]
    pub optimum: Option<f64>,
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Finder {
    pub calls: u64,
    pub cuts: u64,
    pub binding: u64,
    pub seconds: f64,
}

#[derive(Deserialize)]
pub struct Round {
    pub seconds: f64,
    pub bound: Option<f64>,
    pub cuts: u64,
    pub mean_support: f64,
    pub mean_coefficient: f64,
}

impl Run {
    pub fn of(record: Record) -> serde_json::Result<Self> {
        match record.ending {
            Ending::Result(result) => serde_json::from_value(result),
            Ending::Failure { kind, message } => Ok(Self {
                status: kind.name().into(),
                error: Some(message),
                seconds: record.wall_seconds,
                ..Self::default()
            }),
        }
    }

    pub fn is_solved(&self) -> bool {
        ["optimal", "gap_limit", "infeasible", "unbounded"].contains(&self.status.as_str())
    }

    pub fn hit_time_limit(&self) -> bool {
        self.status == "time_limit"
    }
}

/// The sums of several runs' finders.
pub fn total_finders<'a>(runs: impl IntoIterator<Item = &'a Run>) -> IndexMap<String, Finder> {
    let mut totals = IndexMap::<String, Finder>::new();
    for (name, finder) in runs.into_iter().flat_map(|run| &run.finders) {
        let total = totals.entry(name.clone()).or_default();
        total.calls += finder.calls;
        total.cuts += finder.cuts;
        total.binding += finder.binding;
        total.seconds += finder.seconds;
    }
    totals
}
