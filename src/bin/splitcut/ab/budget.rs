//! Spends a time budget on further seeds, where they do most to settle the advice.
//!
//! `seeds` holds a count for each model and arm. The first arm is the host alone, which has all of a model's seeds.

use std::num::NonZeroUsize;
use std::path::Path;

use super::experiment::Experiment;
use super::models::ModelEntry;
use crate::report::Question;

/// What so many seeds leave open is too small to matter.
const MOST_SEEDS: u16 = 30;

/// Takes up the further seeds that an earlier command has run.
pub fn resume(seeds: &mut [Vec<u16>], experiment: &Experiment, models: &[ModelEntry], folder: &Path) {
    for (counts, model) in seeds.iter_mut().zip(models) {
        for (count, arm) in counts.iter_mut().zip(&experiment.setup.arms) {
            while *count < MOST_SEEDS && experiment.run(model, arm, *count).is_done(folder) {
                *count += 1;
            }
        }
        cover_with_host(counts);
    }
}

/// Adds a seed on as many models as run at a time, and returns their names. Each must fit the time that is left.
pub fn add_seeds<'a>(
    seeds: &mut [Vec<u16>],
    models: &'a [ModelEntry],
    questions: &[Question],
    seconds_left: f64,
    jobs: NonZeroUsize,
) -> Vec<&'a str> {
    let mut affordable: Vec<&Question> = questions.iter().filter(|question| question.seconds <= seconds_left).collect();
    affordable.sort_by(|one, other| {
        let worth = |question: &Question| question.variance_removed / question.seconds;
        worth(other).total_cmp(&worth(one)).then(one.seconds.total_cmp(&other.seconds))
    });
    let mut added = Vec::new();
    for question in affordable {
        let Some(index) = models.iter().position(|model| model.name == question.model) else { continue };
        let counts = &mut seeds[index];
        // Arms that have fallen behind catch up first.
        let fewest = question.arms.iter().map(|&arm| counts[arm]).min().unwrap_or(MOST_SEEDS);
        if fewest < MOST_SEEDS && added.len() < jobs.get() {
            question.arms.iter().for_each(|&arm| counts[arm] = counts[arm].max(fewest + 1));
            cover_with_host(counts);
            added.push(models[index].name.as_str());
        }
    }
    added
}

fn cover_with_host(counts: &mut [u16]) {
    counts[0] = counts.iter().copied().max().unwrap_or_default();
}
