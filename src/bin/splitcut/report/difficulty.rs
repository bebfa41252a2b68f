//! Full solves, grouped by the time that the host alone needs. In a single mean, many easy models would hide the hard ones.

use serde::Serialize;

use super::row::{Row, mean_final_gap};
use super::statistics::Estimate;
use super::timing::{TIME_SHIFT, log_time, log_time_ratio, pairs, timed};
use crate::ab::plan::Setup;

/// The brackets of the models that the host alone solves under some seed, in its seconds. They overlap.
const BRACKETS: [(&str, f64, f64); 3] =
    [("under 10 s", 0.0, 10.0), ("10 s or more", 10.0, f64::INFINITY), ("60 s or more", 60.0, f64::INFINITY)];

/// An arm on the models of one difficulty.
#[derive(Serialize)]
pub struct Bracket {
    pub name: &'static str,
    pub models: usize,
    pub runs: usize,
    pub solved: usize,
    pub solved_alone: usize,
    pub time_ratio: Estimate,
    /// The mean final gaps, as fractions.
    pub gap: Option<f64>,
    pub gap_alone: Option<f64>,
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
    by_time.chain(Bracket::of("unsolved", arm, setup, &unsolved)).collect()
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
            gap: mean_final_gap(arm, rows.iter().copied()),
            gap_alone: mean_final_gap(&setup.host, rows.iter().copied()),
        })
    }
}
