//! Finds the arm that makes full solves shortest on the given models, and the further seeds that could change that
//! answer.
//!
//! The user will go on solving these models, so they are not treated as a sample of other models. The only uncertainty
//! is the variation between random seeds. An arm's score is the logarithm of its cost divided by the cost of the host
//! alone.

use super::row::Row;
use super::run::Run;
use super::statistics::{Estimate, mean, variance};
use super::timing::{log_seconds, pairs, timed};
use crate::ab::plan::{Arm, Setup};

/// A setting is worth a change if it saves about this share of the cost.
pub const MARGIN: f64 = 0.05;

/// A run at the limit costs its time again for each such step of the gap that it leaves.
const GAP_STEP: f64 = 0.01;

/// The gap of a run without a solution, and the most that any counts.
const LARGEST_GAP: f64 = 10.0;

pub struct Contest<'a> {
    setup: &'a Setup,
    rows: Vec<&'a Row>,
    /// The arms with splitcut, the simpler ones first.
    pub entries: Vec<Entry<'a>>,
}

pub struct Entry<'a> {
    /// Its place among the experiment's arms.
    index: usize,
    pub arm: &'a Arm,
    pub score: Estimate,
    /// For each model, the score under each seed.
    scores: Vec<Vec<f64>>,
}

/// Another seed of some arms on a model.
pub struct Question {
    pub model: String,
    /// Their places among the experiment's arms. The host alone is implied.
    pub arms: Vec<usize>,
    /// From the scores. It is infinite while one has no interval.
    pub variance_removed: f64,
    /// As long as the slowest runs so far.
    pub seconds: f64,
}

impl<'a> Contest<'a> {
    pub fn of(models: &'a [Row], setup: &'a Setup) -> Self {
        let rows: Vec<&Row> = timed(models).filter(|row| row.arms.contains_key(&setup.host)).collect();
        let entry = |(index, arm): (usize, &'a Arm)| {
            let score = |(alone, with)| log_cost(with, setup) - log_cost(alone, setup);
            let scores: Vec<Vec<_>> =
                rows.iter().map(|row| pairs(row, &arm.name, setup).map(score).collect()).collect();
            Some(Entry { index, arm, score: estimate(&scores)?, scores })
        };
        let entries = setup.arms.iter().enumerate().filter(|(_, arm)| arm.has_splitcut()).filter_map(entry).collect();
        Self { setup, rows, entries }
    }

    /// The arm that is surely better than the host alone, and by the margin better than any simpler such arm.
    pub fn winner(&self) -> Option<&Entry<'a>> {
        let sure = self.entries.iter().filter(|entry| entry.score.interval.is_some_and(|[_, upper]| upper < 0.0));
        sure.fold(None, |best, entry| if entry.score.mean < bar(best) { Some(entry) } else { best })
    }

    /// The arms that may yet beat the winner, or else the host alone, by the margin. The most promising comes first.
    pub fn challengers(&self) -> Vec<&Entry<'a>> {
        let winner = self.winner();
        let others = self.entries.iter().filter(|entry| winner.is_none_or(|winner| winner.index != entry.index));
        let mut open: Vec<_> =
            others.filter(|entry| entry.score.interval.is_none_or(|[lower, _]| lower < bar(winner))).collect();
        open.sort_by(|one, other| one.score.mean.total_cmp(&other.score.mean));
        open
    }

    /// One for each model, unless the contest is decided.
    pub fn questions(&self) -> Vec<Question> {
        let mut open = self.challengers();
        if open.is_empty() {
            return Vec::new();
        }
        open.extend(self.winner());
        let question = |(model, row): (usize, &&Row)| {
            let removed = |entry: &&Entry| {
                let (scores, seeds) = (&entry.scores[model], entry.scores[model].len() as f64);
                variance(scores).map_or(f64::INFINITY, |variance| variance / seeds - variance / (seeds + 1.0))
            };
            let slowest = |arm: &String| row.arms[arm].runs.iter().map(|run| run.seconds).fold(0.0, f64::max);
            Question {
                model: row.name.clone(),
                arms: open.iter().map(|entry| entry.index).collect(),
                variance_removed: open.iter().map(removed).sum(),
                seconds: open.iter().map(|entry| &entry.arm.name).chain([&self.setup.host]).map(slowest).sum(),
            }
        };
        self.rows.iter().enumerate().map(question).collect()
    }

    /// The further runs of the host alone and of `challengers` that would settle the first of them against the host, if its
    /// score stayed as it is, and their seconds.
    pub fn effort_to_decide(&self, challengers: &[&Entry]) -> (usize, f64) {
        let Some(Entry { score, scores, .. }) = challengers.first() else { return (0, 0.0) };
        let distance = if score.mean < -MARGIN { -score.mean } else { score.mean + MARGIN };
        // An interval narrows with the root of the seeds.
        let has_noise = scores.iter().all(|seeds| seeds.len() > 1);
        let radius = score.interval.filter(|_| has_noise).map(|[lower, upper]| (upper - lower) / 2.0);
        let growth = radius.map_or(2.0, |radius| (radius / distance.max(MARGIN)).powi(2));
        let seeds = mean(scores.iter().map(|seeds| seeds.len() as f64)).unwrap_or_default();
        let further_seeds = (seeds * (growth - 1.0)).ceil().max(1.0);
        let arms = || challengers.iter().map(|entry| &entry.arm.name).chain([&self.setup.host]);
        let seconds: f64 = self.rows.iter().flat_map(|row| arms().map(|arm| row.arms[arm].seconds)).sum();
        (further_seeds as usize * self.rows.len() * arms().count(), further_seeds * seconds)
    }
}

impl Entry<'_> {
    /// The models on which it is better than the host alone by the margin, and all models.
    pub fn wins(&self) -> (usize, usize) {
        let means = self.scores.iter().filter_map(|seeds| mean(seeds.iter().copied()));
        (means.filter(|&score| score < -MARGIN).count(), self.scores.len())
    }
}

/// The score that an arm must stay under to replace `holder`, or else the host alone.
fn bar(holder: Option<&Entry>) -> f64 {
    holder.map_or(0.0, |entry| entry.score.mean) - MARGIN
}

/// Until each model has two seeds, the spread of the models stands in for the luck of the seeds, which it includes.
fn estimate(scores: &[Vec<f64>]) -> Option<Estimate> {
    let over_models = || Estimate::of(&Vec::from_iter(scores.iter().filter_map(|seeds| mean(seeds.iter().copied()))));
    Estimate::of_groups(scores).filter(|estimate| estimate.interval.is_some()).or_else(over_models)
}

/// Runs that end at the limit all take the same time, so their gaps rank them.
fn log_cost(run: &Run, setup: &Setup) -> f64 {
    let gap = if run.is_solved() { 0.0 } else { run.gap.unwrap_or(LARGEST_GAP).min(LARGEST_GAP) };
    log_seconds(run, setup) + (gap / GAP_STEP).ln_1p()
}
