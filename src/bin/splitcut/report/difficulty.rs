//! Full solves, split by how hard the host alone finds each model. Easy models would drown the hard ones in one mean.

use serde::Serialize;

use super::row::Row;
use super::run::Run;
use super::statistics::{Estimate, mean, shifted_geometric_mean};
use super::timing::{TIME_SHIFT, log_time, log_time_ratio, pairs, timed};
use crate::ab::plan::Setup;

/// The brackets of the models that the host alone solves under some seed, in its seconds. They overlap.
const BRACKETS: [(&str, f64, f64); 3] =
    [("under 10 s", 0.0, 10.0), ("10 s or more", 10.0, f64::INFINITY), ("60 s or more", 60.0, f64::INFINITY)];

/// The shift for the gap that is left, in points.
const GAP_SHIFT: f64 = 1.0;

/// An arm on the models of one difficulty.
#[derive(Serialize)]
pub struct Bracket {
    pub name: &'static str,
    pub models: usize,
    pub runs: usize,
    pub solved: usize,
    pub solved_alone: usize,
    pub time_ratio: Estimate,
    /// On models that the host alone never solves.
    pub gap_left: Option<GapLeft>,
}

/// The distance of the last dual bound from the optimum, in percent of the LP's: shifted geometric means.
#[derive(Serialize)]
pub struct GapLeft {
    pub alone: f64,
    pub with_arm: f64,
}

/// The brackets that have a model.
pub fn brackets(arm: &str, setup: &Setup, models: &[Row]) -> Vec<Bracket> {
    let has_both = |row: &&Row| row.arms.contains_key(arm) && row.arms.contains_key(&setup.host);
    let (solved, unsolved): (Vec<&Row>, Vec<&Row>) =
        timed(models).filter(has_both).partition(|row| row.arms[&setup.host].solved > 0);
    let by_time = BRACKETS.into_iter().filter_map(|(name, from, to)| {
        let seconds = |row: &Row| log_time(row, &setup.host, setup).map(|log| log.exp() - TIME_SHIFT);
        let rows = solved.iter().copied().filter(|row| seconds(row).is_some_and(|own| (from..to).contains(&own)));
        Bracket::of(name, arm, setup, &Vec::from_iter(rows))
    });
    let gap_left = mean_gap_left(&setup.host, &unsolved).zip(mean_gap_left(arm, &unsolved));
    let gap_left = gap_left.map(|(alone, with_arm)| GapLeft { alone, with_arm });
    let last = Bracket::of("unsolved", arm, setup, &unsolved).map(|bracket| Bracket { gap_left, ..bracket });
    by_time.chain(last).collect()
}

impl Bracket {
    fn of(name: &'static str, arm: &str, setup: &Setup, rows: &[&Row]) -> Option<Self> {
        let log_ratios: Vec<f64> = rows.iter().filter_map(|row| log_time_ratio(row, arm, setup)).collect();
        let pairs = || rows.iter().flat_map(|row| pairs(row, arm, setup));
        Some(Self {
            name,
            models: rows.len(),
            runs: pairs().count(),
            solved: pairs().filter(|(_, with)| with.is_solved()).count(),
            solved_alone: pairs().filter(|(alone, _)| alone.is_solved()).count(),
            time_ratio: Estimate::of(&log_ratios)?.map(f64::exp),
            gap_left: None,
        })
    }
}

fn mean_gap_left(arm: &str, rows: &[&Row]) -> Option<f64> {
    let of_model = |row: &&Row| {
        let (lp_bound, optimum) = row.lp_bound.zip(row.optimum).filter(|_| row.no_gap.is_none())?;
        let left = |run: &Run| run.dual_bound.map_or(100.0, |bound| 100.0 * (optimum - bound) / (optimum - lp_bound));
        mean(row.arms[arm].runs.iter().map(|run| left(run).clamp(0.0, 100.0)))
    };
    shifted_geometric_mean(rows.iter().filter_map(of_model), GAP_SHIFT)
}
