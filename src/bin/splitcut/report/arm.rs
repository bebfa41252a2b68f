//! An arm over all models, compared with the host alone.
//!
//! A model's seeds are averaged first: models are the independent samples, and seeds are not.

use indexmap::IndexMap;
use serde::Serialize;

use super::difficulty::{self, Bracket};
use super::label::Label;
use super::row::{Cell, Row, mean_final_gap};
use super::run::{Finder, Run, total_finders};
use super::statistics::{Estimate, mean, median, shifted_geometric_mean};
use super::timing::{NODE_SHIFT, TIME_SHIFT, log_time, log_time_ratio, timed};
use crate::ab::plan::Setup;

/// Arms whose gap closed differs by at most this many points tie.
pub const TIE: f64 = 0.1;

/// Gap closed is a mean over the models with a gap, and seconds are means over the models on which some run ended well.
#[derive(Serialize)]
pub struct ArmSummary {
    pub name: String,
    pub label: Label,
    pub models_with_gap: usize,
    pub gap_closed: Option<f64>,
    pub seconds: Option<f64>,
    pub host_seconds: Option<f64>,
    pub splitcut_seconds: Option<f64>,
    pub cpu_seconds: Option<f64>,
    pub finders: IndexMap<String, Finder>,
    pub versus_host: Option<Comparison>,
    pub full: Option<Solves>,
}

/// An arm against the host alone, over the models with a gap that both ran.
#[derive(Serialize)]
pub struct Comparison {
    pub models: usize,
    pub host_gap_closed: f64,
    pub gap_closed: f64,
    pub difference: Estimate,
    pub wins: usize,
    pub ties: usize,
    pub losses: usize,
    pub mean_extra_seconds: f64,
    pub median_extra_seconds: f64,
}

/// An arm's solves to the end.
#[derive(Serialize)]
pub struct Solves {
    pub models: usize,
    pub runs: usize,
    pub solved: usize,
    /// The shifted geometric mean.
    pub seconds: f64,
    /// The mean final gap, as a fraction.
    pub gap: Option<f64>,
    /// The shifted geometric mean over the models that every arm solved under every seed.
    pub nodes: Option<f64>,
    /// The geometric mean of the shifted time over that of the host alone.
    pub time_ratio: Option<Estimate>,
    /// The same comparison, split by the time that the host alone needs.
    pub by_difficulty: Vec<Bracket>,
}

impl ArmSummary {
    pub fn of(name: String, models: &[Row], setup: Option<&Setup>) -> Self {
        let cells: Vec<&Cell> = timed(models).filter_map(|row| row.arms.get(&name)).collect();
        let gaps: Vec<f64> = models.iter().filter_map(|row| row.arms.get(&name)?.gap_closed).collect();
        let other_than_host = setup.filter(|setup| setup.host != name);
        Self {
            label: Label::of(&name, setup, models),
            models_with_gap: gaps.len(),
            gap_closed: mean(gaps),
            seconds: mean(cells.iter().map(|cell| cell.seconds)),
            host_seconds: mean(cells.iter().map(|cell| cell.host_seconds)),
            splitcut_seconds: mean(cells.iter().map(|cell| cell.splitcut_seconds)),
            cpu_seconds: mean(cells.iter().filter_map(|cell| cell.cpu_seconds)),
            finders: total_finders(cells.iter().flat_map(|cell| &cell.runs)),
            versus_host: other_than_host.and_then(|setup| Comparison::of(&name, &setup.host, models)),
            full: setup.filter(|setup| setup.full).and_then(|setup| Solves::of(&name, setup, models)),
            name,
        }
    }
}

impl Comparison {
    fn of(arm: &str, host: &str, models: &[Row]) -> Option<Self> {
        let pairs = models.iter().filter_map(|row| row.arms.get(host).zip(row.arms.get(arm)));
        let (gaps, extra): (Vec<(f64, f64)>, Vec<f64>) = pairs
            .filter_map(|(host, arm)| Some((host.gap_closed.zip(arm.gap_closed)?, arm.seconds - host.seconds)))
            .unzip();
        let differences: Vec<f64> = gaps.iter().map(|(host, arm)| arm - host).collect();
        let wins = differences.iter().filter(|&&difference| difference > TIE).count();
        let losses = differences.iter().filter(|&&difference| difference < -TIE).count();
        Some(Self {
            models: gaps.len(),
            host_gap_closed: mean(gaps.iter().map(|pair| pair.0))?,
            gap_closed: mean(gaps.iter().map(|pair| pair.1))?,
            difference: Estimate::of(&differences)?,
            wins,
            ties: gaps.len() - wins - losses,
            losses,
            mean_extra_seconds: mean(extra.iter().copied())?,
            median_extra_seconds: median(extra)?,
        })
    }
}

impl Solves {
    fn of(arm: &str, setup: &Setup, models: &[Row]) -> Option<Self> {
        setup.arms.iter().find(|planned| planned.name == arm)?;
        let runs: Vec<&Run> = timed(models).filter_map(|row| row.arms.get(arm)).flat_map(|cell| &cell.runs).collect();
        let log_ratios: Vec<f64> = timed(models).filter_map(|row| log_time_ratio(row, arm, setup)).collect();
        let solved_by_all = models.iter().filter(|row| {
            setup.arms.iter().all(|arm| row.arms.get(&arm.name).is_some_and(|cell| cell.solved == cell.runs.len()))
        });
        let nodes = solved_by_all.filter_map(|row| {
            shifted_geometric_mean(row.arms[arm].runs.iter().filter_map(|run| Some(run.nodes? as f64)), NODE_SHIFT)
        });
        Some(Self {
            models: log_ratios.len(),
            runs: runs.len(),
            solved: runs.iter().filter(|run| run.is_solved()).count(),
            seconds: mean(timed(models).filter_map(|row| log_time(row, arm, setup)))?.exp() - TIME_SHIFT,
            gap: mean_final_gap(arm, models),
            nodes: shifted_geometric_mean(nodes, NODE_SHIFT),
            time_ratio: Estimate::of(&log_ratios).filter(|_| arm != setup.host).map(|log| log.map(f64::exp)),
            by_difficulty: if arm == setup.host { Vec::new() } else { difficulty::brackets(arm, setup, models) },
        })
    }
}
