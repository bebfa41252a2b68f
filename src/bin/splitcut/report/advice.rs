//! What a report on full solves opens with: these settings, or leave it off, or how many more runs would tell.

use serde::Serialize;

use super::contest::{Contest, Entry, MARGIN};
use super::paste::Paste;
use super::prose::{count, host_title};
use super::row::Row;
use super::statistics::Estimate;
use super::timing::{pairs, timed};
use crate::ab::plan::Setup;

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Decision {
    Use,
    LeaveOff,
    Undecided,
}

#[derive(Serialize)]
pub struct Advice {
    pub decision: Decision,
    pub headline: String,
    pub reason: String,
    /// The arm to use, or else the most promising one.
    pub arm: String,
    /// Its cost over that of the host alone: the shifted time, raised by the gap for a run that ends at the limit.
    pub cost_ratio: Estimate,
    /// The lines that switch that arm on, unless it is to be left off.
    pub paste: Option<Paste>,
    /// What would decide, if it is undecided.
    pub more_runs: Option<usize>,
    pub more_seconds: Option<f64>,
}

impl Advice {
    pub fn of(models: &[Row], setup: &Setup) -> Option<Self> {
        let contest = Contest::of(models, setup);
        let challengers = contest.challengers();
        let best = contest.entries.iter().min_by(|one, other| one.score.mean.total_cmp(&other.score.mean))?;
        let (decision, entry) = match (contest.winner(), challengers.first()) {
            (Some(winner), _) => (Decision::Use, winner),
            (None, Some(&challenger)) => (Decision::Undecided, challenger),
            (None, None) => (Decision::LeaveOff, best),
        };
        let effort = matches!(decision, Decision::Undecided).then(|| contest.effort_to_decide(&challengers));
        let paste = Paste::of(entry.arm, setup);
        let (settings, figures) = (&paste.settings, figures(entry, models, setup));
        let (headline, reason) = match (decision, effort) {
            (Decision::Use, _) => (format!("Use splitcut with {settings}"), format!("With it {figures}.")),
            (_, Some((runs, seconds))) => (
                format!("Undecided: about {} would tell", count(runs, "more run", "more runs")),
                format!(
                    "They take about {:.0} s: repeat the command with that as its --budget. So far splitcut with {settings} \
                     is the most promising: {figures}.",
                    seconds.ceil()
                ),
            ),
            (_, None) => (
                "Leave splitcut off".into(),
                format!("No setting saves {:.0} %. With {settings}, the best one, {figures}.", 100.0 * MARGIN),
            ),
        };
        Some(Self {
            decision,
            headline,
            reason,
            arm: entry.arm.name.clone(),
            cost_ratio: entry.score.map(f64::exp),
            paste: (!matches!(decision, Decision::LeaveOff)).then_some(paste),
            more_runs: effort.map(|effort| effort.0),
            more_seconds: effort.map(|effort| effort.1),
        })
    }

    /// For the terminal.
    pub fn lines(&self) -> Vec<String> {
        let paste = self.paste.iter().flat_map(Paste::labelled).map(|(label, line)| format!("  {label:<13} {line}"));
        [format!("{}.", self.headline)].into_iter().chain(paste).chain([self.reason.clone()]).collect()
    }
}

/// Where runs end at the limit, the score is no ratio of times, so it gives the runs solved instead.
fn figures(entry: &Entry, models: &[Row], setup: &Setup) -> String {
    let runs: Vec<_> = timed(models).flat_map(|row| pairs(row, &entry.arm.name, setup)).collect();
    let alone = runs.iter().filter(|(alone, _)| alone.is_solved()).count();
    let with = runs.iter().filter(|(_, with)| with.is_solved()).count();
    let (host, (wins, models)) = (host_title(setup), entry.wins());
    let gains = format!("gains on {wins} of {}", count(models, "model", "models"));
    if alone.min(with) < runs.len() {
        let runs = count(runs.len(), "run", "runs");
        return format!(
            "{host} solves {with} of {runs} against {alone} alone, and {gains} by their times and final gaps"
        );
    }
    let Estimate { mean, interval } = entry.score.map(f64::exp);
    let interval = interval.map(|[lower, upper]| format!(" (95 % confidence interval {lower:.2} to {upper:.2})"));
    format!("{host} takes {mean:.2} times as long as alone{}, and {gains}", interval.unwrap_or_default())
}
