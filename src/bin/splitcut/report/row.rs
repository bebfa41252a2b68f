//! The results on one model: its optimum, the gap that each arm closed, and any results that contradict each other.
//!
//! Gap closed is 100 × (bound − LP bound) / (optimum − LP bound).

use indexmap::IndexMap;
use serde::Serialize;
use splitcut::Sense;

use super::evidence::{Evidence, Source, tolerance};
use super::run::{Finder, Run, total_finders};
use super::statistics::mean;
use super::study::Case;

#[derive(Serialize)]
pub struct Row {
    pub name: String,
    pub sha256: Option<String>,
    pub sense: Option<Sense>,
    pub lp_bound: Option<f64>,
    pub optimum: Option<f64>,
    pub optimum_source: Option<Source>,
    /// Why the model has no gap closed.
    pub no_gap: Option<String>,
    pub contradictions: Vec<String>,
    pub arms: IndexMap<String, Cell>,
}

/// One arm on one model. The figures are means over the seeds.
#[derive(Serialize)]
pub struct Cell {
    pub root_bound: Option<f64>,
    pub gap_closed: Option<f64>,
    pub seconds: f64,
    pub host_seconds: f64,
    pub splitcut_seconds: f64,
    pub cpu_seconds: Option<f64>,
    /// The host's own final gap, as a fraction, unless a run has none.
    pub gap: Option<f64>,
    pub nodes: Option<f64>,
    pub solved: usize,
    /// Summed over the seeds.
    pub finders: IndexMap<String, Finder>,
    pub runs: Vec<Run>,
}

impl Row {
    pub fn of(name: String, case: Case) -> Self {
        let evidence = Evidence::of(&case);
        let (optimum, optimum_source) = evidence.optimum().unzip();
        let contradictions = evidence.contradictions();
        let Run { lp_bound, sense, error, status, .. } = case.relaxation;
        let gap = match (lp_bound, optimum) {
            (None, _) => Err(error.unwrap_or(format!("the LP relaxation gave no bound ({status})"))),
            (_, None) => Err("no solution is known".into()),
            (Some(lp), Some(optimum)) if (optimum - lp).abs() <= tolerance(optimum) => {
                Err("the LP bound equals the optimum".into())
            }
            (Some(lp), Some(optimum)) => Ok((lp, optimum)),
        };
        let arms = case.runs.into_iter().map(|(arm, runs)| (arm, Cell::of(runs, gap.as_ref().ok()))).collect();
        let no_gap = gap.err();
        Self { name, sha256: case.sha256, sense, lp_bound, optimum, optimum_source, no_gap, contradictions, arms }
    }

    pub fn runs(&self) -> impl Iterator<Item = &Run> {
        self.arms.values().flat_map(|cell| &cell.runs)
    }

    /// Whether `optimum` is only the value of the best solution.
    pub fn has_unproved_optimum(&self) -> bool {
        self.optimum_source.is_some_and(|source| !source.is_proved())
    }
}

/// An arm's mean final gap, over the models on which every arm has a final gap, so that arms can be compared.
pub fn mean_final_gap<'a>(arm: &str, models: impl IntoIterator<Item = &'a Row>) -> Option<f64> {
    let comparable = models.into_iter().filter(|row| row.arms.values().all(|cell| cell.gap.is_some()));
    mean(comparable.filter_map(|row| row.arms.get(arm)?.gap))
}

impl Cell {
    fn of(mut runs: Vec<Run>, gap: Option<&(f64, f64)>) -> Self {
        for run in &mut runs {
            run.gap_closed = gap.map(|&(lp_bound, optimum)| match run.root_bound {
                Some(bound) if (bound - optimum).abs() <= tolerance(optimum) => 100.0,
                // A host that is stopped before its first LP has a bound below the LP's, however far.
                Some(bound) => (100.0 * (bound - lp_bound) / (optimum - lp_bound)).max(0.0) + 0.0,
                None => 0.0,
            });
        }
        let mean_of = |field: fn(&Run) -> Option<f64>| mean(runs.iter().filter_map(field));
        let seconds = mean_of(|run| Some(run.seconds)).unwrap_or_default();
        let splitcut_seconds = mean_of(|run| Some(run.splitcut_seconds)).unwrap_or_default();
        Self {
            root_bound: mean_of(|run| run.root_bound),
            gap_closed: mean_of(|run| run.gap_closed),
            seconds,
            host_seconds: (seconds - splitcut_seconds).max(0.0),
            splitcut_seconds,
            cpu_seconds: mean_of(|run| run.cpu_seconds),
            gap: mean_of(|run| run.gap).filter(|_| runs.iter().all(|run| run.gap.is_some())),
            nodes: mean_of(|run| run.nodes.map(|nodes| nodes as f64)),
            solved: runs.iter().filter(|run| run.is_solved()).count(),
            finders: total_finders(&runs),
            runs,
        }
    }
}
