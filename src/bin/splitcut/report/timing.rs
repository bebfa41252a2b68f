//! The times of full solves, shifted and with failures penalised, as they enter a mean.

use super::row::Row;
use super::run::Run;
use super::statistics::mean;
use crate::ab::plan::Setup;

/// The shifts that SCIP's own benchmarks use.
pub const TIME_SHIFT: f64 = 1.0;
pub const NODE_SHIFT: f64 = 100.0;

/// The models whose times mean something, which those of an unreadable file do not.
pub fn timed(models: &[Row]) -> impl Iterator<Item = &Row> {
    models.iter().filter(|row| row.runs().any(|run| run.error.is_none()))
}

/// The logarithm of an arm's shifted time, as a mean over the seeds.
pub fn log_time(row: &Row, arm: &str, setup: &Setup) -> Option<f64> {
    mean(row.arms.get(arm)?.runs.iter().map(|run| log_seconds(run, setup)))
}

/// The same, less that of the host alone under the same seeds.
pub fn log_time_ratio(row: &Row, arm: &str, setup: &Setup) -> Option<f64> {
    mean(pairs(row, arm, setup).map(|(alone, with)| log_seconds(with, setup) - log_seconds(alone, setup)))
}

/// The runs of the host alone and of an arm, seed by seed.
pub fn pairs<'a>(row: &'a Row, arm: &str, setup: &Setup) -> impl Iterator<Item = (&'a Run, &'a Run)> + use<'a> {
    let cells = row.arms.get(&setup.host).zip(row.arms.get(arm));
    cells.into_iter().flat_map(|(alone, with)| alone.runs.iter().zip(&with.runs))
}

pub fn log_seconds(run: &Run, setup: &Setup) -> f64 {
    (charged_seconds(run, setup) + TIME_SHIFT).ln()
}

/// A run that fails early must not look fast.
pub fn charged_seconds(run: &Run, setup: &Setup) -> f64 {
    if run.error.is_some() { setup.host_time_limit } else { run.seconds }
}
